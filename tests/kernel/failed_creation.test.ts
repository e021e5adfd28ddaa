import {
  all,
  contract,
  createLocator,
  forward,
  optional,
  PerLookup,
  RequestScoped,
  Singleton,
} from "@locus/di";
import { assertEquals, assertStrictEquals } from "@std/assert";
import { describe, it } from "node:test";
import { tick } from "../support/async.ts";
import { assertRejectsCode, assertThrowsCode } from "../support/errors.ts";
import { Journal, replacing, stateOf, throwing } from "./fixtures/journal.ts";

const Pool = contract("Pool");
const Cache = contract("Cache");
const boom = new Error("boom");

describe("planning", () => {
  it("finds a missing dependency before it creates anything (INJ-4)", async () => {
    const journal = new Journal();
    const pool = journal.gated(Pool);
    const Clock = journal.service("Clock");
    const Repo = journal.service("Repo", { inject: [Cache] });
    const App = journal.service("App", { inject: [Clock, Pool, Repo] });
    const locator = createLocator([pool.binder, Clock, Repo, App]);
    await assertRejectsCode(() => locator.getAsync(App), "UNSATISFIED");
    assertEquals([journal.made, pool.calls], [[], []]);
  });

  for (const scope of [Singleton, RequestScoped, PerLookup]) {
    it(`finds a ${scope.name} cycle before it creates anything (INJ-13)`, async () => {
      const journal = new Journal();
      const Clock = journal.service("Clock");
      const A = journal.service("A", { scope, inject: [Clock, forward(() => B)] });
      const B = journal.service("B", { scope, inject: [all(A)] });
      const open = createLocator([Clock, A, B]).openScope(RequestScoped);
      assertEquals(assertThrowsCode(() => open.get(A), "CYCLE").path, ["A", "B", "A"]);
      const error = await assertRejectsCode(() => open.getAsync(B), "CYCLE");
      assertEquals(error.path, ["B", "A", "B"]);
      assertEquals(journal.made, []);
    });
  }

  it("finds a scope mismatch before it creates anything", () => {
    const journal = new Journal();
    const Clock = journal.service("Clock");
    const Cart = journal.service("Cart", { scope: RequestScoped });
    const App = journal.service("App", { inject: [Clock, optional(Cart)] });
    const open = createLocator([Clock, Cart, App]).openScope(RequestScoped);
    assertThrowsCode(() => open.get(App), "SCOPE_MISMATCH");
    assertEquals(journal.made, []);
  });

  it("never caches a failure", () => {
    const App = new Journal().service("App", { inject: [Pool] });
    const locator = createLocator([App]);
    assertThrowsCode(() => locator.get(App), "UNSATISFIED");
    locator.install([(b) => b.bindFactory((app) => app, [App]).to(Pool)]);
    assertThrowsCode(() => locator.get(App), "CYCLE");
    locator.install(replacing((b) => b.bindConstant(1).to(Pool)));
    assertEquals(locator.get(App).args, [1]);
  });
});

