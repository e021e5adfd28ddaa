/**
 * Stands in for `@std/assert`, so that the tests need nothing from JSR. It has only names and
 * signatures of the real package, and whatever passes here must pass there.
 */
import { deepStrictEqual, notDeepEqual } from "node:assert";
import { inspect } from "node:util";

// deno-lint-ignore no-explicit-any
type Class<T = unknown> = abstract new (...args: any[]) => T;

export class AssertionError extends Error {
  override name = "AssertionError";
}

function failure(problem: string, msg?: string, options?: ErrorOptions): AssertionError {
  return new AssertionError(msg ? `${msg}: ${problem}` : problem, options);
}

export function fail(msg?: string): never {
  throw failure("Failed assertion", msg);
}

export function assert(expr: unknown, msg?: string): asserts expr {
  if (!expr) throw failure(`Expected ${inspect(expr)} to be truthy`, msg);
}

export function assertFalse(
  expr: unknown,
  msg?: string,
): asserts expr is false | 0 | 0n | "" | null | undefined {
  if (expr) throw failure(`Expected ${inspect(expr)} to be falsy`, msg);
}

export function assertExists<T>(actual: T, msg?: string): asserts actual is NonNullable<T> {
  if (actual === undefined || actual === null) throw failure(`Expected a value: ${actual}`, msg);
}

export function assertEquals<T>(actual: T, expected: T, msg?: string): void {
  try {
    deepStrictEqual(actual, expected);
  } catch (error) {
    throw failure((error as Error).message, msg);
  }
}

export function assertNotEquals<T>(actual: T, expected: T, msg?: string): void {
  if (!differ(actual, expected)) throw failure(`Expected other than ${inspect(expected)}`, msg);
}

/** Not the negation of `deepStrictEqual`, which sees differences that `@std/assert` ignores. */
function differ(a: unknown, b: unknown): boolean {
  if (a === b || Object.is(a, b)) return false;
  if (typeof a !== "object" || typeof b !== "object" || a === null || b === null) return true;
  if ([Map, Set, Date, RegExp].some((type) => a instanceof type)) {
    try {
      notDeepEqual(a, b);
      return true;
    } catch {
      return false;
    }
  }
  return (a.constructor ?? Object) !== (b.constructor ?? Object) ||
    Object.keys({ ...a, ...b })
      .some((key) => key in a !== key in b || differ(Reflect.get(a, key), Reflect.get(b, key)));
}

export function assertStrictEquals<T>(
  actual: unknown,
  expected: T,
  msg?: string,
): asserts actual is T {
  if (Object.is(actual, expected)) return;
  throw failure(`Expected ${inspect(actual)} to be the very same as ${inspect(expected)}`, msg);
}

export function assertNotStrictEquals<T>(actual: T, expected: T, msg?: string): void {
  if (Object.is(actual, expected)) throw failure(`Expected other than ${inspect(actual)}`, msg);
}

export function assertInstanceOf<T extends Class>(
  actual: unknown,
  expectedType: T,
  msg?: string,
): asserts actual is InstanceType<T> {
  if (actual instanceof expectedType) return;
  throw failure(`Expected an instance of ${expectedType.name}: ${inspect(actual)}`, msg);
}

export function assertStringIncludes(actual: string, expected: string, msg?: string): void {
  if (typeof actual === "string" && actual.includes(expected)) return;
  throw failure(`Expected ${inspect(actual)} to contain ${inspect(expected)}`, msg);
}

export function assertMatch(actual: string, expected: RegExp, msg?: string): void {
  if (typeof actual === "string" && expected.test(actual)) return;
  throw failure(`Expected ${inspect(actual)} to match ${expected}`, msg);
}

export function assertNotMatch(actual: string, expected: RegExp, msg?: string): void {
  if (typeof actual === "string" && !expected.test(actual)) return;
  throw failure(`Expected ${inspect(actual)} not to match ${expected}`, msg);
}

export function assertLess<T>(actual: T, expected: T, msg?: string): void {
  if (!(actual < expected)) throw failure(`Expected ${actual} < ${expected}`, msg);
}

export function assertLessOrEqual<T>(actual: T, expected: T, msg?: string): void {
  if (!(actual <= expected)) throw failure(`Expected ${actual} <= ${expected}`, msg);
}

export function assertGreater<T>(actual: T, expected: T, msg?: string): void {
  if (!(actual > expected)) throw failure(`Expected ${actual} > ${expected}`, msg);
}

export function assertGreaterOrEqual<T>(actual: T, expected: T, msg?: string): void {
  if (!(actual >= expected)) throw failure(`Expected ${actual} >= ${expected}`, msg);
}

export function assertThrows(fn: () => unknown, msg?: string): unknown;
export function assertThrows<E extends Error = Error>(
  fn: () => unknown,
  ErrorClass: Class<E>,
  msgIncludes?: string,
  msg?: string,
): E;
export function assertThrows(fn: () => unknown, ...rest: Expectation): unknown {
  // Outside the `try`, or calling a non-function would count as the expected throw.
  assertInstanceOf(fn, Function);
  try {
    fn();
  } catch (error) {
    return checkThrown(error, rest);
  }
  throw failure("Expected the function to throw", messageOf(rest));
}

export function assertRejects(fn: () => PromiseLike<unknown>, msg?: string): Promise<unknown>;
export function assertRejects<E extends Error = Error>(
  fn: () => PromiseLike<unknown>,
  ErrorClass: Class<E>,
  msgIncludes?: string,
  msg?: string,
): Promise<E>;
export async function assertRejects(
  fn: () => PromiseLike<unknown>,
  ...rest: Expectation
): Promise<unknown> {
  let promise;
  try {
    promise = fn();
  } catch (cause) {
    throw failure("Expected the function to reject, but it threw", messageOf(rest), { cause });
  }
  if (typeof promise !== "object" || typeof promise?.then !== "function") {
    throw failure("Expected the function to return a promise", messageOf(rest));
  }
  try {
    await promise;
  } catch (error) {
    return checkThrown(error, rest);
  }
  throw failure("Expected the function to reject", messageOf(rest));
}

type Expectation = [classOrMsg?: Class<Error> | string, msgIncludes?: string, msg?: string];

function messageOf([classOrMsg, , msg]: Expectation): string | undefined {
  return typeof classOrMsg === "string" ? classOrMsg : msg;
}

function checkThrown(error: unknown, [type, msgIncludes, msg]: Expectation): unknown {
  if (type === undefined || typeof type === "string") return error;
  assertInstanceOf(error, type, msg);
  assertInstanceOf(error, Error, msg);
  if (msgIncludes !== undefined) assertStringIncludes(error.message, msgIncludes, msg);
  return error;
}
