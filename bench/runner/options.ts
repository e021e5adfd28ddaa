import { parseArgs } from "node:util";
import { type Entrant, entrants } from "../catalog.ts";
import { findNamed } from "../named.ts";
import { type Overhead, overheads } from "../overheads.ts";
import { type Scenario, scenarios } from "../scenarios.ts";
import { type Runtime, runtimes } from "./runtimes.ts";

/** What to measure, and for how long. */
export interface Options {
  readonly runtimes: readonly Runtime[];
  readonly scenarios: readonly Scenario[];
  readonly overheads: readonly Overhead[];
  readonly entrants: readonly Entrant[];
  readonly rounds: number;
  readonly milliseconds: number;
  readonly help: boolean;
}

const DEFAULT_ROUNDS = "5";
const DEFAULT_MILLISECONDS = "150";

function names(items: readonly { readonly name: string }[]): string {
  return items.map((item) => item.name).join(", ");
}

/** The text of `--help`. */
export const USAGE = `Usage: npm run bench -- [options]

  --runtime NAMES   ${names(runtimes)}
  --scenario NAMES  ${names(scenarios)};
                    of Locus alone: ${names(overheads)}
  --library NAMES   ${names(entrants)}
  --rounds N        processes for each figure, interleaved (default ${DEFAULT_ROUNDS})
  --time MS         how long each process warms up, then measures (default ${DEFAULT_MILLISECONDS})

NAMES are separated by commas; the default is all of them.`;

function select<Item extends { readonly name: string }>(
  items: readonly Item[],
  filters: string[] | undefined,
): readonly Item[] {
  const chosen = filters?.flatMap((filter) => filter.split(",")).map((n) => findNamed(items, n));
  return chosen ? items.filter((item) => chosen.includes(item)) : items;
}

function positiveInteger(option: string, text: string): number {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new Error(`Cannot use "${text}" for --${option}: give a whole number above 0`);
}

/** Reads the command line. Throws on an unknown option, name or number. */
export function parseOptions(args: string[]): Options {
  const { values } = parseArgs({
    args,
    options: {
      runtime: { type: "string", multiple: true },
      scenario: { type: "string", multiple: true },
      library: { type: "string", multiple: true },
      rounds: { type: "string", default: DEFAULT_ROUNDS },
      time: { type: "string", default: DEFAULT_MILLISECONDS },
      help: { type: "boolean", default: false },
    },
  });
  const chosen = select<Scenario | Overhead>([...scenarios, ...overheads], values.scenario);
  return {
    runtimes: select(runtimes, values.runtime),
    scenarios: scenarios.filter((each) => chosen.includes(each)),
    overheads: overheads.filter((each) => chosen.includes(each)),
    entrants: select(entrants, values.library),
    rounds: positiveInteger("rounds", values.rounds),
    milliseconds: positiveInteger("time", values.time),
    help: values.help,
  };
}
