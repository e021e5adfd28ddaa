import { groupBy } from "../../../model/maps.ts";
import { ASPECT, greatest } from "./geometry.ts";
import { follow, type Link, postorder } from "./links.ts";

/** A common column, with its gutter, is as wide as this many rows are high. */
const ROWS_IN_A_WIDTH = 4;
/** A column of this many always fits a window. */
const FEWEST_ROWS = 12;

/** Puts connected boxes in columns, with users left of what they need. */
export function columnsOf(boxes: number[], links: readonly Link[]): number[][] {
  const users = follow(links, true);
  const roots = [...boxes.filter((box) => users(box).length === 0), ...boxes];
  const related = postorder(roots, follow(links));
  // The second walk ignores providers and the like, so that a loop is cut at one if it has any.
  const needsFirst = postorder(related, follow(links.filter(({ via }) => via === "direct")));
  const depths = depthsOf(needsFirst, links);
  const layers = [...groupBy(related, (box) => depths.get(box)!)]
    .sort(([a], [b]) => a - b)
    .map(([, layer]) => layer);
  const rows = rowsFor(layers);
  return layers.flatMap((layer) => deal(layer, Math.ceil(layer.length / rows)));
}

/** Where to wrap the layers, so that the whole has about the shape of a window. */
function rowsFor(layers: readonly number[][]): number {
  const columnsAt = (rows: number) =>
    layers.reduce((sum, layer) => sum + Math.ceil(layer.length / rows), 0);
  let rows = FEWEST_ROWS;
  while (rows * ASPECT < columnsAt(rows) * ROWS_IN_A_WIDTH) {
    rows = Math.ceil(rows * 1.05);
  }
  return rows;
}

function depthsOf(needsFirst: number[], links: readonly Link[]): Map<number, number> {
  const turns = new Map(needsFirst.map((box, turn) => [box, turn]));
  const acyclic = links.map((link) =>
    turns.get(link.from)! > turns.get(link.to)! ? link : { ...link, from: link.to, to: link.from }
  );
  const [needs, users] = [follow(acyclic), follow(acyclic, true)];
  const depths = new Map<number, number>();
  for (const box of [...needsFirst].reverse()) {
    depths.set(box, greatest(users(box), (user) => depths.get(user)! + 1));
  }
  // A box with more arrows on its right than on its left shortens them by moving right.
  for (const box of needsFirst) {
    if (needs(box).length <= users(box).length) continue;
    const nearest = needs(box).reduce((min, need) => Math.min(min, depths.get(need)!), Infinity);
    depths.set(box, nearest - 1);
  }
  return depths;
}

/** Wraps a layer as cards are dealt, so that neighbours stay at the same height. */
function deal(layer: number[], hands: number): number[][] {
  let turn = 0;
  return [...groupBy(layer, () => turn++ % hands).values()];
}
