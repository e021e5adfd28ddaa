import {
  all,
  contract,
  createLocator,
  mapOf,
  optional,
  PerLookup,
  qualifier,
  RequestScoped,
  Singleton,
} from "@locus/di";
import { assertEquals, assertStrictEquals } from "@std/assert";
import { describe, it } from "node:test";
import { deferred, tick } from "../support/async.ts";
import { assertRejectsCode, assertThrowsCode } from "../support/errors.ts";
import { Journal, stateOf, throwing } from "./fixtures/journal.ts";

const Pool = contract("Pool");
const Cache = contract("Cache");

describe("async creation", () => {
  for (const scope of [Singleton, RequestScoped]) {
    it(`shares one ${scope.name} creation among concurrent lookups (SCOPE-2)`, async () => {
      const pool = new Journal().gated(Pool, scope);
      const open = createLocator([pool.binder]).openScope(RequestScoped);
      const lookups = [open.getAsync(Pool), open.getAsync(Pool)];
      pool.calls[0].resolve();
      const [first, second] = await Promise.all(lookups);
      assertStrictEquals(first, second);
      assertStrictEquals(open.get(Pool), first);
      assertEquals(pool.calls.length, 1);
    });

    it(`fails every waiter of a ${scope.name} creation, and tries again (SCOPE-2)`, async () => {
      const pool = new Journal().gated(Pool, scope);
      const open = createLocator([pool.binder]).openScope(RequestScoped);
      const cause = new Error("refused");
      const failures = [1, 2].map(() =>
        assertRejectsCode(() => open.getAsync(Pool), "CREATION_FAILED")
      );
      pool.calls[0].reject(cause);
      for (const error of await Promise.all(failures)) assertStrictEquals(error.cause, cause);
      const retry = open.getAsync(Pool);
      pool.calls[1].resolve();
      assertEquals((await retry).name, "Pool 2");
    });
  }

  it("runs a per-lookup async factory for each lookup and injection (SCOPE-3)", async () => {
    const journal = new Journal();
    const pool = journal.gated(Pool, PerLookup);
    const App = journal.service("App", { inject: [Pool, Pool] });
    const locator = createLocator([pool.binder, App]);
    const lookups = Promise.all([locator.getAsync(App), locator.getAsync(Pool)]);
    for (const call of pool.calls.toReversed()) call.resolve();
    const [app, own] = await lookups;
    assertEquals([...app.args, own].map(({ name }) => name), ["Pool 1", "Pool 2", "Pool 3"]);
    assertThrowsCode(() => locator.get(Pool), "ASYNC");
  });

  it("starts independent dependencies together, and a dependent after them", async () => {
    const journal = new Journal();
    const [pool, cache] = [journal.gated(Pool), journal.gated(Cache)];
    const Repo = journal.service("Repo", { inject: [Pool] });
    const App = journal.service("App", { inject: [Repo, all(Cache)] });
    const app = createLocator([pool.binder, cache.binder, Repo, App]).getAsync(App);
    assertEquals([pool.calls.length, cache.calls.length], [1, 1]);
    cache.calls[0].resolve();
    assertEquals(await stateOf(app), "pending");
    pool.calls[0].resolve();
    await app;
    assertEquals(journal.made, ["Cache 1", "Pool 1", "Repo", "App"]);
  });

  it("never starts an async factory from get", () => {
    const journal = new Journal();
    const pool = journal.gated(Pool);
    const App = journal.service("App", { inject: [Pool] });
    const locator = createLocator([pool.binder, App]);
    assertEquals(assertThrowsCode(() => locator.get(App), "ASYNC").path, ["App", "Pool"]);
    assertThrowsCode(() => locator.get(optional(Pool)), "ASYNC");
    assertThrowsCode(() => locator.getAllServices(Pool), "ASYNC");
    assertEquals(pool.calls, []);
  });

  it("refuses get during a creation without disturbing it", async () => {
    const pool = new Journal().gated(Pool);
    const locator = createLocator([pool.binder]);
    const pending = locator.getAsync(Pool);
    assertThrowsCode(() => locator.get(Pool), "ASYNC");
    pool.calls[0].resolve();
    assertStrictEquals(await pending, locator.get(Pool));
  });

  it("keeps rank order in all() and mapOf(), whichever is ready first", async () => {
    const Region = qualifier("Region");
    const slow = deferred();
    const locator = createLocator([(b) => {
      b.bindAsyncFactory(() => slow.promise).to(Pool).in(Singleton).qualifiedBy(Region.of("eu"));
      b.bindConstant("ready").to(Pool).qualifiedBy(Region.of("us"));
    }]);
    const lookups = Promise.all([
      locator.getAsync(all(Pool)),
      locator.getAsync(mapOf(Pool, Region)),
    ]);
    slow.resolve("slow");
    const [list, map] = await lookups;
    assertEquals(list, ["slow", "ready"]);
    assertEquals([...map], [["eu", "slow"], ["us", "ready"]]);
  });

  it("rejects, and does not throw, where nothing is bound", async () => {
    const lookup = createLocator().getAsync(Pool);
    await assertRejectsCode(() => lookup, "UNSATISFIED");
  });
});

