import { type Contract, contract, type ContractToken, type Token } from "./contract.ts";
import type { Scope } from "./scope.ts";

// What the library uses by itself, so that `verify` takes none of it for unused.

const systemContracts = /* @__PURE__ */ new WeakSet<Contract>();

const controllers = /* @__PURE__ */ new WeakMap<Scope, Contract>();

/** Makes a contract that an extension binds or looks up by itself. */
export function systemContract<T = unknown>(name: string): ContractToken<T> {
  const token = contract<T>(name);
  systemContracts.add(token);
  return token;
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
