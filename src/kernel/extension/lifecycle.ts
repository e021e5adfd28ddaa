import { passOn } from "../../declare/binder.ts";
import type { ContractToken } from "../../model/contract.ts";
import type { ActiveDescriptor } from "../../model/descriptor.ts";
import type { Filter } from "../../model/filter.ts";
import { NONE } from "../../model/form.ts";
import { descriptorOf } from "../active_descriptor.ts";
import type { Binding } from "../binding.ts";
import { estateOf, keep } from "../estate.ts";
import { Holding } from "../holding.ts";
import { hooks, type Observer } from "../hooks.ts";
import type { Locator } from "../locator.ts";
import type { Opened, OpenScope } from "../open_scope.ts";
import { candidatesIn } from "../registry.ts";
import type { ServiceLocator } from "../service_locator.ts";
import { unbox } from "./borrowing.ts";
import { enableObservers } from "./observer.ts";
import {
  checkFilter,
  checkMethods,
  kernelContract,
  selects,
  servicesOf,
} from "./kernel_contract.ts";

/** A step in the life of one instance. */
export interface LifecycleEvent {
  /** Its binding. */
  readonly descriptor: ActiveDescriptor;
  /** The locator that owns the binding. */
  readonly locator: ServiceLocator;
  /**
   * The locator that it is made for. For a per-lookup object, that is the one that was asked, or the
   * owner of the service that it goes into. Otherwise, and at destruction, it is `locator`.
   */
  readonly madeFor: ServiceLocator;
  /** The open scope that it is made in, if any. */
  readonly scope: OpenScope | undefined;
  /** The instance; `undefined` before production. */
  readonly instance: unknown;
  /** What its dependencies gave: the arguments, then the fields and methods. Empty at destruction. */
  readonly values: readonly unknown[];
}

/**
 * Hears of the instances that its locator and the descendants make. Constants and aliases make none.
 * Only `preDestruction` is awaited.
 */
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
  { check, enable, bound, turn: 5 },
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
  const holdings = estateOf(locator).holdings;
  const seen = new Set<Binding>();
  // The order of creation is lost, so each goes after its dependencies and before its consumers.
  const record = (top: Binding): void => {
    // No recursion: singletons that were made one by one can form a chain of any length.
    const pending = [{ binding: top, next: 0 }];
    for (let at; (at = pending.at(-1)) !== undefined;) {
      const { binding } = at;
      if (at.next === 0 && (seen.has(binding) || binding.owner !== locator)) pending.pop();
      else if (at.next < binding.args.length) {
        seen.add(binding);
        pending.push({ binding: binding.args[at.next++], next: 0 });
      } else recordAlone(pending.pop()!.binding);
    }
  };
  const recordAlone = (binding: Binding): void => {
    seen.add(binding);
    const isUnrecorded = binding.ready && !binding.holding && isMade(binding);
    if (!isUnrecorded || !selects(listener.filter, binding)) return;
    const holding = binding.holding = new Holding(binding, locator, undefined, false);
    holding.state = "ready";
    holding.value = binding.value;
    holding.destroyers = noDestroyers;
    keep(locator, holding);
  };
  for (const holding of holdings.splice(0)) {
    holding.key?.args.forEach(record);
    holdings.push(holding);
  }
  candidatesIn(locator, undefined, undefined).forEach(record);
}

/** An alias or a mirror only passes on what another binding has made. */
function isMade({ kind, source, serviceId }: Binding): boolean {
  return serviceId > 0 && kind !== "constant" && source !== passOn && source !== unbox;
}

export function listenersOf(binding: Binding): readonly LifecycleListener[] {
  const listeners = isMade(binding) ? servicesOf(binding.owner, LifecycleListener) : NONE;
  return listeners === NONE ? NONE : listeners.filter(({ filter }) => selects(filter, binding));
}

export function noDestroyersFor(listeners: readonly LifecycleListener[]): Observer["noDestroyers"] {
  const waiting = listeners.filter(({ preDestruction }) => preDestruction);
  if (waiting.length === 0) return undefined;
  return waiting.every(({ weak }) => weak) ? NONE : [];
}

export function eventOf(
  binding: Binding,
  into: Holding,
  instance: unknown,
  values: readonly unknown[],
): LifecycleEvent {
  const descriptor = descriptorOf(binding);
  const madeFor = into.key?.owner ?? into.owner as Locator;
  const scope = into.open ?? into.lentTo;
  return { descriptor, locator: binding.owner, madeFor, scope, instance, values };
}

function destroyers(holding: Holding, open: Opened | undefined): (() => unknown)[] | undefined {
  const { key, value } = holding;
  // A creation that failed has no instance.
  if (!key?.serviceId || holding.destroyers === undefined && value === undefined) return undefined;
  const listeners = servicesOf(key.owner, LifecycleListener).filter((each) => each.preDestruction);
  if (listeners.length === 0) return undefined;
  const notices = listeners.map((listener) => (): unknown =>
    selects(listener.filter, key) &&
    listener.preDestruction!({ ...eventOf(key, holding, value, NONE), scope: open })
  );
  return [...notices, ...holding.destroyers ?? NONE];
}
