import type { Graph, Via } from "../graph_data.ts";
import { ALARM, INK, LINE } from "./palette.ts";
import { type Arrow, type Box, fit, linesOf, type Sketch, sketchOf, wordsOf } from "./sketch.ts";

const STROKES: Record<Via, string[]> = {
  direct: [],
  provider: ["style=dashed"],
  proxy: ["style=dotted"],
  subscription: ["style=dashed", "arrowhead=empty"],
};

/**
 * Draws a graph in the DOT language of Graphviz. Arrows point from a service to what it needs, and
 * are broken if it gets that later.
 *
 * @example
 * ```ts
 * import { createLocator, Service } from "@locus/di";
 * import { graphOf, toDot } from "@locus/di/verify";
 * import { assertStringIncludes } from "@std/assert";
 *
 * @Service()
 * class Clock {}
 *
 * assertStringIncludes(toDot(graphOf(createLocator([Clock]))), 'label="Clock\\nSingleton"');
 * ```
 */
export function toDot(graph: Graph): string {
  const sketch = sketchOf(graph);
  const font = `fontname="Helvetica", fontcolor="${INK}", color="${LINE}"`;
  const lines = [
    `graph [label=${quote(fit(sketch.title))}, labelloc=t, rankdir=LR, fontname="Helvetica"]`,
    `node [shape=box, style="rounded,filled", fillcolor="#ffffff", fontsize=11, ${font}]`,
    `edge [fontsize=9, ${font}]`,
    ...sketch.boxes.map((box, place) => `n${place}${list(boxAttributes(box, sketch))}`),
    ...sketch.arrows.map((arrow) =>
      `n${arrow.from} -> n${arrow.to}${list(arrowAttributes(arrow))}`
    ),
  ];
  return `digraph {\n${lines.map((line) => `  ${line};\n`).join("")}}\n`;
}

function boxAttributes(box: Box, { palette }: Sketch): string[] {
  return [
    `label=${quote(...linesOf(box))}`,
    ...box.swatch < 0 ? [] : [`fillcolor="${palette[box.swatch].colour}"`],
    ...box.node.kind === "missing" ? ['style="rounded,filled,dashed"'] : [],
    ...alarm(box),
  ];
}

function arrowAttributes(arrow: Arrow): string[] {
  const words = wordsOf(arrow);
  return [...words ? [`label=${quote(words)}`] : [], ...STROKES[arrow.via], ...alarm(arrow)];
}

function alarm({ codes }: Box | Arrow): string[] {
  return codes.size > 0 ? [`color="${ALARM}"`, "penwidth=2.5"] : [];
}

function list(attributes: string[]): string {
  return attributes.length > 0 ? ` [${attributes.join(", ")}]` : "";
}

/** In a label, Graphviz also expands escapes such as `\N`, and entities such as `&lt;`. */
function quote(...lines: string[]): string {
  const escaped = lines.map((line) => line.replace(/["\\]/g, "\\$&").replaceAll("&", "&amp;"));
  return `"${escaped.join("\\n")}"`;
}
