import { bindingOf } from "../kernel/active_descriptor.ts";
import { constantNode, type Supplied, supplied } from "../kernel/binding.ts";
import { serviceOf } from "../kernel/extension/alias.ts";
import { allChosen } from "../kernel/narrowing.ts";
import type { Contract } from "../model/contract.ts";
import type { Dependency } from "../model/dependency.ts";
import type { ActiveDescriptor } from "../model/descriptor.ts";
import { NONE } from "../model/form.ts";

/** Takes the place of an interceptor or ordering that a validator hides. */
export const HIDDEN: unique symbol = /* @__PURE__ */ Symbol("hidden");

/** An interceptor or ordering, and the contract that it was found by. */
export interface Need {
  readonly descriptor: ActiveDescriptor;
  readonly contract: Contract;
}

/**
 * A dependency on one binding that is searched for, so that validators are asked as about any
 * injection: a template is never made, and a verdict for one request is not kept for the next.
 */
export function vetted({ descriptor, contract }: Need): Dependency {
  const service = serviceOf(descriptor) as unknown as Supplied;
  const matches = (each: ActiveDescriptor): boolean => each === descriptor;
  const wanted = { contract, name: undefined, qualifiers: NONE, matches };
  return supplied((locator, site) =>
    allChosen(locator, wanted, site).includes(bindingOf(descriptor)!)
      ? service.link(locator, site)
      : constantNode(locator, HIDDEN)
  );
}
