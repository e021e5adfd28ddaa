import type { Dependency } from "../model/dependency.ts";
import { invalid } from "../model/errors.ts";
import { type Declarations, declarationsIn, type Member, type Role } from "./class_info.ts";

/** Deno passes the object as `this`; the standard passes it as the first argument. */
interface Access {
  get(this: object, instance: object): (...args: readonly unknown[]) => unknown;
  set(this: object, ...args: unknown[]): void;
}

/** Checks that a decorator is a standard one, on one of the space-separated `kinds` of thing. */
export function declarationsFor(decorator: string, context: unknown, kinds: string): Declarations {
  const { kind, metadata } = (context ?? {}) as DecoratorContext;
  if (!metadata) {
    invalid(
      `@${decorator} was not applied as a standard decorator`,
      'turn off "experimentalDecorators" in tsconfig.json or deno.json (TypeScript 5.2 or later)',
    );
  }
  if (!kinds.includes(kind)) {
    invalid(`@${decorator} is on a ${kind}`, `move it to a ${kinds.replaceAll(" ", " or ")}`);
  }
  return declarationsIn(metadata);
}

// By name, as Deno's access to a public method is the declaring class's, and skips an override.
export function applyPublic(name: string | symbol, isMethod: boolean): Member["apply"] {
  return isMethod
    ? (instance, values) => Reflect.get(instance, name).apply(instance, values)
    : (instance, [value]) => (instance as Record<string | symbol, unknown>)[name] = value;
}

function applyPrivate({ get, set }: Access, isMethod: boolean): Member["apply"] {
  return isMethod
    ? (instance, values) => get.call(instance, instance).apply(instance, values as unknown[])
    : (instance, [value]) =>
      set.length === 1 ? set.call(instance, value) : set.call(instance, instance, value);
}

/** Records a decorated member, unless it is static, and returns its key. */
export function addMember(
  declarations: Declarations,
  context: object,
  role: Role,
  dependencies: readonly Dependency[],
  bind?: Member["bind"],
): unknown {
  if ((context as ClassMemberDecoratorContext).static) return {};
  const member = memberOf(context, role, dependencies, bind);
  declarations.members.push(member);
  return member.key;
}

/** Describes a decorated member of an instance, and records it nowhere. */
export function memberOf(
  context: object,
  role: Role,
  dependencies: readonly Dependency[],
  bind?: Member["bind"],
): Member {
  const { kind, name, private: hidden } = context as ClassMemberDecoratorContext;
  const apply = hidden
    ? applyPrivate((context as { access: Access }).access, kind === "method")
    : applyPublic(name, kind === "method");
  return { role, name, key: hidden ? {} : name, dependencies, apply, bind };
}
