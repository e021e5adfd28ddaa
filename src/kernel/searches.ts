import { ifStated } from "../declare/options.ts";
import { checkName } from "../model/checks.ts";
import { checkContract, type Contract, isContract } from "../model/contract.ts";
import { invalid } from "../model/errors.ts";
import { type Filter, toCriteria } from "../model/filter.ts";
import type { Qualifier } from "../model/qualifier.ts";
import { checkWanted, Query } from "../model/query.ts";
import { bindingOf } from "./active_descriptor.ts";
import { type Binding, supplied } from "./binding.ts";
import { Handle } from "./handle.ts";
import { hooks } from "./hooks.ts";
import type { Locator } from "./locator.ts";
import { lookUp } from "./lookup.ts";
import { allChosen, best, chosen, isVisible, lineage } from "./narrowing.ts";
import { listNode } from "./planner.ts";
import { faceOf } from "./proxy.ts";
import type { NameAndQualifiers } from "./service_locator.ts";

// HK2's lookups: by a filter, or by a descriptor that the caller already has.

export function matching(locator: Locator, filter: Filter, qualifiers: Qualifier[]): Binding[] {
  const own = bindingOf(filter);
  if (own) return [checkSeen(locator.checkRunning(), own)];
  const criteria = toCriteria(filter);
  const wanted = checkWanted([...criteria.qualifiers, ...qualifiers]);
  return allChosen(locator.checkRunning(), { ...criteria, qualifiers: wanted });
}

export function bestMatching(locator: Locator, filter: Filter): Binding | undefined {
  const criteria = toCriteria(filter);
  const { contract, matches } = criteria;
  locator.checkRunning();
  if (contract && !matches) {
    const first = best(locator, contract, criteria);
    // The locator itself is no binding, and nothing hides it.
    if (!first?.serviceId || !hooks.screen) return first;
  }
  return allChosen(locator, criteria)[0];
}

export function allServices(locator: Locator, filter: Filter, qualifiers: Qualifier[]): unknown {
  if (isContract(filter)) {
    const query = new Query(filter, undefined, checkWanted(qualifiers), undefined, "all");
    return lookUp(locator, query);
  }
  const faces = matching(locator, filter, qualifiers).map((each) => faceOf(each, filter.contract));
  return lookUp(locator, supplied(() => listNode(locator, faces)));
}

export function oneHandle<T>(
  locator: Locator,
  target: unknown,
  selectors: NameAndQualifiers,
): Handle<T> | undefined {
  locator.checkRunning();
  const own = bindingOf(target);
  if (own) return new Handle(locator, checkSeen(locator, own));
  const query = queryFor(target, selectors);
  const binding = chosen(locator, query);
  return binding && new Handle(locator, binding, query.contract);
}

export function allHandles<T>(
  locator: Locator,
  filter: Filter,
  qualifiers: Qualifier[],
): Handle<T>[] {
  const bindings = isContract(filter)
    ? allChosen(locator.checkRunning(), new Query(filter, undefined, checkWanted(qualifiers)))
    : matching(locator, filter, qualifiers);
  const contract: Contract | undefined = isContract(filter) ? filter : filter.contract;
  return bindings.map((binding) => new Handle(locator, binding, contract));
}

/** Reads the arguments of `getService` and `getServiceHandle`. */
export function queryFor(contract: unknown, [first, ...rest]: NameAndQualifiers): Query {
  const hasName = first === undefined || typeof first === "string";
  return new Query(
    checkContract(contract),
    hasName ? ifStated(first, checkName) : undefined,
    checkWanted(hasName ? rest : [first, ...rest]),
    undefined,
    "optional",
  );
}

export function checkSeen(locator: Locator, binding: Binding): Binding {
  if (!binding.bound || !lineage(locator).includes(binding.owner) || !isVisible(binding, locator)) {
    invalid(
      `${binding.label} is not bound in ${locator.title}`,
      "commit it there or in an ancestor",
    );
  }
  return binding;
}
