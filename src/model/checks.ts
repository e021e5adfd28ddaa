import { invalid, unexpected } from "./errors.ts";

export function checkName(name: unknown): string {
  return checkText("The name", name);
}

export function checkText(what: string, text: unknown): string {
  return typeof text === "string" && text !== ""
    ? text
    : unexpected(what, text, "a string that is not empty");
}

/** Checks each item of a list, and copies it so that the caller's later edits change nothing. */
export function checkList<T>(
  what: string,
  list: unknown,
  check: (item: unknown, index: number) => T,
): T[] {
  if (!Array.isArray(list)) unexpected(what, list, "an array");
  const copy = list.slice();
  // Unlike map, this loop sees holes.
  for (let i = 0; i < copy.length; i++) check(copy[i], i);
  return copy;
}

/** Refuses a key that is not among the space-separated `known` ones. */
export function checkKeys(what: string, options: object, known: string): void {
  if (typeof options !== "object" || !options) unexpected(what, options, "an object");
  // A promise, say, has no keys, and as a filter it would match everything.
  const prototype = Object.getPrototypeOf(options);
  if (prototype && Object.getPrototypeOf(prototype)) {
    invalid(`${what} is an instance of ${prototype.constructor?.name}`, "pass a plain object");
  }
  const keys = known.split(" ");
  for (const key of Object.keys(options)) {
    if (!keys.includes(key)) {
      invalid(`${what} has the unknown key ${JSON.stringify(key)}`, `use ${keys.join(", ")}`);
    }
  }
}

export function checkBoolean(what: string, value: unknown): boolean {
  return typeof value === "boolean" ? value : unexpected(what, value, "true or false");
}

export function checkFunction<F>(what: string, value: F): F {
  return typeof value === "function" ? value : unexpected(what, value, "a function");
}

export function checkConcurrency(limit: number): number {
  return limit === Infinity || Number.isInteger(limit) && limit >= 1
    ? limit
    : unexpected("The concurrency", limit, "a whole number of at least 1, or Infinity");
}

export function checkCreationTimeout(limit: number): number {
  // Timers take a longer delay to mean none at all.
  return typeof limit === "number" && limit > 0 && (limit < 2 ** 31 || limit === Infinity)
    ? limit
    : unexpected(
      "The creationTimeout",
      limit,
      "milliseconds above 0 and below 2 ** 31, or Infinity",
    );
}

/** Refuses a promise where nothing can wait. This error says all that its rejection would. */
export function refusePromise<T>(what: string, result: T, fix: string = "answer synchronously"): T {
  if (!(result instanceof Promise)) return result;
  result.catch(() => {});
  return invalid(`${what} returned a promise`, fix);
}
