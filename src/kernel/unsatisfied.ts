import { labelOf } from "../declare/draft.ts";
import { type Contract, nameOf } from "../model/contract.ts";
import type { Dependency } from "../model/dependency.ts";
import { describe, type Query } from "../model/query.ts";
import { binderOf } from "../model/system.ts";
import { type Binding, queryOf } from "./binding.ts";
import { Fault } from "./fault.ts";
import type { Locator } from "./locator.ts";
import { best, fits, isVisible, lineage } from "./narrowing.ts";
import { allIn, compareBindings } from "./registry.ts";
import { describeSite, type Site } from "./site.ts";

const MAX_NEAR_MISSES = 3;

/** A dependency that nothing matches, and where it was to go. */
export type Lack = [dependency: Dependency, site?: Site];

/** Seeking near misses reads every binding, so a caller with very many faults may do without. */
export function unsatisfied(owner: Locator, missing: readonly Lack[], seeks = true): Fault {
  const lacks = missing.map(([dependency, site]) => {
    const query = queryOf(dependency)!;
    const needer = site && describeSite(site) + (site.provided ? ", through a provider" : "");
    return { query, name: describe(query), needer };
  });
  const lastOf = new Map(lacks.map((lack) => [lack.name, lack]));
  const wanted = [...lastOf.keys()];
  return new Fault("UNSATISFIED", (_path, asker) => [
    `Nothing provides ${wanted.join(", nor ")}`,
    ...new Set(lacks.flatMap((lack) => {
      const { query, name, needer } = lack;
      const misses = seeks && lastOf.get(name) === lack ? nearMisses(query, owner, asker) : [];
      return [
        ...needer ? [`Needed by: ${needer}${wanted.length > 1 ? ` (${name})` : ""}`] : [],
        ...misses.slice(0, MAX_NEAR_MISSES).map((miss) => `Near miss: ${miss}`),
      ];
    })),
    fixFor([...lastOf.values()].map(({ query }) => query), owner),
  ], [wanted[0]]);
}

function fixFor(queries: readonly Query[], { name }: Locator): string {
  const where = `in locator ${JSON.stringify(name)}`;
  const binders = queries.map(({ contract, name, qualifiers }) =>
    name === undefined && qualifiers.length === 0 ? binderOf(contract) : undefined
  );
  const installs = [...new Set(binders)].filter(Boolean).map((each) =>
    `install the binder ${each}`
  );
  if (!binders.includes(undefined)) return `${installs.join(", and ")} ${where}`;
  const what = installs.length > 0 ? "the rest" : queries.length > 1 ? "them" : "it";
  return [...installs, `bind ${what} ${where}, or ask with optional()`].join("; ");
}

function nearMisses(query: Query, owner: Locator, asker: Locator): string[] {
  const { contract, name = "" } = query;
  const misses: [likeness: number, text: string][] = [];
  const note = (likeness: number, binding: Binding, offered: Contract, remark: string): void => {
    const { name, qualifiers } = binding;
    const offer = describe({ contract: offered, name, qualifiers });
    const label = labelOf(binding) === nameOf(offered) ? "" : ` (${labelOf(binding)})`;
    misses.push([likeness, offer + label + remark]);
  };
  const where = (binding: Binding): string => `locator ${JSON.stringify(binding.owner.name)}`;

  const below = lineage(asker).includes(owner) && best(asker, contract, query);
  if (below && !lineage(owner).includes(below.owner)) {
    note(3, below, contract, ` is in ${where(below)}, which its ancestors cannot see into`);
  }
  const isNamesake = (other: Contract): boolean => other.name === contract.name;
  const isNear = ({ contracts, source }: Binding): boolean =>
    source === contract || contracts.some(isNamesake);
  const near = lineage(owner).flatMap((at) => allIn(at).filter(isNear).sort(compareBindings));
  for (const binding of near) {
    const { contracts } = binding;
    const namesake = contracts.find(isNamesake);
    if (!contracts.includes(contract)) {
      if (binding.source === contract) {
        note(2, binding, contracts[0], " does not advertise its class");
      } else if (namesake) {
        note(2, binding, namesake, " is a different contract with the same name");
      }
    } else if (isVisible(binding, owner)) {
      const remark = fits(binding, query) ? " is withheld by an extension" : "";
      note(likeness(name, binding.name ?? ""), binding, contract, remark);
    } else if (fits(binding, query)) {
      note(3, binding, contract, ` is local to ${where(binding)}`);
    }
  }
  return misses.sort((a, b) => b[0] - a[0]).map(([, text]) => text);
}

/** From 0 to 1: the share of two names that is the same at their starts and ends. */
function likeness(a: string, b: string): number {
  const shorter = Math.min(a.length, b.length);
  let head = 0;
  let tail = 0;
  while (head < shorter && a[head] === b[head]) head++;
  while (head + tail < shorter && a.at(~tail) === b.at(~tail)) tail++;
  return (head + tail) / Math.max(a.length, b.length, 1);
}
