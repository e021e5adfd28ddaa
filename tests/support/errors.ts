import { LocusError } from "@locus/di";
import { assertEquals, assertRejects, assertThrows } from "@std/assert";

/** Asserts that `fn` throws a `LocusError` with this code, and returns the error. */
export function assertThrowsCode(fn: () => unknown, code: LocusError["code"]): LocusError {
  return withCode(assertThrows(fn, LocusError), code);
}

/** Asserts that `fn` rejects with a `LocusError` with this code, and returns the error. */
export async function assertRejectsCode(
  fn: () => PromiseLike<unknown>,
  code: LocusError["code"],
): Promise<LocusError> {
  return withCode(await assertRejects(fn, LocusError), code);
}

function withCode(error: LocusError, code: LocusError["code"]): LocusError {
  assertEquals(error.code, code, error.message);
  return error;
}
