import type { ActiveDescriptor, Descriptor } from "../model/descriptor.ts";
import { type Filter, type FilterOptions, toCriteria } from "../model/filter.ts";
import { answers, type Criteria } from "../model/query.ts";
import { isActive } from "./checks.ts";
import { likenessTo } from "./equality.ts";

/**
 * A filter for the bindings that any of these filters match; with none, for no binding.
 *
 * @example
 * ```ts
 * import { contract, createLocator } from "@locus/di";
 * import { anyOf } from "@locus/di/utilities";
 * import { assertEquals } from "@std/assert";
 *
 * const [Host, Port] = [contract<string>("Host"), contract<number>("Port")];
 * const locator = createLocator([(b) => {
 *   b.bindConstant("db").to(Host).named("primary");
 *   b.bindConstant("spare").to(Host);
 *   b.bindConstant(5432).to(Port);
 * }]);
 * assertEquals(locator.getAllServices(anyOf({ name: "primary" }, Port)), ["db", 5432]);
 * ```
 */
export function anyOf(...filters: Filter[]): FilterOptions {
  const tests = filters.map(testFor);
  return { matches: (descriptor) => tests.some((test) => test(descriptor)) };
}

/**
 * A filter for the bindings that equal a descriptor, as {@linkcode sameDescriptor} has it: a bound
 * one matches only itself, and a plain one every binding with its fields.
 */
export function equalTo(descriptor: Descriptor | ActiveDescriptor): FilterOptions {
  return {
    matches: isActive(descriptor) ? (other) => other === descriptor : likenessTo(descriptor),
  };
}

/** Checks a filter, and turns it into a function. */
export function testFor(filter: Filter): (descriptor: ActiveDescriptor) => boolean {
  const criteria = toCriteria(filter);
  return (descriptor) => passes(descriptor, criteria);
}

export function passes(descriptor: ActiveDescriptor, criteria: Criteria): boolean {
  return meets(descriptor, criteria) && (!criteria.matches || !!criteria.matches(descriptor));
}

/** Whether what is offered has the contract, name and qualifiers that are wanted. */
export function meets(
  offered: Pick<ActiveDescriptor, "contracts" | "name" | "qualifiers">,
  criteria: Criteria,
): boolean {
  const { contract } = criteria;
  return (contract === undefined || offered.contracts.includes(contract)) &&
    answers(offered, criteria);
}
