import { TYPE_KEY } from "../config/decorators.ts";
import { descriptorOf } from "../kernel/active_descriptor.ts";
import type { Binding } from "../kernel/binding.ts";
import { every } from "../kernel/narrowing.ts";
import type { Contract } from "../model/contract.ts";
import { failure } from "../model/errors.ts";
import { controllerOf, isSystems } from "../model/system.ts";
import type { Finding } from "./finding.ts";
import type { Survey } from "./survey.ts";
import { closureOf } from "./trails.ts";
import type { Vertex } from "./vertex.ts";

/** One finding for each binding of the locator's own that no entry point leads to. */
export function findUnreached(survey: Survey, entry: Vertex): Finding[] {
  const { vertices, locator } = survey;
  const searched = new Map<unknown, Set<Contract>>();
  function* step({ binding: { owner }, edges }: Vertex): Iterable<Vertex> {
    for (const { to, query } of edges) {
      yield to;
      // A provider can give any of its matches, and not the best alone.
      if (query === undefined || searched.get(owner)?.has(query.contract)) continue;
      for (const match of every(owner, query)) yield survey.find(match) ?? to;
      if (query.name !== undefined || query.qualifiers.length > 0 || query.excluded) continue;
      searched.set(owner, (searched.get(owner) ?? new Set<Contract>()).add(query.contract));
    }
  }
  const reached = closureOf([entry, ...vertices.filter(({ binding }) => isRoot(binding))], step);
  return vertices
    .filter((vertex) => !reached.has(vertex) && vertex.product === undefined)
    .filter(({ binding }) => binding.bound && binding.owner === locator)
    .map((vertex) => {
      const { binding } = vertex;
      const error = failure(
        "UNREACHED",
        `No entry point reaches ${binding.label}`,
        "remove its binding; or, if it is looked up directly, add it to the entry points",
        { path: [binding.label], descriptor: descriptorOf(binding) },
      );
      return { error, blocks: [], edges: [], concerns: vertex };
    });
}

/** Whether an extension uses a service by itself, or has bound it: from a template, or a mirror. */
function isRoot({ bound, contracts, scope, metadata }: Binding): boolean {
  return bound && (contracts.some(isSystems) || controllerOf(scope) !== undefined ||
    metadata?.[TYPE_KEY] !== undefined || metadata?.__MirrorOf !== undefined);
}
