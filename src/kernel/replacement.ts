import type { Changes } from "../declare/changes.ts";
import type { Contract } from "../model/contract.ts";
import { invalid } from "../model/errors.ts";
import { sameQualifiers } from "../model/qualifier.ts";
import { describe } from "../model/query.ts";
import type { Binding } from "./binding.ts";
import { candidatesIn, compareBindings, type Entry } from "./registry.ts";
import { findAgain } from "./table.ts";

/** A contract that a commit takes from a binding, or without one the whole binding; newest first. */
export interface Cut {
  readonly binding: Binding;
  readonly contract: Contract | undefined;
  readonly earlier: Cut | undefined;
}

/** The contracts that replacements have taken from each binding that had others too. */
export const withdrawn: WeakMap<Binding, readonly Contract[]> = new WeakMap();

/** Whether `binding` is, or once was, what gives a contract in the place of `original`. */
export function standsFor(binding: Binding, original: Binding, contract: Contract): boolean {
  return binding.owner === original.owner && binding.order === original.order &&
    (binding.offers(contract) || withdrawn.get(binding)?.includes(contract) === true);
}

/**
 * Adds to `cuts` what the replacements of a commit take from other bindings, and gives each
 * the rank and place of the best that it replaces. Nothing that is bound changes yet.
 */
export function planReplacements(
  changes: Changes<Binding>,
  cuts: Cut | undefined,
): Cut | undefined {
  for (let call = 1; call <= changes.replacements; call++) {
    // The bindings of one call all replace the originals; only a later call replaces them.
    const before = cuts;
    for (let binding = changes.first; binding !== undefined; binding = binding.next) {
      if (binding.replacement === call) cuts = replace(changes, binding, before, cuts);
    }
  }
  return cuts;
}

/** What a commit replaces, if all that it does is swap the only binding of one contract. */
export function loneOriginal(changes: Changes<Binding>): Binding | undefined {
  const binding = changes.first;
  if (changes.replacements !== 1 || binding === undefined || binding.next !== undefined) return;
  if (changes.unbinds ?? changes.idempotent ?? changes.resources) return;
  if (binding.replacement === 0 || !isSimple(binding)) return;
  const original = findAgain<Entry>(binding.owner, binding.contracts[0])?.only;
  return original !== undefined && isSimple(original) ? original : undefined;
}

function isSimple({ contracts, name, qualifiers }: Binding): boolean {
  return contracts.length === 1 && name === undefined && qualifiers.length === 0;
}

function replace(
  changes: Changes<Binding>,
  binding: Binding,
  before: Cut | undefined,
  cuts: Cut | undefined,
): Cut {
  const start = cuts;
  for (let i = 0; i < binding.contracts.length; i++) {
    const contract = binding.contracts[i];
    const bound = candidatesIn(binding.owner, contract, binding.name);
    for (let j = 0; j < bound.length; j++) {
      if (givesWay(bound[j], binding, contract, before)) {
        cuts = { binding: bound[j], contract, earlier: cuts };
      }
    }
    for (let other = changes.first; other !== undefined; other = other.next) {
      if (other.replacement < binding.replacement && givesWay(other, binding, contract, before)) {
        cuts = { binding: other, contract, earlier: cuts };
      }
    }
  }
  if (cuts === undefined || cuts === start) refuse(binding);
  let model = cuts.binding;
  for (let cut = cuts.earlier; cut !== start; cut = cut!.earlier) {
    if (compareBindings(cut!.binding, model) < 0) model = cut!.binding;
  }
  binding.rank ??= model.rank;
  binding.order = model.order;
  return cuts;
}

function givesWay(other: Binding, to: Binding, contract: Contract, cuts: Cut | undefined): boolean {
  if (other.name !== to.name || !other.offers(contract)) return false;
  for (let cut = cuts; cut !== undefined; cut = cut.earlier) {
    if (cut.binding === other && (cut.contract ?? contract) === contract) return false;
  }
  return sameQualifiers(other.qualifiers, to.qualifiers);
}

function refuse({ label, owner, contracts, name, qualifiers }: Binding): never {
  const offers = contracts.map((contract) => describe({ contract, name, qualifiers }));
  return invalid(
    `${label} replaces nothing: ${owner.title} has no binding of its own for ${
      offers.join(" or ")
    }`,
    "match the contract, name and qualifiers of the original, or bind it without replace()",
  );
}
