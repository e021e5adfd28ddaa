import type { Contract } from "../../model/contract.ts";
import { failure, LocusError } from "../../model/errors.ts";
import { descriptorOf } from "../active_descriptor.ts";
import type { Binding } from "../binding.ts";
import { markBound, release } from "../commit.ts";
import { letGo, track } from "../estate.ts";
import type { Holding } from "../holding.ts";
import type { Locator } from "../locator.ts";
import { lookUpShared } from "../lookup.ts";
import { candidatesIn, register, unregister } from "../registry.ts";
import { evict, inOrderOfCreation } from "../retirement.ts";
import { drive, type Steps } from "../steps.ts";
import { surface } from "../surface.ts";
import { instances, invalidate, pointsOf } from "./kernel_contract.ts";

/**
 * Makes the extension services that a commit adds, before it applies, so that one that throws
 * changes nothing. Their dependencies may be in the same commit, so the locator shows its result
 * for as long as this takes, and is then put back.
 */
export function rehearse(
  locator: Locator,
  drafts: readonly Binding[],
  remains: ReadonlyMap<Binding, readonly Contract[]>,
): void {
  const services = drafts.filter((draft) =>
    remains.get(draft)?.length !== 0 && pointsOf(draft).length > 0
  );
  for (const constant of services.filter(({ ready }) => ready)) accept(constant, constant.value);
  const unmade = services.filter(({ ready }) => !ready).sort((a, b) => turnOf(a) - turnOf(b));
  if (unmade.length === 0) return;
  const dormant = candidatesIn(locator, undefined, undefined)
    .flatMap((binding) => binding.helper ? [binding, binding.helper] : binding)
    .filter(({ ready, holding, serviceId }) => !ready && !holding && serviceId > 0);
  const restore = stage(drafts, remains);
  try {
    for (const binding of unmade) {
      invalidate(locator);
      accept(binding, create(binding));
    }
    locator.checkOpen();
  } catch (error) {
    restore();
    // What was made meanwhile may be built on bindings that will never be.
    let made: Holding[] = dormant.flatMap((binding) => evict(binding) ?? []);
    for (const draft of drafts) made = release(draft, made)!;
    invalidate(locator);
    if (made.length > 0 && !locator.isShutdown) track(locator, drive(destroyAll(locator, made)));
    throw error;
  }
  restore();
}

function turnOf(binding: Binding): number {
  return Math.min(...pointsOf(binding).map(({ turn = 100 }) => turn));
}

/** At once, as no request has seen them; and aloud, as a locator that failed to start never closes. */
function* destroyAll(locator: Locator, made: Holding[]): Steps {
  for (const holding of inOrderOfCreation(locator, made).reverse()) {
    yield letGo(holding, ([, error]) => surface(locator, error));
  }
}

function accept(binding: Binding, service: unknown): void {
  for (const { check } of pointsOf(binding)) check(service);
  instances.set(binding, service);
}

function create(binding: Binding): unknown {
  try {
    return lookUpShared(binding, undefined);
  } catch (cause) {
    if (!(cause instanceof LocusError) || cause.code !== "ASYNC") throw cause;
    throw failure(
      "ASYNC",
      `The commit creates ${binding.label}, and cannot wait for ${cause.path.at(-1)}`,
      "inject a provider() of what is asynchronous, or have it ready before the commit",
      { cause, path: cause.path, descriptor: descriptorOf(binding) },
    );
  }
}

/** Lists the bindings as the commit will, and returns what undoes that. */
function stage(
  drafts: readonly Binding[],
  remains: ReadonlyMap<Binding, readonly Contract[]>,
): () => void {
  const before = [...new Set([...remains.keys(), ...drafts])]
    .map((binding) => [binding, binding.contracts, binding.bound] as const);
  const isListed = (binding: Binding): boolean => remains.get(binding)?.length !== 0;
  for (const [binding, contracts, wasBound] of before) {
    if (wasBound) unregister(binding);
    if (!isListed(binding)) continue;
    binding.contracts = remains.get(binding) ?? contracts;
    markBound(binding);
    register(binding);
  }
  return () => {
    for (const [binding, contracts, wasBound] of before.reverse()) {
      // A constructor may have shut the locator down, which empties it.
      if (binding.owner.state === "closed") return;
      if (isListed(binding)) unregister(binding);
      binding.contracts = contracts;
      binding.bound = wasBound;
      if (wasBound) register(binding);
    }
  };
}
