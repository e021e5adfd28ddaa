import type { Metadata } from "../model/descriptor.ts";

/** Why a line cannot be read. It is no `Error`, as the caller knows where the line is. */
export class Misread {
  constructor(readonly problem: string, readonly fix: string) {}
}

const BRACES = "write a set as {a,b}, with a backslash before a comma or a brace in an item";

/** Reads text that is one set of names. */
export function readNames(text: string): string[] {
  const [names, end] = readSet(text, 0);
  if (end < text.length) throw new Misread("has text after its set", BRACES);
  if (names.includes("")) {
    throw new Misread("has an empty name in its set", "remove the extra comma");
  }
  return names;
}

export function readMetadata(text: string): Metadata {
  const entries: [string, string[]][] = [];
  for (let start = 0; start < text.length;) {
    const equals = text.indexOf("=", start);
    if (equals < 0) throw new Misread("has a metadata key with no set", "write it as key={a,b}");
    const [values, end] = readSet(text, equals + 1);
    entries.push([text.slice(start, equals), values]);
    start = text[end] === "," ? end + 1 : end;
  }
  // Unlike assignment, this makes __proto__ an ordinary key.
  return Object.fromEntries(entries);
}

/** Reads the set that begins at `start`, and says where it ends. */
function readSet(text: string, start: number): [items: string[], end: number] {
  while (text[start] === " " || text[start] === "\t") start++;
  if (text[start++] !== "{") throw new Misread('has a set with no "{"', BRACES);
  const items: string[] = [];
  if (text[start] === "}") return [items, start + 1];
  for (let i = start; i < text.length; i++) {
    if (text[i] === "\\") i++;
    else if (text[i] === "," || text[i] === "}") {
      items.push(unescape(text.slice(start, i)));
      start = i + 1;
      if (text[i] === "}") return [items, start];
    }
  }
  throw new Misread('has a set with no "}"', BRACES);
}

function unescape(item: string): string {
  if (!item.includes("\\")) return item;
  return item.replace(/\\(.)/gs, (_, char) => char === "n" ? "\n" : char === "r" ? "\r" : char);
}

export function writeSet(items: readonly string[]): string {
  const escape = (char: string): string =>
    char === "\n" ? "\\n" : char === "\r" ? "\\r" : `\\${char}`;
  return `{${items.map((item) => item.replace(/[{}[\]:;=,\\\n\r]/g, escape)).join(",")}}`;
}
