import { type Contract, contract, type ContractToken, type Token } from "./contract.ts";
import type { Scope } from "./scope.ts";

// What the library uses by itself, so that `verify` takes none of it for unused.

const systemContracts = /* @__PURE__ */ new WeakSet<Contract>();

const controllers = /* @__PURE__ */ new WeakMap<Scope, Contract>();

const binders = /* @__PURE__ */ new WeakMap<Contract, string>();

/** Makes a contract that an extension binds or looks up by itself. */
export function systemContract<T = unknown>(name: string): ContractToken<T> {
  const token = contract<T>(name);
  systemContracts.add(token);
  return token;
}

/** Notes which binder binds a contract, for the message that says that nothing does. */
export function boundBy<C extends Contract>(binder: string, entry: string, token: C): C {
  binders.set(token, `${binder} of @locus/di/${entry}`);
  return token;
}

export function binderOf(contract: Contract): string | undefined {
  return binders.get(contract);
}

/** Whether the kernel itself uses the services of a contract. */
export function isKernels(contract: Contract | undefined): boolean {
  return typeof contract === "object" && (contract as unknown as Token).admit !== undefined;
}

export function isSystems(contract: Contract): boolean {
  return isKernels(contract) || systemContracts.has(contract);
}

/** Notes that the services of a scope are started, unasked, by the service of a contract. */
export function controlled(scope: Scope, controller: Contract): Scope {
  controllers.set(scope, controller);
  return scope;
}

export function controllerOf(scope: Scope): Contract | undefined {
  return controllers.get(scope);
}
