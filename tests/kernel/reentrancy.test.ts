import {
  all,
  contract,
  createLocator,
  PerLookup,
  provider,
  RequestScoped,
  Singleton,
} from "@locus/di";
import { assertEquals, assertStrictEquals } from "@std/assert";
import { stub } from "@std/testing/mock";
import { describe, it } from "node:test";
import { deferred, tick } from "../support/async.ts";
import { assertRejectsCode, assertThrowsCode } from "../support/errors.ts";
import { Journal, replacing, stateOf, throwing, unbinding } from "./fixtures/journal.ts";

const Pool = contract("Pool");
const Job = contract("Job");

describe("a lookup from inside a creation", () => {
  it("keeps its error's code, and gains the path", async () => {
    const journal = new Journal();
    const Repo = journal.service("Repo", { inject: [Pool] });
    const App = journal.service("App", { construct: () => locator.get(Repo) });
    const Late = journal.service("Late", { init: () => tick().then(() => locator.getAsync(App)) });
    const locator = createLocator([Repo, App, Late]);
    const error = await assertRejectsCode(() => locator.getAsync(Late), "UNSATISFIED");
    assertEquals(error.path, ["Late", "App", "Repo", "Pool"]);
  });

  it("is wrapped once when user code fails below it", () => {
    const journal = new Journal();
    const cause = new Error("boom");
    const Repo = journal.service("Repo", { construct: throwing(cause) });
    const App = journal.service("App", { construct: () => locator.get(Repo) });
    const locator = createLocator([Repo, App]);
    const error = assertThrowsCode(() => locator.get(App), "CREATION_FAILED");
    assertStrictEquals(error.cause, cause);
    assertEquals(error.path, ["App", "Repo"]);
  });

  it("gets the service that a handle goes on giving, if it asks that very handle", () => {
    let calls = 0;
    let inner;
    const make = () => {
      if (calls++ === 0) inner = handle.getService();
      return {};
    };
    const handle = createLocator([(b) => b.bindFactory(make).to(Job)]).getServiceHandle(Job);
    assertStrictEquals(handle.getService(), inner);
    assertStrictEquals(handle.getService(), inner);
  });

  function loop(scope, inject, hook) {
    const journal = new Journal();
    const A = journal.service("A", { scope, inject: [provider(Job), ...inject], ...hook });
    const B = journal.service("B", { scope, contracts: [Job], inject: [A] });
    const open = createLocator([A, B, (b) => {
      b.bindAsyncFactory(() => Promise.resolve()).to(Pool).in(Singleton);
    }]).openScope(RequestScoped);
    return { A, open };
  }

  for (const scope of [Singleton, RequestScoped]) {
    it(`may close a ${scope.name} loop once construction is over (INJ-13)`, () => {
      const { A, open } = loop(scope, [], {});
      assertStrictEquals(open.get(A).args[0].get().args[0], open.get(A));
    });

    it(`is a cycle if a ${scope.name} constructor closes the loop (INJ-13)`, () => {
      const { A, open } = loop(scope, [], { construct: ({ args }) => args[0].get() });
      assertEquals(assertThrowsCode(() => open.get(A), "CYCLE").path, ["A", "B", "A"]);
    });

    for (const inject of [[], [Pool]]) {
      const when = inject.length ? "after waiting for a dependency" : "at once";
      it(`is a cycle, not a hang, if a ${scope.name} hook that runs ${when} awaits the loop (INJ-13)`, async () => {
        const { A, open } = loop(scope, inject, { init: ({ args }) => args[0].getAsync() });
        const lookup = open.getAsync(A);
        assertEquals(await stateOf(lookup), "rejected");
        assertEquals((await assertRejectsCode(() => lookup, "CYCLE")).path, ["A", "B", "A"]);
      });
    }
  }
});

