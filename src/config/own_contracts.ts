import { type InjectionResolver, resolverContract } from "../kernel/extension/resolvers.ts";
import type { Contract, ContractToken } from "../model/contract.ts";
import { boundBy } from "../model/system.ts";

/** Has a locator that lacks a contract of this extension name the binder to install. */
export function boundByConfig<C extends Contract>(token: C): C {
  return boundBy("configurationFrom(...sources)", "config", token);
}

/** Its name is what a locator without the binder says that it lacks. */
export function configResolver<Data>(): ContractToken<InjectionResolver<Data, unknown>> {
  return boundByConfig(resolverContract("configuration (the binder of @locus/di/config)"));
}
