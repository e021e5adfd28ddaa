import type { ActiveDescriptor } from "../model/descriptor.ts";
import { oneLine } from "../model/display.ts";
import type { Via } from "./graph_data.ts";

/** Why a lookup gives what it does. `String()` of it is a text for people, and its JSON holds no bound value. */
export interface Explanation {
  /** What was asked for, such as `Url named "smtp"`. */
  readonly request: string;
  /** The name of the locator that was asked. */
  readonly locator: string;
  /** Each binding of the contract in that locator and its ancestors: the chosen, then the others. */
  readonly candidates: readonly Candidate[];
  /** Who is given what was chosen or, if nothing was, who lacks it. */
  readonly dependents: readonly Dependent[];
  /** The messages of the problems that the lookup would meet. */
  readonly problems: readonly string[];
}

/** A binding in an {@linkcode Explanation}. */
export interface Mention {
  /** What messages call it. */
  readonly label: string;
  /** The name of the locator that owns it. */
  readonly locator: string;
  /** Its descriptor. It is not enumerable, so that logging shows no constant. */
  readonly descriptor: ActiveDescriptor;
}

/**
 * What became of a candidate. It was chosen; lost to a higher `"rank"`, a nearer locator
 * (`"distance"`) or an earlier binding (`"order"`); lacks the name or qualifiers asked for
 * (`"selector"`); is `"local"` to an ancestor; or was `"withheld"` by an extension.
 */
export type Verdict = "chosen" | "rank" | "distance" | "order" | "selector" | "local" | "withheld";

/** A binding of the contract that was asked for. */
export interface Candidate extends Mention {
  /** What became of it. */
  readonly verdict: Verdict;
  /** The same in words, with the facts. */
  readonly reason: string;
}

/** A service that is given the one in question. */
export interface Dependent extends Mention {
  /** Where that goes, such as `argument 2` or `field "mailer"`. */
  readonly site: string;
  /** How it gets it. */
  readonly via: Via;
}

export function describeExplanation(explanation: Explanation): string {
  const { request, locator, candidates, dependents, problems } = explanation;
  const nameOf = (mention: Mention): string =>
    mention.label + (mention.locator === locator ? "" : ` in ${JSON.stringify(mention.locator)}`);
  const section = (heading: string, lines: readonly string[]): string[] =>
    lines.length === 0 ? [] : [`${heading}:`, ...lines.map((line) => `  ${line}`)];
  const having = (isChosen: boolean): string[] =>
    candidates.filter(({ verdict }) => (verdict === "chosen") === isChosen)
      .map((candidate) => `${nameOf(candidate)}: ${candidate.reason}`);
  const uses = dependents.map((each) =>
    `${nameOf(each)}, ${each.site}${each.via === "direct" ? "" : `, through a ${each.via}`}`
  );
  const chosen = having(true);
  return [
    `${request} in locator ${JSON.stringify(locator)}`,
    ...section("Chosen", chosen.length > 0 ? chosen : ["no binding"]),
    ...section("Passed over", having(false)),
    ...section("Needed by", uses.length > 0 ? uses : ["no service"]),
    ...section("Problems", problems.flatMap((message) => message.split("\n"))),
  ].map(oneLine).join("\n");
}
