// Times one library on one scenario, on any runtime, and prints its nanoseconds per operation.
// Arguments: library, scenario, milliseconds to measure for.

import process from "node:process";
import { measure } from "mitata";
import { prepareBatch } from "../batch.ts";
import { entrants } from "../catalog.ts";
import { findNamed } from "../named.ts";
import { scenarios } from "../scenarios.ts";

async function medianNanoseconds(batch: () => void, milliseconds: number): Promise<number> {
  // With no warm-up of its own, mitata adds no batching of its own: all libraries get the same.
  const options = { min_cpu_time: milliseconds * 1e6, warmup_samples: 0, gc: false };
  return (await measure(batch, options)).p50;
}

const [libraryName, scenarioName, duration] = process.argv.slice(2);
const scenario = findNamed(scenarios, scenarioName);
const { library } = await findNamed(entrants, libraryName).load();
const batch = prepareBatch(scenario, library);

// The first pass lets the compiler settle.
await medianNanoseconds(batch, Number(duration));
console.log(await medianNanoseconds(batch, Number(duration)) / scenario.batchSize);
