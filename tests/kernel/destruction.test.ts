import {
  all,
  contract,
  createLocator,
  PerLookup,
  PreDestroy,
  provider,
  RequestScoped,
  Singleton,
} from "@locus/di";
import {
  assertEquals,
  assertFalse,
  assertInstanceOf,
  assertNotStrictEquals,
  assertStrictEquals,
} from "@std/assert";
import { describe, it } from "node:test";
import { deferred, tick } from "../support/async.ts";
import { assertRejectsCode } from "../support/errors.ts";
import { Journal, stateOf } from "./fixtures/journal.ts";

const Pool = contract("Pool");

/** Makes the best `Pool` of a locator with this binder, and shuts that down. */
async function useAndShutDown(binder) {
  const locator = createLocator([binder]);
  await locator.getAsync(Pool);
  await locator.shutdown();
}

describe("destroying", () => {
  function disposables() {
    const log = [];
    class Sync {
      [Symbol.dispose]() {
        log.push("dispose");
      }
    }
    class Async extends Sync {
      async [Symbol.asyncDispose]() {
        await tick();
        log.push("asyncDispose");
      }
    }
    class Hooked extends Async {
      @PreDestroy
      close() {
        log.push("hook");
      }
    }
    return { log, Sync, Async, Hooked };
  }

  it("means @PreDestroy, else Symbol.asyncDispose, else Symbol.dispose", async () => {
    const { log, Sync, Async, Hooked } = disposables();
    for (const type of [Hooked, Async, Sync]) {
      await useAndShutDown((b) => b.bind(type).to(Pool).in(Singleton));
    }
    assertEquals(log, ["hook", "asyncDispose", "dispose"]);
  });

  it("means only dispose for a factory's product (FACT-2)", async () => {
    const { log, Hooked } = disposables();
    const make = () => new Hooked();
    await useAndShutDown((b) => b.bindFactory(make).to(Pool).in(Singleton));
    await useAndShutDown((b) =>
      b.bindFactory(make).to(Pool).in(Singleton).disposedBy(() => log.push("disposedBy"))
    );
    assertEquals(log, ["disposedBy"]);
  });

  it("means nothing for constants and seeds", async () => {
    const { log, Hooked } = disposables();
    const locator = createLocator([(b) => {
      b.bindConstant(new Hooked()).to(Pool);
      b.bindSeed(Hooked).in(RequestScoped);
    }]);
    const open = locator.openScope(RequestScoped).seed(Hooked, new Hooked());
    await open.get(provider(Hooked)).getHandle().destroy();
    await locator.getServiceHandle(Pool).destroy();
    assertInstanceOf(open.get(Hooked), Hooked);
    assertInstanceOf(open.get(Pool), Hooked);
    await open.close();
    await locator.shutdown();
    assertEquals(log, []);
  });

  it("has the factory that provided dispose, and then be destroyed (FACT-4)", async () => {
    const log = [];
    let count = 0;
    class PoolFactory {
      id = ++count;
      provide() {
        return `pool of ${this.id}`;
      }
      dispose(pool) {
        log.push(`${this.id} disposes ${pool}`);
      }
      @PreDestroy
      close() {
        log.push(`${this.id} closes`);
      }
    }
    await useAndShutDown((b) => b.bindFactory(PoolFactory).to(Pool).in(Singleton));
    assertEquals(log, ["1 disposes pool of 1", "1 closes"]);
  });

  it("awaits each hook before the next begins", async () => {
    const journal = new Journal();
    const gate = deferred();
    const File = journal.service("File", { scope: PerLookup, destroy: tick });
    const Repo = journal.service("Repo");
    const App = journal.service("App", { inject: [Repo, File], destroy: () => gate.promise });
    const locator = createLocator([File, Repo, App]);
    locator.get(App);
    const shutdown = locator.shutdown();
    assertEquals([await stateOf(shutdown), journal.destroyed], ["pending", ["App"]]);
    gate.resolve();
    await shutdown;
    assertEquals(journal.destroyed, ["App", "File", "Repo"]);
  });

  it("destroys a singleton with several contracts once", async () => {
    const journal = new Journal();
    const Postgres = journal.service("Postgres", { contracts: [Pool] });
    const locator = createLocator([Postgres]);
    assertStrictEquals(locator.get(Pool), locator.get(Postgres));
    await locator.shutdown();
    assertEquals(journal.destroyed, ["Postgres"]);
  });

  it("keeps and destroys one singleton for each binding of a class (SCOPE-2)", async () => {
    const journal = new Journal();
    const Postgres = journal.service("Postgres");
    const locator = createLocator([(b) => {
      b.bind(Postgres).to(Pool);
      b.bind(Postgres).to(Pool);
    }]);
    assertEquals(new Set(locator.get(all(Pool))).size, 2);
    await locator.shutdown();
    assertEquals(journal.destroyed, ["Postgres", "Postgres"]);
  });

  it("runs a base class's hook although the subclass's threw (LIFE-5)", async () => {
    const journal = new Journal();
    class Postgres extends journal.service("Base") {
      @PreDestroy
      flush() {
        throw new Error("boom");
      }
    }
    const binder = (b) => b.bind(Postgres).to(Pool).in(Singleton);
    await assertRejectsCode(() => useAndShutDown(binder), "DESTROY_FAILED");
    assertEquals(journal.destroyed, ["Base"]);
  });
});

