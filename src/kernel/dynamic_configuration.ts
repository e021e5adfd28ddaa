import { Changes, type TwoPhaseResource } from "../declare/changes.ts";
import { draftOf } from "../declare/draft.ts";
import type { Contract, Fitting, Literal } from "../model/contract.ts";
import type { Dependency } from "../model/dependency.ts";
import type {
  ActiveDescriptor,
  Descriptor,
  ListedDescriptor,
  UnlistedDescriptor,
} from "../model/descriptor.ts";
import type { Filter } from "../model/filter.ts";
import { descriptorOf } from "./active_descriptor.ts";
import { checkArguments } from "./analysed.ts";
import { finish } from "./bind.ts";
import { commit, commitFailed } from "./commit.ts";
import type { Locator } from "./locator.ts";

/**
 * One change to a locator, which applies whole or not at all. It can be committed once.
 *
 * @example
 * ```ts
 * import { contract, createLocator } from "@locus/di";
 * import { assertEquals } from "@std/assert";
 *
 * const Theme = contract<string>("Theme");
 * const locator = createLocator([(b) => b.bindConstant("light").to(Theme)]);
 *
 * const change = locator.createDynamicConfiguration();
 * change.addUnbindFilter(Theme);
 * change.bind({ constant: "dark", contracts: [Theme] });
 * assertEquals(locator.get(Theme), "light");
 * change.commit();
 * assertEquals(locator.get(Theme), "dark");
 * ```
 */
export interface DynamicConfiguration {
  /** Adds a binding, from a copy of the descriptor. No lookup sees it before the commit. */
  bind<
    const Contracts extends readonly Contract[] = [],
    const List extends readonly Dependency[] = [],
    const T extends Fitting<Contracts> & Literal = Fitting<Contracts> & Literal,
  >(descriptor: ListedDescriptor<Contracts, List, T>): ActiveDescriptor;
  /** The same, for a class that lists its own arguments; the commit checks those. */
  bind<const Contracts extends readonly Contract[] = []>(
    descriptor: UnlistedDescriptor<Contracts>,
  ): ActiveDescriptor;
  /** Removes this locator's earlier bindings that match, and destroys their singletons. */
  addUnbindFilter(filter: Filter): void;
  /** Fails the commit with `DUPLICATE` if a filter matches a binding that is already visible. */
  addIdempotentFilter(...filters: Filter[]): void;
  /** Has resources take part in the commit, in this order. */
  registerTwoPhaseResources(...resources: TwoPhaseResource[]): void;
  /** Applies all of it, or throws and changes nothing. */
  commit(): void;
}

export function createConfiguration(locator: Locator): DynamicConfiguration {
  const changes = new Changes(locator);
  return {
    bind(descriptor: object): ActiveDescriptor {
      const binding = finish(draftOf(changes.open(), descriptor as Descriptor));
      return descriptorOf(changes.append(checkArguments(binding, changes.first)));
    },
    addUnbindFilter: (filter) => changes.addUnbindFilter(filter),
    addIdempotentFilter: (...filters) => changes.addIdempotentFilter(filters),
    registerTwoPhaseResources: (...resources) => changes.addResources(resources),
    commit(): void {
      changes.open().spent = true;
      try {
        commit(locator, changes);
      } catch (error) {
        throw commitFailed(locator, changes, error);
      }
    },
  };
}
