import { bindingOf } from "../kernel/active_descriptor.ts";
import { checkLocator, type Locator } from "../kernel/locator.ts";
import { lineage } from "../kernel/narrowing.ts";
import type { ServiceLocator } from "../kernel/service_locator.ts";
import type { ActiveDescriptor } from "../model/descriptor.ts";

export function isActive(descriptor: unknown): descriptor is ActiveDescriptor {
  return bindingOf(descriptor) !== undefined;
}

/** Whether a descriptor's commit has been applied, and no later one has removed it. */
export function isBound(descriptor: ActiveDescriptor): boolean {
  return bindingOf(descriptor)!.bound;
}

/** A locator and its ancestors, nearest first. */
export function lineageOf(locator: ServiceLocator): Locator[] {
  return lineage(checkLocator(locator));
}
