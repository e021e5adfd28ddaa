import { createLocator, RequestScoped } from "@locus/di";
import { InheritableFlow, PerFlow, runFlow, withScope } from "@locus/di/scopes";
import {
  assertEquals,
  assertNotStrictEquals,
  assertRejects,
  assertStrictEquals,
} from "@std/assert";
import { stub } from "@std/testing/mock";
import { describe, it } from "node:test";
import { Journal, throwing, unbinding } from "../kernel/fixtures/journal.ts";
import { deferred, tick } from "../support/async.ts";
import { assertRejectsCode, assertThrowsCode } from "../support/errors.ts";
import { asUser, leftBehind, outcomeOf, userOf, userSeed } from "./fixtures/requests.ts";

function traced(scope, options = {}) {
  const journal = new Journal();
  const [Trace, Span] = ["Trace", "Span"].map((it) => journal.service(it, { scope, ...options }));
  const locator = createLocator([Trace, Span, userSeed]);
  return { journal, locator, Trace, Span, trace: () => locator.get(Trace) };
}

/** A flow and one within it, which share a trace, each make an `Own`, and end in one turn. */
function endTogether(locator, trace, Own) {
  const gate = deferred();
  const work = () => (locator.get(Own), gate.promise);
  let inner;
  const outer = runFlow(locator, () => (trace(), inner = runFlow(locator, work), work()));
  gate.resolve();
  return [outer, inner];
}

for (const [scope, rule] of [[PerFlow, "SCOPE-5"], [InheritableFlow, "SCOPE-6"]]) {
  describe(scope.name, () => {
    it(`has one instance for each of several overlapping flows (${rule})`, async () => {
      const { locator, trace } = traced(scope);
      const flow = () => runFlow(locator, async () => [trace(), await tick().then(trace)]);
      const [first, second] = await Promise.all([flow(), flow()]);
      assertStrictEquals(first[0], first[1]);
      assertStrictEquals(second[0], second[1]);
      assertNotStrictEquals(first[0], second[0]);
    });

    it(`is inactive outside any flow, and after its own (${rule})`, async () => {
      const { locator, trace } = traced(scope);
      assertThrowsCode(trace, "SCOPE_INACTIVE");
      const late = await runFlow(locator, () => (trace(), leftBehind(() => outcomeOf(trace))));
      assertEquals(await runFlow(locator, late), "SCOPE_INACTIVE");
    });

    it("is destroyed when the flow ends, newest first (SCOPE-7)", async () => {
      const { locator, journal, trace, Span } = traced(scope);
      await runFlow(locator, () => [trace(), locator.get(Span)]);
      assertEquals(journal.destroyed, ["Span", "Trace"]);
    });

    it("is destroyed by a handle, in the calling flow alone (SCOPE-7)", async () => {
      const { locator, trace, Trace } = traced(scope);
      const other = runFlow(locator, async () => [trace(), await tick()][0].destroyed);
      await runFlow(locator, async () => {
        const old = trace();
        await locator.getServiceHandle(Trace).destroy();
        assertEquals([old.destroyed, trace().destroyed], [true, false]);
      });
      assertEquals(await other, false);
    });

    it("is destroyed when its flow ends, if it was unbound meanwhile (SCOPE-7)", async () => {
      const { locator, journal, trace, Trace } = traced(scope);
      await runFlow(locator, () => {
        trace();
        locator.install(unbinding(Trace));
        assertEquals(journal.destroyed, []);
      });
      assertEquals(journal.destroyed, ["Trace"]);
    });

    it("is destroyed once by a shutdown under its flow (SCOPE-7)", async () => {
      const { locator, journal, trace } = traced(scope);
      const gate = deferred();
      const flow = runFlow(locator, () => (trace(), gate.promise));
      await locator.shutdown();
      assertEquals(journal.destroyed, ["Trace"]);
      gate.resolve();
      await flow;
      assertEquals(journal.destroyed, ["Trace"]);
    });

    it("reports a failed destroy hook to the caller of runFlow", async () => {
      const { locator, trace } = traced(scope, { destroy: throwing("stuck") });
      const error = await assertRejectsCode(() => runFlow(locator, trace), "DESTROY_FAILED");
      assertEquals(error.errors, ["stuck"]);
    });

    it("is hidden from a request that the flow starts", async () => {
      const { locator, trace } = traced(scope);
      const request = () => withScope(locator, RequestScoped, () => outcomeOf(trace));
      assertEquals(await runFlow(locator, () => (trace(), request())), "SCOPE_INACTIVE");
    });
  });
}