describe("a per-lookup object", () => {
  function parts(scope) {
    const journal = new Journal();
    const File = journal.service("File", { scope: PerLookup });
    const Lock = journal.service("Lock", { scope: PerLookup, inject: [File] });
    const Socket = journal.service("Socket", { scope: PerLookup });
    const App = journal.service("App", { scope, inject: [Lock, all(Socket), provider(File)] });
    return { journal, App, locator: createLocator([File, Lock, Socket, App]) };
  }

  it("goes with the singleton that it was injected into, after it (HANDLE-4)", async () => {
    const { journal, App, locator } = parts(Singleton);
    const open = locator.openScope(RequestScoped);
    open.get(App);
    await open.close();
    assertEquals(journal.destroyed, []);
    await locator.shutdown();
    assertEquals(journal.destroyed, ["App", "Socket", "Lock", "File"]);
  });

  for (const scope of [RequestScoped, PerLookup]) {
    it(`goes with the open scope that asked for its ${scope.name} holder (HANDLE-4)`, async () => {
      const { journal, App, locator } = parts(scope);
      const open = locator.openScope(RequestScoped);
      open.get(App);
      await open.close();
      assertEquals(journal.destroyed, ["App", "Socket", "Lock", "File"]);
    });
  }

  it("belongs to the caller of a bare get or getAsync (SCOPE-3)", async () => {
    const { journal, App, locator } = parts(PerLookup);
    assertNotStrictEquals(locator.get(App), await locator.getAsync(App));
    await locator.shutdown();
    assertEquals(journal.destroyed, []);
  });

  it("belongs to the caller of a provider (HANDLE-3)", async () => {
    const { App, locator } = parts(RequestScoped);
    const file = locator.openScope(RequestScoped).get(App).args[2].get();
    await locator.shutdown();
    assertFalse(file.destroyed);
  });

  it("is destroyed although its holder has nothing to destroy itself (HANDLE-4)", async () => {
    const journal = new Journal();
    const File = journal.service("File", { scope: PerLookup });
    const root = createLocator([File]);
    root.createChild([(b) => b.bindFactory(() => 1, [File]).to(Pool).in(Singleton)]).get(Pool);
    await root.shutdown();
    assertEquals(journal.destroyed, ["File"]);
  });

  it("is destroyed in reverse order of being ready, among async siblings (LIFE-5)", async () => {
    const journal = new Journal();
    const pool = journal.gated(Pool, PerLookup);
    const App = journal.service("App", { inject: [Pool, Pool, Pool] });
    const locator = createLocator([pool.binder, App]);
    const app = locator.getAsync(App);
    for (const index of [1, 2, 0]) {
      pool.calls[index].resolve();
      await tick();
    }
    await app;
    await locator.shutdown();
    assertEquals(journal.destroyed, ["App", "Pool 1", "Pool 3", "Pool 2"]);
  });
});