describe("a creation that fails half-way", () => {
  for (const scope of [Singleton, RequestScoped, PerLookup]) {
    for (const step of ["construct", "init"]) {
      it(`destroys the per-lookup parts of a ${scope.name} whose ${step} throws (INJ-4)`, async () => {
        const journal = new Journal();
        const Clock = journal.service("Clock");
        const File = journal.service("File", { scope: PerLookup });
        const Lock = journal.service("Lock", { scope: PerLookup, inject: [File, Clock] });
        const App = journal.service("App", { scope, inject: [Lock], [step]: throwing(boom) });
        const locator = createLocator([Clock, File, Lock, App]);
        const open = locator.openScope(RequestScoped);
        assertStrictEquals(assertThrowsCode(() => open.get(App), "CREATION_FAILED").cause, boom);
        assertEquals(journal.destroyed, ["Lock", "File"]);
        await locator.shutdown();
        assertEquals(journal.destroyed, ["Lock", "File", "Clock"]);
      });
    }
  }

  it("cleans up as well after many lookups that succeeded (INJ-4)", () => {
    const journal = new Journal();
    let fails = false;
    const File = journal.service("File", { scope: PerLookup });
    const locator = createLocator([File, (b) => {
      b.bindFactory(() => fails && throwing(boom)(), [File]).to(Pool);
    }]);
    for (let i = 0; i < 5; i++) locator.get(Pool);
    fails = true;
    assertThrowsCode(() => locator.get(Pool), "CREATION_FAILED");
    assertEquals(journal.destroyed, ["File"]);
  });

  it("cleans up as well in a request that comes after many that succeeded (INJ-4)", () => {
    const journal = new Journal();
    let fails = false;
    const File = journal.service("File", { scope: PerLookup });
    const construct = () => fails && throwing(boom)();
    const App = journal.service("App", { scope: RequestScoped, inject: [File], construct });
    const locator = createLocator([File, App]);
    for (let i = 0; i < 5; i++) locator.openScope(RequestScoped).get(App);
    const open = locator.openScope(RequestScoped);
    fails = true;
    const { path, cause } = assertThrowsCode(() => open.get(App), "CREATION_FAILED");
    assertEquals([path, cause, journal.destroyed], [["App"], boom, ["File"]]);
    fails = false;
    assertStrictEquals(open.get(App), open.get(App));
  });

  it("wraps whatever was thrown, once", () => {
    for (const thrown of [boom, "text", undefined, null, Object.create(null), Symbol("odd")]) {
      const journal = new Journal();
      const Repo = journal.service("Repo", { construct: throwing(thrown) });
      const App = journal.service("App", { inject: [Repo] });
      const error = assertThrowsCode(() => createLocator([Repo, App]).get(App), "CREATION_FAILED");
      assertStrictEquals(error.cause, thrown);
      assertEquals([error.path, error.descriptor?.implementation], [["App", "Repo"], "Repo"]);
    }
  });

  it("waits for an async sibling of a constructor that threw, and destroys it (INJ-4)", async () => {
    const journal = new Journal();
    const pool = journal.gated(Pool, PerLookup);
    const Broken = journal.service("Broken", { construct: throwing(boom) });
    const App = journal.service("App", { inject: [Pool, Broken] });
    const app = createLocator([pool.binder, Broken, App]).getAsync(App);
    assertEquals(await stateOf(app), "pending");
    pool.calls[0].resolve();
    assertEquals((await assertRejectsCode(() => app, "CREATION_FAILED")).path, ["App", "Broken"]);
    assertEquals(journal.destroyed, ["Pool 1"]);
  });

  it("keeps a shared sibling of an async dependency that failed (SCOPE-2)", async () => {
    const journal = new Journal();
    const [pool, cache] = [journal.gated(Pool), journal.gated(Cache)];
    const App = journal.service("App", { inject: [Pool, Cache] });
    const locator = createLocator([pool.binder, cache.binder, App]);
    const failure = assertRejectsCode(() => locator.getAsync(App), "CREATION_FAILED");
    pool.calls[0].reject(boom);
    await tick();
    cache.calls[0].resolve();
    assertEquals((await failure).path, ["App", "Pool"]);
    assertEquals([locator.get(Cache).name, journal.destroyed], ["Cache 1", []]);
  });

  it("reports the first in the list when two async siblings fail", async () => {
    const journal = new Journal();
    const [pool, cache] = [journal.gated(Pool), journal.gated(Cache, PerLookup)];
    const App = journal.service("App", { inject: [Pool, Cache] });
    const locator = createLocator([pool.binder, cache.binder, App]);
    const failure = assertRejectsCode(() => locator.getAsync(App), "CREATION_FAILED");
    cache.calls[0].reject(new Error("second"));
    await tick();
    pool.calls[0].reject(boom);
    assertStrictEquals((await failure).cause, boom);
    await tick();
  });

  it("gives each waiter of one failure its own path", async () => {
    const journal = new Journal();
    const pool = journal.gated(Pool);
    const users = ["A", "B"].map((name) => journal.service(name, { inject: [Pool] }));
    const locator = createLocator([pool.binder, ...users]);
    const failures = users.map((user) =>
      assertRejectsCode(() => locator.getAsync(user), "CREATION_FAILED")
    );
    pool.calls[0].reject(boom);
    const paths = (await Promise.all(failures)).map(({ path }) => path);
    assertEquals(paths, [["A", "Pool"], ["B", "Pool"]]);
  });
});

