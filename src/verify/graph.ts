import type { ServiceLocator } from "../kernel/service_locator.ts";
import { pointOf } from "../kernel/site.ts";
import { nameOf } from "../model/contract.ts";
import { describeQualifier } from "../model/qualifier.ts";
import { isSystems } from "../model/system.ts";
import type { Finding } from "./finding.ts";
import type { Graph, GraphEdge, GraphNode } from "./graph_data.ts";
import { Inspection, type VerifyOptions } from "./inspection.ts";
import type { Edge, Vertex } from "./vertex.ts";

/**
 * The services that a locator sees, what each is given, and the problems that {@linkcode verify}
 * finds with the same options. It creates nothing, and `JSON.stringify` writes it whole.
 *
 * @example
 * ```ts
 * import { createLocator, Service } from "@locus/di";
 * import { graphOf } from "@locus/di/verify";
 * import { assertEquals } from "@std/assert";
 *
 * @Service()
 * class Clock {}
 *
 * @Service({ inject: [Clock] })
 * class Scheduler {
 *   constructor(readonly clock: Clock) {}
 * }
 *
 * const { nodes, edges } = graphOf(createLocator([Clock, Scheduler]));
 * assertEquals(nodes.map(({ label }) => label), ["Clock", "Scheduler"]);
 * assertEquals(edges, [{ from: nodes[1].id, to: nodes[0].id, site: "argument 1", via: "direct" }]);
 * ```
 */
export function graphOf(locator: ServiceLocator, options?: VerifyOptions): Graph {
  return toGraph(new Inspection(locator, options));
}

/** As {@linkcode graphOf}, and first loads the lazy classes. */
export async function graphOfAsync(
  locator: ServiceLocator,
  options?: VerifyOptions,
): Promise<Graph> {
  return toGraph(await new Inspection(locator, options).load());
}

/** Where in its consumer an edge goes. */
export function describePoint({ site }: Edge): string {
  return pointOf(site!).join(", ") || "construction";
}

function toGraph(inspection: Inspection): Graph {
  const { survey: { vertices, locator }, entry } = inspection;
  const findings = inspection.findAll();
  const troubled = new Set(findings.flatMap(verticesOf));
  const drawn = vertices
    .flatMap((vertex) => vertex === entry ? [] : vertex.edges)
    .filter(({ from, to }) => to.product !== from)
    .filter(({ from, to }) => !(isPlumbing(from) && isPlumbing(to)) || troubled.has(from));
  const joined = new Set(drawn.flatMap(({ from, to }) => [from.face, to.face]));
  const shown = vertices
    .filter((vertex) => vertex !== entry && vertex.product === undefined)
    .filter((vertex) => !isPlumbing(vertex) || joined.has(vertex) || troubled.has(vertex))
    .sort((a, b) => Number(a.wanted !== undefined) - Number(b.wanted !== undefined));
  const ids = new Map(shown.map((vertex, i) => [vertex, `n${i + 1}`]));
  const places = new Map(drawn.map((edge, i) => [edge, i]));
  return {
    name: locator.name,
    nodes: shown.map((vertex) => toNode(vertex, ids.get(vertex)!)),
    edges: drawn.map((edge): GraphEdge => ({
      from: ids.get(edge.from.face)!,
      to: ids.get(edge.to.face)!,
      site: describePoint(edge),
      via: edge.via,
    })),
    problems: findings.map((finding) => ({
      code: finding.error.code,
      message: finding.error.message,
      nodes: [...new Set(verticesOf(finding))].flatMap((vertex) => ids.get(vertex) ?? []),
      edges: finding.edges.flatMap((edge) => places.get(edge) ?? []),
    })),
  };
}

function verticesOf({ blocks, edges, concerns }: Finding): Vertex[] {
  const ends = edges.flatMap(({ from, to }) => [from, to]);
  return [...concerns ? [concerns] : [], ...blocks, ...ends].map(({ face }) => face);
}

/** What an extension binds for itself, and the locator, are drawn only if a service uses them. */
function isPlumbing({ binding: { kind, contracts, source, owner } }: Vertex): boolean {
  return source === owner || kind !== "class" && contracts.some(isSystems);
}

function toNode({ binding, wanted }: Vertex, id: string): GraphNode {
  const { label, kind, scope, rank, owner, serviceId, bound } = binding;
  const { name, qualifiers } = wanted ?? binding;
  return {
    id,
    label,
    kind: wanted
      ? "missing"
      : serviceId === 0
      ? "locator"
      : kind === "load"
      ? "lazy"
      : kind as GraphNode["kind"],
    ...!wanted && { scope: scope.name, rank },
    contracts: (wanted ? [wanted.contract] : binding.contracts).map(nameOf),
    ...name !== undefined && { name },
    qualifiers: qualifiers.map(describeQualifier),
    locator: owner.name,
    ...serviceId > 0 && !bound && { unbound: true },
  };
}
