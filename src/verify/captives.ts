import { toError } from "../kernel/fault.ts";
import { mismatch } from "../kernel/faults.ts";
import { isCaptive } from "../kernel/planner.ts";
import { isOpenable, PerLookup, type Scope } from "../model/scope.ts";
import type { Finding } from "./finding.ts";
import type { Survey } from "./survey.ts";
import { closureOf, edgesInto, trailsFrom, trailTo } from "./trails.ts";
import type { Edge, Vertex } from "./vertex.ts";

/** One finding for each service that another would keep too long, by the shortest way. */
export function findCaptives({ vertices, locator }: Survey): Finding[] {
  const isPerLookup = ({ scope }: Vertex): boolean => scope === PerLookup;
  const scoped = vertices.filter(({ scope }) => isOpenable(scope));
  if (scoped.length === 0) return [];
  const passedOn = edgesInto(vertices, (edge) => isPerLookup(edge.from) && edge.isPlanned);
  const known = new Map<Scope, Set<Vertex>>();
  /** Those that a service of a scope may not hold, and the per-lookup ones that hold one. */
  const forbiddenTo = (scope: Scope): Set<Vertex> => {
    if (!known.has(scope)) {
      const captives = scoped.filter(({ binding }) => isCaptive(binding, scope));
      const holders = ({ index }: Vertex): Vertex[] =>
        passedOn[index]?.map(({ from }) => from) ?? [];
      known.set(scope, closureOf(captives, holders));
    }
    return known.get(scope)!;
  };

  const findings: Finding[] = [];
  for (const holder of vertices) {
    if (isPerLookup(holder)) continue;
    const forbidden = forbiddenTo(holder.scope);
    const leadsAstray = (edge: Edge): boolean =>
      forbidden.has(edge.to) && edge.isPlanned && (edge.from === holder || isPerLookup(edge.from));
    if (forbidden.size === 0 || !holder.edges.some(leadsAstray)) continue;
    const trails = trailsFrom(holder, leadsAstray);
    for (const captive of trails.keys()) {
      if (captive === holder || isPerLookup(captive)) continue;
      const edges = trailTo(captive, trails);
      const steps = [holder.binding, ...edges.map(({ to }) => to.binding)];
      const error = toError(mismatch(holder.binding, captive.binding, steps), locator);
      findings.push({ error, blocks: [holder], edges });
    }
  }
  return findings;
}
