import { type BinderLike, collect } from "../declare/binder.ts";
import { Changes, type ConfigurationChange, type TwoPhaseResource } from "../declare/changes.ts";
import { describeThrown, failure, invalid, type LocusError } from "../model/errors.ts";
import { NONE } from "../model/form.ts";
import type { Criteria } from "../model/query.ts";
import { descriptorOf } from "./active_descriptor.ts";
import { toBinding } from "./bind.ts";
import { type Binding, STALE } from "./binding.ts";
import type { Holding } from "./holding.ts";
import type { Locator } from "./locator.ts";
import { every, ownMatches } from "./narrowing.ts";
import { register, unregister } from "./registry.ts";
import { type Cuts, planReplacements } from "./replacement.ts";
import { evict, retire } from "./retirement.ts";
import { ignore, isThenable } from "./steps.ts";

/** Runs binders, and commits what they wrote. */
export function install(locator: Locator, binders: readonly BinderLike[]): void {
  const changes = new Changes();
  try {
    collect(changes, binders);
  } finally {
    changes.spent = true;
  }
  const { drafts } = changes;
  const added = new Array<Binding>(drafts.length);
  for (let i = 0; i < drafts.length; i++) added[i] = toBinding(locator, drafts[i]);
  commit(locator, changes, added);
}

/** Decides and checks everything first; applying it then cannot fail. */
export function commit(locator: Locator, changes: Changes, added: readonly Binding[]): void {
  locator.checkOpen();
  if (locator.committing) {
    invalid("A commit began while another was being checked", "commit from activate(), or later");
  }
  let cuts: Cuts | undefined;
  let change: ConfigurationChange | undefined;
  locator.committing = true;
  try {
    for (const filter of changes.unbinds ?? NONE) {
      for (const binding of ownMatches(locator, filter)) (cuts ??= new Map()).set(binding, NONE);
    }
    if (changes.replacements > 0) planReplacements(locator, added, cuts ??= new Map());
    if (changes.idempotent) refuseDuplicates(locator, changes.idempotent);
    if (changes.resources) prepare(locator, changes.resources, change = changeOf(added, cuts));
    locator.checkOpen();
  } finally {
    locator.committing = false;
  }
  const retired = apply(locator, added, cuts);
  for (const resource of changes.resources ?? NONE) {
    // The commit stands, so a failure here is no reason to throw.
    attempt(() => resource.activate?.(change!), console.error);
  }
  if (retired) retire(locator, inOrderOfCreation(locator, retired));
}

function apply(locator: Locator, added: readonly Binding[], cuts?: Cuts): Holding[] | undefined {
  let retired: Holding[] | undefined;
  for (let i = 0; i < added.length; i++) {
    const binding = added[i];
    binding.bound = true;
    if (binding.helper) binding.helper.bound = true;
    register(binding);
  }
  // From the last, since taking the end off a list moves nothing.
  for (const [binding, kept] of cuts ? [...cuts].reverse() : NONE) {
    unregister(binding);
    if (kept.length > 0) {
      binding.contracts = kept;
      register(binding);
      continue;
    }
    for (let node: Binding | undefined = binding; node; node = node.helper) {
      node.bound = node.direct = false;
      // An old plan would keep every binding before it alive.
      node.args = NONE;
      node.checked = STALE;
      const holding = evict(node);
      if (holding) (retired ??= []).push(holding);
    }
  }
  locator.touch();
  return retired;
}

function inOrderOfCreation(locator: Locator, holdings: Holding[]): Holding[] {
  if (holdings.length === 1) return holdings;
  const chosen = new Set(holdings);
  return locator.estate!.holdings.filter((holding) => chosen.has(holding));
}

function refuseDuplicates(locator: Locator, filters: readonly Criteria[]): void {
  const matches = [...new Set(filters.flatMap((filter) => every(locator, filter)))];
  if (matches.length === 0) return;
  const duplicate = (bindings: Binding[], errors?: LocusError[]): LocusError =>
    failure(
      "DUPLICATE",
      `An idempotent filter matches ${bindings.map(({ label }) => label).join(", ")}`,
      "leave out what is already bound; nothing was changed",
      { errors, descriptor: descriptorOf(bindings[0]) },
    );
  throw duplicate(matches, matches.map((binding) => duplicate([binding])));
}

function changeOf(added: readonly Binding[], cuts?: Cuts): ConfigurationChange {
  const isRemoved = (binding: Binding): boolean => cuts?.get(binding)?.length === 0;
  const removed = [...cuts?.keys() ?? NONE].filter((binding) =>
    binding.bound && isRemoved(binding)
  );
  return Object.freeze({
    added: Object.freeze(added.filter((binding) => !isRemoved(binding)).map(descriptorOf)),
    removed: Object.freeze(removed.map(descriptorOf)),
  });
}

function prepare(
  locator: Locator,
  resources: readonly TwoPhaseResource[],
  change: ConfigurationChange,
): void {
  const prepared: TwoPhaseResource[] = [];
  try {
    for (const resource of resources) {
      const result: unknown = resource.prepare(change);
      prepared.push(resource);
      if (isThenable(result)) {
        result.then(ignore, ignore);
        invalid("prepare() returned a promise", "do asynchronous work before the commit");
      }
      locator.checkOpen();
    }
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

function attempt(action: () => void, report: (error: unknown) => void): void {
  try {
    action();
  } catch (error) {
    report(error);
  }
}
