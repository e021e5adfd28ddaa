import type { Class, Contract } from "../model/contract.ts";
import type { Dependency } from "../model/dependency.ts";
import { BRAND, NONE, refuseForeign } from "../model/form.ts";
import type { Binder } from "./binder.ts";
import { ownMetadata } from "./metadata.ts";
import type { Options } from "./options.ts";
import { METADATA } from "./symbol_metadata.ts";

export type Role = "field" | "method" | "postConstruct" | "preDestroy" | "provides";

/** A decorated field, accessor or method. */
export interface Member {
  readonly role: Role;
  readonly name: string | symbol;
  /** Equal for a member and its override. A private member has no override. */
  readonly key: unknown;
  readonly dependencies: readonly Dependency[];
  /** Sets the field, or calls the method. */
  apply(instance: object, values: readonly unknown[]): unknown;
  /** For `@Provides`: binds the method as a factory. */
  bind?(this: Member, binder: Binder): void;
}

/** What the decorators of one class, and not of its bases, said. */
export class Declarations {
  options: Options | undefined;
  readonly members: Member[] = [];
}

/** A class with all that it inherits. Each list is in the order of use. */
export interface ClassInfo {
  readonly type: Class;
  /** Its own `@Service`; options are not inherited. */
  readonly options: Options | undefined;
  /** What it advertises by default. */
  readonly contracts: readonly Contract[];
  readonly constructible: boolean;
  /** How many arguments its constructor declares. */
  readonly arity: number;
  /** The dependencies that it lists for those. */
  readonly inject: readonly Dependency[];
  /** Whether it has no injected member. */
  readonly bare: boolean;
  readonly fields: readonly Member[];
  readonly methods: readonly Member[];
  readonly postConstruct: readonly Member[];
  readonly preDestroy: readonly Member[];
  readonly provides: readonly Member[];
  /** Those of the fields, then those of the methods. */
  readonly dependencies: readonly Dependency[];
}

const infos = new WeakMap<object, ClassInfo>();

/** The declarations kept in a class's decorator metadata, which inherits from its base's. */
export function declarationsIn(metadata: DecoratorMetadataObject): Declarations {
  if (!Object.hasOwn(metadata, BRAND)) metadata[BRAND] = new Declarations();
  const declarations = metadata[BRAND];
  return declarations instanceof Declarations ? declarations : refuseForeign("A class's decorator");
}

export function infoOf(type: Class): ClassInfo {
  let info = infos.get(type);
  if (info === undefined) infos.set(type, info = analyse(type));
  return info;
}

function analyse(type: Class): ClassInfo {
  const members = membersOf(type);
  const having = (role: Role): readonly Member[] =>
    members.length === 0 ? NONE : members.filter((member) => member.role === role);
  const fields = having("field");
  const methods = having("method");
  const options = ownDeclarations(type)?.options;
  return {
    type,
    options,
    contracts: [...new Set([type, ...options?.contracts ?? NONE])],
    constructible: type.prototype !== undefined,
    arity: arityOf(type),
    inject: options?.inject ?? NONE,
    bare: fields.length + methods.length === 0,
    fields,
    methods,
    postConstruct: having("postConstruct"),
    preDestroy: having("preDestroy").toReversed(),
    provides: having("provides"),
    dependencies: [...fields, ...methods].flatMap((member) => member.dependencies),
  };
}

/** An inherited constructor has a length of 0, and only the text of the class can tell it apart. */
function arityOf(type: Class): number {
  const base = Object.getPrototypeOf(type);
  const inherits = ownDeclarations(base)?.options && !String(type).includes("constructor");
  return inherits ? infoOf(base).arity : type.length;
}

function membersOf(type: Class): readonly Member[] {
  if (!type.prototype) return NONE;
  const own = ownDeclarations(type)?.members ?? NONE;
  const inherited = membersOf(Object.getPrototypeOf(type)).filter(({ role, key, name }) =>
    !own.some((member) => member.key === key && member.role === role) &&
    // An unmarked override of an injected method opts out. That of a hook runs in its place.
    !(role === "method" && key === name && Object.hasOwn(type.prototype, name))
  );
  return [...inherited, ...own];
}

function ownDeclarations(type: Class): Declarations | undefined {
  return ownMetadata(type, BRAND) ? declarationsIn(Reflect.get(type, METADATA)) : undefined;
}
