import { Singleton } from "../model/scope.ts";
import { estateOf, keep } from "./estate.ts";
import { Holding } from "./holding.ts";
import type { Owner } from "./owner.ts";

/** Keeps a singleton from being destroyed before a singleton that is built on it. */
export function pin(holding: Holding, into: Holding | undefined): void {
  if (into?.key?.scope === Singleton) (into.parts ??= []).push(hold(holding, into.owner!));
}

/**
 * A locator may never learn of its children, so one in the middle holds on their behalf, and
 * lets go when it shuts down.
 */
function hold(holding: Holding, from: Owner): Holding {
  const middle = from === holding.owner ? from : from.parent!;
  const relays = middle === holding.owner ? undefined : estateOf(middle).relays ??= new WeakMap();
  const held = relays ? relays.get(holding) : holding;
  if (held !== undefined && (held === holding || held.holds > 0)) {
    held.holds++;
    return held;
  }
  const relay = new Holding(undefined, middle, undefined, false);
  relay.parts = [hold(holding, middle)];
  relays!.set(holding, relay);
  keep(middle, relay);
  return relay;
}
