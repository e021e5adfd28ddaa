import { malformed, readLines } from "../model/text.ts";

const FILE = "the properties file";
const CONTROLS: Record<string, string> = { t: "\t", n: "\n", f: "\f", r: "\r" };

/**
 * Reads a `.properties` file as Java's `Properties.load` does, in time linear in its size. Keys
 * keep the order in which they first appear; a repeated key takes its last value.
 *
 * Bytes may be UTF-8 with or without a byte-order mark, or UTF-16 with one. Other bytes are Latin-1
 * (ISO 8859-1, not windows-1252), but UTF-8 with a stray byte is refused. Lines end in LF, CRLF or
 * CR.
 *
 * @example
 * ```ts
 * import { parseProperties } from "@locus/di/config";
 * import { assertEquals } from "@std/assert";
 *
 * const properties = parseProperties(String.raw`
 *   # The shop
 *   shop.name = Caf\u00e9 Roma
 *   shop.days : Mon, \
 *               Tue
 * `);
 * assertEquals([...properties], [["shop.name", "Café Roma"], ["shop.days", "Mon, Tue"]]);
 * ```
 *
 * @param input The file's bytes, or its text.
 * @returns Each key with its value. `__proto__` is a key like any other.
 * @throws {LocusError} `INVALID` for a malformed `\u` escape, a NUL character or a broken encoding;
 * the message names the line and quotes nothing from it. `LIMIT`, before anything is read, for more
 * than 4 MiB (4,194,304 bytes, or characters of a string).
 */
export function parseProperties(input: string | Uint8Array): Map<string, string> {
  const properties = new Map<string, string>();
  for (const entry of entries(readLines(input, FILE))) {
    const text = entry.parts.join("");
    const keyEnd = endOfKey(text);
    let valueStart = skipBlanks(text, keyEnd);
    if (isSeparator(text[valueStart])) valueStart = skipBlanks(text, valueStart + 1);
    properties.set(
      unescape(text.slice(0, keyEnd), 0, entry),
      unescape(text.slice(valueStart), valueStart, entry),
    );
  }
  return properties;
}

/** One key and value, as the lines that it spans, less their indents and joining backslashes. */
interface Entry {
  firstLine: number;
  parts: string[];
}

function* entries(lines: string[]): Generator<Entry> {
  let entry: Entry | undefined;
  for (let i = 0; i < lines.length; i++) {
    const line = lines[i]!.slice(skipBlanks(lines[i]!, 0));
    // A backslash alone starts nothing, so the next line may still be a comment.
    if (entry?.parts[0] === "") entry = undefined;
    if (!entry && (line === "" || line[0] === "#" || line[0] === "!")) continue;
    entry ??= { firstLine: i + 1, parts: [] };
    if (continues(line)) {
      entry.parts.push(line.slice(0, -1));
    } else {
      entry.parts.push(line);
      yield entry;
      entry = undefined;
    }
  }
  if (entry) yield entry;
}

function continues(line: string): boolean {
  let backslashes = 0;
  while (line[line.length - 1 - backslashes] === "\\") backslashes++;
  return backslashes % 2 === 1;
}

function isBlank(char: string | undefined): boolean {
  return char === " " || char === "\t" || char === "\f";
}

function isSeparator(char: string | undefined): boolean {
  return char === "=" || char === ":";
}

function skipBlanks(text: string, index: number): number {
  while (isBlank(text[index])) index++;
  return index;
}

function endOfKey(text: string): number {
  let end = 0;
  while (end < text.length && !isBlank(text[end]) && !isSeparator(text[end])) {
    end += text[end] === "\\" ? 2 : 1;
  }
  return end;
}

/** `offset` is where `text` starts in `entry`. */
function unescape(text: string, offset: number, entry: Entry): string {
  if (!text.includes("\\")) return text;
  return text.replace(/\\(?:u[\da-fA-F]{4}|.)/gs, (escape, index: number) => {
    const char = escape[1]!;
    if (char !== "u") return CONTROLS[char] ?? char;
    if (escape.length > 2) return String.fromCharCode(parseInt(escape.slice(2), 16));
    throw malformed(
      FILE,
      lineOf(entry, offset + index),
      "has a \\u without four hexadecimal digits after it",
      "complete the escape, or write \\\\ for a backslash, as in C:\\\\users",
    );
  });
}

function lineOf({ firstLine, parts }: Entry, index: number): number {
  return firstLine + parts.findIndex((part) => (index -= part.length) < 0);
}
