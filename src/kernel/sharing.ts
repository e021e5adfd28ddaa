import { sameQualifiers } from "../model/qualifier.ts";
import { isLasting, Singleton } from "../model/scope.ts";
import type { Binding } from "./binding.ts";
import { build, construct, inScopeOf, PENDING } from "./creation.ts";
import {
  destroy,
  estateOf,
  isClosed,
  keep,
  letGo,
  releaseAtClose,
  remember,
  track,
  vacate,
} from "./estate.ts";
import { blame, failed, type Fault, toFault } from "./fault.ts";
import { cycle, noSeed, notReady, scopeClosed, shutDown } from "./faults.ts";
import { type Boxed, Holding } from "./holding.ts";
import { hooks } from "./hooks.ts";
import { classDestroyers } from "./instantiate.ts";
import type { Lasting } from "./lasting.ts";
import { hostFor, scopeFor } from "./nesting.ts";
import type { Opened } from "./open_scope.ts";
import type { Owner } from "./owner.ts";
import { pin } from "./pinning.ts";
import { retire } from "./retirement.ts";
import { within } from "./steps.ts";
import { addRow, rowsOf } from "./table.ts";
import { join } from "./waiting.ts";

/**
 * The instance of a singleton or scoped service: the one there is, or a new one. A synchronous
 * lookup that asks for just that has nothing to gather, and passes no holding.
 */
export function share(
  binding: Binding,
  into: Holding | undefined,
  current: Opened | undefined = into?.open,
  attempt = 1,
): unknown {
  const open = binding.scope === Singleton
    ? undefined
    : current !== undefined && current.scope === binding.scope && current.locator === binding.owner
    ? current
    : liveScopeFor(binding, current, into);
  const async = into !== undefined && into.async;
  let holding = open === undefined ? binding.holding : heldIn(open, binding);
  if (holding === undefined) {
    if (binding.kind === "seed") return seededElsewhere(binding, open!);
    holding = reserve(binding, open, async);
    const value = create(holding, into);
    if (value !== PENDING) return value;
  } else if (holding.state === "ready") {
    if (holding.owner !== open && holding.kept) pin(holding, into);
    return holding.value;
  } else if (holding.state === "creating") {
    throw cycle(binding);
  } else if (holding.owner !== open) {
    pin(holding, into);
  }
  if (!async) throw notReady([binding]);
  return join(holding, into, attempt);
}

/**
 * As {@linkcode share}, for a synchronous lookup of a binding that has the scope and the locator of
 * `open`. A plain class takes one call here, in place of six that each allow for more.
 */
export function shareOwn(binding: Binding, open: Opened): unknown {
  const held = heldIn(open, binding);
  if (held !== undefined && held.state === "ready") return held.value;
  const isPlain = held === undefined && binding.plainArity >= 0 && open.state === "open";
  if (!isPlain || hooks.ambient?.hides(open)) return share(binding, undefined, open);
  const holding = addRow(open, new Holding(binding, open, open, false));
  let value: unknown;
  try {
    value = holding.value = construct(binding, holding);
    holding.destroyers = classDestroyers(binding.info!, value as object);
  } catch (thrown) {
    fail(holding, blame(binding, thrown));
  }
  return isUneventful(holding) ? publish(holding, value) : settleNow(holding, value, undefined);
}

/** The record of a scoped service's instance, if an open scope has one or is making one. */
export function heldIn(open: Opened, binding: Binding): Holding | undefined {
  // Not findRow: code that has seen one kind of table only is faster, there as here.
  let holding = open.index === undefined ? open.first : open.index.get(binding);
  while (holding !== undefined && holding.key !== binding) holding = holding.next;
  return holding === undefined || holding.state !== "ready" && isGone(holding)
    ? undefined
    : holding;
}

/** Destroys what a failed creation had made. The failures of that join `fault`, until it is thrown. */
export function discard(
  owner: Owner,
  holding: Holding,
  fault: Fault,
  willWait: boolean,
): Promise<void> | undefined {
  let heard = true;
  holding.holds = 1;
  const rest = destroy(owner, holding, (failure) => {
    if (heard) fault.details.errors.push(failure[1]);
    else remember(owner, failure);
  });
  heard = willWait;
  return rest;
}

/** A descendant that has shut down leaves open the scopes that it never learnt of. */
function liveScopeFor(
  binding: Binding,
  current: Opened | undefined,
  into: Holding | undefined,
): Opened {
  const open = scopeFor(binding, current, into);
  if (open.locator !== binding.owner && isClosed(open)) throw scopeClosed(open.scope, [binding]);
  return open;
}

function isGone({ state }: Holding): boolean {
  return state === "vacated" || state === "abandoned";
}

/** A child may declare the seed that its parent does, and one value then serves both. */
function seededElsewhere(binding: Binding, open: Opened): unknown {
  const twin = rowsOf<Holding>(open).find(({ key }) =>
    key!.kind === "seed" && key!.name === binding.name && key!.offers(binding.contracts[0]) &&
    sameQualifiers(key!.qualifiers, binding.qualifiers)
  );
  if (twin) return twin.value;
  throw open.state === "open" ? noSeed(binding) : scopeClosed(open.scope, [binding]);
}

