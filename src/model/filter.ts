import { checkFunction, checkKeys, checkName } from "./checks.ts";
import { checkContract, type Contract, isContract } from "./contract.ts";
import type { ActiveDescriptor } from "./descriptor.ts";
import { BRAND, NONE, refuseDependency } from "./form.ts";
import type { Qualifier, QualifierType } from "./qualifier.ts";
import { checkWanted, type Criteria } from "./query.ts";

/** Conditions on a binding, all of which must hold. `{}` matches every binding. */
export interface FilterOptions<T = unknown> {
  /** It advertises this contract. */
  readonly contract?: Contract<T>;
  /** It has this name. */
  readonly name?: string;
  /** It has all of these qualifiers. */
  readonly qualifiers?: readonly (Qualifier | QualifierType)[];
  /** This returns true for it. */
  readonly matches?: (descriptor: ActiveDescriptor) => boolean;
  /** For the type checker only: a qualifier has a name, but is no filter. */
  readonly type?: never;
  /** For the type checker only, likewise. */
  readonly of?: never;
}

/** Picks bindings. A function is always a contract, so a predicate goes in `matches`. */
export type Filter<T = unknown> = Contract<T> | FilterOptions<T>;

export function toCriteria(filter: Filter): Criteria {
  if (isContract(filter)) return { contract: filter, name: undefined, qualifiers: NONE };
  if (typeof filter !== "object" || !filter || BRAND in filter || Array.isArray(filter)) {
    refuseDependency(
      "The filter",
      filter,
      "a contract, or { contract, name, qualifiers, matches }",
    );
  }
  // A misspelt key would leave a filter that matches, and perhaps unbinds, everything.
  checkKeys("A filter", filter, "contract name qualifiers matches");
  const { contract, name, qualifiers = NONE, matches } = filter;
  return {
    contract: "contract" in filter ? checkContract(contract, "The filter's contract") : undefined,
    name: name === undefined ? name : checkName(name),
    qualifiers: checkWanted(qualifiers),
    matches: matches === undefined ? matches : checkFunction("The filter's matches", matches),
  };
}
