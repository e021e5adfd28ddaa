import { invalid, unexpected } from "./errors.ts";

/** Marks this library's objects, so that another copy of it can tell what they are. */
export const BRAND: unique symbol = Symbol.for("locus.di");

/** The shared empty list. Nothing may add to it. */
export const NONE: readonly never[] = [];

/** The base of contracts, dependencies, qualifiers and scopes. */
export class Branded {
  get [BRAND](): boolean {
    return true;
  }
}

/** The base of every dependency that is not a class. */
export class Form extends Branded {}

export function refuseForeign(what: string): never {
  return invalid(
    `${what} comes from another copy of @locus/di`,
    "remove the duplicate copies, so that the program loads one",
  );
}

/** Refuses a value that should have been made by this library. */
export function refuse(what: string, value: unknown, expected: string): never {
  const foreign = (value as Branded | undefined)?.[BRAND] && !(value instanceof Branded);
  return foreign ? refuseForeign(what) : unexpected(what, value, expected);
}

export function refuseDependency(what: string, value: unknown, expected: string): never {
  return value === undefined
    ? invalid(
      `${what} is undefined, as it is when an import cycle has not finished loading`,
      "break the import cycle, or write a dependency as forward(() => Contract)",
    )
    : refuse(what, value, expected);
}
