import { unexpected } from "../model/errors.ts";
import type { Problems } from "./problems.ts";
import { checkRecord, type DescriptorRecord, type DescriptorRecordInit } from "./record.ts";

/** Where a record was read. */
export interface Place {
  readonly file: string;
  /** The line of its header. */
  readonly line: number;
  /** Its lines that name contracts, qualifiers or a scope. */
  readonly mentions: Mention[];
}

export interface Mention {
  readonly kind: "contract" | "qualifier" | "scope";
  readonly names: readonly string[];
  readonly line: number;
}

/** A record on its way to a locator or a file. */
export interface Entry {
  readonly record: DescriptorRecord;
  /** For a record that was not read from a file, its index in the list that it came in. */
  readonly place: Place | number;
}

/** The places of the records that `parseDescriptors` gave out. */
export const places: WeakMap<object, Place> = /* @__PURE__ */ new WeakMap();

/** How a message about a record begins; given a kind and a name, about that name in it. */
export function where(place: Place | number, kind?: Mention["kind"], name: string = ""): string {
  if (typeof place === "number") return `Record ${place + 1}`;
  const mention = place.mentions.findLast((each) =>
    each.kind === kind && each.names.includes(name)
  );
  return `Line ${(mention ?? place).line} of ${place.file}`;
}

/** Checks a user's list of records, and leaves out those with problems. */
export function entriesOf(records: readonly DescriptorRecordInit[], problems: Problems): Entry[] {
  if (!Array.isArray(records)) unexpected("The list of records", records, "an array");
  const entries: Entry[] = [];
  for (const [index, init] of records.entries()) {
    const place = places.get(init) ?? index;
    const record = problems.attempt(where(place), () => checkRecord(init));
    if (record) entries.push({ record, place });
  }
  return entries;
}
