import { toError } from "../kernel/fault.ts";
import { MAX_DEPTH, tooDeep } from "../kernel/faults.ts";
import { type Finding, restated } from "./finding.ts";
import type { Knots } from "./knots.ts";
import type { Survey } from "./survey.ts";
import type { Edge, Vertex } from "./vertex.ts";

/** One finding for the longest of the chains that are too long and end in the same service. */
export function findLongChains({ locator }: Survey, { order, knotOf }: Knots): Finding[] {
  const height = new Int32Array(order.length);
  const bottom = new Int32Array(order.length);
  const deepest = new Array<Edge | undefined>(order.length);
  const tooHigh = new Map<number, Vertex[]>();
  for (const vertex of order) {
    const { index, edges, length } = vertex;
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
    if (height[index] <= MAX_DEPTH) continue;
    if (!tooHigh.has(bottom[index])) tooHigh.set(bottom[index], []);
    tooHigh.get(bottom[index])!.push(vertex);
  }
  return [...tooHigh.values()].map((blocks) => {
    const top = blocks.reduce((a, b) => height[b.index] > height[a.index] ? b : a);
    const edges: Edge[] = [];
    for (let edge = deepest[top.index]; edge; edge = deepest[edge.to.index]) edges.push(edge);
    const steps = [top.binding, ...edges.map(({ to }) => to.binding)];
    return { error: toError(restated(tooDeep(), steps), locator), blocks, edges };
  });
}
