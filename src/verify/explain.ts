import { queryOf } from "../kernel/binding.ts";
import type { ServiceLocator } from "../kernel/service_locator.ts";
import { checkDependency, type Dependency } from "../model/dependency.ts";
import { invalid } from "../model/errors.ts";
import { describe, sameQuery, withQuantity } from "../model/query.ts";
import { type Dependent, describeExplanation, type Explanation } from "./explanation.ts";
import { describePoint } from "./graph.ts";
import { Inspection } from "./inspection.ts";
import { trailsFrom } from "./trails.ts";
import { judge, mention } from "./verdicts.ts";
import type { Edge, Vertex } from "./vertex.ts";

/**
 * Says which binding a lookup gives and why, why each other candidate lost, who depends on it, and
 * what would make the lookup fail. It creates nothing.
 *
 * @example
 * ```ts
 * import { contract, createLocator } from "@locus/di";
 * import { explain } from "@locus/di/verify";
 * import { assertEquals } from "@std/assert";
 *
 * const Store = contract<object>("Store");
 * class DiskStore {}
 * class MemoryStore {}
 *
 * const locator = createLocator([(b) => {
 *   b.bind(DiskStore).to(Store);
 *   b.bind(MemoryStore).to(Store).ranked(10);
 * }]);
 * assertEquals(String(explain(locator, Store)).split("\n"), [
 *   'Store in locator "root"',
 *   "Chosen:",
 *   "  MemoryStore: it has the highest rank, 10",
 *   "Passed over:",
 *   "  DiskStore: its rank, 0, is below the 10 of MemoryStore",
 *   "Needed by:",
 *   "  no service",
 * ]);
 * ```
 */
export function explain(locator: ServiceLocator, dependency: Dependency): Explanation {
  const query = queryOf(checkDependency(dependency)) ??
    invalid("This dependency searches for no contract", "explain a contract, or a form around one");
  const inspection = new Inspection(locator, { entryPoints: [dependency] });
  const { survey, entry } = inspection;
  const answer = new Set(entry.edges.map(({ to }) => to));
  const ends = new Set([...answer].filter(({ wanted }) => wanted === undefined));
  // An ancestor's services lack it in their own locator.
  const isEnd = (to: Vertex): boolean =>
    ends.has(to) || ends.size === 0 && to.wanted?.contract === query.contract &&
      sameQuery(to.wanted, withQuantity(query, "one"));
  const needed = new Set(
    [entry, ...answer].flatMap((each) => [...trailsFrom(each, (edge) => edge.isPlanned).keys()]),
  );
  const explanation: Explanation = {
    request: describe(query),
    locator: locator.name,
    candidates: judge(survey.locator, query, entry.edges),
    dependents: survey.vertices
      .flatMap((vertex) => vertex === entry ? [] : vertex.edges.filter(({ to }) => isEnd(to)))
      .map(toDependent),
    problems: inspection.findFaults()
      .filter(({ blocks, edges }) =>
        blocks.some((each) => needed.has(each)) || edges.some(({ from }) => from === entry)
      )
      .map(({ error }) => error.message),
  };
  return Object.defineProperty(explanation, "toString", {
    value: () => describeExplanation(explanation),
  });
}

function toDependent(edge: Edge): Dependent {
  return mention(edge.from.face.binding, { site: describePoint(edge), via: edge.via });
}
