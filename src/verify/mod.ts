/**
 * Finds the wiring mistakes of a locator without creating anything, explains its lookups, and draws
 * its graph.
 *
 * @example
 * ```ts
 * import { createLocator, RequestScoped, Service } from "@locus/di";
 * import { verify } from "@locus/di/verify";
 * import { assertEquals } from "@std/assert";
 *
 * @Service({ scope: RequestScoped })
 * class Cart {}
 *
 * @Service({ inject: [Cart] })
 * class PriceCache {
 *   constructor(readonly cart: Cart) {}
 * }
 *
 * const problems = verify(createLocator([Cart, PriceCache]));
 * assertEquals(problems.map(({ code }) => code), ["SCOPE_MISMATCH"]);
 * ```
 *
 * @module
 */

export { toDot } from "./drawing/dot.ts";
export { toHtml } from "./drawing/html.ts";
export { toMermaid } from "./drawing/mermaid.ts";
export { explain } from "./explain.ts";
export type { Candidate, Dependent, Explanation, Mention, Verdict } from "./explanation.ts";
export { graphOf, graphOfAsync } from "./graph.ts";
export type { Graph, GraphEdge, GraphNode, GraphProblem, Via } from "./graph_data.ts";
export type { VerifyOptions } from "./inspection.ts";
export { assertVerified, assertVerifiedAsync, verify, verifyAsync } from "./verify.ts";
