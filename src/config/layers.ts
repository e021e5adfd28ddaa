import { ensure } from "../model/maps.ts";
import { instanceAt } from "./address.ts";
import { freezeMap, isObject, isPlain, same, valueIn } from "./beans.ts";
import type { Edit } from "./edit.ts";
import type { HubSnapshot } from "./hub_contracts.ts";
import { Sheet, type Source } from "./source.ts";
import type { Variables, Want } from "./variables.ts";

/** The sources of each layer, lowest first. */
export type Stack = ReadonlyMap<object, readonly Source[]>;

/** What a stack of sources comes to. */
export interface Merged {
  readonly sheet: Sheet;
  readonly variables: readonly Variables[];
}

/** Merges property by property. */
export function merge(stack: Stack, wants: readonly Want[]): Merged {
  const sheet = new Sheet();
  const variables: Variables[] = [];
  for (const { content } of [...stack.values()].flat()) {
    if (!(content instanceof Sheet)) variables.push(content);
    const upper = content instanceof Sheet ? content : content.sheetOver(sheet, wants);
    for (const { place, values } of upper.rows) overwrite(sheet.open(place), values);
  }
  for (const { values } of sheet.rows) fold(values);
  return { sheet, variables };
}

/** Moves an upper `tls.cert` into the object at `tls`, so that no reader gets the one it replaces. */
function fold(values: Map<string, unknown>): Map<string, unknown> {
  const copies = new Map<string, Map<string, unknown>>();
  for (const [name, value] of values) {
    const dot = name.indexOf(".");
    const [head, rest] = [name.slice(0, dot), name.slice(dot + 1)];
    const object = dot > 0 && values.get(head);
    if (!isPlain(object) || valueIn(object, rest) === undefined) continue;
    ensure(copies, head, () => new Map(Object.entries(object))).set(rest, value);
    values.delete(name);
  }
  for (const [head, copy] of copies) {
    values.set(head, Object.freeze(Object.fromEntries(fold(copy))));
  }
  return values;
}

function overwrite(lower: Map<string, unknown>, upper: Map<string, unknown>): void {
  // A lower `tls.cert` would be found before the `cert` of an upper object at `tls`.
  if ([...upper.values()].some(isObject)) {
    for (const name of lower.keys()) {
      if (!upper.has(name) && valueIn(upper, name) !== undefined) lower.delete(name);
    }
  }
  for (const [name, value] of upper) lower.set(name, value);
}

/**
 * Writes the step from one sheet to the next. Only with `restore` does that undo edits by hand to
 * the instances that are the same in both.
 */
export function write(
  edit: Edit,
  base: HubSnapshot,
  last: Sheet,
  next: Sheet,
  restore: boolean,
): void {
  for (const { place } of last.rows) {
    if (!next.find(place)) edit.removeInstance(place.type, place.instance);
  }
  for (const { place, values } of next.rows) {
    if (!restore && same(last.find(place), values)) continue;
    const old = instanceAt(base, place);
    if (old?.bean instanceof Map && same(old.bean, values)) continue;
    const bean = freezeMap(new Map(values));
    if (old) edit.modifyInstance(place.type, place.instance, bean);
    else edit.addInstance(place.type, place.instance, bean);
  }
}
