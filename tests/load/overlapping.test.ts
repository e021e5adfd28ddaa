/**
 * Each wrapper serves 2,500 requests on loopback, of which 2,000 are open at once, while commits
 * replace the pool that they use. The server holds each request until the client releases it, so
 * the overlap does not depend on the machine's speed. Each run prints its figures.
 */
import { assertEquals, assertGreaterOrEqual } from "@std/assert";
import { stub } from "@std/testing/mock";
import { describe, it } from "node:test";
import { until } from "../support/http.ts";
import { drive } from "./fixtures/client.ts";
import { Job, Planned } from "./fixtures/job.ts";
import { SERVERS } from "./fixtures/servers.ts";
import { KINDS, planVisits } from "./fixtures/visits.ts";
import { createWorld, idOf, Pool } from "./fixtures/world.ts";

const REQUESTS = 2500;
const OVERLAP = 2000;
const SEED = 20_250_611;

const HANDLED = ["on arrival", "after an await", "after its end"];
const PULLED = ["in a pull", "after the hold", "after an await in a pull"];

/** By kind, what the client must see, less the id on each line, and the steps that must be checked. */
const EXPECTED = {
  plain: { status: 200, body: "whole\n", isWhole: true, steps: ["after the hold"] },
  streamed: { status: 200, body: "first\nlast\n", isWhole: true, steps: PULLED },
  throws: { status: 500, body: "failed", isWhole: true, steps: ["after the hold"] },
  throwsMidStream: { status: 200, body: "first\n", isWhole: false, steps: PULLED },
  abortedBeforePlain: { status: undefined, body: "", isWhole: false, steps: ["after the hold"] },
  abortedBeforeStream: { status: undefined, body: "", isWhole: false, steps: ["after the hold"] },
  abortedMidBody: { status: 200, body: "first\n", isWhole: false, steps: ["in a cancel"] },
  abortedMidSilence: { status: 200, body: "first\n", isWhole: false, steps: ["in a cancel"] },
};

/** How often each text occurs, which keeps the report of a failure short. */
function tally(texts) {
  const counts = {};
  for (const text of texts) counts[text] = (counts[text] ?? 0) + 1;
  return counts;
}

function surprisesOf({ id, kind, steps: taken }, reply) {
  const { steps, ...expected } = EXPECTED[kind];
  const seen = { ...reply, body: reply.body.replaceAll(new RegExp(`^${id} `, "gm"), "") };
  return [
    ...Object.keys(expected).filter((key) => seen[key] !== expected[key])
      .map((key) => `${kind}: the client's ${key} was ${JSON.stringify(seen[key])}`),
    ...[...HANDLED, ...steps].filter((step) => !taken.has(step))
      .map((step) => `${kind}: nothing was checked ${step}`),
  ];
}

describe("2,000 overlapping requests stay apart while their pool is swapped", () => {
  for (const [name, { Incoming, serve }] of Object.entries(SERVERS)) {
    it(name, async () => {
      const visits = planVisits(REQUESTS, SEED);
      const world = createWorld(Incoming);
      const { locator, ledger, swaps } = world;
      using _ = { [Symbol.dispose]: () => world.isOver = true };
      const onError = (error) => ledger.expect(error instanceof Planned, `it threw ${error}`);
      // Servers print the failure of a body.
      using _quiet = stub(console, "error", (...args) => onError(args.at(-1)));
      const jobFor = (url, services) => new Job(world, visits[idOf(url)], services);
      await using server = await serve(locator, jobFor, onError);

      const replies = await drive(server.url, visits, OVERLAP, world.swapPool);

      // The server is still up and the locator running, so neither can be what closes a scope.
      await locator.getAsync(Pool);
      const unfinished = () => visits.filter(({ steps }) => !steps.has("after its end"));
      // If it never settles, the assertions say what is left.
      await until(() => unfinished().length === 0 && ledger.count("pool") === 1).catch(() => {});
      assertEquals(tally(ledger.problems), {});
      assertEquals(tally(unfinished().map(({ kind }) => `${kind} kept its scope`)), {});
      assertEquals(ledger.census(), { auditor: 1, pool: 1 });
      assertEquals(tally(visits.flatMap((visit) => surprisesOf(visit, replies[visit.id]))), {});

      await locator.shutdown();
      assertEquals([ledger.census(), ledger.problems], [{}, []]);

      const { pool: pools, ...created } = ledger.created;
      console.log(`${name}: ${JSON.stringify({ peak: ledger.peak, pools, ...swaps })}`);
      assertEquals(created, { auditor: 1, session: REQUESTS, lease: REQUESTS, cursor: REQUESTS });
      assertGreaterOrEqual(ledger.peak, OVERLAP);
      assertGreaterOrEqual(swaps.underLoad, 40);
      assertGreaterOrEqual(swaps.drainedUnderLoad, 10);
      const kinds = tally(visits.map(({ kind }) => kind));
      for (const kind in KINDS) assertGreaterOrEqual(kinds[kind], 250, kind);
    });
  }
});
