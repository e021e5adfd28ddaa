/**
 * Puts fakes into a graph, for any test runner: in a fresh locator, around one class, or for a
 * while in a live locator.
 *
 * @example
 * ```ts
 * import { contract, Service } from "@locus/di";
 * import { createTestLocator } from "@locus/di/testing";
 * import { assertEquals } from "@std/assert";
 *
 * const Now = contract<() => number>("Now");
 *
 * @Service({ inject: [Now] })
 * class Stamper {
 *   constructor(readonly now: () => number) {}
 * }
 *
 * await using locator = createTestLocator([Stamper, (b) => b.bindConstant(Date.now).to(Now)], {
 *   overrides: [(b) => b.bindConstant(() => 0).to(Now)],
 * });
 * assertEquals(locator.get(Stamper).now(), 0);
 * ```
 *
 * @module
 */

export type { Fake, FakeRequest } from "./fakes.ts";
export { isolate, type Isolated, type IsolateOptions } from "./isolate.ts";
export { type Override, override } from "./override.ts";
export { type Seeds, withRequest } from "./request.ts";
export { createTestLocator, type TestLocatorOptions } from "./test_locator.ts";
