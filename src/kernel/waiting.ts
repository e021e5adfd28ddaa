import { isLasting } from "../model/scope.ts";
import { after, obtain, type PENDING } from "./creation.ts";
import { isClosing, keep, vacate } from "./estate.ts";
import type { Fault } from "./fault.ts";
import { cycle, notReady, timedOut } from "./faults.ts";
import { type Boxed, Holding } from "./holding.ts";
import { closedUnder, share } from "./sharing.ts";
import { within } from "./steps.ts";

/** How often a lookup tries a creation that times out. */
const MAX_ATTEMPTS = 3;

/** The shared creations that each one has joined. */
const awaited = new WeakMap<Holding, Holding[]>();

/** Has a lookup wait for a shared creation, and try again if that is stuck. */
export function join(holding: Holding, into: Holding, attempt: number): typeof PENDING {
  const binding = holding.key!;
  const limit = limitOf(holding);
  // One that goes on after a load may close a loop that a commit has taken out of the plans.
  if (into.creation && pendingUnder(holding).includes(into)) throw cycle(binding);
  if (awaited.has(into)) awaited.get(into)!.push(holding);
  else if (into.key) awaited.set(into, [holding]);
  holding.creation!.joined = true;
  if (limit === Infinity) return after(into, holding.creation!.outcome, ([value]) => value);
  return after(into, watch(holding, limit), (result) => {
    if (result) return result[0];
    awaited.get(into)?.splice(awaited.get(into)!.indexOf(holding), 1);
    if (into.state === "abandoned") throw notReady();
    if (isClosing(holding.owner!)) throw closedUnder(holding);
    if (attempt === MAX_ATTEMPTS || !binding.bound) throw timedOut(binding, attempt);
    return binding.ready ? obtain(binding, into) : share(binding, into, into.open, attempt + 1);
  });
}

/** Whether a creation is a request's own, which is given up only once that request has ended. */
function mayTakeItsTime({ key, open }: Holding): boolean {
  return key!.owner.patient === true && !isLasting(key!.scope) && !isClosing(open!);
}

/**
 * Gives the outcome of a creation, or nothing if it is abandoned. Each waiter has its own timer:
 * on Workers, that of an aborted request never fires. Elsewhere the innermost fires first, so a
 * service is not blamed for the time that its dependencies take.
 */
async function watch(holding: Holding, limit: number): Promise<Boxed | undefined> {
  const { outcome } = holding.creation!;
  const watchedFor = new Map<Holding, number>();
  // What it waits for may belong to a locator with a longer limit.
  const isOverdue = (each: Holding): boolean => watchedFor.get(each)! >= limitOf(each);
  for (;;) {
    const working = pendingUnder(holding).filter((each) => blockersOf(each).length === 0);
    for (const each of working) watchedFor.set(each, (watchedFor.get(each) ?? 0) + limit);
    const result = await within(limit, outcome).catch((fault) => {
      if (holding.state !== "abandoned") throw fault;
    });
    if (!result && !mayTakeItsTime(holding)) abandon(holding, new Set(working.filter(isOverdue)));
    if (holding.state === "abandoned") return undefined;
    if (result) return result;
  }
}

function limitOf({ key }: Holding): number {
  return key!.owner.creationTimeout;
}

function isPending({ creation, state }: Holding): boolean {
  return creation !== undefined && state !== "abandoned";
}

/** An abandoned creation is one until its waiter has noticed, which with a lost timer is never. */
function blockersOf(holding: Holding): Holding[] {
  if (holding.state === "abandoned") return [];
  return awaited.get(holding)?.filter(({ creation }) => creation !== undefined) ?? [];
}

/** A creation and all that it waits for, each after those that it waits for. */
function pendingUnder(holding: Holding): Holding[] {
  const found = new Set<Holding>();
  const visit = (each: Holding): void => {
    if (found.has(each)) return;
    blockersOf(each).forEach(visit);
    found.add(each);
  };
  visit(holding);
  return [...found];
}

/** Gives up the stuck creations under `top`, and those that wait for them and have a limit. */
function abandon(top: Holding, stuck: Set<Holding>): void {
  const pending = pendingUnder(top).filter((each) => limitOf(each) < Infinity);
  for (const holding of pending) {
    if (blockersOf(holding).some((each) => stuck.has(each))) stuck.add(holding);
  }
  pending.filter((each) => stuck.has(each) && isPending(each)).forEach(markAbandoned);
}

/** Gives up a pending creation. All who wait for it get `fault`, and a late result is destroyed. */
export function giveUp(holding: Holding, fault: Fault): void {
  if (!isPending(holding)) return;
  markAbandoned(holding);
  holding.creation!.cutShort(fault);
}

function markAbandoned(holding: Holding): void {
  holding.state = "abandoned";
  vacate(holding);
  if (holding.parts === undefined) return;
  // They go after its late result or, if that never comes, when its owner closes.
  const remains = new Holding(undefined, undefined, undefined, false);
  remains.parts = holding.parts;
  holding.parts = [remains];
  keep(holding.owner!, remains);
}
