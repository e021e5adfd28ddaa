import { checkList, checkName } from "./checks.ts";
import { Branded, refuse } from "./form.ts";

/** A label that tells apart the services of one contract: a marker, or a type with a value. */
export interface Qualifier<V = unknown> {
  /** What messages call it. */
  readonly name: string;
  /** What it was made from; a marker is its own type. */
  readonly type: Qualifier | QualifierType<V>;
  /** What was given to `of`; `undefined` for a marker. */
  readonly value: V;
}

/** A family of qualifiers that differ by a value. Asked for by itself, it matches any value. */
export interface QualifierType<V = unknown> {
  /** What messages call it. */
  readonly name: string;
  /** The qualifier with this value. Values are compared as the keys of a `Map` are. */
  of(value: V): Qualifier<V>;
}

class Label extends Branded implements Qualifier {
  readonly type: Label;

  constructor(readonly name: string, type?: Label, readonly value: unknown = undefined) {
    super();
    this.type = type ?? this;
  }

  of(value: unknown): Qualifier {
    return new Label(this.name, this.type, value);
  }
}

/**
 * Makes a marker qualifier.
 *
 * @example
 * ```ts
 * import { contract, createLocator, qualified, qualifier } from "@locus/di";
 * import { assertEquals } from "@std/assert";
 *
 * const Url = contract<string>("Url");
 * const Primary = qualifier("Primary");
 * const Region = qualifier<"eu" | "us">("Region");
 * const locator = createLocator([(b) => {
 *   b.bindConstant("db.us").to(Url).qualifiedBy(Region.of("us"));
 *   b.bindConstant("db.eu").to(Url).qualifiedBy(Region.of("eu"), Primary);
 * }]);
 * assertEquals(locator.get(qualified(Url, Primary)), "db.eu");
 * assertEquals(locator.get(qualified(Url, Region.of("us"))), "db.us");
 * ```
 */
export function qualifier(name: string): Qualifier<undefined>;
/** Makes a type of qualifier whose members carry a value: `Region.of("eu")`. */
export function qualifier<V>(name: string): QualifierType<V>;
export function qualifier(name: string): Qualifier | QualifierType {
  return new Label(checkName(name));
}

export function checkQualifiers(list: unknown): Qualifier[] {
  return checkList(
    "The list of qualifiers",
    list,
    (item) => item instanceof Label ? item : refuse("A qualifier", item, "a qualifier()"),
  );
}

/** Whether `qualifiers` has `wanted`; a bare type stands for any of its values. */
export function carries(qualifiers: readonly Qualifier[], wanted: Qualifier): boolean {
  return qualifiers.some(({ type, value }) =>
    type === wanted.type &&
    (type === wanted || value === wanted.value || Object.is(value, wanted.value))
  );
}

/** Whether two lists hold the same qualifiers, in any order. */
export function sameQualifiers(a: readonly Qualifier[], b: readonly Qualifier[]): boolean {
  return a === b || a.every((q) => carries(b, q)) && b.every((q) => carries(a, q));
}

export function describeQualifier(qualifier: Qualifier): string {
  const { name, type, value } = qualifier;
  if (type === qualifier) return `@${name}`;
  const shown = typeof value === "string"
    ? JSON.stringify(value)
    : Object(value) === value
    ? typeof value
    : String(value);
  return `@${name}(${shown})`;
}
