import type { ClassInfo } from "../declare/class_info.ts";
import { applyMembers, constructWithFields } from "../declare/construction.ts";
import { checkFunction } from "../model/checks.ts";
import type { Class } from "../model/contract.ts";
import type { Factory } from "../model/descriptor.ts";
import { NONE } from "../model/form.ts";
import type { Assemble, Binding } from "./binding.ts";
import type { Holding } from "./holding.ts";
import { drive, type Steps } from "./steps.ts";

/** Calls the constructor or factory of a node, given the values of its dependencies. */
export function instantiate(
  binding: Binding,
  values: unknown[],
  into: Holding | undefined,
): unknown {
  const { kind, source } = binding;
  if (kind === "assembled") return (source as Assemble)(values, into);
  if (kind === "factory") {
    if (binding.helper === undefined) {
      return (source as (...values: unknown[]) => unknown)(...values);
    }
    // A field can hold the method, so the class alone does not tell.
    const maker = values[0] as Factory;
    checkFunction(`${binding.label}.provide`, maker.provide);
    return maker.provide();
  }
  const type = source as Class<object, unknown[]>;
  const { bare, fields, methods, dependencies } = binding.info!;
  if (bare) return new type(...values);
  const arity = values.length - dependencies.length;
  // A class with injected members seldom has arguments too, and then the list needs no cutting.
  const injected = arity === 0 ? values : values.slice(arity);
  const args = arity === 0 ? NONE : values.slice(0, arity);
  const instance = constructWithFields(type, args, fields, injected);
  if (methods.length > 0) applyMembers(methods, instance, injected.slice(fields.length));
  return instance;
}

/** Runs the `@PostConstruct` methods. Returns a promise only if one of them did. */
export function postConstruct(info: ClassInfo, instance: object): Promise<void> | undefined {
  return info.postConstruct.length === 0 ? undefined : drive(postConstructSteps(info, instance));
}

function* postConstructSteps(info: ClassInfo, instance: object): Steps {
  for (const hook of info.postConstruct) yield hook.apply(instance, NONE);
}

/** What destroys an instance that a node made from `values`, if anything does. */
export function destroyersOf(
  binding: Binding,
  instance: unknown,
  values: readonly unknown[],
): (() => unknown)[] | undefined {
  if (binding.kind === "class") return classDestroyers(binding.info!, instance as object);
  const { dispose, helper } = binding;
  if (dispose) return [() => dispose(instance as never)];
  const factory = helper && values[0] as Factory;
  return factory?.dispose && [() => factory.dispose!(instance)];
}

export function classDestroyers(info: ClassInfo, instance: object): (() => unknown)[] | undefined {
  if (info.preDestroy.length > 0) {
    return info.preDestroy.map((hook) => () => hook.apply(instance, NONE));
  }
  const disposable = instance as Partial<AsyncDisposable & Disposable>;
  const dispose = disposable[Symbol.asyncDispose] ?? disposable[Symbol.dispose];
  return typeof dispose === "function" ? [() => dispose.call(instance)] : undefined;
}
