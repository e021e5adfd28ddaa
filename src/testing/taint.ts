import { bindingOf } from "../kernel/active_descriptor.ts";
import type { Binding } from "../kernel/binding.ts";
import { vacate } from "../kernel/estate.ts";
import { withoutJustInTime } from "../kernel/extension/just_in_time.ts";
import type { LifecycleEvent, LifecycleListener } from "../kernel/extension/lifecycle.ts";
import type { Holding } from "../kernel/holding.ts";
import type { Locator } from "../kernel/locator.ts";
import { every, lineage } from "../kernel/narrowing.ts";
import { scopeIfAny } from "../kernel/nesting.ts";
import type { Opened } from "../kernel/open_scope.ts";
import { evict } from "../kernel/retirement.ts";
import { ServiceLocator } from "../kernel/service_locator.ts";
import { heldIn } from "../kernel/sharing.ts";
import { ensure } from "../model/maps.ts";
import { PerLookup, Singleton } from "../model/scope.ts";
import { isSystems } from "../model/system.ts";
import { Survey } from "../verify/survey.ts";
import { closureOf } from "../verify/trails.ts";
import type { Edge } from "../verify/vertex.ts";

/** The bindings that a locator sees from which edges lead to a source, and the sources too. */
export function consumersOf(
  locator: Locator,
  isSource: (binding: Binding) => boolean,
  passes: (edge: Edge) => boolean,
): Set<Binding> {
  const { vertices } = withoutJustInTime(() => new Survey(locator));
  const consumers = new Map<Binding, Binding[]>();
  for (const { from, to, query } of vertices.flatMap(({ edges }) => edges.filter(passes))) {
    // A provider can give any of its matches, and not the best alone.
    for (const needed of [to.binding, ...query ? every(from.binding.owner, query) : []]) {
      ensure(consumers, needed, (): Binding[] => []).push(from.binding);
    }
  }
  const sources = vertices.map(({ binding }) => binding).filter(isSource);
  return closureOf(sources, (binding) => consumers.get(binding) ?? []);
}

function isLocator({ contracts }: Binding): boolean {
  return contracts[0] === ServiceLocator;
}

/** Extensions hold the locator to do their work, and count on their own services staying. */
function mayCarryFake({ from, to }: Edge): boolean {
  return !isLocator(to.binding) || !from.binding.contracts.some(isSystems);
}

/** Follows the shared instances that may be built on a fake, in descendants and open scopes too. */
export class Taint implements LifecycleListener {
  readonly #locator: Locator;
  /** The fakes, and the bindings of what has been built on them. */
  readonly sources: Set<Binding> = new Set();
  /** Oldest first. */
  #made: Holding[] = [];
  #isOver = false;
  readonly #suspects = new WeakMap<Locator, [generation: number, Set<Binding>]>();

  constructor(locator: Locator) {
    this.#locator = locator;
  }

  preProduction({ descriptor, scope }: LifecycleEvent): void {
    const binding = bindingOf(descriptor)!;
    if (binding.scope === PerLookup || !this.#suspectsIn(binding.owner).has(binding)) return;
    const open = binding.scope === Singleton ? undefined : scopeIfAny(binding, scope as Opened);
    const holding = open ? heldIn(open, binding) : binding.holding;
    if (holding === undefined) return;
    // It was waiting for its dependencies when the override was undone.
    if (this.#isOver) return vacate(holding);
    this.sources.add(binding);
    this.#made.push(holding);
  }

  /** Takes those instances out of use, and returns the ones to destroy, oldest first. */
  purge(originals: readonly Binding[]): Holding[] {
    const made = this.#made.splice(0).filter(({ state }) => state !== "vacated");
    for (const holding of made) {
      if (holding.open === undefined) evict(holding.key!);
      vacate(holding);
    }
    // A creation under way finds its place gone, and destroys its own result.
    for (const binding of this.#suspectsIn(this.#locator)) {
      if (binding.owner === this.#locator && !binding.ready) evict(binding);
    }
    for (const original of originals) this.sources.add(original);
    this.#isOver = true;
    return made.filter(({ kept }) => kept);
  }

  /** Through providers and proxies too, as a constructor may have used one and kept the result. */
  #suspectsIn(locator: Locator): Set<Binding> {
    const [generation, known] = this.#suspects.get(locator) ?? [];
    if (generation === locator.generation) return known!;
    const isSource = (binding: Binding): boolean =>
      this.sources.has(binding) ||
      isLocator(binding) && lineage(binding.owner).includes(this.#locator);
    const suspects = consumersOf(locator, isSource, mayCarryFake);
    this.#suspects.set(locator, [locator.generation, suspects]);
    return suspects;
  }
}