describe("a clean-up that fails", () => {
  const stuck = new Error("stuck");

  function failing(scope, destroy) {
    const journal = new Journal();
    const File = journal.service("File", { scope: PerLookup, destroy });
    const App = journal.service("App", { scope, inject: [File], construct: throwing(boom) });
    return { App, locator: createLocator([File, App]) };
  }

  for (const scope of [Singleton, RequestScoped, PerLookup]) {
    it(`is among the errors of a ${scope.name} creation (LIFE-5)`, async () => {
      const { App, locator } = failing(scope, throwing(stuck));
      const open = locator.openScope(RequestScoped);
      assertEquals(assertThrowsCode(() => open.get(App), "CREATION_FAILED").errors, [stuck]);
      await locator.shutdown();
    });

    it(`is awaited by getAsync of a ${scope.name}, and is among its errors (LIFE-5)`, async () => {
      const { App, locator } = failing(scope, () => tick().then(throwing(stuck)));
      const open = locator.openScope(RequestScoped);
      const error = await assertRejectsCode(() => open.getAsync(App), "CREATION_FAILED");
      assertEquals(error.errors, [stuck]);
      await locator.shutdown();
    });
  }

  it("is reported by shutdown if get could not wait for it (LIFE-5)", async () => {
    const { App, locator } = failing(Singleton, () => Promise.reject(stuck));
    assertEquals(assertThrowsCode(() => locator.get(App), "CREATION_FAILED").errors, []);
    const error = await assertRejectsCode(() => locator.shutdown(), "DESTROY_FAILED");
    assertEquals(error.errors, [stuck]);
  });

  it("is reported by shutdown if no lookup was waiting for the creation (LIFE-5)", async () => {
    const journal = new Journal();
    const File = journal.service("File", { scope: PerLookup, destroy: throwing(stuck) });
    const App = journal.service("App", { inject: [File], init: () => Promise.reject(boom) });
    const locator = createLocator([File, App]);
    assertThrowsCode(() => locator.get(App), "ASYNC");
    await tick();
    const error = await assertRejectsCode(() => locator.shutdown(), "DESTROY_FAILED");
    assertEquals(error.errors, [stuck]);
  });

  it("is reported, once, though another dependency failed first", async () => {
    const journal = new Journal();
    const pool = journal.gated(Pool);
    const File = journal.service("File", { scope: PerLookup, destroy: throwing(stuck) });
    const Repo = journal.service("Repo", { inject: [File], init: () => Promise.reject(boom) });
    const App = journal.service("App", { inject: [Pool, Repo, Repo] });
    const locator = createLocator([pool.binder, File, Repo, App]);
    const failures = [App, Pool].map((wanted) =>
      assertRejectsCode(() => locator.getAsync(wanted), "CREATION_FAILED")
    );
    pool.calls[0].reject(boom);
    assertEquals((await Promise.all(failures)).map(({ errors }) => errors), [[stuck], []]);
  });

  it("does not show in the error of another lookup that waited for the same creation", async () => {
    const journal = new Journal();
    const pool = journal.gated(Pool);
    const File = journal.service("File", { scope: PerLookup, destroy: throwing(stuck) });
    const Job = journal.service("Job", { scope: PerLookup, inject: [File, Pool] });
    const locator = createLocator([pool.binder, File, Job]);
    const failures = [Job, Pool].map((wanted) =>
      assertRejectsCode(() => locator.getAsync(wanted), "CREATION_FAILED")
    );
    pool.calls[0].reject(boom);
    assertEquals((await Promise.all(failures)).map(({ errors }) => errors), [[stuck], []]);
  });

  it("is reported once to a service that needed the failed one twice", async () => {
    const journal = new Journal();
    const File = journal.service("File", { scope: PerLookup, destroy: throwing(stuck) });
    const Repo = journal.service("Repo", { inject: [File], init: () => Promise.reject(boom) });
    const App = journal.service("App", { inject: [Repo, Repo] });
    const lookup = createLocator([File, Repo, App]).getAsync(App);
    assertEquals((await assertRejectsCode(() => lookup, "CREATION_FAILED")).errors, [stuck]);
  });
});
