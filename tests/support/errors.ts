import { LocusError } from "@locus/di";
import { assertEquals, assertRejects, assertStringIncludes, assertThrows } from "@std/assert";

/** Asserts that `fn` throws a `LocusError` with this code and text, and returns the error. */
export function assertThrowsCode(
  fn: () => unknown,
  code: LocusError["code"],
  text = "",
): LocusError {
  return withCode(assertThrows(fn, LocusError), code, text);
}

/** Asserts that `fn` rejects with a `LocusError` with this code and text, and returns the error. */
export async function assertRejectsCode(
  fn: () => PromiseLike<unknown>,
  code: LocusError["code"],
  text = "",
): Promise<LocusError> {
  return withCode(await assertRejects(fn, LocusError), code, text);
}

function withCode(error: LocusError, code: LocusError["code"], text: string): LocusError {
  assertEquals(error.code, code, error.message);
  assertStringIncludes(error.message, text);
  return error;
}
