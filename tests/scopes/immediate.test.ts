import { contract, createLocator, RequestScoped } from "@locus/di";
import { Immediate, ImmediateController, immediateScope } from "@locus/di/scopes";
import { assertEquals, assertStrictEquals } from "@std/assert";
import { describe, it } from "node:test";
import { Journal, replacing, stateOf, unbinding } from "../kernel/fixtures/journal.ts";
import { tick } from "../support/async.ts";
import { assertThrowsCode } from "../support/errors.ts";
import { asUser, userOf, userSeed } from "./fixtures/requests.ts";

function started() {
  const journal = new Journal();
  const locator = createLocator([immediateScope, userSeed]);
  const service = (name, options) => journal.service(name, { scope: Immediate, ...options });
  /** Binds async services, and gives the calls of their factories so far. */
  function gates(...names) {
    const all = names.map((name) => journal.gated(contract(name), Immediate));
    locator.install(all.map(({ binder }) => binder));
    return () => all.flatMap(({ calls }) => calls);
  }
  return { journal, locator, service, gates, controller: locator.get(ImmediateController) };
}

describe("an Immediate service", () => {
  it("is created in the background after its commit, best first (IMM-1)", async () => {
    const { journal, locator, service, controller } = started();
    await controller.resume();
    locator.install([service("A"), service("B"), (b) => b.bind(service("C")).ranked(1)]);
    assertEquals(journal.made, []);
    await tick();
    assertEquals(journal.made, ["C", "A", "B"]);
  });

  it("has one instance, which an earlier lookup creates (IMM-1)", async () => {
    const { journal, locator, service, controller } = started();
    const A = service("A");
    locator.install([A]);
    const early = locator.get(A);
    await controller.resume();
    assertStrictEquals(await asUser(locator, "ann", () => locator.createChild().get(A)), early);
    assertEquals(journal.made, ["A"]);
  });

  it("is left to its own locator's controller (IMM-1)", async () => {
    const { journal, locator, service, controller } = started();
    const child = locator.createChild([immediateScope, service("Child's")]);
    locator.install([service("Parent's")]);
    await child.get(ImmediateController).resume();
    assertEquals(journal.made, ["Child's"]);
    await controller.resume();
    assertEquals(journal.made, ["Child's", "Parent's"]);
  });

  it("is inactive in a locator without the binder, even if its parent has that", () => {
    const { locator, service } = started();
    const A = service("A");
    assertThrowsCode(() => locator.createChild([A]).get(A), "SCOPE_INACTIVE");
  });

  it("may be lazy", async () => {
    const { journal, locator, service, controller } = started();
    const load = () => Promise.resolve(service("A"));
    locator.install([(b) => b.bindLazy(load).to(contract("A")).in(Immediate)]);
    await controller.resume();
    assertEquals(journal.made, ["A"]);
  });

  it("is created even if it is proxied", async () => {
    const { journal, locator, service, controller } = started();
    locator.install([(b) => b.bind(service("A")).proxy()]);
    await controller.resume();
    assertEquals(journal.made, ["A"]);
  });

  it("does not see the request that bound it", async () => {
    const { locator, service, controller } = started();
    let seen;
    await controller.resume();
    await asUser(locator, "ann", () => {
      locator.install([service("A", { construct: () => seen = userOf(locator) })]);
      return controller.idle();
    });
    assertEquals(seen, "SCOPE_INACTIVE");
  });

  it("cannot hold a request's service", () => {
    const { locator, service } = started();
    const Cart = service("Cart", { scope: RequestScoped });
    const A = service("A", { inject: [Cart] });
    locator.install([Cart, A]);
    assertThrowsCode(() => locator.get(A), "SCOPE_MISMATCH");
  });

  it("is shut down in one order with the singletons", async () => {
    const { journal, locator, service, controller } = started();
    const Pool = journal.service("Pool");
    const Poller = service("Poller", { inject: [Pool] });
    const Status = journal.service("Status", { inject: [Poller] });
    locator.install([Status, Poller, Pool]);
    await controller.resume();
    locator.get(Status);
    await locator.shutdown();
    assertEquals(journal.destroyed, ["Status", "Poller", "Pool"]);
  });

  it("is destroyed once when it is unbound (IMM-2)", async () => {
    const { journal, locator, service, controller } = started();
    const A = service("A");
    locator.install([A]);
    await controller.resume();
    locator.install(unbinding(A));
    await controller.idle();
    assertEquals(journal.destroyed, ["A"]);
    await locator.shutdown();
    assertEquals(journal.destroyed, ["A"]);
  });

  it("is destroyed if it is unbound while being created (IMM-2)", async () => {
    const { journal, locator, gates, controller } = started();
    const calls = gates("A");
    await stateOf(controller.resume());
    locator.install([(b) => b.unbind({ matches: ({ scope }) => scope === Immediate })]);
    calls()[0].resolve();
    await controller.idle();
    assertEquals(journal.destroyed, ["A 1"]);
  });

  it("is never created if it is unbound before its turn (IMM-2)", async () => {
    const { journal, locator, service, controller } = started();
    const B = service("B");
    locator.install([service("A", { construct: () => locator.install(unbinding(B)) }), B]);
    await controller.resume();
    assertEquals(journal.made, ["A"]);
  });

  it("gives way to a replacement, which starts by itself (IMM-2)", async () => {
    const { journal, locator, service, controller } = started();
    const Job = contract("Job");
    const job = (name) => (b) => b.bind(service(name)).to(Job);
    locator.install([job("Old")]);
    await controller.resume();
    locator.install(replacing(job("New")));
    await controller.idle();
    assertEquals([journal.made, journal.destroyed], [["Old", "New"], ["Old"]]);
  });
});

