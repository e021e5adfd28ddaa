import { type Graph, toDot, toHtml, toMermaid } from "../verify/mod.ts";
import { misuse } from "./misuse.ts";
import { quote } from "./words.ts";

export type Format = "json" | "mermaid" | "dot" | "html";

export const FORMATS: Record<Format, { ending: RegExp; draw(graph: Graph): string }> = {
  json: { ending: /\.json$/i, draw: (graph) => JSON.stringify(graph, undefined, 2) },
  mermaid: { ending: /\.(mmd|mermaid)$/i, draw: toMermaid },
  dot: { ending: /\.(dot|gv)$/i, draw: toDot },
  html: { ending: /\.html?$/i, draw: toHtml },
};

const FIX = "give --format json, mermaid, dot or html";

/** The format that is stated, else the one that the file's ending implies. */
export function formatFor(
  stated: string | undefined,
  out: string | undefined,
  json: boolean,
): Format {
  const names = Object.keys(FORMATS) as Format[];
  if (stated !== undefined) {
    const format = names.find((name) => name === stated) ??
      misuse(`The format ${quote(stated)} is unknown`, FIX);
    if (json && out === undefined && format !== "json") {
      misuse(`--json and --format ${format} both want standard output`, "add --out FILE");
    }
    return format;
  }
  if (out === undefined) return json ? "json" : "mermaid";
  return names.find((name) => FORMATS[name].ending.test(out)) ??
    misuse(`The ending of ${quote(out)} implies no format`, FIX);
}
