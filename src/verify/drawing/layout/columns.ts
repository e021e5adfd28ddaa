import { greatest, groupBy } from "./geometry.ts";
import { follow, type Link, postorder } from "./links.ts";

/** Puts connected boxes in columns, users left of what they need, and at most `rows` in each. */
export function columnsOf(boxes: number[], links: readonly Link[], rows: number): number[][] {
  const users = follow(links, true);
  const roots = [...boxes.filter((box) => users(box).length === 0), ...boxes];
  const related = postorder(roots, follow(links));
  // The second walk ignores providers and the like, so that a loop is cut at one if it has any.
  const needsFirst = postorder(related, follow(links.filter(({ via }) => via === "direct")));
  const depths = depthsOf(needsFirst, links);
  return [...groupBy(related, (box) => depths.get(box)!)]
    .sort(([a], [b]) => a - b)
    .flatMap(([, layer]) => deal(layer, Math.ceil(layer.length / rows)));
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
