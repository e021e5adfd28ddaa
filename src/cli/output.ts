import { writeSync } from "node:fs";
import process from "node:process";
import { isatty } from "node:tty";
import { oneLine } from "../model/display.ts";
import { deno } from "./runtime.ts";

/** What a run of the command has to say. */
export interface Outcome {
  readonly code: 0 | 1 | 2;
  /** The document for `--json`, less `ok`. */
  readonly data: object;
  /** Text for people. */
  readonly stdout?: string;
  readonly stderr?: string;
  /** Text for another program, which is never coloured. */
  readonly drawing?: string;
}

const STDOUT = 1;
const STDERR = 2;

/** What to colour, and its SGR parameters. */
const COLOURS: readonly [RegExp, string][] = [
  [/^Locator .* has \d+ wiring problems?$|^locus:/gm, "1;31"],
  [/^Locator .* is sound\b/gm, "32"],
  [/\[locus\/[A-Z_]+\]/g, "31"],
  [/(?<=^ +)Fix:/gm, "36"],
  [/(?<=^ +)Help: .*/gm, "2"],
  [/^(Chosen|Passed over|Needed by|Problems):$/gm, "1"],
];

/** Writes an outcome whole, and returns its exit code. */
export function print({ code, data, stdout, stderr, drawing }: Outcome, json: boolean): number {
  if (json) {
    write(STDOUT, harmless(JSON.stringify({ ok: code === 0, ...data }, undefined, 2)));
    return code;
  }
  if (drawing !== undefined) write(STDOUT, harmless(drawing.trimEnd()));
  if (stdout !== undefined) write(STDOUT, paint(harmless(stdout), STDOUT));
  if (stderr !== undefined) write(STDERR, paint(harmless(stderr), STDERR));
  return code;
}

/** Escapes all that could drive a terminal. In JSON, the escapes read back as what they replace. */
function harmless(text: string): string {
  return text.replace(/[^\n\t]+/g, oneLine);
}

function paint(text: string, fd: number): string {
  if (!isatty(fd) || (deno?.noColor ?? (process.env.NO_COLOR || process.env.TERM === "dumb"))) {
    return text;
  }
  return COLOURS.reduce((text, [part, sgr]) => text.replace(part, `\x1b[${sgr}m$&\x1b[0m`), text);
}

/** Synchronous, so that it works as the process exits, and no timer of the user's can cut it short. */
function write(fd: number, text: string): void {
  const bytes = new TextEncoder().encode(`${text}\n`);
  for (let written = 0; written < bytes.length;) {
    try {
      written += writeSync(fd, bytes, written, bytes.length - written);
    } catch (error) {
      const { code } = error as { code?: string };
      // A reader that has left, as `head` does, changes no verdict.
      if (code === "EPIPE" || code === "ECONNRESET" || fd === STDERR) return;
      if (code !== "EAGAIN") throw error;
      // The pipe is full, and is in non-blocking mode.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
    }
  }
}
