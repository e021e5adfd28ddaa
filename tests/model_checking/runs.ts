/** Runs a property over random programs: a few with a fixed seed, or as the environment says. */
import { LocusError } from "@locus/di";
import { assertEquals, assertGreater } from "@std/assert";
import fc from "fast-check";
import process from "node:process";
import { Planted } from "./ledger.ts";
import { World } from "./world.ts";

const SEED = 1;

function integerFrom(name) {
  const text = process.env[name];
  if (text && !/^-?\d+$/.test(text)) throw new Error(`${name} is "${text}": give a whole number`);
  return text ? Number(text) : undefined;
}

/** Collects what Locus logs. An unhandled rejection fails the test by itself, on every runtime. */
async function watching(world, work) {
  const strays = [];
  const { error } = console;
  console.error = (logged) => {
    world.ledger.reported(logged);
    if (!(logged instanceof Planted || logged instanceof LocusError)) strays.push(logged.stack);
  };
  try {
    await work();
  } finally {
    // So that a run that failed half-way leaves nothing to be blamed on the next.
    world.calm = true;
    await world.settle().catch(() => {});
    console.error = error;
  }
  assertEquals(strays, []);
}

/** Has `play` run each program in a new world. */
export function checkPrograms(programs, options, play) {
  return checkRuns(
    options,
    (counts) =>
      fc.asyncProperty(programs, fc.scheduler(), (program, scheduler) => {
        const world = new World(scheduler, counts);
        return watching(world, async () => {
          world.start(program);
          await play(world, program, scheduler);
          await world.end();
        }).catch((cause) => {
          throw new Error(`${world.trace}\n${cause.message}`, { cause });
        });
      }),
  );
}

/**
 * Checks a property that counts what it meets. `expected` lists what the runs must meet, on average
 * in one run of twenty at least, so that the programs cannot decay into ones that test nothing.
 */
export async function checkRuns({ runs, expected }, propertyFor) {
  const seed = integerFrom("LOCUS_MODEL_SEED") ?? SEED;
  const numRuns = integerFrom("LOCUS_MODEL_RUNS") ?? runs;
  const path = process.env.LOCUS_MODEL_PATH || undefined;
  const counts = {};
  const property = propertyFor(counts);
  const replay = path && { path, numRuns: 1, endOnFailure: true };
  // Most of the time would go on the stacks of errors that are expected. A replay has them.
  const { stackTraceLimit } = Error;
  if (!replay) Error.stackTraceLimit = 0;
  const result = await fc.check(property, { seed, numRuns, unbiased: true, ...replay })
    .finally(() => Error.stackTraceLimit = stackTraceLimit);
  if (result.failed) {
    const again = `LOCUS_MODEL_SEED=${seed} LOCUS_MODEL_PATH=${result.counterexamplePath}`;
    const { message, cause } = result.errorInstance;
    throw new Error(`Run ${result.numRuns} failed. Replay it with ${again}\n${message}`, { cause });
  }
  if (path || numRuns < runs) return;
  for (const what of expected) {
    assertGreater(counts[what] ?? 0, numRuns / 20, `too few of ${what}: ${JSON.stringify(counts)}`);
  }
}
