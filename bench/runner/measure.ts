// Times one library on one scenario, on any runtime, and prints its nanoseconds per operation.
// Arguments: library, scenario, milliseconds to measure for. An overhead has a side for a library.

import process from "node:process";
import { measure } from "mitata";
import { prepareBatch } from "../batch.ts";
import { entrants } from "../catalog.ts";
import { findNamed } from "../named.ts";
import { scenarios } from "../scenarios.ts";

async function medianNanoseconds(batch: () => unknown, milliseconds: number): Promise<number> {
  // With no warm-up of its own, mitata adds no batching of its own: all libraries get the same.
  const options = { min_cpu_time: milliseconds * 1e6, warmup_samples: 0, gc: false };
  return (await measure(batch, options)).p50;
}

async function prepare(entry: string, name: string): Promise<[batch: () => unknown, size: number]> {
  const scenario = scenarios.find((each) => each.name === name);
  if (scenario) {
    const { library } = await findNamed(entrants, entry).load();
    return [prepareBatch(scenario, library), scenario.batchSize];
  }
  // On demand, so that a peer's process runs none of Locus's code.
  const { overheads, prepareSide } = await import("../overheads.ts");
  const overhead = findNamed(overheads, name);
  return [await prepareSide(overhead, findNamed(overhead.sides, entry)), overhead.batchSize];
}

const [entry, name, duration] = process.argv.slice(2);
const [batch, size] = await prepare(entry!, name!);

// The first pass lets the compiler settle.
await medianNanoseconds(batch, Number(duration));
console.log(await medianNanoseconds(batch, Number(duration)) / size);