describe("a commit from inside a constructor", () => {
  it("is seen by the arguments that follow", () => {
    const journal = new Journal();
    const Swap = journal.service("Swap", {
      construct: () => locator.install(replacing((b) => b.bindConstant("new").to(Pool))),
    });
    const App = journal.service("App", { inject: [Pool, Swap, Pool] });
    const locator = createLocator([Swap, App, (b) => b.bindConstant("old").to(Pool)]);
    const { args } = locator.get(App);
    assertEquals([args[0], args[2]], ["old", "new"]);
  });

  for (const warmUps of [0, 3]) {
    it(`does not revive the singleton that it replaced, after ${warmUps} earlier lookups`, () => {
      const journal = new Journal();
      const [Old, New] = ["Old", "New"].map((name) => journal.service(name));
      const Swap = contract("Swap");
      let calls = 0;
      const swap = () =>
        calls++ === warmUps && locator.install(replacing((b) => b.bind(New).to(Pool)));
      const locator = createLocator([(b) => {
        b.bind(Old).to(Pool);
        b.bindFactory(swap).to(Swap);
        b.bindFactory((_, pool) => pool, [Swap, Pool]).to(Job);
      }]);
      locator.get(Pool);
      for (let i = 0; i < warmUps; i++) locator.get(Job);
      assertEquals(locator.get(Job).name, "New");
      assertEquals([journal.made, journal.destroyed], [["Old", "New"], ["Old"]]);
    });
  }

  it("leaves no destroyed service in the all() that is being filled", () => {
    const journal = new Journal();
    const First = journal.service("First", {
      contracts: [Job],
      construct: () => locator.install(unbinding(Second)),
    });
    const Second = journal.service("Second", { contracts: [Job] });
    const locator = createLocator([First, Second]);
    assertEquals(locator.get(all(Job)).filter(({ destroyed }) => destroyed), []);
  });

  it("may unbind the service itself, which is destroyed once", async () => {
    const journal = new Journal();
    const Once = journal.service("Once", { construct: () => locator.install(unbinding(Once)) });
    const locator = createLocator([Once]);
    locator.get(Once);
    assertThrowsCode(() => locator.get(Once), "UNSATISFIED");
    await locator.shutdown();
    assertEquals(journal.destroyed, ["Once"]);
  });
});

describe("closing from inside a creation", () => {
  function closingApp(scope) {
    const journal = new Journal();
    const closings = [];
    const Repo = journal.service("Repo", { scope });
    const App = journal.service("App", {
      scope,
      inject: [Repo],
      construct: () => closings.push(scope === Singleton ? locator.shutdown() : open.close()),
    });
    const locator = createLocator([Repo, App]);
    const open = locator.openScope(RequestScoped);
    return { journal, closings, lookUp: () => open.get(App) };
  }

  for (const [scope, code] of [[Singleton, "SHUT_DOWN"], [RequestScoped, "SCOPE_INACTIVE"]]) {
    it(`fails the lookup of a ${scope.name} service, and destroys all that it made`, async () => {
      const { journal, closings, lookUp } = closingApp(scope);
      assertThrowsCode(lookUp, code);
      await Promise.all(closings);
      assertEquals(journal.destroyed.toSorted(), ["App", "Repo"]);
    });
  }

  for (const scope of [Singleton, RequestScoped]) {
    it(`gives no destroyed ${scope.name} service, though the parent did not know its owner`, () => {
      const journal = new Journal();
      const App = journal.service("App", { scope, construct: () => parent.shutdown() });
      const parent = createLocator();
      const open = parent.createChild([App]).openScope(RequestScoped);
      assertThrowsCode(() => open.get(App), scope === Singleton ? "SHUT_DOWN" : "SCOPE_INACTIVE");
      assertEquals(journal.destroyed, ["App"]);
    });
  }

  it("logs a destroy hook's failure, though the locator did not know of its scope", () => {
    const cause = new Error("boom");
    const App = new Journal().service("App", {
      scope: RequestScoped,
      construct: () => locator.shutdown(),
      destroy: throwing(cause),
    });
    const locator = createLocator([App]);
    using logged = stub(console, "error");
    assertThrowsCode(() => locator.openScope(RequestScoped).get(App), "SCOPE_INACTIVE");
    assertEquals(logged.calls.map(({ args }) => args), [[cause]]);
  });

  it("makes none of the later arguments, once one has shut the locator down", () => {
    const journal = new Journal();
    const Stopper = journal.service("Stopper", {
      scope: PerLookup,
      construct: () => locator.shutdown(),
    });
    const File = journal.service("File", { scope: PerLookup });
    const App = journal.service("App", { scope: PerLookup, inject: [Stopper, File] });
    const locator = createLocator([Stopper, File, App]);
    assertThrowsCode(() => locator.get(App), "SHUT_DOWN");
    assertEquals([journal.made, journal.destroyed], [["Stopper"], ["Stopper"]]);
  });

  it("destroys the result of an async factory that began the shutdown", async () => {
    const destroyed = [];
    const open = () => {
      locator.shutdown();
      return tick().then(() => "pool");
    };
    const locator = createLocator([(b) => {
      b.bindAsyncFactory(open).to(Pool).in(Singleton).disposedBy((pool) => destroyed.push(pool));
    }]);
    await assertRejectsCode(() => locator.getAsync(Pool), "SHUT_DOWN");
    assertEquals(destroyed, ["pool"]);
  });
});

