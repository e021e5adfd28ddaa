import type { Graph } from "../graph_data.ts";
import { linesOf, sketchOf } from "./sketch.ts";
import { escapeHtml } from "./text.ts";

/** Lists the services of a graph, and what each needs, as one self-contained HTML page. */
export function toHtml(graph: Graph): string {
  const { title, boxes, arrows } = sketchOf(graph);
  const items = boxes.map((box, place) => {
    const needs = arrows.filter(({ from }) => from === place).map(({ to }) => boxes[to].label);
    return `<dt>${escapeHtml(linesOf(box).join(" · "))}<dd>${escapeHtml(needs.join(", "))}`;
  });
  return `<!doctype html>\n<meta charset="utf-8">\n<title>${escapeHtml(title)}</title>
<dl>\n${items.join("\n")}\n</dl>\n`;
}
