import { descriptorOf } from "../kernel/active_descriptor.ts";
import type { Binding } from "../kernel/binding.ts";
import { withDefault } from "../kernel/extension/default_unqualified.ts";
import type { Locator } from "../kernel/locator.ts";
import { allChosen, fits, isVisible, lineage } from "../kernel/narrowing.ts";
import { candidatesIn } from "../kernel/registry.ts";
import { carries, describeQualifier } from "../model/qualifier.ts";
import { describe, type Query } from "../model/query.ts";
import type { Candidate, Mention, Verdict } from "./explanation.ts";
import type { Edge } from "./vertex.ts";

type Ruling = readonly [verdict: Verdict, reason: string];

/** Says what has become of each binding of a contract, given those that a lookup has chosen. */
export function judge(locator: Locator, query: Query, answer: readonly Edge[]): Candidate[] {
  const chosen = new Set(
    answer.map(({ to }) => to.binding).filter(({ serviceId }) => serviceId > 0),
  );
  const site = answer[0]?.site;
  const allowed = new Set(allChosen(locator, query, site));
  const criteria = site?.provided ? query : withDefault(locator, query);
  const { quantity } = query;
  const key = typeof quantity === "object" ? quantity : undefined;
  /** Whether two want the same place: the only one, or that of one value in a map. */
  const compete = (a: Binding, b: Binding): boolean =>
    quantity !== "all" &&
    (key === undefined ||
      a.qualifiers.some((each) => each.type === key && carries(b.qualifiers, each)));

  const loss = (binding: Binding): Ruling => {
    const { contract } = query;
    const offer = describe({ contract, name: binding.name, qualifiers: binding.qualifiers });
    if (!fits(binding, query)) return ["selector", `it is ${offer}`];
    if (key && !carries(binding.qualifiers, key)) {
      return ["selector", `it has no ${describeQualifier(key)}`];
    }
    if (!isVisible(binding, locator)) return ["local", `it is local to ${binding.owner.title}`];
    if (!fits(binding, criteria)) {
      return ["withheld", `it is ${offer}, which DefaultUnqualified skips`];
    }
    const winner = allowed.has(binding)
      ? [...chosen].find((each) => compete(each, binding))
      : undefined;
    return winner ? lossTo(winner, binding) : ["withheld", "a validator hides it"];
  };
  const win = (binding: Binding): Ruling => {
    if (quantity === "all") return ["chosen", "it matches"];
    const rival = [...allowed].find((each) => !chosen.has(each) && compete(binding, each));
    return ["chosen", rival ? winOver(binding, rival) : "no other competes"];
  };
  const others = lineage(locator)
    .flatMap((at) => candidatesIn(at, query.contract, undefined))
    .filter((binding) => !chosen.has(binding))
    .sort((a, b) => b.rank - a.rank);
  return [...chosen, ...others].map((binding) => {
    const [verdict, reason] = chosen.has(binding) ? win(binding) : loss(binding);
    return mention(binding, { verdict, reason });
  });
}

export function mention<T extends object>(binding: Binding, facts: T): Mention & T {
  const shown = { label: binding.label, locator: binding.owner.name, ...facts };
  return Object.defineProperty(shown, "descriptor", { value: descriptorOf(binding) }) as
    & Mention
    & T;
}

function lossTo({ rank, owner, label }: Binding, loser: Binding): Ruling {
  if (rank > loser.rank) {
    return ["rank", `its rank, ${loser.rank}, is below the ${rank} of ${label}`];
  }
  return owner !== loser.owner
    ? ["distance", `${label} has the same rank, and is in a nearer locator`]
    : ["order", `${label} has the same rank, and was bound first`];
}

function winOver({ rank, owner }: Binding, rival: Binding): string {
  if (rank > rival.rank) return `it has the highest rank, ${rank}`;
  return `of those with rank ${rank}, it ${
    owner !== rival.owner ? "is in the nearest locator" : "was bound first"
  }`;
}
