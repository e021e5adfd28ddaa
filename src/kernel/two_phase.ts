import type { Changes, ConfigurationChange, TwoPhaseResource } from "../declare/changes.ts";
import { refusePromise } from "../model/checks.ts";
import type { Contract } from "../model/contract.ts";
import { bodyOf, describeThrown, LocusError, type LocusErrorOptions } from "../model/errors.ts";
import { NONE } from "../model/form.ts";
import { descriptorOf } from "./active_descriptor.ts";
import type { Binding } from "./binding.ts";
import type { Locator } from "./locator.ts";
import type { Cut } from "./replacement.ts";
import { started } from "./steps.ts";
import { guarded } from "./surface.ts";

/** Prepares the resources of a commit. If one refuses, those before it are rolled back. */
export function prepare(
  locator: Locator,
  changes: Changes<Binding>,
  cuts: Cut | undefined,
): ConfigurationChange {
  const change = changeOf(changes, cuts);
  const prepared: TwoPhaseResource[] = [];
  try {
    for (const resource of changes.resources!) {
      const result: unknown = resource.prepare(change);
      prepared.push(resource);
      checkPrepared(result);
      locator.checkOpen();
    }
    return change;
  } catch (cause) {
    const errors: unknown[] = [];
    for (const resource of prepared) {
      try {
        resource.rollback?.(change);
      } catch (error) {
        errors.push(error);
      }
    }
    // Such a cause says who refused, and the user may never have heard of resources.
    throw cause instanceof LocusError && cause.code === "REJECTED"
      ? new LocusError("REJECTED", bodyOf(cause), { cause, errors })
      : refusal("A two-phase resource refused the commit", { cause, errors });
  }
}

/** Refuses what a `prepare` returned, if that has yet to finish. */
export function checkPrepared(result: unknown): void {
  refusePromise("prepare()", started(result), "do asynchronous work before the commit");
}

/** The error of a commit that was refused by throwing. One of our own brings its own fix. */
export function refusal(problem: string, options: LocusErrorOptions): LocusError {
  const { cause } = options;
  const rest = cause instanceof LocusError
    ? bodyOf(cause)
    : `${describeThrown(cause)}\n  Fix: see this error's cause; nothing was changed`;
  return new LocusError("REJECTED", `${problem}: ${rest}`, options);
}

export function activate(
  locator: Locator,
  changes: Changes<Binding>,
  change: ConfigurationChange,
): void {
  // The commit stands, so a failure here is no reason to throw.
  for (const resource of changes.resources!) guarded(locator, () => resource.activate?.(change));
}

/** The contracts that each binding that is cut will be left with, newest cut first. */
export function remainsOf(cuts: Cut | undefined): Map<Binding, readonly Contract[]> {
  const left = new Map<Binding, readonly Contract[]>();
  for (let cut = cuts; cut; cut = cut.earlier) {
    const { binding, contract } = cut;
    const contracts = left.get(binding) ?? binding.contracts;
    left.set(binding, contract ? contracts.filter((kept) => kept !== contract) : NONE);
  }
  return left;
}

export function changeOf(changes: Changes<Binding>, cuts: Cut | undefined): ConfigurationChange {
  const left = remainsOf(cuts);
  const goes = (binding: Binding): boolean => left.get(binding)?.length === 0;
  const added = [];
  for (let binding = changes.first; binding; binding = binding.next) {
    if (!goes(binding)) added.push(descriptorOf(binding));
  }
  const removed = [...left.keys()].filter((binding) => binding.bound && goes(binding)).reverse();
  return Object.freeze({
    added: Object.freeze(added),
    removed: Object.freeze(removed.map(descriptorOf)),
  });
}
