import type { ConfigurationChange } from "../declare/changes.ts";
import { bindingOf } from "../kernel/active_descriptor.ts";
import { isClosing } from "../kernel/estate.ts";
import type { ConfigurationListener } from "../kernel/extension/configuration_listener.ts";
import type { LifecycleEvent, LifecycleListener } from "../kernel/extension/lifecycle.ts";
import type { ServiceHandle } from "../kernel/handle.ts";
import type { Locator } from "../kernel/locator.ts";
import { lookUpSharedAsync } from "../kernel/lookup.ts";
import { guarded, surface } from "../kernel/surface.ts";
import type { ActiveDescriptor } from "../model/descriptor.ts";
import { NONE } from "../model/form.ts";
import { type HubChange, HubListener, type HubUpdate } from "./hub_contracts.ts";
import { byInstance, Live } from "./live.ts";
import { checkReader, type Reader } from "./readers.ts";
import type { View } from "./reading.ts";
import { Roster } from "./roster.ts";
import type { Follower, Store } from "./store.ts";

/** Keeps the services of one locator in step with a hub. */
export class Engine implements Follower, ConfigurationListener, LifecycleListener {
  readonly #roster: Roster;
  readonly #live = new Map<unknown, Live>();
  readonly stop: () => void;

  constructor(readonly locator: Locator, readonly hub: Store) {
    this.#roster = new Roster(locator);
    // From the next commit on, the templates among these are hidden.
    const added = locator.getDescriptors({ matches: (each) => this.#roster.concerns(each) });
    added.forEach(checkReader);
    this.#roster.note({ added: added.sort((a, b) => a.serviceId - b.serviceId), removed: NONE });
    this.stop = hub.follow(this);
  }

  /** Checks the declarations of what a commit binds, and says whether any of it reads the hub. */
  admit({ added }: ConfigurationChange): boolean {
    const readers = added.filter((descriptor) => this.#roster.concerns(descriptor));
    readers.forEach(checkReader);
    return readers.length > 0;
  }

  readers(joined: ConfigurationChange | undefined): Reader[] {
    return this.#roster.readers(joined);
  }

  listeners(): ServiceHandle<HubListener>[] {
    const { locator } = this;
    return this.hub.isOf(locator) || isClosing(locator) ? [] : locator.getAllServiceHandles({
      contract: HubListener,
      matches: ({ locatorId }) => locatorId === locator.locatorId,
    });
  }

  configurationChanged(change: ConfigurationChange): void {
    if (this.#roster.note(change)) this.settle();
  }

  /** Brings the hub and the services up to date with the bindings. */
  settle(): void {
    this.hub.whenIdle(() => {
      if (isClosing(this.locator)) return;
      guarded(this.locator, () => this.hub.refresh());
      guarded(this.locator, () => this.#align(NONE));
      this.#startEager();
    });
  }

  rankingChanged(descriptor: ActiveDescriptor): void {
    this.#roster.rerank(descriptor);
  }

  hubChanged(update: HubUpdate, before: View, joined: ConfigurationChange | undefined): void {
    if (isClosing(this.locator)) return;
    // The locator tells its listeners only after its resources.
    if (joined) this.#roster.note(joined);
    const steps = byInstance(update.changes);
    const lives = [...this.#live.values()];
    try {
      this.#align(update.changes);
    } finally {
      for (const live of lives) {
        guarded(this.locator, () => live.hubChanged(steps, before, this.hub.view));
      }
    }
    // Not before the commit ends, as they may read sources of their own.
    this.hub.whenIdle(() => this.#startEager());
  }

  postProduction({ descriptor, instance, values }: LifecycleEvent): void {
    const live = new Live(this.locator, descriptor, instance as object, values);
    this.#live.set(instance, live);
    guarded(this.locator, () => live.catchUp(this.hub.viewFrom(this.locator)), descriptor);
  }

  preDestruction({ instance }: LifecycleEvent): void {
    this.#live.get(instance)?.end();
    this.#live.delete(instance);
  }

  #align(changes: readonly HubChange[]): void {
    this.#roster.align(this.hub.snapshot, changes);
  }

  #startEager(): void {
    for (const descriptor of this.#roster.takeEager()) {
      const binding = bindingOf(descriptor)!;
      const isWanted = (): boolean => binding.bound && !isClosing(binding.owner);
      if (!isWanted()) continue;
      lookUpSharedAsync(binding).catch((error) => {
        if (isWanted()) surface(this.locator, error, descriptor);
      });
    }
  }
}
