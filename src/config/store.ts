import type { ConfigurationChange } from "../declare/changes.ts";
import { bindingOf } from "../kernel/active_descriptor.ts";
import type { ServiceHandle } from "../kernel/handle.ts";
import type { ServiceLocator } from "../kernel/service_locator.ts";
import { surface } from "../kernel/surface.ts";
import { failure, invalid } from "../model/errors.ts";
import { audit, wantsOf } from "./audit.ts";
import { freezeMap } from "./beans.ts";
import { Edit, type Transaction } from "./edit.ts";
import { Hub, HubListener } from "./hub_contracts.ts";
import type { HubEdit, HubLayer, HubSnapshot, HubUpdate } from "./hub_contracts.ts";
import { merge, type Merged, type Stack, write } from "./layers.ts";
import { Notices } from "./notices.ts";
import type { Reader } from "./readers.ts";
import type { View } from "./reading.ts";
import { checkSources, Sheet, type Source } from "./source.ts";

/** A locator whose services follow a hub. */
export interface Follower {
  /** Its bindings that read the hub, as they will be after `joined` if that is its own commit. */
  readers(joined: ConfigurationChange | undefined): Reader[];
  /** Those that it binds, if the hub is an ancestor's. */
  listeners(): ServiceHandle<HubListener>[];
  hubChanged(update: HubUpdate, before: View, joined: ConfigurationChange | undefined): void;
}

/** New sources for some layers; `undefined` takes a layer away. */
export type Restack = ReadonlyMap<object, readonly Source[] | undefined>;

/** The hub, with what its locators need of it besides. */
export class Store implements Hub {
  readonly #locator: ServiceLocator;
  readonly #followers = new Set<Follower>();
  #view: View = { snapshot: freezeMap(new Map()), variables: [] };
  #stack: Stack = new Map();
  #merged: Merged = { sheet: new Sheet(), variables: [] };
  #hasCommitted = false;
  /** What a locator's commit is about to make the view. */
  #coming: { view: View; joined: ConfigurationChange } | undefined;
  /** Set during a transaction, to what waits for its end. */
  #waiting: (() => void)[] | undefined;

  constructor(locator: ServiceLocator) {
    this.#locator = locator;
  }

  get snapshot(): HubSnapshot {
    return this.#view.snapshot;
  }

  get view(): View {
    return this.#view;
  }

  /**
   * What a service of a locator is made from. A commit creates its error services and the like
   * before it activates its resources. They get its values as soon as they get its bindings.
   */
  viewFrom(locator: ServiceLocator): View {
    const first = this.#coming?.joined.added[0];
    const binding = first && bindingOf(first);
    return binding?.bound && binding.owner === locator ? this.#coming!.view : this.#view;
  }

  isOf(locator: ServiceLocator): boolean {
    return locator === this.#locator;
  }

