import { toError } from "../kernel/fault.ts";
import { MAX_DEPTH, tooDeep } from "../kernel/faults.ts";
import { groupBy } from "../model/maps.ts";
import { type Finding, restated } from "./finding.ts";
import type { Knots } from "./knots.ts";
import type { Survey } from "./survey.ts";
import type { Edge } from "./vertex.ts";

/** One finding for the longest of the chains that are too long and end in the same service. */
export function findLongChains({ locator }: Survey, { order, knotOf }: Knots): Finding[] {
  // By vertex: the length of its longest chain, where that ends, and its first edge.
  const height = new Int32Array(order.length);
  const bottom = new Int32Array(order.length);
  const deepest = new Array<Edge | undefined>(order.length);
  for (const { index, edges, length } of order) {
    bottom[index] = index;
    for (const edge of edges) {
      const next = edge.to.index;
      if (height[next] <= height[index] || knotOf[next] === knotOf[index] || !edge.isPlanned) {
        continue;
      }
      height[index] = height[next];
      bottom[index] = bottom[next];
      deepest[index] = edge;
    }
    height[index] += length;
  }
  const tooHigh = order.filter(({ index }) => height[index] > MAX_DEPTH);
  return [...groupBy(tooHigh, ({ index }) => bottom[index]).values()].map((blocks) => {
    const top = blocks.reduce((a, b) => height[b.index] > height[a.index] ? b : a);
    const edges: Edge[] = [];
    for (let edge = deepest[top.index]; edge; edge = deepest[edge.to.index]) edges.push(edge);
    const steps = [top.binding, ...edges.map(({ to }) => to.binding)];
    return { error: toError(restated(tooDeep(), steps), locator), blocks, edges };
  });
}
