import { checkName } from "../model/checks.ts";
import { LocusError } from "../model/errors.ts";
import { malformed, readLines } from "../model/text.ts";
import { type Entry, type Place, places } from "./entry.ts";
import { Problems } from "./problems.ts";
import { checkRecord, type DescriptorRecord, type DescriptorRecordInit } from "./record.ts";
import { Misread, readMetadata, readNames } from "./sets.ts";

/**
 * Reads a descriptor file, in time linear in its size. It imports and binds nothing.
 *
 * Bytes may be UTF-8 with or without a byte-order mark, or UTF-16 with one. Other bytes are
 * Latin-1, but UTF-8 with a stray byte is refused. Lines end in LF, CRLF or CR.
 *
 * @example
 * ```ts
 * import { parseDescriptors } from "@locus/di/populate";
 * import { assertEquals } from "@std/assert";
 *
 * const [record] = parseDescriptors("[./tax.js#TaxTable]S-\ncontract={Rates}\nrank=5\n");
 * assertEquals([record.contracts, record.scope, record.rank], [["Rates"], "Singleton", 5]);
 * ```
 *
 * @param input The file's bytes, or its text.
 * @param name What messages call the file.
 * @throws {LocusError} `INVALID`, with one of `errors` for each malformed line. `LIMIT`, before
 * anything is read, for more than 4 MiB (4,194,304 bytes, or characters of a string).
 */
export function parseDescriptors(
  input: string | Uint8Array,
  name: string = "the descriptor file",
): DescriptorRecord[] {
  const problems = new Problems(`read ${checkName(name)}`);
  const entries = readEntries(input, name, problems);
  problems.throwIfAny();
  for (const { record, place } of entries) places.set(record, place);
  return entries.map(({ record }) => record);
}

/** A record whose lines are still being read. */
interface Draft {
  readonly fields: { -readonly [Key in keyof DescriptorRecordInit]: DescriptorRecordInit[Key] };
  readonly contracts: string[];
  readonly place: Place;
}

/** Gives the records that are well formed, and adds the faults of the others to `problems`. */
export function readEntries(
  input: string | Uint8Array,
  file: string,
  problems: Problems,
): (Entry & { place: Place })[] {
  const drafts = new Set<Draft>();
  let draft: Draft | undefined;
  for (const [index, untrimmed] of linesOf(input, file, problems).entries()) {
    const text = untrimmed.trim();
    if (text === "" || text[0] === "[") draft = undefined;
    try {
      if (text[0] === "[") drafts.add(draft = readHeader(text, file, index + 1));
      else if (draft) readField(draft, text, index + 1);
    } catch (thrown) {
      if (!(thrown instanceof Misread)) throw thrown;
      problems.add(malformed(file, index + 1, thrown.problem, thrown.fix));
      if (draft) drafts.delete(draft);
    }
  }
  return Array.from(drafts, ({ fields, place }) => ({ record: checkRecord(fields), place }));
}

function linesOf(input: string | Uint8Array, file: string, problems: Problems): string[] {
  try {
    return readLines(input, file);
  } catch (thrown) {
    if (!(thrown instanceof LocusError) || thrown.code === "LIMIT") throw thrown;
    problems.add(thrown);
    return [];
  }
}

function readHeader(text: string, file: string, line: number): Draft {
  const end = text.indexOf("]");
  if (end < 2) {
    const problem = `has a header with no ${end < 0 ? '"]"' : "implementation"}`;
    throw new Misread(problem, "write it as [./module.js#Class]");
  }
  const implementation = text.slice(1, end);
  const contracts = text.includes("-", end) ? [] : [implementation];
  const scope = text.includes("S", end) ? "Singleton" : "PerLookup";
  const place = { file, line, mentions: [] };
  return { fields: { implementation, contracts, scope }, contracts, place };
}

function readField({ fields, contracts, place }: Draft, text: string, line: number): void {
  const equals = text.indexOf("=");
  if (equals < 0) return;
  const key = text.slice(0, equals);
  const value = text.slice(equals + 1);
  if (key.toLowerCase() === "contract") {
    const names = readNames(value);
    for (const name of names) contracts.push(name);
    place.mentions.push({ kind: "contract", names, line });
  } else if (key === "qualifier") {
    fields.qualifiers = readNames(value);
    place.mentions.push({ kind: key, names: fields.qualifiers, line });
  } else if (key === "scope") {
    fields.scope = readText(key, value);
    place.mentions.push({ kind: key, names: [value], line });
  } else if (key === "name") fields.name = readText(key, value);
  else if (key === "analysis") fields.analyzer = readText(key, value);
  else if (key === "type" && value === "PROVIDE") fields.type = "provide";
  else if (key === "visibility" && value === "LOCAL") fields.visibility = "local";
  else if (key === "rank") fields.rank = readRank(value);
  else if (key === "proxiable") fields.proxy = value.toLowerCase() === "true";
  else if (key === "proxyForSameScope") fields.proxyForSameScope = value.toLowerCase() === "true";
  else if (key === "metadata") fields.metadata = readMetadata(value);
}

function readText(key: string, value: string): string {
  if (value === "") throw new Misread(`has an empty ${key}`, "give it a value, or remove the line");
  return value;
}

function readRank(value: string): number {
  const rank = /^[+-]?\d+$/.test(value) ? Number(value) : NaN;
  if (isStorableRank(rank)) return rank;
  throw new Misread("has a bad rank", `write ${RANKS}, with nothing around it`);
}

export const RANKS = "a whole number from -2147483648 to 2147483647";

export function isStorableRank(rank: number): boolean {
  return (rank | 0) === rank;
}
