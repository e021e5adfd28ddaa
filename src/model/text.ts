import { failure, type LocusError, unexpected } from "./errors.ts";

/** The most that a file may hold: bytes, or UTF-16 code units where it comes as a string. */
export const MAX_FILE_SIZE = 4 * 1024 * 1024;

const SAVE_AS_UTF8 = "save the file as UTF-8";

/** Makes the error for a fault in a file. `problem` must quote no value, as it may be a secret. */
export function malformed(file: string, line: number, problem: string, fix: string): LocusError {
  return failure("INVALID", `Line ${line} of ${file} ${problem}`, fix);
}

/**
 * Decodes a file, and splits it at LF, CRLF and CR. A byte-order mark means UTF-8 or UTF-16; bytes
 * without one are UTF-8 if mostly valid as such, and else Latin-1. `file` names it in messages.
 */
export function readLines(input: string | Uint8Array, file: string): string[] {
  if (typeof input !== "string" && !isBytes(input)) {
    unexpected(`The content of ${file}`, input, "a string or a Uint8Array");
  }
  if (input.length > MAX_FILE_SIZE) {
    const unit = typeof input === "string" ? "characters" : "bytes";
    throw failure(
      "LIMIT",
      `Cannot read ${file}: it has ${input.length} ${unit}, and the limit is ${MAX_FILE_SIZE}`,
      "split it into smaller files",
    );
  }
  const text = typeof input === "string" ? input : decode(input, file);
  // In UTF-32 and unmarked UTF-16, every ASCII character brings a NUL with it.
  const nul = text.indexOf("\0");
  if (nul >= 0) {
    const problem =
      "has a NUL character, so the file is binary, UTF-32, or UTF-16 read without a byte-order mark";
    throw malformed(file, lineAt(text, nul), problem, SAVE_AS_UTF8);
  }
  const lines = splitLines(text.replace(/^\uFEFF+/, ""));
  if (lines.at(-1) === "") lines.pop();
  return lines;
}

// Unlike instanceof, this knows the arrays of other realms, as test runners make them.
function isBytes(input: unknown): boolean {
  return ArrayBuffer.isView(input) && (input as Uint8Array)[Symbol.toStringTag] === "Uint8Array";
}

function splitLines(text: string): string[] {
  return text.split(/\r\n?|\n/);
}

function lineAt(text: string, index: number): number {
  return splitLines(text.slice(0, index)).length;
}

// Only UTF-8 is left to TextDecoder: its "latin1" is windows-1252, and the rest vary by runtime.
function decode(bytes: Uint8Array, file: string): string {
  const [first, second] = bytes;
  if (first === 0xff && second === 0xfe) return decodeUtf16(bytes, true, file);
  if (first === 0xfe && second === 0xff) return decodeUtf16(bytes, false, file);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    const lossy = new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes);
    if (lossy[0] !== "\uFEFF" && !isMostlyUtf8(lossy)) return fromCodeUnits(bytes);
    // Encoding it again changes nothing before the first bad sequence.
    const bad = new TextEncoder().encode(lossy).findIndex((byte, i) => byte !== bytes[i]);
    const problem = "is not UTF-8, though the rest of the file or its byte-order mark is";
    const fix = `type that line again, and ${SAVE_AS_UTF8}`;
    throw malformed(file, lineAt(fromCodeUnits(bytes), bad), problem, fix);
  }
}

/** Latin-1 seldom forms UTF-8 by chance, and one stray byte must not garble every other accent. */
function isMostlyUtf8(lossy: string): boolean {
  let lead = 0;
  for (let i = 0; i < lossy.length; i++) {
    const unit = lossy.charCodeAt(i);
    if (unit > 0x7f) lead += unit === 0xfffd ? -1 : 1;
  }
  return lead > 0;
}

function decodeUtf16(bytes: Uint8Array, littleEndian: boolean, file: string): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const units = new Uint16Array(bytes.length >> 1);
  for (let i = 0; i < units.length; i++) units[i] = view.getUint16(2 * i, littleEndian);
  const text = fromCodeUnits(units);
  const half = bytes.length % 2 ? text.length : text.search(/\p{Surrogate}/u);
  if (half < 0) return text;
  const problem = "has half a UTF-16 character, so the file is cut short or damaged";
  throw malformed(file, lineAt(text, half), problem, `restore it, or ${SAVE_AS_UTF8}`);
}

function fromCodeUnits(units: Uint8Array | Uint16Array): string {
  let text = "";
  // In pieces, as a call takes only so many arguments.
  for (let i = 0; i < units.length; i += 4096) {
    text += Reflect.apply(String.fromCharCode, undefined, units.subarray(i, i + 4096));
  }
  return text;
}
