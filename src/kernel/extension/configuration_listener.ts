import type { ConfigurationChange } from "../../declare/changes.ts";
import type { ContractToken } from "../../model/contract.ts";
import type { ActiveDescriptor } from "../../model/descriptor.ts";
import { failure } from "../../model/errors.ts";
import { descriptorOf } from "../active_descriptor.ts";
import { Binding } from "../binding.ts";
import type { Locator } from "../locator.ts";
import { candidatesIn } from "../registry.ts";
import { guarded, surface } from "../surface.ts";
import { checkMethods, instanceOf, kernelContract } from "./kernel_contract.ts";

/**
 * Hears of the changes of its own locator, in order. It may commit; it then hears of that once it
 * has returned. What it throws goes to the error services, and the change stands.
 */
export interface ConfigurationListener {
  /** Called after each commit, even an empty one and the one that binds this listener. */
  configurationChanged(change: ConfigurationChange): void;
  /** Called after `setRanking` has changed a rank. */
  rankingChanged?(descriptor: ActiveDescriptor): void;
}

/**
 * The contract of a {@linkcode ConfigurationListener}.
 *
 * @example
 * ```ts
 * import { ConfigurationListener, createLocator } from "@locus/di";
 * import { assertEquals } from "@std/assert";
 *
 * const added: string[] = [];
 * const locator = createLocator([(b) => {
 *   b.provide(ConfigurationListener).constant({
 *     configurationChanged: (change) => added.push(...change.added.map((d) => d.implementation)),
 *   });
 * }]);
 * locator.install([(b) => b.bind(class Clock {})]);
 * assertEquals(added, ["ConfigurationListener", "Clock"]);
 * ```
 */
export const ConfigurationListener: ContractToken<ConfigurationListener> =
  /* @__PURE__ */ kernelContract("ConfigurationListener", {
    check: (listener) => checkMethods("ConfigurationListener", listener, "configurationChanged"),
  });

/** A listener that answers each change with another would otherwise never stop. */
const MAX_NOTICES = 100_000;

/** A commit, or a binding that has been ranked anew; and the listeners that there were then. */
type Notice = [news: ConfigurationChange | Binding, listeners: Binding[]];

const queues = /* @__PURE__ */ new WeakMap<Locator, Notice[]>();
const announcing = /* @__PURE__ */ new WeakSet<Locator>();

export function enqueue(locator: Locator, news: Notice[0]): void {
  const listeners = [...candidatesIn(locator, ConfigurationListener, undefined)];
  if (listeners.length === 0) return;
  if (!queues.has(locator)) queues.set(locator, []);
  queues.get(locator)!.push([news, listeners]);
}

/** Tells the listeners what is queued, unless a call further out is doing so. */
export function announce(locator: Locator): void {
  const queue = queues.get(locator);
  if (queue === undefined || announcing.has(locator)) return;
  announcing.add(locator);
  try {
    for (let i = 0; i < queue.length && i < MAX_NOTICES; i++) tell(locator, ...queue[i]);
    if (queue.length > MAX_NOTICES) {
      const problem = `Configuration listeners have answered one change with over ${MAX_NOTICES}`;
      surface(locator, failure("LIMIT", problem, "commit only where a change calls for it"));
    }
  } finally {
    announcing.delete(locator);
    queues.delete(locator);
  }
}

function tell(locator: Locator, news: Notice[0], listeners: Binding[]): void {
  for (const binding of listeners) {
    if (!binding.bound || locator.isShutdown) continue;
    const listener = instanceOf<ConfigurationListener>(binding);
    const call = (): void =>
      news instanceof Binding
        ? listener?.rankingChanged?.(descriptorOf(news))
        : listener?.configurationChanged(news);
    guarded(locator, call, descriptorOf(binding));
  }
}
