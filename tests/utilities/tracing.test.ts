import {
  contract,
  createLocator,
  greedyResolution,
  Inject,
  named,
  optional,
  PerLookup,
  qualified,
  qualifier,
  Service,
  Singleton,
} from "@locus/di";
import { bridge, tracing } from "@locus/di/utilities";
import { assertEquals, assertInstanceOf, assertNotMatch } from "@std/assert";
import { stub } from "@std/testing/mock";
import { describe, it } from "node:test";
import { replacing, throwing } from "../kernel/fixtures/journal.ts";
import { tick } from "../support/async.ts";
import { assertThrowsCode } from "../support/errors.ts";
import { constant, surfacedTo, validator } from "./fixtures/world.ts";

const [A, B] = [contract("A"), contract("B")];
const IS_A = "constant A to A in Singleton";

/** A traced locator; `take` gives the lines since it was last called, without their ids. */
function traced(binders = [], filter?) {
  const lines = [];
  const sink = (...args) => lines.push(...args);
  const locator = createLocator([tracing({ sink, filter }), ...binders]);
  const take = () => lines.splice(0).map((line) => line.replace(/#\d+\.\d+ /, ""));
  return { locator, sink, take, initial: take() };
}

describe("a trace", () => {
  it("reports binds, unbinds and ranks, as asked for and as done", () => {
    const { locator, take, initial } = traced([constant(A, 1)]);
    assertEquals(initial, [`[root] bound: ${IS_A}`]);
    locator.install(replacing(constant(A, 2)));
    const events = ["asked to unbind", "asked to bind", "unbound", "bound"];
    assertEquals(take(), events.map((event) => `[root] ${event}: ${IS_A}`));
    locator.getBestDescriptor(A).setRanking(2);
    assertEquals(take().at(-1), `[root] ranked: ${IS_A} rank 2`);
  });

  it("never reports a bind that failed as done", () => {
    const { locator, take } = traced([validator({ allowsBind: ({ name }) => name !== "bad" })], A);
    const spoilers = [
      constant(B, 0, { name: "bad" }),
      (b) => b.registerTwoPhaseResources({ prepare: throwing("no") }),
    ];
    for (const at of [locator, locator.createChild([], { name: "kid" })]) {
      for (const spoiler of spoilers) {
        assertThrowsCode(() => at.install([constant(A, 1), spoiler]), "REJECTED");
        assertEquals(take(), [`[${at.name}] asked to bind: ${IS_A}`]);
      }
    }
  });

  it("reports every lookup, warm ones and a child's too", () => {
    const { locator, take } = traced([constant(A, 1)]);
    const child = locator.createChild([], { name: "kid" });
    assertEquals([locator.get(A), locator.get(A), child.get(A)], [1, 1, 1]);
    assertEquals(take(), ["root", "root", "kid"].map((at) => `[${at}] lookup: A -> ${IS_A}`));
    locator.getDescriptors({});
    assertEquals(take(), [`[root] lookup: anything -> ${IS_A}`]);
  });

  it("names the injection point", () => {
    @Service({ scope: PerLookup, inject: [A] })
    class Job {
      @Inject(optional(named(B, "b")))
      field;
    }
    const { locator, take } = traced([constant(A, 1), Job]);
    for (let round = 0; round < 3; round++) {
      locator.get(Job);
      assertEquals(take(), [
        "[root] lookup: Job -> class Job to Job in PerLookup",
        `[root] lookup: A for Job (argument 1) -> ${IS_A}`,
        '[root] miss: optional B named "b" for Job.field',
      ]);
    }
  });

  it("reports a miss, also one that is then resolved just in time", () => {
    class Plain {}
    const { locator, take } = traced([greedyResolution]);
    assertThrowsCode(() => locator.get(qualified(A, qualifier("Fast"))), "UNSATISFIED");
    assertEquals(take(), ["[root] miss: A @Fast"]);
    assertInstanceOf(locator.get(Plain), Plain);
    const events = take().map((line) => line.split(":")[0].slice("[root] ".length));
    assertEquals(events, ["miss", "asked to bind", "bound", "lookup"]);
  });

  it("keeps to its filter", () => {
    const { locator, take, initial } = traced([constant(A, 1), constant(B, 2)], A);
    locator.get(B);
    locator.getService(B, "x");
    locator.getService(A, "x");
    assertEquals([...initial, ...take()], [
      `[root] bound: ${IS_A}`,
      '[root] miss: optional A named "x"',
    ]);
  });

  it("shows no constant or service, and keeps each event on one line", () => {
    const odd = "a\nb\x1b\u2028";
    const { locator, take } = traced();
    const child = locator.createChild([
      constant(A, "secret", { name: odd }),
      (b) => b.bindFactory((a) => a, [A]).to(B).in(Singleton),
    ], { name: odd });
    assertEquals(child.get(B), "secret");
    child.getService(contract(odd));
    const lines = take();
    assertEquals(lines.length, 5);
    assertNotMatch(lines.join(), /secret|[^ -~]/);
  });

  it("changes no result if its sink or filter fails", async () => {
    const failing = [
      { sink: throwing("no") },
      { sink: () => Promise.reject("no") },
      { sink() {}, filter: { matches: throwing("no") } },
    ];
    for (const options of failing) {
      const errors = [];
      const locator = createLocator([surfacedTo(errors), tracing(options)]);
      locator.install([constant(A, 1), constant(B, 2)]);
      locator.install([(b) => b.unbind(B)]);
      assertEquals([locator.get(A), locator.getService(B)], [1, undefined]);
      await tick();
      assertEquals([...new Set(errors)], ["no"]);
    }
  });

  it("leaves out the lookups of its own sink", () => {
    const lines = [];
    const locator = createLocator([constant(A, lines)]);
    const sink = (line) => locator.getService(B) ?? locator.get(A).push(line.split(" ->")[0]);
    locator.install([tracing({ sink })]);
    locator.getService(B);
    locator.get(A);
    assertEquals(lines, ["[root] miss: optional B", "[root] lookup: A"]);
  });

  it("is not doubled by a second installation, and one in a child adds its commits", () => {
    const { locator, sink, take } = traced();
    locator.install([tracing({ sink })]);
    const child = locator.createChild([tracing({ sink }), tracing({ sink })], { name: "kid" });
    child.install([constant(A, 1)]);
    child.get(A);
    child.getService(B);
    assertEquals(take(), [
      `[kid] asked to bind: ${IS_A}`,
      `[kid] bound: ${IS_A}`,
      `[kid] lookup: A -> ${IS_A}`,
      "[kid] miss: optional B",
    ]);
  });

  it("stays on its side of a bridge, and can be had on the other", () => {
    const { locator, sink, take } = traced([], A);
    const into = createLocator([], { name: "into" });
    bridge(into, locator);
    into.getService(A);
    assertEquals(take(), []);
    into.install([tracing({ sink, filter: A })]);
    into.getService(A);
    assertEquals(take(), ["[into] miss: optional A"]);
  });

  it("goes to standard error by default", () => {
    using error = stub(console, "error");
    createLocator([tracing(), tracing()]).getService(A);
    assertEquals(error.calls.map(({ args }) => args), [["[root] miss: optional A"]]);
  });

  it("refuses bad options at once", () => {
    for (const options of [{ sink: console }, { filter: "A" }, { log() {} }, console.log]) {
      assertThrowsCode(() => tracing(options), "INVALID");
    }
  });
});