describe("a flow that another starts", () => {
  it("has its own PerFlow services (SCOPE-5)", async () => {
    const { locator, trace } = traced(PerFlow);
    await runFlow(locator, async () => {
      const outer = trace();
      assertNotStrictEquals(await runFlow(locator, trace), outer);
      assertStrictEquals(trace(), outer);
    });
  });

  it("shares the inheritable ones, later additions included (SCOPE-6)", async () => {
    const { locator, journal, trace, Span } = traced(InheritableFlow);
    await runFlow(locator, async () => {
      const outer = trace();
      const [inner, added] = await runFlow(locator, () => [trace(), locator.get(Span)]);
      assertStrictEquals(inner, outer);
      assertStrictEquals(locator.get(Span), added);
      assertEquals(journal.destroyed, []);
    });
  });

  it("shares nothing with one that has not used the scope (SCOPE-6)", async () => {
    const { locator, trace } = traced(InheritableFlow);
    await runFlow(locator, async () => {
      assertNotStrictEquals(await runFlow(locator, trace), trace());
    });
  });

  it("keeps what it shares until the last flow has ended (SCOPE-6)", async () => {
    const { locator, journal, trace } = traced(InheritableFlow);
    const gate = deferred();
    const start = () => runFlow(locator, () => gate.promise.then(trace));
    const [outer, inner] = await runFlow(locator, () => [trace(), start()]);
    assertEquals(journal.destroyed, []);
    gate.resolve();
    assertStrictEquals(await inner, outer);
    assertEquals(journal.destroyed, ["Trace"]);
  });

  it("destroys what it shares, if the two end together (SCOPE-6)", async () => {
    const { locator, journal, trace } = traced(InheritableFlow);
    const Own = journal.service("Own", { scope: PerFlow, destroy: tick });
    locator.install([Own]);
    await Promise.all(endTogether(locator, trace, Own));
    assertEquals(journal.destroyed, ["Own", "Own", "Trace"]);
  });

  it("rejects for its own failed hook, and logs that of what it shares (SCOPE-6)", async () => {
    using logged = stub(console, "error");
    const { locator, journal, trace } = traced(InheritableFlow, { destroy: throwing("shared") });
    const destroy = () => tick().then(throwing("own"));
    const Own = journal.service("Own", { scope: PerFlow, destroy });
    locator.install([Own]);
    const outcomes = await Promise.allSettled(endTogether(locator, trace, Own));
    assertEquals(outcomes.map(({ reason }) => reason.errors), [["own"], ["own"]]);
    assertEquals(logged.calls.map(({ args }) => args[0].errors), [["shared"]]);
  });

  it("starts afresh if the other has ended", async () => {
    const { locator, trace } = traced(InheritableFlow);
    const job = () => runFlow(locator, () => trace().destroyed);
    assertEquals(await (await runFlow(locator, () => (trace(), leftBehind(job))))(), false);
  });
});

describe("runFlow", () => {
  it("stays in the current request", async () => {
    const { locator } = traced(PerFlow);
    const flow = () => runFlow(locator, () => tick().then(() => userOf(locator)));
    assertEquals(await asUser(locator, "ann", flow), "ann");
  });

  it("keeps its flow for a lazy thenable", async () => {
    const { locator, trace } = traced(PerFlow);
    const query = { then: (resolve) => resolve(outcomeOf(() => trace().name)) };
    assertEquals(await runFlow(locator, () => query), "Trace");
  });

  it("ends the flow, and rejects, when the work throws", async () => {
    const { locator, journal, trace } = traced(PerFlow);
    const flow = () => runFlow(locator, () => (trace(), throwing("lost")()));
    assertEquals([await assertRejects(flow), journal.destroyed], ["lost", ["Trace"]]);
  });

  it("rejects bad arguments, and a locator that has shut down", async () => {
    const { locator, trace } = traced(PerFlow);
    await assertRejectsCode(() => runFlow(trace), "INVALID");
    await assertRejectsCode(() => runFlow(locator), "INVALID");
    await locator.shutdown();
    await assertRejectsCode(() => runFlow(locator, trace), "SHUT_DOWN");
  });
});