describe("a destroy hook", () => {
  it("may call shutdown during shutdown (LIFE-4)", async () => {
    const journal = new Journal();
    const Repo = journal.service("Repo");
    const App = journal.service("App", { inject: [Repo], destroy: () => locator.shutdown() });
    const locator = createLocator([Repo, App]);
    locator.get(App);
    assertEquals(await stateOf(locator.shutdown()), "fulfilled");
    assertEquals(journal.destroyed, ["App", "Repo"]);
  });

  for (const cause of ["its scope closes", "it is unbound", "its handle is destroyed"]) {
    it(`finishes before its dependency goes, if it begins a shutdown when ${cause}`, async () => {
      const journal = new Journal();
      const gate = deferred();
      const Repo = journal.service("Repo");
      const App = journal.service("App", {
        scope: cause === "its scope closes" ? RequestScoped : Singleton,
        inject: [Repo],
        destroy: () => (locator.shutdown(), gate.promise),
      });
      const locator = createLocator([Repo, App]);
      const open = locator.openScope(RequestScoped);
      open.get(App);
      open.close();
      if (cause === "it is unbound") locator.install(unbinding(App));
      if (cause === "its handle is destroyed") locator.getServiceHandle(App).destroy();
      await tick();
      assertEquals(journal.destroyed, ["App"]);
      gate.resolve();
      await locator.shutdown();
      assertEquals(journal.destroyed, ["App", "Repo"]);
    });
  }

  it("may commit, and look up its replacement, when it is unbound", () => {
    const journal = new Journal();
    let successor;
    const [New, Extra] = ["New", "Extra"].map((name) => journal.service(name));
    const Old = journal.service("Old", {
      destroy() {
        successor = locator.get(Pool);
        locator.install(unbinding(Extra));
      },
    });
    const locator = createLocator([Extra, (b) => b.bind(Old).to(Pool)]);
    locator.get(Pool);
    locator.get(Extra);
    locator.install(replacing((b) => b.bind(New).to(Pool)));
    assertStrictEquals(successor, locator.get(Pool));
    assertEquals(journal.destroyed, ["Old", "Extra"]);
  });

  it("may destroy another singleton during shutdown, which goes once (HANDLE-2)", async () => {
    const journal = new Journal();
    const Repo = journal.service("Repo", { destroy: tick });
    const App = journal.service("App", {
      inject: [Repo],
      destroy: () => locator.getServiceHandle(Repo).destroy(),
    });
    const locator = createLocator([Repo, App]);
    locator.get(App);
    await locator.shutdown();
    assertEquals(journal.destroyed, ["App", "Repo"]);
  });
});
