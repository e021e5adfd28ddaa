import type { ActiveDescriptor } from "../model/descriptor.ts";
import { hooks } from "./hooks.ts";
import type { Locator } from "./locator.ts";
import type { ServiceLocator } from "./service_locator.ts";
import { isThenable } from "./steps.ts";

/** Passes on a failure that has no caller: to the error services, or else to the console. */
export function surface(
  locator: ServiceLocator,
  error: unknown,
  descriptor?: ActiveDescriptor,
): void {
  if (!hooks.errors?.surface(locator as Locator, error, descriptor)) console.error(error);
}

/** Runs a listener whose failure must not fail the work that it hears of. */
export function guarded(
  locator: ServiceLocator,
  work: () => unknown,
  descriptor?: ActiveDescriptor,
): void {
  const fail = (error: unknown): void => surface(locator, error, descriptor);
  try {
    const result = work();
    if (isThenable(result)) result.then(undefined, fail);
  } catch (error) {
    fail(error);
  }
}