describe("the Immediate controller", () => {
  it("starts suspended, and runs all that is pending when resumed (IMM-3)", async () => {
    const { journal, locator, service, controller } = started();
    for (const name of ["A", "B"]) locator.install([service(name)]);
    await tick();
    assertEquals([controller.state, journal.made], ["suspended", []]);
    await controller.resume();
    assertEquals([controller.state, journal.made], ["running", ["A", "B"]]);
  });

  it("when suspended finishes what is under way, and starts no more (IMM-3)", async () => {
    const { journal, gates, controller } = started();
    const calls = gates("A", "B");
    await stateOf(controller.resume());
    controller.suspend();
    calls()[0].resolve();
    await controller.idle();
    assertEquals([journal.made, calls().length], [["A 1"], 1]);
    await stateOf(controller.resume());
    assertEquals(calls().length, 2);
  });

  it("runs what a service binds while it is being created (IMM-3)", async () => {
    const { journal, locator, service, controller } = started();
    locator.install([service("A", { construct: () => locator.install([service("B")]) })]);
    await controller.resume();
    assertEquals(journal.made, ["A", "B"]);
  });

  for (const limit of [1, 2, Infinity]) {
    it(`keeps to a concurrency of ${limit} (IMM-4)`, async () => {
      const { gates, controller } = started();
      const calls = gates("A", "B", "C", "D");
      controller.concurrency = limit;
      const done = controller.resume();
      for (let finished = 0; finished < 4; finished++) {
        assertEquals(await stateOf(done), "pending");
        assertEquals(calls().length, Math.min(4, finished + limit));
        calls()[finished].resolve();
      }
      assertEquals(await stateOf(done), "fulfilled");
    });
  }

  it("refuses a bad concurrency, and any while it is running (IMM-4)", async () => {
    const { controller } = started();
    for (const limit of [0, -1, 1.5, NaN, "2", null]) {
      assertThrowsCode(() => controller.concurrency = limit, "INVALID");
    }
    await controller.resume();
    assertThrowsCode(() => controller.concurrency = 2, "INVALID");
    assertEquals(controller.concurrency, 1);
  });

  it("starts no more at shutdown, and what was under way is destroyed", async () => {
    const { journal, locator, gates, controller } = started();
    const calls = gates("A", "B");
    const done = controller.resume();
    await tick();
    const shutdown = locator.shutdown();
    calls()[0].resolve();
    await Promise.all([shutdown, done]);
    assertEquals([journal.destroyed, calls().length], [["A 1"], 1]);
  });

  it("stays the same when the binder is installed again", () => {
    const { locator, controller } = started();
    locator.install([immediateScope]);
    assertEquals(locator.getAllServices(ImmediateController).map((it) => it === controller), [
      true,
    ]);
  });
});
