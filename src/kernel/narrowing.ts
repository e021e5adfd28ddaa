import type { Contract } from "../model/contract.ts";
import { answers, type Criteria, type Query } from "../model/query.ts";
import { descriptorOf } from "./active_descriptor.ts";
import { type Binding, constantNode } from "./binding.ts";
import { hooks } from "./hooks.ts";
import type { Locator } from "./locator.ts";
import { candidatesIn, type Entry } from "./registry.ts";
import { ServiceLocator } from "./service_locator.ts";
import type { Site } from "./site.ts";
import { findAgain } from "./table.ts";

/** The match that a request gets: the best, unless extensions have their say. */
export function chosen(locator: Locator, query: Query, site?: Site): Binding | undefined {
  const { screen } = hooks;
  return screen ? screen.one(locator, query, site) : best(locator, query.contract, query);
}

/** The matches that a request gets, likewise. */
export function allChosen(locator: Locator, criteria: Criteria, site?: Site): Binding[] {
  return hooks.screen?.several(locator, criteria, site) ?? every(locator, criteria);
}

/** The best match that `locator` sees: highest rank, then nearest locator, then first bound. */
export function best(
  locator: Locator,
  contract: Contract,
  criteria?: Criteria,
): Binding | undefined {
  let winner: Binding | undefined;
  for (let at: Locator | undefined = locator; at !== undefined; at = at.parent) {
    const found = firstFit(at, contract, criteria, locator);
    if (found !== undefined && (winner === undefined || found.rank > winner.rank)) winner = found;
  }
  // It is not bound, so that a child costs nothing to make.
  return winner ?? (contract === ServiceLocator ? itself(locator, criteria) : undefined);
}

/** As `best`, for the common case. Any other, such as a dependency with selectors, finds nothing. */
export function bestBound(
  locator: Locator,
  dependency: unknown,
  own: Entry | undefined = findAgain(locator, dependency),
): Binding | undefined {
  let winner = own?.best;
  for (let at = locator.parent; at !== undefined; at = at.parent) {
    const found = findAgain<Entry>(at, dependency)?.best;
    if (found === undefined || winner !== undefined && found.rank <= winner.rank) continue;
    if (found.visibility === "local") return undefined;
    winner = found;
  }
  return winner;
}

function firstFit(
  owner: Locator,
  contract: Contract,
  criteria: Criteria | undefined,
  viewer: Locator,
): Binding | undefined {
  return candidatesIn(owner, contract, criteria?.name)
    .find((binding) => isVisible(binding, viewer) && (!criteria || fits(binding, criteria)));
}

/** Every match that `locator` sees, best first. */
export function every(locator: Locator, criteria: Criteria): Binding[] {
  // The sort is stable, so the nearest locator and the first bound stay ahead at equal rank.
  return lineage(locator)
    .flatMap((at) => ownMatches(at, criteria, locator))
    .sort((a, b) => b.rank - a.rank);
}

/** The matches among the bindings of `owner` itself that `viewer` sees, best first. */
export function ownMatches(owner: Locator, criteria: Criteria, viewer: Locator = owner): Binding[] {
  const { contract, name, matches } = criteria;
  const found = candidatesIn(owner, contract, name)
    .filter((binding) => isVisible(binding, viewer) && fits(binding, criteria));
  // The user's predicate comes last, over a copy, as it may change the locator.
  return matches ? found.filter((binding) => matches(descriptorOf(binding))) : found;
}

/** A locator and its ancestors, nearest first. */
export function lineage(locator: Locator): Locator[] {
  const locators = [];
  for (let at: Locator | undefined = locator; at; at = at.parent) locators.push(at);
  return locators;
}

export function isVisible(binding: Binding, viewer: Locator): boolean {
  return binding.owner === viewer || binding.visibility !== "local";
}

export function fits(binding: Binding, criteria: Criteria): boolean {
  const { contract } = criteria;
  return (contract === undefined || binding.offers(contract)) && answers(binding, criteria);
}

function itself(locator: Locator, criteria: Criteria | undefined): Binding | undefined {
  const node = constantNode(locator, locator);
  node.contracts = [ServiceLocator];
  node.bound = true;
  return criteria === undefined || fits(node, criteria) ? node : undefined;
}