  edit(): HubEdit {
    return new Edit(this.snapshot, (update, joined) => this.#begin(update, joined));
  }

  openLayer(): HubLayer {
    const layer: HubLayer = {
      read: (...sources) => {
        if (!this.#stack.has(layer)) invalid("This layer is closed", "open a new one");
        this.stage(new Map([[layer, checkSources(sources)]])).commit();
      },
      close: () => {
        if (!this.#stack.has(layer) || this.#locator.isShutdown) return;
        this.stage(new Map([[layer, undefined]])).commit();
      },
    };
    this.#stack = restacked(this.#stack, new Map([[layer, []]]));
    return layer;
  }

  /** Returns what ends it. */
  follow(follower: Follower): () => void {
    this.#followers.add(follower);
    return () => this.#followers.delete(follower);
  }

  /** Prepares the commit that gives some layers new sources. */
  stage(restack: Restack, joined?: ConfigurationChange): Transaction {
    return this.#remerge(restack, joined).prepare(undefined, joined);
  }

  /** Refuses a locator's commit whose services would meet bad values. */
  vet(change: ConfigurationChange): void {
    // Services are usually bound first, and everything is missing until the first commit.
    if (!this.#hasCommitted) return;
    const { snapshot } = this.#remerge(new Map(), change);
    audit({ ...this.#view, snapshot }, this.#readers(change));
  }

  /** Takes in the variables that newly bound services declare. */
  refresh(): void {
    if (this.#view.variables.length === 0) return;
    const edit = this.#remerge(new Map(), undefined);
    if (!edit.isEmpty) edit.commit();
  }

  whenIdle(work: () => void): void {
    if (this.#waiting) this.#waiting.push(work);
    else work();
  }

  #readers(joined: ConfigurationChange | undefined): Reader[] {
    return [...this.#followers].flatMap((follower) => follower.readers(joined));
  }

  /** An ancestor's listener belongs to the ancestor's hub, if it has one, and hears of no tenant's. */
  #listeners(): ServiceHandle<HubListener>[] {
    const own = this.#locator.getAllServiceHandles({
      contract: HubListener,
      matches: (descriptor) => {
        const { owner } = bindingOf(descriptor)!;
        return this.isOf(owner) || owner.getBestDescriptor(Hub) === undefined;
      },
    });
    return [...own, ...[...this.#followers].flatMap((follower) => follower.listeners())]
      .sort((a, b) => b.descriptor.rank - a.descriptor.rank);
  }

  #remerge(restack: Restack, joined: ConfigurationChange | undefined): Edit {
    const merged = merge(restacked(this.#stack, restack), wantsOf(this.#readers(joined)));
    const edit = new Edit(this.snapshot, (update) => this.#begin(update, joined, merged, restack));
    write(edit, this.snapshot, this.#merged.sheet, merged.sheet, restack.size > 0);
    return edit;
  }

  #begin(
    update: HubUpdate,
    joined: ConfigurationChange | undefined,
    merged: Merged = this.#merged,
    restack: Restack = new Map(),
  ): Transaction {
    if (this.#waiting) {
      invalid("The hub is in the middle of another commit", "commit once that has ended");
    }
    if (update.before !== this.snapshot) {
      invalid("The hub has changed since this edit began", "start anew with hub.edit()");
    }
    const view = { snapshot: update.after, variables: merged.variables };
    const notices = new Notices(this.#locator, this.#listeners(), update);
    this.#waiting = [];
    try {
      audit(view, this.#readers(joined));
      notices.prepare();
    } catch (error) {
      this.#end();
      throw error;
    }
    this.#coming = joined && { view, joined };
    return {
      commit: () => {
        this.#merged = merged;
        this.#stack = restacked(this.#stack, restack);
        this.#commit(update, view, notices, joined);
      },
      rollback: () => {
        this.#coming = undefined;
        for (const error of notices.tell("rollback")) surface(this.#locator, error);
        this.#end();
      },
    };
  }

  #commit(
    update: HubUpdate,
    view: View,
    notices: Notices,
    joined: ConfigurationChange | undefined,
  ): void {
    const before = this.#view;
    const errors: unknown[] = [];
    this.#view = view;
    this.#coming = undefined;
    this.#hasCommitted = true;
    for (const follower of [...this.#followers]) {
      try {
        follower.hubChanged(update, before, joined);
      } catch (error) {
        errors.push(error);
      }
    }
    errors.push(...notices.tell("commit"));
    this.#end();
    if (errors.length === 0) return;
    throw failure(
      "CREATION_FAILED",
      `The hub has changed, but ${errors.length} of those that follow it failed`,
      "see this error's errors; the change stands",
      { cause: errors[0], errors },
    );
  }

  #end(): void {
    const waiting = this.#waiting!;
    this.#waiting = undefined;
    for (const work of waiting) work();
  }
}

function restacked(stack: Stack, restack: Restack): Stack {
  const next = new Map(stack);
  for (const [layer, sources] of restack) {
    if (sources) next.set(layer, sources);
    else next.delete(layer);
  }
  return next;
}
