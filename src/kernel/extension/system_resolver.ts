import { refusePromise } from "../../model/checks.ts";
import type { ContractToken } from "../../model/contract.ts";
import { checkDependency, type Dependency, unforward } from "../../model/dependency.ts";
import { isKernels } from "../../model/system.ts";
import { queryOf } from "../binding.ts";
import type { Site } from "../site.ts";
import { type Injectee, injecteeOf } from "./injectee.ts";
import { checkMethods, kernelContract, servicesOf } from "./kernel_contract.ts";
import { enableScreen } from "./screen.ts";

/**
 * Takes the place of the system's own resolver, at every injection point that searches for a
 * contract. It answers with a dependency and not with a value, so that missing services, cycles
 * and scope mismatches are still found before anything is created.
 */
export interface SystemResolver {
  /**
   * What to inject instead, such as `given(value)` or `resolvedBy(...)`; or `dependency` itself, to
   * leave it to the system. It is asked when a plan is made, so again after each commit.
   */
  resolve(dependency: Dependency, injectee: Injectee): Dependency;
}

/**
 * The contract of a {@linkcode SystemResolver}. The best one serves.
 *
 * @example
 * ```ts
 * import { contract, createLocator, Inject, named, Service, SystemResolver } from "@locus/di";
 * import { assertEquals } from "@std/assert";
 *
 * const Url = contract<string>("Url");
 *
 * @Service()
 * class Mailer {
 *   @Inject(Url)
 *   smtp!: string;
 * }
 *
 * const locator = createLocator([Mailer, (b) => {
 *   b.bindConstant("https://localhost").to(Url).named("web");
 *   b.bindConstant("smtp://localhost").to(Url).named("smtp");
 *   b.provide(SystemResolver).constant({
 *     resolve: (dependency, { member }) =>
 *       dependency === Url && member ? named(Url, String(member)) : dependency,
 *   });
 * }]);
 * assertEquals(locator.get(Mailer).smtp, "smtp://localhost");
 * ```
 */
export const SystemResolver: ContractToken<SystemResolver> = /* @__PURE__ */ kernelContract(
  "SystemResolver",
  {
    check: (resolver) => checkMethods("SystemResolver", resolver, "resolve"),
    enable: enableScreen,
    turn: 2,
  },
);

export function redirect(dependency: Dependency, site: Site): Dependency {
  const { owner } = site.consumer!;
  const [resolver] = servicesOf(owner, SystemResolver);
  const query = resolver && queryOf(dependency);
  if (!query || isKernels(query.contract)) return dependency;
  const answer = resolver.resolve(unforward(dependency), injecteeOf(owner, query, site));
  return checkDependency(
    refusePromise("The SystemResolver", answer) ?? null,
    "What the SystemResolver gave",
  );
}
