import { isLasting } from "../model/scope.ts";
import { estateOf, keep } from "./estate.ts";
import { Holding } from "./holding.ts";
import type { Owner } from "./owner.ts";

/** Keeps a singleton, or a service of a lasting scope, from being destroyed before one built on it. */
export function pin(holding: Holding, into: Holding | undefined): void {
  if (into?.key === undefined || !isLasting(into.key.scope)) return;
  (into.parts ??= []).push(hold(holding, into.owner!));
}

/**
 * A locator may never learn of its children, so one in the middle holds on their behalf, and
 * lets go when it shuts down.
 */
export function hold(holding: Holding, from: Owner): Holding {
  if (from === holding.owner || from.parent === holding.owner) return held(holding);
  const middle = from.parent!;
  const relays = estateOf(middle).relays ??= new WeakMap<Holding, Holding>();
  const known = relays.get(holding);
  if (known !== undefined && known.holds > 0) return held(known);
  const relay = new Holding(undefined, middle, undefined, false);
  relay.parts = [hold(holding, middle)];
  relays.set(holding, relay);
  keep(middle, relay);
  return relay;
}

function held(holding: Holding): Holding {
  holding.holds++;
  return holding;
}
