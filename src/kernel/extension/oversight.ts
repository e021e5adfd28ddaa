import type { Changes, ConfigurationChange } from "../../declare/changes.ts";
import type { Contract } from "../../model/contract.ts";
import { isKernels } from "../../model/system.ts";
import type { Binding } from "../binding.ts";
import { hooks, type Oversight } from "../hooks.ts";
import type { Locator } from "../locator.ts";
import type { Cut } from "../replacement.ts";
import { guarded } from "../surface.ts";
import { changeOf, remainsOf } from "../two_phase.ts";
import { announce, ConfigurationListener, enqueue } from "./configuration_listener.ts";
import { instanceOf, invalidate, pointsOf } from "./kernel_contract.ts";
import { rehearse } from "./rehearsal.ts";
import { vetCommit, vetsCommits } from "./validation.ts";

/** The locators in which a service of a kernel contract has been drafted. */
const watched = /* @__PURE__ */ new WeakSet<Locator>();

/** Has the kernel's own contracts seen to in each commit of a locator from now on. */
export function watch(locator: Locator): void {
  watched.add(locator);
  hooks.oversee = oversee;
  hooks.reranked = reranked;
}

function oversee(locator: Locator, changes: Changes<Binding>): Oversight | undefined {
  const applies = watched.has(locator) || vetsCommits(locator);
  return applies ? new Overseen(locator, changes) : undefined;
}

function reranked(binding: Binding): void {
  const { owner } = binding;
  if (!watched.has(owner)) return;
  if (isExtension(binding)) invalidate(owner);
  enqueue(owner, binding);
  announce(owner);
}

function isExtension({ contracts }: Binding): boolean {
  return contracts.some(isKernels);
}

class Overseen implements Oversight {
  readonly #locator: Locator;
  readonly #changes: Changes<Binding>;
  readonly #drafts: Binding[] = [];
  #remains!: Map<Binding, readonly Contract[]>;
  /** Made only if someone may look at it, as descriptors are costly. */
  #change: ConfigurationChange | undefined;
  #changesExtensions = false;

  constructor(locator: Locator, changes: Changes<Binding>) {
    this.#locator = locator;
    this.#changes = changes;
    for (let draft = changes.first; draft; draft = draft.next) this.#drafts.push(draft);
  }

  vet(cuts: Cut | undefined): void {
    const locator = this.#locator;
    const remains = this.#remains = remainsOf(cuts);
    const added = this.#drafts.filter((draft) => remains.get(draft)?.length !== 0);
    const cut = [...remains.keys()].filter(({ bound }) => bound).reverse();
    this.#changesExtensions = added.some(isExtension) || cut.some(isExtension);
    const isVetted = vetsCommits(locator);
    if (isVetted || this.#changesExtensions || locator.binds(ConfigurationListener)) {
      this.#change = changeOf(this.#changes, cuts);
    }
    if (isVetted) vetCommit(locator, added, cut, this.#change!);
  }

  rehearse(): void {
    const locator = this.#locator;
    const { resources = [] } = this.#changes;
    try {
      if (this.#changesExtensions) rehearse(locator, this.#drafts, this.#remains);
    } catch (error) {
      for (const resource of resources) guarded(locator, () => resource.rollback?.(this.#change!));
      throw error;
    }
  }

  applied(): void {
    const locator = this.#locator;
    if (this.#changesExtensions) {
      invalidate(locator);
      for (const draft of this.#drafts.filter(({ bound }) => bound)) {
        for (const { bound } of pointsOf(draft)) {
          guarded(locator, () => bound?.(instanceOf(draft), locator));
        }
      }
    }
    if (this.#change) enqueue(locator, this.#change);
  }

  announce(): void {
    announce(this.#locator);
  }
}
