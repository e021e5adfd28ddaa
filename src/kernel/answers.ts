import { isContract } from "../model/contract.ts";
import { checkDependency, type Dependency, unforward } from "../model/dependency.ts";
import { NONE } from "../model/form.ts";
import { Query, sameQuery } from "../model/query.ts";
import type { Binding } from "./binding.ts";
import { shutDown } from "./faults.ts";
import { hooks } from "./hooks.ts";
import type { Locator } from "./locator.ts";
import { bestBound } from "./narrowing.ts";
import { link, plan } from "./planner.ts";
import { faceOf } from "./proxy.ts";
import { addEntry, Entry, entryFor } from "./registry.ts";
import { findRow } from "./table.ts";
import { unsatisfied } from "./unsatisfied.ts";

// Callers choose names and qualifier values, so the cache of their queries has to be bounded.
const MAX_KEYS = 1024;
const MAX_PER_KEY = 32;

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
    node = nodeForForm(locator, dependency, entry);
  }
  if (!node.ready && node.checked !== node.owner.generation) plan(node);
  return node;
}

function nodeForForm(locator: Locator, form: Dependency, row: Entry | undefined): Binding {
  if (form instanceof Query) return nodeForQuery(locator, form, row);
  const target = unforward(checkDependency(form));
  return target === form
    ? found(locator, form, link(locator, form))
    : planFor(locator, target, findRow(locator, target));
}

/** `row` is the entry that has this very query as its key, if there is one. */
function nodeForQuery(locator: Locator, query: Query, row: Entry | undefined): Binding {
  const { changes } = locator.ancestry;
  const known = row ?? cachedAnswer(findRow<Entry>(locator, query.contract), query);
  if (known?.checked === changes) {
    const node = known.plan!;
    // A query that comes again is kept by its caller, so it can be found as fast as a contract.
    if (known.key === query && findRow(locator, query) === undefined) addEntry(locator, known);
    return node;
  }
  const node = found(locator, query, link(locator, query));
  // Only a bound contract earns an entry, so that asking for ever-new ones holds nothing.
  if (node.bound || node.args.length > 0 || findRow(locator, query.contract) !== undefined) {
    const answer = known ?? new Entry(query);
    addAnswer(entryFor(locator, query.contract), answer);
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

function keyOf({ name, qualifiers }: Query): unknown {
  return name ?? (qualifiers.length > 0 ? qualifiers[0].value : undefined);
}

function cachedAnswer(entry: Entry | undefined, query: Query): Entry | undefined {
  const answers = entry?.answers?.get(keyOf(query)) ?? NONE;
  for (let i = 0; i < answers.length; i++) {
    if (sameQuery(answers[i].key as Query, query)) return answers[i];
  }
}

/** Lists an answer under its contract, whose commits then drop it. */
function addAnswer(entry: Entry, answer: Entry): void {
  const key = keyOf(answer.key as Query);
  const others = entry.answers?.get(key);
  if (others === undefined) {
    if (entry.answers?.size === MAX_KEYS) entry.forgetAnswers();
    (entry.answers ??= new Map()).set(key, [answer]);
  } else if (!others.includes(answer) && others.unshift(answer) > MAX_PER_KEY) {
    others.pop()!.forget();
  }
}
