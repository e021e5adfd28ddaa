import { bindingOf } from "../kernel/active_descriptor.ts";
import type { Locator } from "../kernel/locator.ts";
import type { ActiveDescriptor } from "../model/descriptor.ts";
import { invalid } from "../model/errors.ts";
import { NONE } from "../model/form.ts";
import { ensure } from "../model/maps.ts";
import { LEVEL_KEY, placementOf, RunLevel } from "./placement.ts";

/** The services that a locator binds at each level, kept up to date with its commits. */
export class Schedule {
  readonly #locator: Locator;
  #levels = new Map<number, ActiveDescriptor[]>();
  #generation: number | undefined;

  constructor(locator: Locator) {
    this.#locator = locator;
  }

  /** Best first. */
  at(level: number): readonly ActiveDescriptor[] {
    this.refresh();
    return this.#levels.get(level) ?? NONE;
  }

  /** The lowest level above `level` that has a service, or `Infinity`. */
  nextAbove(level: number): number {
    this.refresh();
    let next = Infinity;
    for (const each of this.#levels.keys()) if (each > level && each < next) next = each;
    return next;
  }

  /** Throws `INVALID` if any service's level cannot be read. */
  refresh(): void {
    const { generation, id } = this.#locator;
    if (generation === this.#generation) return;
    const levels = new Map<number, ActiveDescriptor[]>();
    for (const descriptor of this.#locator.getDescriptors({ matches: (d) => d.locatorId === id })) {
      if (descriptor.scope !== RunLevel) {
        refuseStrayLevel(descriptor);
        continue;
      }
      ensure(levels, placementOf(descriptor).level, (): ActiveDescriptor[] => []).push(descriptor);
    }
    this.#levels = levels;
    this.#generation = generation;
  }
}

function refuseStrayLevel(descriptor: ActiveDescriptor): void {
  // A binder may take a decorated class out of the scope, and cannot remove its metadata.
  if (bindingOf(descriptor)!.info?.options?.scope === RunLevel) return;
  if (LEVEL_KEY in descriptor.metadata) {
    invalid(
      `${descriptor.implementation} has a run level, but is ${descriptor.scope.name}`,
      "put it in the scope RunLevel, or remove the level",
    );
  }
}
