import { bindingOf } from "../kernel/active_descriptor.ts";
import type { Binding } from "../kernel/binding.ts";
import { destroy, type Failure, releaseAtClose, track } from "../kernel/estate.ts";
import { type Fault, toError } from "../kernel/fault.ts";
import { Handle } from "../kernel/handle.ts";
import { Holding } from "../kernel/holding.ts";
import type { Locator } from "../kernel/locator.ts";
import { type Opened, openScope } from "../kernel/open_scope.ts";
import { inOrderOfCreation } from "../kernel/retirement.ts";
import { heldIn } from "../kernel/sharing.ts";
import { ignore, within } from "../kernel/steps.ts";
import { giveUp } from "../kernel/waiting.ts";
import type { ActiveDescriptor } from "../model/descriptor.ts";
import { type Cancellation, logAbandoned } from "./cancellation.ts";
import { abandoned, premature, stopping } from "./faults.ts";
import { INITIAL_LEVEL, placementOf, RunLevel } from "./placement.ts";

/**
 * The instances of one locator's run-level services, and the level that each stops on leaving. It
 * lists instances and not bindings, since one that was unbound may still be in use or stopping.
 */
export class Roster {
  readonly open: Opened;
  /** The level reached, or the one being entered. */
  ceiling: number = INITIAL_LEVEL;
  readonly #locator: Locator;
  /** `Infinity` once it has been stopped or abandoned, so that nothing more is built on it. */
  readonly #levels = new WeakMap<Holding, number>();
  /** Those that are starting, running or stopping, each with a promise of its end. */
  readonly #ends = new Map<Holding, Promise<void>>();
  /** Whether the locator knows that its shutdown has to close the scope. */
  #isEnlisted = false;

  constructor(locator: Locator) {
    this.#locator = locator;
    this.open = openScope(locator, RunLevel, undefined);
  }

  /** Lists an instance whose dependencies are ready, or refuses it. */
  admit(descriptor: ActiveDescriptor, validating: boolean | undefined): void {
    const { ceiling } = this;
    const placement = placementOf(descriptor);
    if (placement.level > ceiling && (validating ?? placement.validating)) {
      throw premature(placement.level, ceiling);
    }
    const holding = heldIn(this.open, bindingOf(descriptor)!);
    // A handle has destroyed it under way, and the kernel sees to the result.
    if (holding?.state !== "creating") return;
    let level = Math.min(placement.level, ceiling);
    // One that starts late may be built on a higher level, and must not outlive that.
    for (const part of holding.parts ??= []) {
      level = Math.max(level, this.#levels.get(part) ?? level);
      if (level > ceiling) throw stopping(part.key!);
    }
    this.#levels.set(holding, level);
    this.#ends.set(holding, endOf(holding).then(() => void this.#ends.delete(holding)));
    // With a duty to see to, the scope is closed by a shutdown, before any singleton is destroyed.
    if (!this.#isEnlisted) releaseAtClose(this.open, "busy", () => []);
    this.#isEnlisted = true;
  }

  /** The highest level whose leaving stops anything. */
  highest(): number {
    let highest = INITIAL_LEVEL;
    for (const holding of this.#ends.keys()) {
      highest = Math.max(highest, this.#levels.get(holding)!);
    }
    return highest;
  }

  /**
   * Waits for the instances above the ceiling that others are making or destroying. Then gives
   * those that are left to stop, newest first.
   */
  async due(cancellation: Cancellation): Promise<Holding[]> {
    const above = (): Holding[] =>
      [...this.#ends.keys()].filter((holding) => this.#levels.get(holding)! > this.ceiling);
    for (const holding of above()) if (holding.state === "abandoned") this.#strike(holding);
    const starting = above().filter(({ creation }) => creation !== undefined);
    const outcomes = Promise.all(starting.map(({ creation }) => creation!.outcome.catch(ignore)));
    await cancellation.wait(within(this.#locator.creationTimeout, outcomes));
    for (const holding of starting) if (holding.creation) this.#abandon(holding);
    const left = above();
    if (left.length === 0) return left;
    const running = inOrderOfCreation(this.#locator, left).reverse();
    return [...left.filter((holding) => !isWhole(holding)), ...running];
  }

  /** Destroys an instance, or waits for whoever is doing so. Returns the failures of its hooks. */
  async stop(holding: Holding, cancellation: Cancellation): Promise<Failure[]> {
    const failures: Failure[] = [];
    let isAwaited = true;
    const report = (failure: Failure): unknown =>
      isAwaited ? failures.push(failure) : console.error(failure[1]);
    const stopped = Promise.resolve().then(async () => {
      if (isWhole(holding)) {
        holding.holds = 1;
        // On behalf of a handle, which no shutdown waits for: the stop may be abandoned.
        destroy(new Handle(this.#locator, holding.key!), holding, report);
      }
      const end = this.#ends.get(holding);
      if (end && !await cancellation.wait(end)) logAbandoned(`Stopping ${holding.key!.label}`);
    });
    track(this.open, stopped);
    await stopped;
    isAwaited = false;
    this.#strike(holding);
    return failures;
  }

  /** Gives up the start of a service, if that is under way. A late result is destroyed. */
  abandonStart(binding: Binding): void {
    const holding = heldIn(this.open, binding);
    if (holding?.creation) this.#abandon(holding);
  }

  #abandon(holding: Holding): void {
    logAbandoned(`Starting ${holding.key!.label}`);
    holding.waiting!.catch((fault: Fault) => {
      // Any other code only says again that it was abandoned.
      if (fault.code === "CREATION_FAILED") console.error(toError(fault, this.#locator));
    });
    giveUp(holding, abandoned(holding.key!));
    this.#strike(holding);
  }

  /** Takes an instance off the roster. */
  #strike(holding: Holding): void {
    this.#levels.set(holding, Infinity);
    this.#ends.delete(holding);
  }
}

/** Whether an instance was made, and no one has begun to destroy it. */
function isWhole({ kept, holds }: Holding): boolean {
  return kept !== false && holds > 0;
}

/** Resolves once an instance has been destroyed, by whomever, or its failed start cleaned up. */
function endOf(holding: Holding): Promise<void> {
  return new Promise((resolve) => {
    // The first part is the last to be destroyed.
    const marker = new Holding(undefined, undefined, undefined, false);
    marker.destroyers = [resolve];
    holding.parts!.unshift(marker);
  });
}
