import type { Contract } from "../model/contract.ts";
import { invalid } from "../model/errors.ts";
import { NONE } from "../model/form.ts";
import { sameQualifiers } from "../model/qualifier.ts";
import { describe } from "../model/query.ts";
import type { Binding } from "./binding.ts";
import type { Locator } from "./locator.ts";
import { candidatesIn, compareBindings } from "./registry.ts";

/** The bindings that a commit takes contracts from, with those that each keeps. */
export type Cuts = Map<Binding, readonly Contract[]>;

/**
 * Works out what the replacements among `added` take from other bindings, and gives each the
 * rank and place of the best that it replaces. Nothing that is bound changes yet.
 */
export function planReplacements(locator: Locator, added: readonly Binding[], cuts: Cuts): void {
  const replacements = added.filter((binding) => binding.draft.replacement > 0)
    .sort((a, b) => a.draft.replacement - b.draft.replacement);
  // Bindings of one call all replace the originals, not each other; a later call replaces them.
  let taken: [Binding, Contract][] = [];
  replacements.forEach((binding, index) => {
    const { replacement, rank, name, qualifiers = NONE } = binding.draft;
    let model: Binding | undefined;
    for (const contract of binding.contracts) {
      for (const other of [...candidatesIn(locator, contract, name), ...added]) {
        const { draft } = other;
        if (
          (other.bound || draft.replacement < replacement) && draft.name === name &&
          (cuts.get(other) ?? other.contracts).includes(contract) &&
          sameQualifiers(draft.qualifiers ?? NONE, qualifiers)
        ) {
          taken.push([other, contract]);
          if (model === undefined || compareBindings(other, model) < 0) model = other;
        }
      }
    }
    if (model === undefined) {
      const offers = binding.contracts.map((contract) => describe({ contract, name, qualifiers }));
      invalid(
        `${binding.label} replaces nothing: locator ${JSON.stringify(locator.name)} ` +
          `has no binding of its own for ${offers.join(" or ")}`,
        "match the contract, name and qualifiers of the original, or bind it without replace()",
      );
    }
    binding.rank = rank ?? model.rank;
    binding.order = model.order;
    if (replacements[index + 1]?.draft.replacement === replacement) return;
    for (const [other, contract] of taken) {
      cuts.set(other, (cuts.get(other) ?? other.contracts).filter((kept) => kept !== contract));
    }
    taken = [];
  });
}
