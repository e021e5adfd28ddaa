import {
  contract,
  createLocator,
  optional,
  PerLookup,
  provider,
  RequestScoped,
  Singleton,
} from "@locus/di";
import {
  assert,
  assertEquals,
  assertFalse,
  assertInstanceOf,
  assertStrictEquals,
} from "@std/assert";
import { describe, it } from "node:test";
import { deferred, tick } from "../support/async.ts";
import { assertRejectsCode, assertThrowsCode } from "../support/errors.ts";
import { Journal, stateOf, throwing } from "./fixtures/journal.ts";

const Pool = contract("Pool");

describe("shutdown", () => {
  it("destroys newest first, before it returns, and only what was made (LIFE-4)", () => {
    const journal = new Journal();
    const [A, B, C, Unused] = ["A", "B", "C", "Unused"].map((name) => journal.service(name));
    const locator = createLocator([A, B, C, Unused]);
    for (const type of [B, C, A]) locator.get(type);
    assertInstanceOf(locator.shutdown(), Promise);
    assertEquals([journal.destroyed, locator.isShutdown], [["A", "C", "B"], true]);
  });

  it("takes children, then open scopes, then singletons, each newest first (LIFE-4)", async () => {
    const journal = new Journal();
    const names = ["Older child", "Newer child", "Grandchild", "Singleton"];
    const [Older, Newer, Grand, Own] = names.map((name) => journal.service(name));
    const [First, Second] = ["Older scope", "Newer scope"]
      .map((name) => journal.service(name, { scope: RequestScoped }));
    const root = createLocator([Own, First, Second]);
    const [older, newer] = [root.createChild([Older]), root.createChild([Newer])];
    const [first, second] = [root.openScope(RequestScoped), root.openScope(RequestScoped)];
    older.createChild([Grand]).get(Grand);
    newer.get(Newer);
    older.get(Older);
    second.get(Second);
    first.get(First);
    root.get(Own);
    await root.shutdown();
    assertEquals(journal.destroyed, [
      "Newer child",
      "Grandchild",
      "Older child",
      "Newer scope",
      "Older scope",
      "Singleton",
    ]);
  });

  it("of a child leaves its parent's singletons and its siblings alone", async () => {
    const journal = new Journal();
    const Shared = journal.service("Shared");
    const Own = journal.service("Own", { inject: [Shared] });
    const root = createLocator([Shared]);
    const [child, sibling] = [root.createChild([Own]), root.createChild([Own])];
    const [own, other] = [child.get(Own), sibling.get(Own)];
    await child.shutdown();
    assertEquals([own.destroyed, other.destroyed, journal.destroyed], [true, false, ["Own"]]);
    assertStrictEquals(root.get(Shared), own.args[0]);
  });

  it("goes on after failures, and reports them together, once (LIFE-5)", async () => {
    const journal = new Journal();
    const errors = ["child", "scope", "async", "sync"].map((text) => new Error(text));
    const A = journal.service("A");
    const B = journal.service("B", { inject: [A], destroy: throwing(errors[3]) });
    const C = journal.service("C", { inject: [B], destroy: () => Promise.reject(errors[2]) });
    const D = journal.service("D", { scope: RequestScoped, destroy: throwing(errors[1]) });
    const E = journal.service("E", { inject: [C], destroy: throwing(errors[0]) });
    const root = createLocator([A, B, C, D]);
    root.createChild([E]).get(E);
    root.openScope(RequestScoped).get(D);
    assertEquals((await assertRejectsCode(() => root.shutdown(), "DESTROY_FAILED")).errors, errors);
    await root.shutdown();
    assertEquals([journal.destroyed, root.isShutdown], [["E", "D", "C", "B", "A"], true]);
  });

  it("has a second call wait for the first, and resolve (LIFE-4)", async () => {
    const gate = deferred();
    const App = new Journal().service("App", { destroy: () => gate.promise });
    const locator = createLocator([App]);
    locator.get(App);
    const first = assertRejectsCode(() => locator.shutdown(), "DESTROY_FAILED");
    const second = locator.shutdown();
    assertEquals([await stateOf(second), locator.isShutdown], ["pending", false]);
    gate.reject(new Error("boom"));
    await Promise.all([first, second]);
    assert(locator.isShutdown);
  });

  it("waits for a child that is already shutting down", async () => {
    const journal = new Journal();
    const gate = deferred();
    const Shared = journal.service("Shared");
    const Own = journal.service("Own", { inject: [Shared], destroy: () => gate.promise });
    const root = createLocator([Shared]);
    const child = root.createChild([Own]);
    child.get(Own);
    const shutdowns = Promise.all([child.shutdown(), root.shutdown()]);
    assertEquals([await stateOf(shutdowns), journal.destroyed], ["pending", ["Own"]]);
    gate.resolve();
    await shutdowns;
    assertEquals(journal.destroyed, ["Own", "Shared"]);
  });

  it("refuses all use afterwards, in descendants too, but keeps its identity (LIFE-7)", async () => {
    class Plain {}
    const root = createLocator([(b) => b.bind(Plain)], { name: "root" });
    const child = root.createChild([], { name: "child" });
    const uses = [root, child, child.createChild()].flatMap((locator) => {
      const open = locator.openScope(RequestScoped);
      const plains = locator.get(provider(Plain));
      const handle = locator.getServiceHandle(Plain);
      const change = locator.createDynamicConfiguration();
      for (let i = 0; i < 3; i++) locator.get(Plain);
      return [
        () => locator.get(Plain),
        () => locator.get(optional(Pool)),
        () => locator.getService(Plain),
        () => locator.getAllServices({}),
        () => locator.getServiceHandle(Plain),
        () => locator.getAllServiceHandles(Plain),
        () => locator.getDescriptors({}),
        () => locator.getBestDescriptor(Plain),
        () => locator.createDynamicConfiguration(),
        () => locator.install([]),
        () => locator.createChild(),
        () => locator.openScope(RequestScoped),
        () => locator.create(Plain),
        () => locator.inject(new Plain()),
        () => open.get(Plain),
        () => plains.get(),
        () => plains.size,
        () => handle.getService(),
        () => change.commit(),
      ];
    });
    await root.shutdown();
    for (const use of uses) assertThrowsCode(use, "SHUT_DOWN");
    await assertRejectsCode(() => child.getAsync(Plain), "SHUT_DOWN");
    assertEquals([child.name, child.isShutdown, child.parent === root], ["child", true, true]);
    assert(child.locatorId > root.locatorId);
    await child.shutdown();
  });
});

