import { Singleton } from "../model/scope.ts";
import type { Binding } from "./binding.ts";
import { forgetSingleton, letGo, vacate } from "./estate.ts";
import { Holding } from "./holding.ts";
import type { Locator } from "./locator.ts";

/** The end of something that requests under way may still be using. */
export interface Retirement {
  /** The scopes of this epoch and of earlier ones were open at the commit. */
  readonly epoch: number;
  readonly action: () => unknown;
}

/**
 * How many scopes that began in one epoch are open in a locator and its descendants. They are
 * counted and not listed, so that one that is dropped can be collected.
 */
export interface Tally {
  readonly epoch: number;
  count: number;
  earlier: Tally | undefined;
}

/** Rises with each retirement that has to wait. */
let epoch = 0;

/** Takes a singleton's instance out of use, and returns its record if it needs destroying. */
export function evict(binding: Binding): Holding | undefined {
  if (binding.scope !== Singleton || binding.kind === "constant") return undefined;
  const { holding, ready } = binding;
  if (holding) vacate(holding);
  else forgetSingleton(binding);
  // A creation under way finds its place gone, and retires its own result.
  return ready ? holding : undefined;
}

/** Takes the instances that a service has in lasting scopes out of use, and adds them to `retired`. */
export function evictEverywhere(
  binding: Binding,
  retired: Holding[] | undefined,
): Holding[] | undefined {
  if (binding.scope === Singleton) return retired;
  for (const holding of binding.owner.estate?.holdings ?? []) {
    if (holding.key !== binding || holding.state !== "ready") continue;
    vacate(holding);
    (retired ??= []).push(holding);
  }
  return retired;
}

/** Lets go of singletons, newest first, once the scopes that are open now have closed. */
export function retire(locator: Locator, holdings: Holding[]): void {
  const group = new Holding(undefined, locator, undefined, false);
  group.parts = holdings.length > 1 ? inOrderOfCreation(locator, holdings) : holdings;
  if (!postpone(locator, () => letGo(group))) letGo(group);
}

/** If any scopes are open, puts an action off until they have closed, and says so. */
export function postpone(locator: Locator, action: () => unknown): boolean {
  if (oldestOpen(locator) === Infinity) return false;
  (locator.retirements ??= []).push({ epoch: epoch++, action });
  return true;
}

export function inOrderOfCreation(locator: Locator, holdings: readonly Holding[]): Holding[] {
  const chosen = new Set(holdings);
  return locator.estate!.holdings.filter((holding) => chosen.has(holding));
}

/** Counts a scope that opens, and returns its epoch. */
export function countOpened(locator: Locator): number {
  for (let at: Locator | undefined = locator; at !== undefined; at = at.parent) {
    if (at.tally?.epoch === epoch) at.tally.count++;
    else at.tally = { epoch, count: 1, earlier: withoutEmpty(at.tally) };
  }
  return epoch;
}

/** Stops counting scopes. A locator that has shut down has already done so for its own. */
export function countClosed(locator: Locator | undefined, epoch: number, count: number): void {
  let due: Retirement[] | undefined;
  for (let at = locator; at !== undefined && at.state !== "closed"; at = at.parent) {
    let tally = at.tally!;
    while (tally.epoch !== epoch) tally = tally.earlier!;
    tally.count -= count;
    if (at.retirements === undefined || tally.count > 0) continue;
    const oldest = oldestOpen(at);
    while (at.retirements[0]?.epoch < oldest) (due ??= []).push(at.retirements.shift()!);
    if (at.retirements.length === 0) at.retirements = undefined;
  }
  // Only now, as the hooks may open scopes and commit.
  due?.forEach(({ action }) => action());
}

/** Has the ancestors of a locator that has shut down stop waiting for its scopes. */
export function forgetScopes(locator: Locator): void {
  for (let tally = locator.tally; tally !== undefined; tally = tally.earlier) {
    if (tally.count > 0) countClosed(locator.parent, tally.epoch, tally.count);
  }
}

function oldestOpen(locator: Locator): number {
  let oldest = Infinity;
  for (let tally = locator.tally; tally; tally = tally.earlier) {
    if (tally.count > 0) oldest = tally.epoch;
  }
  return oldest;
}

function withoutEmpty(newest: Tally | undefined): Tally | undefined {
  for (let tally = newest; tally; tally = tally.earlier) {
    while (tally.earlier?.count === 0) tally.earlier = tally.earlier.earlier;
  }
  return newest?.count === 0 ? newest.earlier : newest;
}
