import { type Fault, toError } from "../kernel/fault.ts";
import { cycle } from "../kernel/faults.ts";
import { groupBy } from "../model/maps.ts";
import { type Finding, restated } from "./finding.ts";
import type { Knots } from "./knots.ts";
import type { Survey } from "./survey.ts";
import { trailsFrom, trailTo } from "./trails.ts";
import type { Edge, Vertex } from "./vertex.ts";

/** A knot can have exponentially many loops. */
const MAX_LOOPS = 20;

/** For each dependency that is on a loop, the shortest such, unless an earlier one shows it. */
export function findLoops({ vertices, locator }: Survey, { knotOf }: Knots): Finding[] {
  const isLooped = (edge: Edge): boolean =>
    knotOf[edge.from.index] === knotOf[edge.to.index] && edge.isPlanned;
  const looped: Edge[] = [];
  for (const { edges } of vertices) for (const edge of edges) if (isLooped(edge)) looped.push(edge);
  const knots = groupBy(looped, ({ from }) => knotOf[from.index]);
  return [...knots.values()].flatMap((unshown) => {
    const findings: Finding[] = [];
    while (unshown.length > 0) {
      const { from, to } = unshown[0];
      const loop = [from, ...trailTo(from, trailsFrom(to, isLooped)).map((edge) => edge.from)];
      const next = new Map(loop.map((vertex, i) => [vertex, loop[(i + 1) % loop.length]]));
      // A service may inject the same one twice.
      const isOnLoop = (edge: Edge): boolean => next.get(edge.from) === edge.to && isLooped(edge);
      unshown = unshown.filter((edge) => !isOnLoop(edge));
      const rest = findings.length + 1 === MAX_LOOPS ? unshown.splice(0) : [];
      findings.push({
        error: toError(faultOf(loop, rest.length), locator),
        blocks: [...loop, ...rest.map((edge) => edge.from)],
        edges: [...loop.flatMap(({ edges }) => edges.filter(isOnLoop)), ...rest],
      });
    }
    return findings;
  });
}

function faultOf(loop: readonly Vertex[], unshown: number): Fault {
  const steps = [...loop, loop[0]].map(({ binding }) => binding);
  const note = unshown > 0 && `More dependencies on loops with these: ${unshown}`;
  return restated(cycle(steps[0]), steps, [note]);
}
