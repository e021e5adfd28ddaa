import { type Contract, isContract } from "../model/contract.ts";
import { checkDependency, type Dependency, unforward } from "../model/dependency.ts";
import { NONE } from "../model/form.ts";
import { Query, sameQuery } from "../model/query.ts";
import { type Binding, STALE } from "./binding.ts";
import { shutDown } from "./faults.ts";
import type { Locator } from "./locator.ts";
import { link, plan } from "./planner.ts";
import { addEntry, type Answer, type Entry, type QueryAnswer } from "./registry.ts";
import { findRow } from "./table.ts";
import { unsatisfiedLookup } from "./unsatisfied.ts";

// Callers choose names and qualifier values, so the cache of their queries has to be bounded.
const MAX_KEYS = 1024;
const MAX_PER_KEY = 8;

/** The up-to-date plan for a lookup on `locator`. */
export function planFor(locator: Locator, dependency: Dependency): Binding {
  const entry = findRow<Entry>(locator, dependency);
  return entry !== undefined && entry.checked === locator.generation
    ? entry.plan!
    : answer(locator, dependency, entry);
}

function answer(locator: Locator, dependency: Dependency, entry: Entry | undefined): Binding {
  const { generation } = locator;
  let query: Query | undefined;
  if (!isContract(dependency)) {
    const target: unknown = unforward(checkDependency(dependency));
    if (target !== dependency) return planFor(locator, target as Dependency);
    if (target instanceof Query) {
      query = target;
      entry = findRow<Entry>(locator, query.contract);
      const cached = cachedAnswer(entry, query);
      if (cached?.checked === generation) return cached.plan!;
    }
  }
  if (locator.isShutdown) throw shutDown(locator);
  const node = link(locator, dependency);
  if (node === undefined) throw unsatisfiedLookup(locator, dependency as Contract | Query);
  plan(node);
  // Only a bound contract earns an entry, so that asking for ever-new ones holds nothing.
  const contract = query?.contract ?? dependency;
  if (isContract(contract) && (entry !== undefined || node.bound || node.args.length > 0)) {
    entry ??= findRow<Entry>(locator, contract) ?? addEntry(locator, contract, NONE);
    const slot: Answer = query ? cachedAnswer(entry, query) ?? addAnswer(entry, query) : entry;
    slot.plan = node;
    slot.checked = generation;
  }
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