describe("shutdown during a creation", () => {
  for (const scope of [Singleton, RequestScoped, PerLookup]) {
    it(`waits for a ${scope.name} one, rejects its lookup, and destroys it first`, async () => {
      const journal = new Journal();
      const Config = journal.service("Config");
      const pool = journal.gated(Pool, scope, [Config]);
      const locator = createLocator([Config, pool.binder]);
      const open = locator.openScope(RequestScoped);
      const failure = assertRejectsCode(() => open.getAsync(Pool), "SHUT_DOWN");
      const shutdown = locator.shutdown();
      assertEquals([await stateOf(shutdown), journal.destroyed], ["pending", []]);
      pool.calls[0].resolve();
      await Promise.all([shutdown, failure]);
      assertEquals(journal.destroyed, ["Pool 1", "Config"]);
    });
  }

  it("succeeds although the creation fails", async () => {
    const pool = new Journal().gated(Pool);
    const locator = createLocator([pool.binder]);
    const failure = assertRejectsCode(() => locator.getAsync(Pool), "CREATION_FAILED");
    const shutdown = locator.shutdown();
    pool.calls[0].reject(new Error("refused"));
    await Promise.all([shutdown, failure]);
    assert(locator.isShutdown);
  });

  it("waits for a @PostConstruct that get gave up on", async () => {
    for (const scope of [Singleton, PerLookup]) {
      const journal = new Journal();
      const Index = journal.service("Index", { scope, init: tick });
      const root = createLocator();
      assertThrowsCode(() => root.createChild([Index]).get(Index), "ASYNC");
      await root.shutdown();
      assertEquals(journal.destroyed, ["Index"]);
    }
  });

  it("rejects the pending lookups of every child, whichever it is waiting for", async () => {
    const pool = new Journal().gated(Pool);
    const root = createLocator();
    const lookups = [1, 2].map(() => root.createChild([pool.binder]).getAsync(Pool));
    const outcomes = Promise.all(
      lookups.map((lookup) => lookup.then(() => "resolved", ({ code }) => code)),
    );
    const shutdown = root.shutdown();
    pool.calls[0].resolve();
    await tick();
    pool.calls[1].resolve();
    await shutdown;
    assertEquals(await outcomes, ["SHUT_DOWN", "SHUT_DOWN"]);
  });

  it("of a child leaves the parent's singleton to the other waiters", async () => {
    const journal = new Journal();
    const pool = journal.gated(Pool);
    const root = createLocator([pool.binder]);
    const child = root.createChild();
    const failure = assertRejectsCode(() => child.getAsync(Pool), "SHUT_DOWN");
    const others = Promise.all([root.getAsync(Pool), child.shutdown(), failure]);
    pool.calls[0].resolve();
    assertEquals([(await others)[0].name, journal.destroyed], ["Pool 1", []]);
  });
});

describe("a hook during shutdown", () => {
  it("may make a singleton, which is destroyed before shutdown ends (LIFE-6)", async () => {
    const journal = new Journal();
    const Audit = journal.service("Audit", { init: tick });
    const App = journal.service("App", { destroy: () => locator.getAsync(Audit) });
    const locator = createLocator([Audit, App]);
    locator.get(App);
    await locator.shutdown();
    assertEquals(journal.destroyed, ["App", "Audit"]);
  });

  it("may look up a singleton that an earlier hook made (LIFE-6)", async () => {
    const journal = new Journal();
    const Audit = journal.service("Audit");
    const users = ["A", "B", "C"].map((name) =>
      journal.service(name, { destroy: () => assertFalse(locator.get(Audit).destroyed) })
    );
    const locator = createLocator([Audit, ...users]);
    for (const user of users) locator.get(user);
    await locator.shutdown();
    assertEquals(journal.destroyed.toSorted(), journal.made.toSorted());
  });

  it("cannot keep shutdown going by making the service that made it (LIFE-6)", async () => {
    const journal = new Journal();
    const A = journal.service("A", { destroy: () => locator.get(B) });
    const B = journal.service("B", { destroy: () => locator.get(A) });
    const locator = createLocator([A, B]);
    locator.get(A);
    await Promise.allSettled([locator.shutdown()]);
    assert(locator.isShutdown);
    assertEquals(journal.destroyed.toSorted(), journal.made.toSorted());
  });

  it("cannot commit, make a child or open a scope", async () => {
    const App = new Journal().service("App", {
      destroy() {
        assertThrowsCode(() => locator.install([]), "SHUT_DOWN");
        assertThrowsCode(() => locator.createChild(), "SHUT_DOWN");
        assertThrowsCode(() => locator.openScope(RequestScoped), "SHUT_DOWN");
      },
    });
    const locator = createLocator([App]);
    const app = locator.get(App);
    await locator.shutdown();
    assert(app.destroyed);
  });
});
