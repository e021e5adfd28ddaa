import type { Literal } from "../model/contract.ts";
import type { DependencyForm } from "../model/dependency.ts";
import type { ActiveDescriptor } from "../model/descriptor.ts";
import { invalid } from "../model/errors.ts";
import { descriptorOf } from "./active_descriptor.ts";
import { constantNode, supplied } from "./binding.ts";

/**
 * The descriptor of the service that is being created.
 *
 * @example
 * ```ts
 * import { contract, createLocator, ownDescriptor } from "@locus/di";
 * import { assertEquals } from "@std/assert";
 *
 * const Label = contract<string>("Label");
 * const locator = createLocator([(b) => {
 *   b.bindFactory((self) => `I am ${self.name}`, [ownDescriptor()]).to(Label).named("blue");
 * }]);
 * assertEquals(locator.get(Label), "I am blue");
 * ```
 */
export function ownDescriptor(): DependencyForm<ActiveDescriptor, ActiveDescriptor, "final"> {
  return supplied((locator, site) =>
    site?.consumer?.serviceId ? constantNode(locator, descriptorOf(site.consumer)) : invalid(
      "ownDescriptor() was asked for outside a bound service",
      "use it only among the dependencies of a binding",
    )
  );
}

/**
 * A value that the caller supplies, in a list whose other items are looked up.
 *
 * @example
 * ```ts
 * import { contract, createLocator, given } from "@locus/di";
 * import { assertEquals } from "@std/assert";
 *
 * const Rate = contract<number>("Rate");
 * const till = { total: (net: number, rate: number) => net * (1 + rate) };
 * const locator = createLocator([(b) => b.bindConstant(0.25).to(Rate)]);
 * assertEquals(locator.assistedInject(till, "total", [given(8), Rate]), 10);
 * ```
 */
export function given<T extends Literal>(value: T): DependencyForm<T, T, "final"> {
  return supplied((locator) => constantNode(locator, value));
}
