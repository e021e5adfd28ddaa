import type { Graph, GraphNode, Via } from "../graph_data.ts";
import { checkGraph } from "./check.ts";
import { paletteOf, type Swatch } from "./palette.ts";
import { shorten, visible } from "./text.ts";

/** What every format draws. Places in `boxes` stand for ids, so that no id reaches the output. */
export interface Sketch {
  readonly title: string;
  readonly boxes: readonly Box[];
  readonly arrows: readonly Arrow[];
  readonly palette: readonly Swatch[];
  /** For each problem of the graph, the boxes that it marks and the arrows. */
  readonly faults: readonly { boxes: readonly number[]; arrows: readonly number[] }[];
}

/** A node. Its texts are visible, but not yet escaped for any format. */
export interface Box {
  readonly node: GraphNode;
  readonly label: string;
  /** The scope, and what else tells this node from its namesakes. */
  readonly note: string;
  /** The place of its scope in the palette, or -1. */
  readonly swatch: number;
  /** The codes of its problems, once each. */
  readonly codes: Set<string>;
}

/** All the edges of one kind from one node to another. */
export interface Arrow {
  readonly from: number;
  readonly to: number;
  readonly via: Via;
  readonly sites: string[];
  /** The codes of its problems, once each. */
  readonly codes: Set<string>;
}

/** Graphviz refuses a box that is very wide. */
const LONGEST_LINE = 120;

/** Checks a graph, and works out what to draw. */
export function sketchOf(graph: Graph): Sketch {
  checkGraph(graph);
  const palette = paletteOf(new Set(graph.nodes.flatMap(({ scope }) => scope ?? [])));
  const swatches = new Map<unknown, number>(palette.map(({ scope }, place) => [scope, place]));
  const places = new Map(graph.nodes.map(({ id }, place) => [id, place]));
  const boxes = graph.nodes.map((node): Box => ({
    node,
    label: visible(node.label),
    note: visible(noteOf(node, graph)),
    swatch: swatches.get(node.scope) ?? -1,
    codes: new Set(),
  }));

  const arrows: Arrow[] = [];
  const known = new Map<string, number>();
  const arrowOfEdge = graph.edges.map((edge) => {
    const [from, to, via] = [places.get(edge.from)!, places.get(edge.to)!, edge.via];
    const key = `${from} ${to} ${via}`;
    if (!known.has(key)) {
      known.set(key, arrows.push({ from, to, via, sites: [], codes: new Set() }) - 1);
    }
    arrows[known.get(key)!].sites.push(visible(edge.site));
    return known.get(key)!;
  });

  const faults = graph.problems.map(({ code, nodes, edges }) => {
    const fault = {
      boxes: [...new Set(nodes.map((id) => places.get(id)!))],
      arrows: [...new Set(edges.map((edge) => arrowOfEdge[edge]))],
    };
    for (const place of fault.boxes) boxes[place].codes.add(visible(code));
    for (const place of fault.arrows) arrows[place].codes.add(visible(code));
    return fault;
  });
  return { title: visible(graph.name), boxes, arrows, palette, faults };
}

/** The lines of a box, for a format that has no other place to name its problems. */
export function linesOf({ label, note, codes }: Box): string[] {
  return [label, note, alarmOf(codes)].filter(Boolean).map(fit);
}

/** The words on an arrow, likewise. A sound, direct one has none. */
export function wordsOf({ via, codes }: Arrow): string {
  return fit([via !== "direct" && via, alarmOf(codes)].filter(Boolean).join(" "));
}

/** Cuts a line to what any renderer can lay out. */
export function fit(line: string): string {
  return shorten(line, LONGEST_LINE);
}

function alarmOf(codes: ReadonlySet<string>): string {
  return codes.size > 0 ? `⚠ ${[...codes].join(", ")}` : "";
}

function noteOf(node: GraphNode, graph: Graph): string {
  const selectors = [node.name === undefined ? "" : JSON.stringify(node.name), ...node.qualifiers];
  return [
    node.scope,
    node.kind !== "class" && node.kind,
    node.unbound && "unbound",
    ...selectors.filter((selector) => !node.label.includes(selector)),
    node.locator !== graph.name && `in ${node.locator}`,
  ].filter(Boolean).join(" · ");
}
