import { checkFunction } from "../model/checks.ts";
import { type Class, contract, type ContractToken } from "../model/contract.ts";
import type { Dependency } from "../model/dependency.ts";
import { unqualified } from "../model/dependency_forms.ts";
import type { ActiveDescriptor, Factory } from "../model/descriptor.ts";
import { qualifier } from "../model/qualifier.ts";
import type { Entry } from "./entry.ts";
import { originOf } from "./origin.ts";
import { quote } from "./problems.ts";

/** The contract that marks the record of a factory class. */
export const FACTORY = "org.glassfish.hk2.api.Factory";

/**
 * Gives each factory's record a contract of its own, and each product's record that of its factory:
 * the last one before it with its implementation, else the first after it, else one of `bound`.
 */
export function pairFactories(
  entries: readonly Entry[],
  bound: () => readonly ActiveDescriptor[],
): Map<Entry, ContractToken | undefined> {
  const pairs = new Map<Entry, ContractToken | undefined>();
  const nearest = new Map<string, ContractToken>();
  for (const entry of entries.toReversed()) {
    const { type, contracts, implementation } = entry.record;
    if (type !== "class" || !contracts.includes(FACTORY)) continue;
    const own = contract(FACTORY);
    pairs.set(entry, own);
    nearest.set(implementation, own);
  }
  if (
    entries.some(({ record }) => record.type === "provide" && !nearest.has(record.implementation))
  ) {
    for (const descriptor of bound()) {
      const own = originOf(descriptor)?.asFactory;
      if (own && !nearest.has(descriptor.implementation)) {
        nearest.set(descriptor.implementation, own);
      }
    }
  }
  for (const entry of entries) {
    const { type, implementation } = entry.record;
    if (type === "provide") pairs.set(entry, nearest.get(implementation));
    else if (pairs.has(entry)) nearest.set(implementation, pairs.get(entry)!);
  }
  return pairs;
}

/** Excluding what no service carries keeps a default Unqualified from hiding a named factory. */
export function dependencyOn(factory: ContractToken): Dependency {
  return unqualified(factory, qualifier("Nothing"));
}

/**
 * Makes a factory class that stands for one not yet loaded. It takes the real factory as its
 * argument, so the kernel loads that first, and destroys it after the product.
 */
export function standInFor(implementation: string): Class<Factory, [Factory]> {
  return class {
    static readonly name = implementation;

    constructor(readonly factory: Factory) {}

    provide(): unknown {
      checkFunction(`The method provide of ${quote(implementation)}`, this.factory.provide);
      return this.factory.provide();
    }

    dispose(product: unknown): unknown {
      return this.factory.dispose?.(product);
    }
  };
}
