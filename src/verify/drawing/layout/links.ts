import { groupBy } from "../../../model/maps.ts";
import type { Arrow } from "../sketch.ts";

/** An arrow between two different boxes, and its place in the sketch. */
export interface Link extends Arrow {
  readonly place: number;
}

/** The boxes that a box leads to. */
type Neighbours = (box: number) => readonly number[];

/** Indexes links by the end that they are followed from. */
export function follow(links: readonly Link[], backward = false): Neighbours {
  const groups = groupBy(links, (link) => backward ? link.to : link.from);
  const ends = new Map<number, number[]>();
  for (const [box, group] of groups) {
    ends.set(box, [...new Set(group.map((link) => backward ? link.from : link.to))]);
  }
  return (box) => ends.get(box) ?? [];
}

/** Lists what the roots reach, each box after all that it leads to. It skips, and adds to, `seen`. */
export function postorder(
  roots: Iterable<number>,
  next: Neighbours,
  seen: Set<number> = new Set(),
): number[] {
  const order: number[] = [];
  const stack: [box: number, rest: Iterator<number>][] = [];
  const enter = (box: number) => {
    if (!seen.has(box)) stack.push([box, next(box).values()]);
    seen.add(box);
  };
  for (const root of roots) {
    enter(root);
    while (stack.length > 0) {
      const step = stack.at(-1)![1].next();
      if (step.done) order.push(stack.pop()![0]);
      else enter(step.value);
    }
  }
  return order;
}

/** Splits boxes into the groups that links join, whichever way they point. */
export function componentsOf(boxes: readonly number[], links: readonly Link[]): number[][] {
  const [needs, users] = [follow(links), follow(links, true)];
  const seen = new Set<number>();
  return boxes
    .map((root) => postorder([root], (box) => [...needs(box), ...users(box)], seen))
    .filter((group) => group.length > 0)
    .map((group) => group.sort((a, b) => a - b));
}