function reserve(binding: Binding, open: Opened | undefined, async: boolean): Holding {
  const { owner } = binding;
  if (open !== undefined && open.state !== "open") throw scopeClosed(open.scope, [binding]);
  // Only a lasting scope has no epoch.
  if (open === undefined || open.epoch === undefined) return reserveLasting(binding, open, async);
  const host = owner === open.locator ? open : hostFor(open, owner);
  return addRow(open, new Holding(binding, host, open, async));
}

function reserveLasting(binding: Binding, open: Opened | undefined, async: boolean): Holding {
  const { owner } = binding;
  if (owner.state !== "open") {
    // Destroy hooks may look things up, but two that make each other's service must not loop.
    const remade = estateOf(owner).remade ??= new Set();
    if (remade.has(binding)) throw shutDown(owner, [binding]);
    remade.add(binding);
  }
  const holding = new Holding(binding, owner, open, async);
  return open === undefined ? binding.holding = holding : (open as Lasting).add(holding);
}

function create(holding: Holding, into: Holding | undefined): unknown {
  let value: unknown;
  try {
    // Neither the service nor the work that it starts may see a scope that lives less long.
    value = hooks.ambient?.hides(holding.open)
      ? inScopeOf(holding, build, holding.key!)
      : build(holding.key!, holding);
  } catch (thrown) {
    value = fail(holding, thrown);
  }
  if (value === PENDING) return settleLater(holding, into);
  return isUneventful(holding) ? publish(holding, value) : settleNow(holding, value, into);
}

/** Most services have nothing to destroy, and nothing happens to them while they are made. */
function isUneventful({ destroyers, parts, state, owner, open, key }: Holding): boolean {
  return destroyers === undefined && parts === undefined && state === "creating" &&
    (open === undefined
      ? key!.bound && key!.owner.state === "open"
      : owner === open && open.state === "open");
}

function settleNow(holding: Holding, value: unknown, into: Holding | undefined): unknown {
  const { owner, open } = holding;
  if (owner !== open && (holding.destroyers ?? holding.parts)) pin(holding, into);
  settle(holding, value);
  // Its own constructor has closed what it lives in.
  if (isClosed(owner!)) throw closedUnder(holding);
  return value;
}

function fail(holding: Holding, thrown: unknown): typeof PENDING {
  if (holding.async && holding.parts) {
    // The lookup can wait for the clean-up, and so hear of its failures.
    holding.waiting = Promise.reject(thrown);
    return PENDING;
  }
  discard(holding.owner!, holding, toFault(thrown), false);
  throw thrown;
}

export function closedUnder({ key, open, owner }: Holding): Fault {
  return open && open === owner ? scopeClosed(open.scope, [key!]) : shutDown(key!.owner, [key!]);
}

function settleLater(holding: Holding, into: Holding | undefined): typeof PENDING {
  const owner = holding.owner!;
  if (holding.state === "creating") holding.state = "pending";
  const settled = holding.waiting!.then(
    ([value]): Boxed => [settle(holding, value)],
    async (fault: Fault) => {
      holding.holds = 1;
      holding.creation = undefined;
      const heard = creation.joined && holding.state !== "abandoned";
      await (heard ? discard(owner, holding, fault, true) : letGo(holding));
      // No lookup is left to report it.
      if (!creation.joined && hooks.errors) failed(fault, holding.key!.owner);
      throw fault;
    },
  );
  let cutShort!: (fault: Fault) => void;
  const outcome = new Promise<Boxed>((resolve, reject) => settled.then(resolve, cutShort = reject));
  const creation = holding.creation = { outcome, cutShort, joined: false };
  const bounded = within(holding.key!.owner.creationTimeout, outcome);
  for (const each of new Set([owner, holding.open])) if (each) track(each, bounded);
  if (owner !== holding.open) pin(holding, into);
  return PENDING;
}

function settle(holding: Holding, value: unknown): unknown {
  const binding = holding.key!;
  const owner = holding.owner!;
  const { open } = holding;
  const lasting = isLasting(binding.scope);
  const matters = holding.destroyers !== undefined || holding.parts !== undefined;
  const wanted = !isGone(holding) && (binding.bound || !lasting) && owner.state !== "closed" &&
    open?.state !== "closed";
  holding.waiting = holding.creation = undefined;
  if (wanted) publish(holding, value);
  else vacate(holding);
  if (!matters) return value;
  // No one gets a result that came too late, whoever had been waiting for it.
  if (holding.state === "abandoned") holding.holds = 1;
  keep(owner, holding);
  if (holding.state === "abandoned") letGo(holding);
  else if (!wanted && lasting) retire(binding.owner, [holding]);
  // A descendant's service takes its turn among those of the scope that it was made in.
  else if (!lasting && owner !== open && !isClosed(open!)) {
    releaseAtClose(open!, "busy", () => [holding]);
  }
  return value;
}

/** Makes an instance the one that lookups get. */
function publish(holding: Holding, value: unknown): unknown {
  holding.state = "ready";
  holding.value = value;
  if (holding.open === undefined) {
    const binding = holding.key!;
    binding.ready = true;
    binding.value = value;
    if (holding.destroyers === undefined && holding.parts === undefined) {
      binding.holding = undefined;
    }
  }
  return value;
}
