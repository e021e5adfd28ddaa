import type { DynamicConfiguration } from "../kernel/dynamic_configuration.ts";
import type { ServiceLocator } from "../kernel/service_locator.ts";
import { guarded } from "../kernel/surface.ts";
import type { Contract } from "../model/contract.ts";
import type { ActiveDescriptor } from "../model/descriptor.ts";
import { LocusError } from "../model/errors.ts";
import { isBound } from "./checks.ts";
import { mirrorOf, resolverDescriptor } from "./mirror.ts";
import { steers } from "./steering.ts";

/** What became of one original. */
interface Entry {
  /** None if it was refused, or has no contract left. One that is unbound by hand stays so. */
  readonly mirror: ActiveDescriptor | undefined;
  /** The original's rank when that was last copied. */
  rank: number;
}

/** The bindings that one bridge has in the locator that it leads into. */
export class Mirrors {
  readonly #into: ServiceLocator;
  readonly #from: ServiceLocator;
  readonly #entries = new Map<ActiveDescriptor, Entry>();
  #resolver: ActiveDescriptor | undefined;
  #isClosed = false;

  constructor(into: ServiceLocator, from: ServiceLocator) {
    this.#into = into;
    this.#from = from;
  }

  /** Mirrors these, which are in the source's order: all of them, or none. */
  open(originals: readonly ActiveDescriptor[]): void {
    this.#commit(this.#into.createDynamicConfiguration(), originals, []);
  }

  /** Brings the mirrors into line with what the source has now. */
  follow(originals: readonly ActiveDescriptor[]): void {
    const wanted = new Set(originals);
    const gone = [...this.#entries.keys()].filter((original) => !wanted.has(original));
    this.#copyRanks(originals);
    const due = this.#due(originals);
    if (due.length + gone.length === 0 || this.#isAccepted(due, gone)) return;
    // The source's commit stands, so a binding that is refused must not hold up the others.
    for (const original of gone) this.#tryAlone([], [original]);
    for (const original of due) this.#tryAlone([original], []);
  }

  /** Unbinds all that the bridge has bound: all of it, or none. */
  close(): void {
    const change = this.#into.createDynamicConfiguration();
    change.addUnbindFilter({ matches: (each) => each === this.#resolver });
    this.#commit(change, [], [...this.#entries.keys()]);
    this.#isClosed = true;
  }

  #copyRanks(originals: readonly ActiveDescriptor[]): void {
    for (const original of originals) {
      const entry = this.#entries.get(original);
      if (entry && entry.rank !== original.rank) {
        entry.mirror?.setRanking(entry.rank = original.rank);
      }
    }
  }

  /**
   * Those that are new or have lost a contract. Also those whose mirror would come too early: at
   * equal rank the first bound wins, so it has to be bound again after its rival.
   */
  #due(originals: readonly ActiveDescriptor[]): ActiveDescriptor[] {
    // By contract and by name: the last mirror so far that a lookup of it would find.
    const latest = new Map<Contract | string, { rank: number; place: number }>();
    return originals.filter((original) => {
      const { rank, name } = original;
      const entry = this.#entries.get(original);
      const mirror = entry?.mirror;
      if (entry && !(mirror && isBound(mirror))) return false;
      const { contracts } = mirror ?? original;
      const keys = name === undefined ? contracts : [...contracts, name];
      const isDue = mirror === undefined ||
        contracts.some((contract) => !original.contracts.includes(contract)) ||
        keys.map((key) => latest.get(key))
          .some((rival) => rival?.rank === rank && rival.place > mirror.serviceId);
      for (const key of keys) latest.set(key, { rank, place: isDue ? Infinity : mirror.serviceId });
      return isDue;
    });
  }

  #isAccepted(due: readonly ActiveDescriptor[], gone: readonly ActiveDescriptor[]): boolean {
    try {
      this.#commit(this.#into.createDynamicConfiguration(), due, gone);
      return true;
    } catch (error) {
      if (isRefusal(error)) return false;
      throw error;
    }
  }

  #tryAlone(due: readonly ActiveDescriptor[], gone: readonly ActiveDescriptor[]): void {
    guarded(this.#into, () => {
      try {
        this.#commit(this.#into.createDynamicConfiguration(), due, gone);
      } catch (error) {
        const [added] = due;
        if (added && isRefusal(error) && !this.#entries.has(added)) {
          this.#entries.set(added, { mirror: undefined, rank: added.rank });
        }
        throw error;
      }
    });
  }

  #commit(
    change: DynamicConfiguration,
    due: readonly ActiveDescriptor[],
    gone: readonly ActiveDescriptor[],
  ): void {
    // A listener may have ended the bridge between two steps of `follow`.
    if (this.#isClosed) return;
    const old = new Set([...due, ...gone].map((original) => this.#entries.get(original)?.mirror));
    old.delete(undefined);
    if (old.size > 0) change.addUnbindFilter({ matches: (each) => old.has(each) });
    // A broad unbind filter may have taken the last one along.
    const resolver = due.length > 0 && !(this.#resolver && isBound(this.#resolver))
      ? bind(change, resolverDescriptor())
      : this.#resolver;
    const added = due.map((original) => ({
      mirror: this.#bind(change, original),
      rank: original.rank,
    }));
    // Noted before the listeners run, as one of them may end the bridge.
    change.registerTwoPhaseResources({
      prepare: () => {
        this.#resolver = resolver;
        for (const original of gone) this.#entries.delete(original);
        due.forEach((original, i) => this.#entries.set(original, added[i]));
      },
    });
    change.commit();
  }

  #bind(change: DynamicConfiguration, original: ActiveDescriptor): ActiveDescriptor | undefined {
    // What was done to the last mirror in its own locator is kept.
    const last = this.#entries.get(original)?.mirror ?? original;
    const contracts = last.contracts.filter((each) =>
      original.contracts.includes(each) && !steers(each)
    );
    if (contracts.length === 0) return undefined;
    return bind(change, mirrorOf({ from: this.#from, original }, contracts, last.rank));
  }
}

function bind(change: DynamicConfiguration, descriptor: object): ActiveDescriptor {
  return change.bind(descriptor as { constant: unknown });
}

function isRefusal(error: unknown): boolean {
  return error instanceof LocusError && error.code === "REJECTED";
}
