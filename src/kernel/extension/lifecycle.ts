import type { ContractToken } from "../../model/contract.ts";
import type { ActiveDescriptor } from "../../model/descriptor.ts";
import type { Filter } from "../../model/filter.ts";
import { NONE } from "../../model/form.ts";
import { descriptorOf } from "../active_descriptor.ts";
import type { Binding } from "../binding.ts";
import { keep } from "../estate.ts";
import { Holding } from "../holding.ts";
import { hooks, type Observer } from "../hooks.ts";
import type { Locator } from "../locator.ts";
import type { Opened, OpenScope } from "../open_scope.ts";
import { candidatesIn } from "../registry.ts";
import type { ServiceLocator } from "../service_locator.ts";
import { enableObservers } from "./observer.ts";
import { checkFilter, checkMethods, kernelContract, selects, servicesOf } from "./point.ts";

/** A step in the life of one instance. */
export interface LifecycleEvent {
  /** Its binding. */
  readonly descriptor: ActiveDescriptor;
  /** The locator that owns the binding. */
  readonly locator: ServiceLocator;
  /** The open scope that it is made in, if any. */
  readonly scope: OpenScope | undefined;
  /** The instance; `undefined` before production. */
  readonly instance: unknown;
  /** What its dependencies gave: the arguments, then the fields and methods. Empty at destruction. */
  readonly values: readonly unknown[];
}

/** Hears of the instances that its locator and the descendants make. Constants are not made. */
export interface LifecycleListener {
  /** The bindings that it hears of; by default all. The others stay as fast as they were. */
  readonly filter?: Filter;
  /** The dependencies are ready. Throwing fails the creation. */
  preProduction?(event: LifecycleEvent): void;
  /** The `@PostConstruct` methods have finished. Throwing fails the creation, and destroys it. */
  postProduction?(event: LifecycleEvent): void;
  /** It is about to be destroyed. A promise is awaited, and a failure counts as a destroy hook's. */
  preDestruction?(event: LifecycleEvent): unknown;
  /**
   * With `preDestruction`, every instance has something to destroy, so a child locator or an open
   * scope that is dropped stays until its parent shuts down. `true` lets it be collected unheard.
   */
  readonly weak?: boolean;
}

/**
 * The contract of a {@linkcode LifecycleListener}. They are told best first.
 *
 * @example
 * ```ts
 * import { createLocator, LifecycleListener, Service } from "@locus/di";
 * import { assertEquals } from "@std/assert";
 *
 * @Service()
 * class Pool {}
 *
 * const log: string[] = [];
 * const locator = createLocator([Pool, (b) => {
 *   b.provide(LifecycleListener).constant({
 *     postProduction: ({ descriptor }) => log.push(`made ${descriptor.implementation}`),
 *     preDestruction: ({ descriptor }) => log.push(`closing ${descriptor.implementation}`),
 *   });
 * }]);
 * locator.get(Pool);
 * await locator.shutdown();
 * assertEquals(log, ["made Pool", "closing Pool"]);
 * ```
 */
export const LifecycleListener: ContractToken<LifecycleListener> = /* @__PURE__ */ kernelContract(
  "LifecycleListener",
  { check, enable, bound },
);

function check(listener: LifecycleListener): void {
  checkMethods("LifecycleListener", listener, "preProduction", "postProduction", "preDestruction");
  checkFilter(listener.filter);
}

function enable(): void {
  enableObservers();
  hooks.destroyers = destroyers;
}

/** A singleton with nothing to destroy has no record, and its end would go unheard. */
function bound(listener: LifecycleListener, locator: Locator): void {
  const noDestroyers = noDestroyersFor([listener]);
  if (noDestroyers === undefined) return;
  for (const binding of candidatesIn(locator, undefined, undefined)) {
    const isUnrecorded = binding.ready && binding.kind !== "constant" && !binding.holding;
    if (!isUnrecorded || !selects(listener.filter, binding)) continue;
    const holding = binding.holding = new Holding(binding, locator, undefined, false);
    holding.state = "ready";
    holding.value = binding.value;
    holding.destroyers = noDestroyers;
    keep(locator, holding);
    // As the oldest, so that whatever was built on it goes first.
    const { holdings } = locator.estate!;
    holdings.unshift(holdings.pop()!);
  }
}

export function listenersOf(binding: Binding): readonly LifecycleListener[] {
  const listeners = servicesOf(binding.owner, LifecycleListener);
  return listeners === NONE ? NONE : listeners.filter(({ filter }) => selects(filter, binding));
}

export function noDestroyersFor(listeners: readonly LifecycleListener[]): Observer["noDestroyers"] {
  const waiting = listeners.filter(({ preDestruction }) => preDestruction);
  if (waiting.length === 0) return undefined;
  return waiting.every(({ weak }) => weak) ? NONE : [];
}

export function eventOf(
  binding: Binding,
  scope: Opened | undefined,
  instance: unknown,
  values: readonly unknown[],
): LifecycleEvent {
  return { descriptor: descriptorOf(binding), locator: binding.owner, scope, instance, values };
}

function destroyers(holding: Holding, open: Opened | undefined): (() => unknown)[] | undefined {
  const { key, value } = holding;
  // A creation that failed has no instance.
  if (!key?.serviceId || holding.destroyers === undefined && value === undefined) return undefined;
  const listeners = servicesOf(key.owner, LifecycleListener).filter((each) => each.preDestruction);
  if (listeners.length === 0) return undefined;
  const notices = listeners.map((listener) => (): unknown =>
    selects(listener.filter, key) && listener.preDestruction!(eventOf(key, open, value, NONE))
  );
  return [...notices, ...holding.destroyers ?? NONE];
}
