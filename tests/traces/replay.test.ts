import { assertEquals, AssertionError, assertRejects } from "@std/assert";
import { readFileSync } from "node:fs";
import { describe, it } from "node:test";
import { gunzipSync } from "node:zlib";
import { useEveryHook } from "../kernel/fixtures/extensions.ts";
import { LOOKUPS, replay } from "./replay.ts";

const traces = gunzipSync(readFileSync(new URL("./traces.jsonl.gz", import.meta.url)))
  .toString().trim().split("\n").map((line) => JSON.parse(line));

describe("HK2's traces", () => {
  it("are all there", () => {
    assertEquals([traces.length, traces.flatMap(({ steps }) => steps).length], [150, 7666]);
  });

  for (const { seed, steps } of traces) {
    it(`seed ${seed} gets HK2's answers`, async () => {
      for (const lookups of Object.values(LOOKUPS)) await replay(steps, lookups);
    });
  }
});

describe("HK2's traces, once extensions are in use elsewhere", () => {
  it("get the same answers", async () => {
    useEveryHook();
    for (const { steps } of traces) await replay(steps, LOOKUPS["HK2's methods"]);
  });
});

/** For each kind of wrong answer: the field at fault, a step that suits, and its wrong value. */
const FORGERIES = {
  "another instance": ["out", (s) => s.op === "get" && s.out, (s) => `${s.out}0`],
  "another order of matches": [
    "out",
    (s) => s.op === "getAll" && s.out?.[1],
    (s) => s.out.toReversed(),
  ],
  "another old rank": ["out", (s) => s.op === "setRanking", (s) => s.out + 1],
  "another state of a handle": ["out", (s) => s.op === "handleActive", (s) => !s.out],
  "an unexpected error": ["err", (s) => s.err, () => undefined],
  "a missing error": ["err", (s) => s.op === "commit" && !s.err, () => "duplicate"],
  "another error": ["err", (s) => s.err === "unsatisfied", () => "shutdown"],
  "an unexpected creation": ["new", (s) => s.new, () => undefined],
  "another order of creation": ["new", (s) => s.new?.[1], (s) => s.new.toReversed()],
  "other arguments": ["new", (s) => s.new, (s) => s.new.map((event) => [...event, null])],
  "an unexpected destruction": ["gone", (s) => s.gone, () => undefined],
  "a missing destruction": ["gone", (s) => s.gone, (s) => [...s.gone, ["s0#0"]]],
  "another order of destruction": [
    "gone",
    (s) => s.gone?.[0][1],
    (s) => s.gone.with(0, s.gone[0].toReversed()),
  ],
};

describe("the replay", () => {
  for (const [kind, [field, suits, forge]] of Object.entries(FORGERIES)) {
    it(`notices ${kind}`, async () => {
      const { steps } = traces.find(({ steps }) => steps.some(suits));
      const index = steps.findIndex(suits);
      const forged = steps.with(index, { ...steps[index], [field]: forge(steps[index]) });
      await assertRejects(
        () => replay(forged, LOOKUPS["HK2's methods"]),
        AssertionError,
        `"${field}" of step ${index},`,
      );
    });
  }
});
