import { OpenRequest } from "../edge/seeds.ts";
import type { OpenScope } from "../kernel/open_scope.ts";
import type { ServiceLocator } from "../kernel/service_locator.ts";
import { checkFunction, checkList } from "../model/checks.ts";
import type { Selector } from "../model/dependency.ts";
import { unexpected } from "../model/errors.ts";
import { RequestScoped } from "../model/scope.ts";
import { withScope } from "../scopes/current.ts";

/** Pairs of a seed and its value. */
export type Seeds<Values extends readonly unknown[]> = {
  readonly [I in keyof Values]: readonly [seed: Selector<Values[I]>, value: NoInfer<Values[I]>];
};

/**
 * Runs a test in a request scope that is seeded and current, and closes it afterwards. Where
 * `OpenRequest` is declared, it is seeded too, as the wrappers of `@locus/di/edge` do.
 *
 * @example
 * ```ts
 * import { contract, createLocator, RequestScoped } from "@locus/di";
 * import { withRequest } from "@locus/di/testing";
 * import { assertEquals } from "@std/assert";
 *
 * const User = contract<string>("User");
 * await using locator = createLocator([(b) => b.bindSeed(User).in(RequestScoped)]);
 * await withRequest(locator, [[User, "ada"]], () => assertEquals(locator.get(User), "ada"));
 * ```
 */
export function withRequest<const Values extends readonly unknown[], T>(
  locator: ServiceLocator,
  seeds: Seeds<Values>,
  test: (request: OpenScope) => T,
): Promise<Awaited<T>> {
  return withScope(locator, RequestScoped, (request) => {
    checkFunction("The test", test);
    const pairs = checkList("The list of seeds", seeds, checkPair);
    for (const [seed, value] of pairs) request.seed(seed, value);
    const isGiven = pairs.some(([seed]) => seed === OpenRequest);
    const declared = locator.getBestDescriptor(OpenRequest);
    if (!isGiven && declared && "seed" in declared) request.seed(OpenRequest, request);
    return test(request);
  });
}

function checkPair(pair: unknown, index: number): [Selector, unknown] {
  return Array.isArray(pair) && pair.length === 2
    ? pair as [Selector, unknown]
    : unexpected(`Seed ${index + 1}`, pair, "a pair such as [User, user]");
}
