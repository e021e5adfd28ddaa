// Checked by `deno check`, never run.
import { assertType, type IsExact } from "@std/testing/types";

assertType<IsExact<{ a: string[] }, { a: string[] }>>(true);
assertType<IsExact<string, string | undefined>>(false);
assertType<IsExact<{ a?: 1 }, { a: 1 | undefined }>>(false);
assertType<IsExact<never, string>>(false);
assertType<IsExact<ReturnType<typeof JSON.parse>, unknown>>(false);
assertType<IsExact<ReturnType<typeof JSON.parse>[], string[]>>(false);
// @ts-expect-error: the types differ.
assertType<IsExact<"a", string>>(true);
