import type { Contract, ContractToken } from "../model/contract.ts";
import type { ActiveDescriptor } from "../model/descriptor.ts";
import { type Filter, toCriteria } from "../model/filter.ts";
import { NONE } from "../model/form.ts";
import { descriptorOf } from "./active_descriptor.ts";
import type { Binding } from "./binding.ts";
import { extensionPoint, hooks } from "./hooks.ts";
import type { Locator } from "./locator.ts";
import { lookUpShared } from "./lookup.ts";
import { every, fits } from "./narrowing.ts";
import { isThenable } from "./steps.ts";

/** Hears of each commit of its own locator, the one that binds it included. */
export interface ConfigurationListener {
  configurationChanged(): void;
}

/** Hears of the instances of the bindings that its filter matches. */
export interface LifecycleListener {
  readonly filter?: Filter;
  /** The dependencies are ready. Throwing fails the creation. */
  preProduction?(descriptor: ActiveDescriptor): void;
  /** The instance is ready, and its `@PostConstruct` methods have finished. */
  postProduction?(descriptor: ActiveDescriptor, instance: unknown): void;
  preDestruction?(descriptor: ActiveDescriptor, instance: unknown): void;
}

/** Hears of the failures of destroy hooks, which are also reported to whoever closes their owner. */
export interface ErrorService {
  destructionFailed(descriptor: ActiveDescriptor, error: unknown): void;
}

export const ConfigurationListener: ContractToken<ConfigurationListener> =
  /* @__PURE__ */ extensionPoint("ConfigurationListener", setHooks);
export const LifecycleListener: ContractToken<LifecycleListener> = /* @__PURE__ */ extensionPoint(
  "LifecycleListener",
  setHooks,
);
export const ErrorService: ContractToken<ErrorService> = /* @__PURE__ */ extensionPoint(
  "ErrorService",
  setHooks,
);

function setHooks(): void {
  hooks.committed = committed;
  hooks.planned = planned;
  hooks.destroyFailed = destroyFailed;
}

function committed(locator: Locator): void {
  // Listeners are made now, since neither planning nor destroying may create anything.
  for (const contract of [ErrorService, LifecycleListener, ConfigurationListener]) {
    if (!locator.binds(contract)) continue;
    for (const binding of bindingsOf(locator, contract)) {
      if (binding.owner !== locator) continue;
      const isNew = !binding.ready;
      unheard(() => {
        const listener = lookUpShared(binding, undefined);
        if (isNew) locator.touch();
        if (contract === ConfigurationListener) {
          (listener as ConfigurationListener).configurationChanged();
        }
      });
    }
  }
}

function planned(binding: Binding): void {
  if (binding.serviceId === 0) return;
  const listeners = readyOf(binding.owner, LifecycleListener).filter(({ filter = {} }) => {
    const criteria = toCriteria(filter);
    return fits(binding, criteria) && (criteria.matches?.(descriptorOf(binding)) ?? true);
  });
  if (listeners.length === 0) return void (binding.observer = undefined);
  const descriptor = descriptorOf(binding);
  // The short paths tell no one.
  binding.plainArity = -1;
  binding.demanding = true;
  binding.observer = {
    producing: () => listeners.forEach((each) => each.preProduction?.(descriptor)),
    produced(instance, destroyers): (() => unknown)[] {
      listeners.forEach((each) => each.postProduction?.(descriptor, instance));
      const notices = listeners.map((each) => () => each.preDestruction?.(descriptor, instance));
      return [...notices, ...destroyers ?? NONE];
    },
  };
}

function destroyFailed(binding: Binding, error: unknown): void {
  for (const service of readyOf(binding.owner, ErrorService)) {
    unheard(() => service.destructionFailed(descriptorOf(binding), error));
  }
}

function bindingsOf(locator: Locator, contract: Contract): Binding[] {
  return every(locator, { contract, name: undefined, qualifiers: NONE });
}

function readyOf<T>(locator: Locator, contract: Contract<T>): T[] {
  return bindingsOf(locator, contract).filter(({ ready }) => ready).map(({ value }) => value as T);
}

/** Runs a listener whose failure must not fail the work that it hears of. */
export function unheard(notify: () => unknown): void {
  try {
    const result = notify();
    if (isThenable(result)) result.then(undefined, console.error);
  } catch (error) {
    console.error(error);
  }
}
