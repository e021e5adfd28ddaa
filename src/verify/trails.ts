import type { Edge, Vertex } from "./vertex.ts";

/** All to which steps lead from some starts, and those too. */
export function closureOf<T>(starts: Iterable<T>, step: (from: T) => Iterable<T>): Set<T> {
  const reached = new Set(starts);
  for (const from of reached) for (const next of step(from)) reached.add(next);
  return reached;
}

/** The edges that pass a test, by the index of the vertex at which they end. */
export function edgesInto(
  vertices: readonly Vertex[],
  passes: (edge: Edge) => boolean,
): (Edge[] | undefined)[] {
  const into = new Array<Edge[] | undefined>(vertices.length);
  for (const { edges } of vertices) {
    for (const edge of edges) if (passes(edge)) (into[edge.to.index] ??= []).push(edge);
  }
  return into;
}

/** By each vertex that edges which pass a test lead to, the last edge of the shortest way there. */
type Trails = ReadonlyMap<Vertex, Edge | undefined>;

export function trailsFrom(start: Vertex, passes: (edge: Edge) => boolean): Trails {
  const trails = new Map<Vertex, Edge | undefined>([[start, undefined]]);
  for (const { edges } of trails.keys()) {
    for (const edge of edges) if (!trails.has(edge.to) && passes(edge)) trails.set(edge.to, edge);
  }
  return trails;
}

export function trailTo(end: Vertex, trails: Trails): Edge[] {
  const trail: Edge[] = [];
  for (let edge = trails.get(end); edge; edge = trails.get(edge.from)) trail.push(edge);
  return trail.reverse();
}
