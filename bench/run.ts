// Times every library on every scenario and runtime, each in a process of its own. The tables go to
// standard output and the progress to standard error. `--help` lists the filters.

import { execute } from "./runner/command.ts";
import { installDependencies } from "./runner/install.ts";
import { type Options, parseOptions, USAGE } from "./runner/options.ts";
import {
  formatNanoseconds,
  formatOverheads,
  formatReport,
  type Row,
  type Timing,
} from "./runner/report.ts";
import { describeRuntime, type Runtime } from "./runner/runtimes.ts";

function rowOf(scenario: string, entrants: readonly Timing["entrant"][]): Row {
  return { scenario, timings: entrants.map((entrant) => ({ entrant, rounds: [] })) };
}

/** A round takes the libraries in turn, so that a busy spell on the machine slows them alike. */
async function measureOn(
  runtime: Runtime,
  rows: readonly Row[],
  options: Options,
  scratch: string,
): Promise<void> {
  const launch = await runtime.prepare(scratch);
  for (let round = 1; round <= options.rounds; round++) {
    for (const { scenario, timings } of rows) {
      const figures: string[] = [];
      const order = round % 2 === 1 ? timings : timings.toReversed();
      for (const { entrant, rounds } of order) {
        const args = [entrant.name, scenario, String(options.milliseconds)];
        const output = await execute([runtime.program, ...launch, ...args]);
        const nanoseconds = Number(output);
        if (!(nanoseconds > 0)) {
          throw new Error(`Expected a time from ${entrant.name}: ${output}`);
        }
        rounds.push(nanoseconds);
        figures.push(`${entrant.name} ${formatNanoseconds(nanoseconds)}`);
      }
      const step = `${runtime.name}, round ${round} of ${options.rounds}, ${scenario}`;
      console.error(`${step}: ${figures.join(", ")}`);
    }
  }
}

async function main(): Promise<void> {
  const options = parseOptions(Deno.args);
  if (options.help) return console.log(USAGE);
  await installDependencies();
  const scratch = await Deno.makeTempDir({ prefix: "locus-bench-" });
  try {
    for (const runtime of options.runtimes) {
      const scenarios = options.scenarios.map(({ name }) => rowOf(name, options.entrants));
      const overheads = options.overheads.map(({ name, sides }) => rowOf(name, sides));
      await measureOn(runtime, [...scenarios, ...overheads], options, scratch);
      const title = await describeRuntime(runtime);
      if (scenarios.length > 0) console.log(formatReport(title, scenarios));
      if (overheads.length > 0) console.log(formatOverheads(title, overheads));
    }
  } finally {
    await Deno.remove(scratch, { recursive: true });
  }
}

try {
  await main();
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  Deno.exitCode = 1;
}
