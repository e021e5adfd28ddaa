// Runs the loop that its argument names, and prints the most that the heap was seen to grow, in bytes.

import process from "node:process";
import { liveBytes, nextTask } from "../probes/heap.ts";
import { loops } from "./loops.ts";

/** Enough to compile the code, and to fill each bounded cache. */
const WARM_UP = 20_000;
const READINGS = 4;
/** A server yields now and then, and only then does a `WeakRef` let go of its target. */
const ROUNDS_A_TASK = 1000;
/** V8 sizes a `WeakMap` for the dead keys of its longest gap between collections, so that is fixed. */
const ROUNDS_A_COLLECTION = 5000;

const { rounds, prepare } = loops.find(({ name }) => name === process.argv[2])!;
const round = prepare();
let done = 0;

async function run(count: number): Promise<number> {
  for (const end = done + count; done < end; done++) {
    const result = round(done);
    if (result instanceof Promise) await result;
    if (done % ROUNDS_A_TASK === 0) await nextTask();
    if (done % ROUNDS_A_COLLECTION === 0) await liveBytes();
  }
  return await liveBytes();
}

const before = await run(WARM_UP);
let most = -Infinity;
for (let reading = 0; reading < READINGS; reading++) {
  most = Math.max(most, await run(rounds / READINGS));
}
// One more, so that the loop's locator was still in use at the last reading.
await round(done);
console.log(String(most - before));