describe("an async @PostConstruct", () => {
  for (const scope of [Singleton, RequestScoped]) {
    it(`goes on after get throws, for getAsync to join, if ${scope.name}`, async () => {
      const journal = new Journal();
      const gate = deferred();
      const Index = journal.service("Index", { scope, init: () => gate.promise });
      const open = createLocator([Index]).openScope(RequestScoped);
      assertThrowsCode(() => open.get(Index), "ASYNC");
      assertThrowsCode(() => open.get(Index), "ASYNC");
      const joined = open.getAsync(Index);
      assertEquals(await stateOf(joined), "pending");
      gate.resolve();
      assertStrictEquals(await joined, open.get(Index));
      assertEquals([journal.made, journal.destroyed], [["Index"], []]);
    });
  }

  it("has a per-lookup object that get gave up on destroyed once it settles", async () => {
    const journal = new Journal();
    const gate = deferred();
    const File = journal.service("File", { scope: PerLookup });
    const Job = journal.service("Job", {
      scope: PerLookup,
      inject: [File],
      init: () => gate.promise,
    });
    assertThrowsCode(() => createLocator([File, Job]).get(Job), "ASYNC");
    await tick();
    assertEquals(journal.destroyed, []);
    gate.resolve();
    await tick();
    assertEquals(journal.destroyed, ["Job", "File"]);
  });

  for (const scope of [Singleton, RequestScoped, PerLookup]) {
    it(`may reject with no one waiting, and is tried again, if ${scope.name}`, async () => {
      const journal = new Journal();
      const File = journal.service("File", { scope: PerLookup });
      const results = [() => Promise.reject(new Error("corrupt")), () => undefined];
      const init = () => results.shift()!();
      const Index = journal.service("Index", { scope, inject: [File], init });
      const open = createLocator([File, Index]).openScope(RequestScoped);
      assertThrowsCode(() => open.get(Index), "ASYNC");
      await tick();
      assertEquals(journal.destroyed, ["File"]);
      assertEquals(open.get(Index).name, "Index");
    });
  }

  it("finishes before a dependent is constructed", async () => {
    const journal = new Journal();
    const gate = deferred();
    const Index = journal.service("Index", { scope: PerLookup, init: () => gate.promise });
    const App = journal.service("App", { inject: [Index] });
    const app = createLocator([Index, App]).getAsync(App);
    await tick();
    assertEquals(journal.made, ["Index"]);
    gate.resolve();
    assertEquals((await app).args[0].name, "Index");
  });
});

describe("any value as a service", () => {
  const thenable = { then: throwing(new Error("unwrapped")) };
  const values = [0, false, null, undefined, "", () => 1, Promise.resolve(1), thenable];

  for (const scope of [Singleton, RequestScoped, PerLookup]) {
    it(`is injected as it is beside an async sibling, if ${scope.name} (SCOPE-4)`, async () => {
      for (const value of values) {
        let calls = 0;
        const App = new Journal().service("App", { scope: PerLookup, inject: [Cache, Pool] });
        const open = createLocator([App, (b) => {
          b.bindAsyncFactory(() => Promise.resolve()).to(Pool).in(Singleton);
          b.bindFactory(() => (calls++, value), [Pool]).to(Cache).in(scope);
        }]).openScope(RequestScoped);
        assertStrictEquals((await open.getAsync(App)).args[0], value);
        assertStrictEquals(open.get(Cache), value);
        assertEquals(calls, scope === PerLookup ? 2 : 1);
      }
    });
  }

  it("is adopted by getAsync at the top level only", async () => {
    const promise = Promise.resolve(7);
    const locator = createLocator([(b) => b.bindConstant(promise).to(Pool)]);
    assertEquals(await locator.getAsync(Pool), 7);
    assertStrictEquals((await locator.getAsync(all(Pool)))[0], promise);
    assertStrictEquals(locator.get(Pool), promise);
  });
});
