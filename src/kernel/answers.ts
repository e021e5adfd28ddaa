import { isContract } from "../model/contract.ts";
import { checkDependency, type Dependency, unforward } from "../model/dependency.ts";
import { NONE } from "../model/form.ts";
import { Query, sameQuery } from "../model/query.ts";
import { type Binding, STALE } from "./binding.ts";
import { shutDown } from "./faults.ts";
import { hooks } from "./hooks.ts";
import type { Locator } from "./locator.ts";
import { bestBound } from "./narrowing.ts";
import { link, plan } from "./planner.ts";
import { faceOf } from "./proxy.ts";
import { type Entry, entryFor, type QueryAnswer } from "./registry.ts";
import { findRow } from "./table.ts";
import { unsatisfied } from "./unsatisfied.ts";

// Callers choose names and qualifier values, so the cache of their queries has to be bounded.
const MAX_KEYS = 1024;
const MAX_PER_KEY = 8;

/** The up-to-date plan for a lookup on `locator`, whose entry for the dependency is `entry`. */
export function planFor(
  locator: Locator,
  dependency: Dependency,
  entry: Entry | undefined,
): Binding {
  const { changes } = locator.ancestry;
  let node: Binding;
  if (entry !== undefined && entry.checked === changes) {
    node = entry.plan!;
  } else if (isContract(dependency)) {
    const bound = hooks.screen === undefined ? bestBound(locator, dependency, entry) : undefined;
    node = found(locator, dependency, faceOf(bound, dependency) ?? link(locator, dependency));
    entry ??= entryFor(locator, dependency);
    entry.plan = node;
    entry.checked = changes;
  } else {
    node = nodeForForm(locator, unforward(checkDependency(dependency)));
  }
  if (!node.ready && node.checked !== node.owner.generation) plan(node);
  return node;
}

function nodeForForm(locator: Locator, form: Dependency): Binding {
  if (isContract(form)) return planFor(locator, form, findRow(locator, form));
  if (!(form instanceof Query)) return found(locator, form, link(locator, form));
  const { changes } = locator.ancestry;
  const entry = findRow<Entry>(locator, form.contract);
  let answer = cachedAnswer(entry, form);
  if (answer?.checked === changes) return answer.plan!;
  const node = found(locator, form, link(locator, form));
  // Only a bound contract earns an entry, so that asking for ever-new ones holds nothing.
  if (entry !== undefined || node.bound || node.args.length > 0) {
    answer ??= addAnswer(entry ?? entryFor(locator, form.contract), form);
    answer.plan = node;
    answer.checked = changes;
  }
  return node;
}

function found(locator: Locator, dependency: Dependency, node: Binding | undefined): Binding {
  if (locator.isShutdown) throw shutDown(locator);
  if (node === undefined) throw unsatisfied(locator, [[dependency]]);
  return node;
}

function keyOf(query: Query): unknown {
  return query.name ?? query.qualifiers[0]?.value;
}

function cachedAnswer(entry: Entry | undefined, query: Query): QueryAnswer | undefined {
  return entry?.answers?.get(keyOf(query))?.find((known) => sameQuery(known.query, query));
}

function addAnswer(entry: Entry, query: Query): QueryAnswer {
  const answers = entry.answers ??= new Map<unknown, QueryAnswer[]>();
  if (answers.size >= MAX_KEYS) answers.clear();
  const added = { plan: undefined, checked: STALE, query };
  answers.set(keyOf(query), [added, ...answers.get(keyOf(query)) ?? NONE].slice(0, MAX_PER_KEY));
  return added;
}
