import type { Vertex } from "./vertex.ts";

/** The strongly connected components of the edges that the planner follows. */
export interface Knots {
  /** Every vertex, after all that it needs outside its own knot. */
  readonly order: readonly Vertex[];
  /** By the index of a vertex: a number that it shares with those that it is on a loop with. */
  readonly knotOf: Int32Array;
}

/** Tarjan's algorithm, with a stack of its own. */
export function findKnots(vertices: readonly Vertex[]): Knots {
  const order: Vertex[] = [];
  const knotOf = new Int32Array(vertices.length);
  const arrival = new Int32Array(vertices.length);
  const earliest = new Int32Array(vertices.length);
  const followed = new Int32Array(vertices.length);
  const open: Vertex[] = [];
  const trail: Vertex[] = [];
  let clock = 0;

  const enter = (vertex: Vertex): void => {
    arrival[vertex.index] = earliest[vertex.index] = ++clock;
    open.push(vertex);
    trail.push(vertex);
  };
  const leave = ({ index }: Vertex): void => {
    const parent = trail.at(-1)?.index;
    if (parent !== undefined) earliest[parent] = Math.min(earliest[parent], earliest[index]);
    if (earliest[index] < arrival[index]) return;
    while (knotOf[index] === 0) {
      const member = open.pop()!;
      knotOf[member.index] = arrival[index];
      order.push(member);
    }
  };

  for (const root of vertices) {
    if (arrival[root.index] === 0) enter(root);
    while (trail.length > 0) {
      const { index, edges } = trail.at(-1)!;
      const edge = edges.at(followed[index]++);
      if (edge === undefined) leave(trail.pop()!);
      else if (!edge.isPlanned || knotOf[edge.to.index] !== 0) continue;
      else if (arrival[edge.to.index] === 0) enter(edge.to);
      else earliest[index] = Math.min(earliest[index], arrival[edge.to.index]);
    }
  }
  return { order, knotOf };
}
