import type { Changes, ConfigurationChange, TwoPhaseResource } from "../declare/changes.ts";
import { describeThrown, failure, invalid } from "../model/errors.ts";
import { NONE } from "../model/form.ts";
import { descriptorOf } from "./active_descriptor.ts";
import type { Binding } from "./binding.ts";
import type { Locator } from "./locator.ts";
import type { Cut } from "./replacement.ts";
import { ignore, isThenable } from "./steps.ts";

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
      if (isThenable(result)) {
        result.then(ignore, ignore);
        invalid("prepare() returned a promise", "do asynchronous work before the commit");
      }
      locator.checkOpen();
    }
    return change;
  } catch (cause) {
    const errors: unknown[] = [];
    for (const resource of prepared) {
      attempt(() => resource.rollback?.(change), (error) => errors.push(error));
    }
    throw failure(
      "REJECTED",
      `A two-phase resource refused the commit: ${describeThrown(cause)}`,
      "see this error's cause; nothing was changed",
      { cause, errors },
    );
  }
}

export function activate(changes: Changes<Binding>, change: ConfigurationChange): void {
  // The commit stands, so a failure here is no reason to throw.
  for (const resource of changes.resources!) {
    attempt(() => resource.activate?.(change), console.error);
  }
}

function changeOf(changes: Changes<Binding>, cuts: Cut | undefined): ConfigurationChange {
  const left = new Map<Binding, readonly unknown[]>();
  for (let cut = cuts; cut; cut = cut.earlier) {
    const { binding, contract } = cut;
    const contracts = left.get(binding) ?? binding.contracts;
    left.set(binding, contract ? contracts.filter((kept) => kept !== contract) : NONE);
  }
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

function attempt(action: () => void, report: (error: unknown) => void): void {
  try {
    action();
  } catch (error) {
    report(error);
  }
}
