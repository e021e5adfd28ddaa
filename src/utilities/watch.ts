import { ConfigurationListener } from "../kernel/extension/configuration_listener.ts";
import { isClosing } from "../kernel/estate.ts";
import { checkLocator } from "../kernel/locator.ts";
import type { ServiceLocator } from "../kernel/service_locator.ts";
import { guarded } from "../kernel/surface.ts";
import type { ContractToken } from "../model/contract.ts";
import type { ActiveDescriptor } from "../model/descriptor.ts";
import { type Qualifier, qualifier } from "../model/qualifier.ts";
import { Singleton } from "../model/scope.ts";
import { systemContract } from "../model/system.ts";
import { isBound } from "./checks.ts";

/** Hears of one locator from outside it. */
export interface Watcher {
  /** What the dump calls its binding. */
  readonly title: string;
  /** The locator is shutting down, by itself or through an ancestor. */
  ended(): void;
  /** The locator has had a commit, or a change of rank. */
  changed?(): void;
}

const LocatorWatch: ContractToken = /* @__PURE__ */ systemContract("LocatorWatch");

/** So that replacing a configuration listener of one's own leaves the watches alone. */
const Watching: Qualifier = /* @__PURE__ */ qualifier("Watching");

/**
 * A local singleton that reports to a watcher. Since it has to be destroyed, the locator's
 * ancestors know of the locator, and their shutdown reaches it.
 */
export class Watch implements ConfigurationListener {
  readonly #locator: ServiceLocator;
  #watcher: Watcher | undefined;
  #descriptor!: ActiveDescriptor;

  constructor(locator: ServiceLocator, watcher: Watcher) {
    this.#locator = locator;
    this.#bind(watcher);
  }

  configurationChanged(): void {
    this.#watcher?.changed?.();
  }

  rankingChanged(): void {
    this.configurationChanged();
  }

  /** It never throws: if a validator keeps the binding, that no longer leads to the watcher. */
  stop(): void {
    this.#watcher = undefined;
    if (isEnding(this.#locator) || !isBound(this.#descriptor)) return;
    const filter = {
      contract: LocatorWatch,
      matches: (each: unknown) => each === this.#descriptor,
    };
    guarded(this.#locator, () => this.#locator.install([(b) => b.unbind(filter)]));
  }

  #bind(watcher: Watcher): void {
    const change = this.#locator.createDynamicConfiguration();
    this.#descriptor = change.bind({
      factory: () => this,
      dispose: () => this.#destroyed(),
      implementation: watcher.title,
      contracts: watcher.changed ? [LocatorWatch, ConfigurationListener] : [LocatorWatch],
      qualifiers: [Watching],
      scope: Singleton,
      visibility: "local",
    });
    change.commit();
    this.#create();
    this.#watcher = watcher;
  }

  #create(): void {
    this.#locator.getServiceHandle(this.#descriptor).getService();
  }

  #destroyed(): void {
    const watcher = this.#watcher;
    if (watcher === undefined) return;
    if (isEnding(this.#locator)) return watcher.ended();
    // A broad unbind filter or a handle's destroy() has hit it, and the watcher still has to hear.
    guarded(this.#locator, () => isBound(this.#descriptor) ? this.#create() : this.#bind(watcher));
    watcher.changed?.();
  }
}

/** Whether a locator, or an ancestor, has begun to shut down. */
export function isEnding(locator: ServiceLocator): boolean {
  return isClosing(checkLocator(locator));
}
