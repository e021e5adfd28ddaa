import { writeFileSync } from "node:fs";
import { countOf } from "../model/display.ts";
import { graphOfAsync } from "../verify/mod.ts";
import { type Application, soleLocator } from "./application.ts";
import type { Arguments } from "./arguments.ts";
import { blamed } from "./failures.ts";
import { FORMATS } from "./formats.ts";
import type { Outcome } from "./output.ts";
import { optionsFor } from "./verify.ts";
import { quote } from "./words.ts";

export async function graphCommand(app: Application, args: Arguments): Promise<Outcome> {
  const { format, out } = args;
  const locator = soleLocator(app, "locus graph");
  const graph = await graphOfAsync(locator, await optionsFor(locator, app, args));
  const drawing = FORMATS[format].draw(graph);
  const { length } = graph.problems;
  const verdict = length === 0 ? { code: 0 as const } : {
    code: 1 as const,
    stderr: `Locator ${quote(graph.name)} has ${countOf(length, "wiring problem")}\n` +
      `  Fix: locus verify explains ${length === 1 ? "it" : "them"}`,
  };
  if (out === undefined) return { ...verdict, data: graph, drawing };
  try {
    writeFileSync(out, `${drawing.trimEnd()}\n`);
  } catch (thrown) {
    throw blamed(`Cannot write ${quote(out)}`, thrown, "give --out a file in a folder that exists");
  }
  return { ...verdict, data: { out, format, ...graph }, stdout: `Wrote ${quote(out)}` };
}
