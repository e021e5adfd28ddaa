import type { Contract } from "../model/contract.ts";
import { NONE } from "../model/form.ts";
import type { Query } from "../model/query.ts";
import { type Binding, STALE } from "./binding.ts";
import type { Locator } from "./locator.ts";
import { addRow, findRow, rowsOf } from "./table.ts";

/** A cached answer to a lookup. */
export interface Answer {
  plan: Binding | undefined;
  /** The generation at which `plan` was last found right. */
  checked: number;
}

/** The answer to a lookup that has selectors. */
export interface QueryAnswer extends Answer {
  readonly query: Query;
}

/** What one locator knows of a contract or a name: its own bindings, and its answers. */
export class Entry implements Answer {
  checked = STALE;
  plan: Binding | undefined;
  next: Entry | undefined;
  /** By the name or qualifier value asked for. */
  answers: Map<unknown, QueryAnswer[]> | undefined;

  constructor(
    readonly key: Contract | string,
    /** Best first. */
    public bindings: readonly Binding[],
  ) {}
}

export function register(binding: Binding): void {
  for (const contract of binding.contracts) insert(binding, contract);
  if (binding.draft.name !== undefined) insert(binding, binding.draft.name);
}

export function unregister(binding: Binding): void {
  for (const contract of binding.contracts) remove(binding, contract);
  if (binding.draft.name !== undefined) remove(binding, binding.draft.name);
}

/** The bindings of one locator, best first, among which are all with this contract and name. */
export function candidatesIn(
  locator: Locator,
  contract: Contract | undefined,
  name: string | undefined,
): readonly Binding[] {
  if (name === undefined) return contract ? under(locator, contract) : allIn(locator);
  const byName = under(locator, name);
  if (contract === undefined) return byName;
  const byContract = under(locator, contract);
  return byName.length < byContract.length ? byName : byContract;
}

export function compareBindings(a: Binding, b: Binding): number {
  return b.rank - a.rank || a.order - b.order || a.serviceId - b.serviceId;
}

export function addEntry(locator: Locator, key: Entry["key"], bindings: readonly Binding[]): Entry {
  const { index } = locator;
  if (index !== undefined && index.size > locator.sweepAt) sweep(locator, index);
  return addRow(locator, new Entry(key, bindings));
}

function under(locator: Locator, key: Entry["key"]): readonly Binding[] {
  return findRow(locator, key)?.bindings ?? NONE;
}

function allIn(locator: Locator): Binding[] {
  return rowsOf<Entry>(locator)
    .flatMap(({ key, bindings }) => bindings.filter((binding) => binding.contracts[0] === key))
    .sort(compareBindings);
}

function insert(binding: Binding, key: Entry["key"]): void {
  const entry = findRow(binding.owner, key);
  if (entry === undefined) addEntry(binding.owner, key, [binding]);
  else if (entry.bindings.length === 0) entry.bindings = [binding];
  else (entry.bindings as Binding[]).splice(placeOf(binding, entry.bindings), 0, binding);
}

// An emptied entry stays: deleting a key of a large Map and setting it again is 40 times slower.
function remove(binding: Binding, key: Entry["key"]): void {
  const entry = findRow<Entry>(binding.owner, key)!;
  if (entry.bindings.length === 1) entry.bindings = NONE;
  else (entry.bindings as Binding[]).splice(placeOf(binding, entry.bindings), 1);
  entry.checked = STALE;
  entry.plan = entry.answers = undefined;
}

function placeOf(binding: Binding, sorted: readonly Binding[]): number {
  let low = 0;
  for (let high = sorted.length; low < high;) {
    const middle = (low + high) >> 1;
    if (compareBindings(sorted[middle], binding) < 0) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Drops the entries that nothing is bound to any more, each time the table has doubled. */
function sweep(locator: Locator, index: Map<unknown, Entry>): void {
  for (const { key, bindings } of index.values()) {
    if (bindings.length > 0) continue;
    let at = locator.parent;
    while (at && under(at, key).length === 0) at = at.parent;
    if (!at) index.delete(key);
  }
  locator.sweepAt = 2 * index.size + 64;
}
