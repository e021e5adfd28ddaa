import type { ContractToken } from "../../model/contract.ts";
import { checkQualifiers, type Qualifier, type QualifierType } from "../../model/qualifier.ts";
import { type Criteria, Query } from "../../model/query.ts";
import type { Locator } from "../locator.ts";
import { kernelContract, servicesOf } from "./kernel_contract.ts";
import { enableScreen } from "./screen.ts";

/**
 * Bind a list of qualifiers to this, and a request with no selector skips the services that carry
 * one, as if it were wrapped in `unqualified()`. An empty list skips all with a qualifier or a
 * name. Filters and providers see everything. The best binding serves.
 *
 * @example
 * ```ts
 * import { contract, createLocator, DefaultUnqualified, qualifier } from "@locus/di";
 * import { assertEquals } from "@std/assert";
 *
 * const Url = contract<string>("Url");
 * const Admin = qualifier("Admin");
 * const locator = createLocator([(b) => {
 *   b.bindConstant("db/admin").to(Url).qualifiedBy(Admin);
 *   b.bindConstant("db/app").to(Url);
 *   b.provide(DefaultUnqualified).constant([Admin]);
 * }]);
 * assertEquals(locator.get(Url), "db/app");
 * ```
 */
export const DefaultUnqualified: ContractToken<readonly (Qualifier | QualifierType)[]> =
  /* @__PURE__ */ kernelContract("DefaultUnqualified", {
    check: (list: readonly (Qualifier | QualifierType)[]) => checkQualifiers(list),
    enable: enableScreen,
  });

/** What a request asks for once the locator's default has been added. */
export function withDefault(locator: Locator, wanted: Criteria): Criteria {
  if (!(wanted instanceof Query)) return wanted;
  const { contract, name, qualifiers, excluded, quantity } = wanted;
  const hasSelector = name || excluded || qualifiers.length > 0 || typeof quantity === "object";
  if (hasSelector) return wanted;
  const [unwanted] = servicesOf(locator, DefaultUnqualified);
  return unwanted ? { contract, name, qualifiers, excluded: unwanted as Qualifier[] } : wanted;
}
