import type { ServiceHandle } from "../kernel/handle.ts";
import { DONE } from "../kernel/owner.ts";
import { drive, type Steps } from "../kernel/steps.ts";

/**
 * Runs work that makes per-lookup objects through a handle, and closes that once the work has
 * settled. Each failure goes to `fail`. It returns a promise only if something remains.
 */
export function closeAfter(
  handle: ServiceHandle,
  work: () => unknown,
  fail: (error: unknown) => void,
): Promise<void> | undefined {
  return drive(steps(handle, work, fail));
}

function* steps(handle: ServiceHandle, work: () => unknown, fail: (error: unknown) => void): Steps {
  try {
    yield work();
  } catch (error) {
    fail(error);
  }
  const closing = handle.close();
  if (closing !== DONE) yield closing.catch(fail);
}
