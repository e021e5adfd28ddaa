/** Reads the parts of a Markdown file that the tests of the manual check. */
import { assert } from "@std/assert";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../../scripts/project.ts";

const FENCE = /^```(\w*)\n(.*?)^```$/gms;

export const read = (file: string): string => readFileSync(join(ROOT, file), "utf8");

export const withoutBlocks = (text: string): string => text.replaceAll(FENCE, "");

/** The first block of a language between a heading and the next. */
export function blockOf(text: string, heading: string, language: string): string {
  const section = text.split(/^#+ /m).find((part) => part.startsWith(`${heading}\n`)) ?? "";
  const block = [...section.matchAll(FENCE)].find((match) => match[1] === language);
  assert(block, `There is no ${language} block under "${heading}"`);
  return block[2];
}
