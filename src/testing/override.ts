import type { BinderLike } from "../declare/binder.ts";
import { Changes, type ConfigurationChange } from "../declare/changes.ts";
import { bindingOf } from "../kernel/active_descriptor.ts";
import type { Binding } from "../kernel/binding.ts";
import { install } from "../kernel/commit.ts";
import { type Estate, releaseAtClose } from "../kernel/estate.ts";
import { LifecycleListener } from "../kernel/extension/lifecycle.ts";
import type { Holding } from "../kernel/holding.ts";
import { checkLocator, type Locator } from "../kernel/locator.ts";
import { lineage } from "../kernel/narrowing.ts";
import { nextId, Owner, type OwnerState } from "../kernel/owner.ts";
import { evict } from "../kernel/retirement.ts";
import type { ServiceLocator } from "../kernel/service_locator.ts";
import type { ActiveDescriptor } from "../model/descriptor.ts";
import { invalid } from "../model/errors.ts";
import { Shelf } from "./shelf.ts";
import { consumersOf, Taint } from "./taint.ts";

/** Fakes in a live locator. Disposing of it undoes it. */
export interface Override extends Disposable, AsyncDisposable {
  /**
   * Brings back the originals and their singletons, and destroys the fakes and what was built on
   * them. Later overrides of the locator and its descendants are undone first. The wiring is
   * back on return; the promise is for the destroy hooks. It may be called twice.
   */
  undo(): Promise<void>;
}

/**
 * Replaces bindings of a live locator until that is undone. The live singletons that were built on
 * the originals are set aside meanwhile, not destroyed, so a lookup builds new ones on the fakes.
 *
 * @example
 * ```ts
 * import { contract, createLocator, Service } from "@locus/di";
 * import { override } from "@locus/di/testing";
 * import { assertEquals, assertStrictEquals } from "@std/assert";
 *
 * const Host = contract<string>("Host");
 *
 * @Service({ inject: [Host] })
 * class Mailer {
 *   constructor(readonly host: string) {}
 * }
 *
 * await using locator = createLocator([Mailer, (b) => b.bindConstant("smtp").to(Host)]);
 * const mailer = locator.get(Mailer);
 * {
 *   await using _ = override(locator, [(b) => b.bindConstant("fake").to(Host)]);
 *   assertEquals(locator.get(Mailer).host, "fake");
 * }
 * assertStrictEquals(locator.get(Mailer), mailer);
 * ```
 */
export function override(locator: ServiceLocator, binders: readonly BinderLike[]): Override {
  return new Overriding(checkLocator(locator), binders);
}

/** The overrides in force in each tree of locators, by its root; oldest first. */
const inForce = /* @__PURE__ */ new WeakMap<Locator, Set<Overriding>>();

class Overriding extends Owner implements Override {
  readonly id: number = nextId();
  state: OwnerState = "open";
  estate: Estate | undefined;
  readonly parent = undefined;
  readonly #locator: Locator;
  readonly #shelf: Shelf;
  readonly #taint: Taint;
  readonly #peers: Set<Overriding>;
  #added: readonly ActiveDescriptor[] = [];

  constructor(locator: Locator, binders: readonly BinderLike[]) {
    super();
    const root = lineage(locator).at(-1)!;
    this.#peers = inForce.get(root) ?? new Set();
    this.#locator = locator;
    this.#shelf = new Shelf(locator);
    this.#taint = new Taint(locator);
    const changes = new Changes(locator);
    install(locator.checkOpen(), [(b) => {
      b.replace(binders);
      if (changes.resources) refuseResources();
      b.bindConstant(this.#taint).to(LifecycleListener);
      b.registerTwoPhaseResources({
        prepare: (change) => this.#prepare(change),
        rollback: () => this.#shelf.putBack(() => true),
        activate: () => this.#activate(),
      });
    }], changes);
    inForce.set(root, this.#peers.add(this));
    releaseAtClose(this, "idle", () => this.#revert());
  }

  get title(): string {
    return `an override of ${this.#locator.title}`;
  }

  undo(): Promise<void> {
    return this.close();
  }

  closed(): void {}

  /** The commit would destroy the singletons of what it unbinds. */
  #prepare({ added, removed }: ConfigurationChange): void {
    this.#added = added;
    for (const descriptor of removed) {
      const binding = bindingOf(descriptor)!;
      this.#shelf.setAside(binding);
      if (binding.helper) this.#shelf.setAside(binding.helper);
    }
  }

  #activate(): void {
    const locator = this.#locator;
    const { sources } = this.#taint;
    for (const descriptor of this.#added) sources.add(bindingOf(descriptor)!);
    this.#shelf.noteCuts();
    const isFake = (binding: Binding): boolean => sources.has(binding);
    for (const binding of consumersOf(locator, isFake, ({ via }) => via === "direct")) {
      if (binding.owner !== locator || isFake(binding)) continue;
      if (binding.ready) this.#shelf.setAside(binding);
      else evict(binding);
    }
  }

  /** Returns what is left to destroy, oldest first. */
  #revert(): Holding[] {
    const locator = this.#locator;
    if (!this.#peers.delete(this) || locator.isShutdown || locator.state !== "open") return [];
    const later = [...this.#peers].reverse()
      .filter((other) => other.id > this.id && lineage(other.#locator).includes(locator))
      .map((other) => other.#revert());
    const own = this.#taint.purge(this.#shelf.originals);
    // Only if the wiring has changed since can one of these have been made without a fake.
    const remade = this.#shelf.singletons.flatMap((binding) => evict(binding) ?? []);
    this.#shelf.restore(this.#added);
    return [...own, ...remade, ...later.reverse().flat()];
  }
}

function refuseResources(): never {
  return invalid(
    "This override has a two-phase resource, as configuration sources do, and could not be undone",
    "give it to createTestLocator(), or change a live configuration through its hub",
  );
}
