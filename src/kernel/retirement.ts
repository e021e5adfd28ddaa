import { Singleton } from "../model/scope.ts";
import type { Binding } from "./binding.ts";
import { forgetSingleton, letGo, vacate } from "./estate.ts";
import { Holding } from "./holding.ts";
import type { Locator } from "./locator.ts";
import type { Opened } from "./open_scope.ts";
import { nextId } from "./owner.ts";

/** Unbound singletons that requests under way may still be using. */
export interface Retirement {
  /** Scopes with a lower id were open at the commit. */
  readonly at: number;
  /** How many of those are still open. */
  remaining: number;
  /** Has the singletons as its parts. */
  readonly group: Holding;
}

/** Takes a singleton's instance out of use, and returns its record if it needs destroying. */
export function evict(binding: Binding): Holding | undefined {
  if (binding.scope !== Singleton || binding.kind === "constant") return undefined;
  const { holding, ready } = binding;
  if (holding) vacate(holding);
  else forgetSingleton(binding);
  // A creation under way finds its place gone, and retires its own result.
  return ready ? holding : undefined;
}

/** Lets go of singletons, newest first, once the scopes that are open now have closed. */
export function retire(locator: Locator, holdings: Holding[]): void {
  const group = new Holding(undefined, locator, undefined, false);
  group.parts = holdings.length > 1 ? inOrderOfCreation(locator, holdings) : holdings;
  if (locator.openScopes === 0) letGo(group);
  else (locator.retirements ??= []).push({ at: nextId(), remaining: locator.openScopes, group });
}

function inOrderOfCreation(locator: Locator, holdings: readonly Holding[]): Holding[] {
  const chosen = new Set(holdings);
  return locator.estate!.holdings.filter((holding) => chosen.has(holding));
}

/** Scopes are counted and not listed, so that one that is dropped can be collected. */
export function countOpened(open: Opened): void {
  for (let at: Locator | undefined = open.locator; at !== undefined; at = at.parent) {
    at.openScopes++;
  }
}

export function countClosed(open: Opened): void {
  let due: Retirement[] | undefined;
  for (let at: Locator | undefined = open.locator; at !== undefined; at = at.parent) {
    at.openScopes--;
    if (at.retirements === undefined) continue;
    const waiting: Retirement[] = [];
    for (const retirement of at.retirements) {
      if (open.id < retirement.at) retirement.remaining--;
      (retirement.remaining > 0 ? waiting : due ??= []).push(retirement);
    }
    at.retirements = waiting.length > 0 ? waiting : undefined;
  }
  // Only now, as the hooks may open scopes and commit.
  due?.forEach(({ group }) => letGo(group));
}
