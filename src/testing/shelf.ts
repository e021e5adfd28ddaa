import { Changes } from "../declare/changes.ts";
import type { Binding } from "../kernel/binding.ts";
import { commit } from "../kernel/commit.ts";
import { forgetSingleton } from "../kernel/estate.ts";
import type { Holding } from "../kernel/holding.ts";
import type { Locator } from "../kernel/locator.ts";
import { candidatesIn, register, unregister } from "../kernel/registry.ts";
import { withdrawn } from "../kernel/replacement.ts";
import type { Contract } from "../model/contract.ts";
import type { ActiveDescriptor } from "../model/descriptor.ts";
import { NONE } from "../model/form.ts";
import { Singleton } from "../model/scope.ts";
import { mute } from "../topics/subscriptions.ts";

interface Instance {
  readonly value: unknown;
  /** It stays among its locator's, so a shutdown destroys it even if it is never put back. */
  readonly holding: Holding | undefined;
  readonly args: readonly Binding[];
}

/** What an override takes out of a locator, kept whole so that it can go back. */
export class Shelf {
  readonly #locator: Locator;
  readonly #instances = new Map<Binding, Instance>();
  /** The contracts of each binding before the commit. `noteCuts` keeps those of the ones it cut. */
  readonly #contracts: Map<Binding, readonly Contract[]>;
  #unbound: ReadonlySet<Binding> = new Set();

  constructor(locator: Locator) {
    this.#locator = locator;
    const bindings = candidatesIn(locator, undefined, undefined);
    this.#contracts = new Map(bindings.map((binding) => [binding, binding.contracts]));
  }

  /** The bindings that lost a contract, or all of them. */
  get originals(): Binding[] {
    return [...this.#contracts.keys()];
  }

  /** The bindings whose singletons it holds. */
  get singletons(): Binding[] {
    return [...this.#instances.keys()];
  }

  /** Takes a live singleton out of use, without destroying it. */
  setAside(binding: Binding): void {
    const { ready, scope, kind, value, holding, args } = binding;
    if (!ready || scope !== Singleton || kind === "constant") return;
    this.#instances.set(binding, { value, holding, args });
    forgetSingleton(binding);
    mute(value, true);
  }

  /** Called once the commit has been applied. */
  noteCuts(): void {
    for (const [binding, contracts] of this.#contracts) {
      if (binding.bound && binding.contracts === contracts) this.#contracts.delete(binding);
    }
    this.#unbound = new Set(this.originals.filter(({ bound }) => !bound));
  }

  /** Binds the very same originals again in place of `added`, in a commit that listeners hear. */
  restore(added: readonly ActiveDescriptor[]): void {
    const changes = new Changes(this.#locator);
    changes.addUnbindFilter({ matches: (descriptor) => added.includes(descriptor) });
    for (const binding of this.#unbound) {
      this.#restoreContracts(binding);
      changes.append(binding);
    }
    const returning = new Set([...this.#unbound].flatMap((each) => [each, each.helper]));
    changes.addResources([{
      // Before the commit would make an extension's service anew.
      prepare: () => this.putBack((binding) => returning.has(binding)),
      activate: () => {
        for (const binding of this.originals) {
          if (binding.bound && !this.#unbound.has(binding)) this.#restoreContracts(binding);
        }
        this.putBack(({ bound }) => bound);
      },
    }]);
    commit(this.#locator, changes);
  }

  /** Has lookups get the singletons that were set aside again. */
  putBack(applies: (binding: Binding) => boolean): void {
    for (const [binding, { value, holding, args }] of this.#instances) {
      if (!applies(binding) || holding !== undefined && holding.state !== "ready") continue;
      Object.assign(binding, { ready: true, value, holding, args });
      mute(value, false);
    }
    this.#locator.touch();
  }

  #restoreContracts(binding: Binding): void {
    const contracts = this.#contracts.get(binding)!;
    if (binding.bound) unregister(binding);
    binding.contracts = contracts;
    const lost = (withdrawn.get(binding) ?? NONE).filter((each) => !contracts.includes(each));
    withdrawn.set(binding, lost);
    if (binding.bound) register(binding);
  }
}
