import {
  all,
  contract,
  createLocator,
  PerLookup,
  provider,
  RequestScoped,
  Singleton,
} from "@locus/di";
import { assertEquals, assertFalse, assertStrictEquals } from "@std/assert";
import { describe, it } from "node:test";
import { deferred, tick } from "../support/async.ts";
import { assertRejectsCode, assertThrowsCode } from "../support/errors.ts";
import { Journal, replacing, stateOf, throwing, unbinding } from "./fixtures/journal.ts";

const Pool = contract("Pool");

/** A locator with a live `Pool`, and a function that swaps it for a live one of another name. */
function pooled(options = {}) {
  const journal = new Journal();
  const binding = (name, options) => (b) => b.bind(journal.service(name, options)).to(Pool);
  const root = createLocator([binding("Old", options)]);
  root.get(Pool);
  const swap = (name = "New") => {
    root.install(replacing(binding(name, {})));
    root.get(Pool);
  };
  return { journal, root, swap };
}

describe("unbinding", () => {
  it("destroys a live singleton at the commit, and once", async () => {
    const { journal, root, swap } = pooled();
    swap();
    assertEquals(journal.destroyed, ["Old"]);
    await root.shutdown();
    assertEquals(journal.destroyed, ["Old", "New"]);
  });

  it("destroys the singletons of one commit newest first, one at a time (LIFE-5)", async () => {
    const journal = new Journal();
    const gate = deferred();
    const types = ["A", "B", "C"].map((name) =>
      journal.service(name, { destroy: () => gate.promise })
    );
    const locator = createLocator(types);
    for (const index of [1, 2, 0]) locator.get(types[index]);
    locator.install(unbinding(...types));
    assertEquals(journal.destroyed, ["A"]);
    const shutdown = locator.shutdown();
    assertEquals([await stateOf(shutdown), journal.destroyed], ["pending", ["A"]]);
    gate.resolve();
    await shutdown;
    assertEquals(journal.destroyed, ["A", "C", "B"]);
  });

  it("destroys nothing if the commit fails", () => {
    const { journal, root } = pooled();
    const change = root.createDynamicConfiguration();
    change.addUnbindFilter(Pool);
    change.registerTwoPhaseResources({ prepare: throwing(new Error("no")) });
    assertThrowsCode(() => change.commit(), "REJECTED");
    assertEquals([root.get(Pool).name, journal.destroyed], ["Old", []]);
  });

  it("leaves its failures for shutdown to report (LIFE-5)", async () => {
    const error = new Error("boom");
    for (const destroy of [throwing(error), () => Promise.reject(error)]) {
      const { root, swap } = pooled({ destroy });
      swap();
      await tick();
      const failure = await assertRejectsCode(() => root.shutdown(), "DESTROY_FAILED");
      assertEquals(failure.errors, [error]);
    }
  });

  it("never rebuilds a live singleton; a provider and a scoped consumer follow", () => {
    const { journal, root, swap } = pooled();
    const Repo = journal.service("Repo", { inject: [Pool, provider(Pool)] });
    const Query = journal.service("Query", { scope: RequestScoped, inject: [Pool] });
    root.install([Repo, Query]);
    const repo = root.get(Repo);
    swap();
    assertStrictEquals(root.get(Repo), repo);
    const pools = [
      repo.args[0],
      repo.args[1].get(),
      root.openScope(RequestScoped).get(Query).args[0],
    ];
    assertEquals(pools.map(({ name }) => name), ["Old", "New", "New"]);
  });
});

describe("an unbound singleton that another was built on", () => {
  it("is destroyed after the last of those", () => {
    const { journal, root, swap } = pooled();
    const [A, B] = ["A", "B"].map((name) => journal.service(name, { inject: [all(Pool)] }));
    root.install([A, B]);
    root.get(A);
    root.get(B);
    swap();
    root.install(unbinding(A));
    assertEquals(journal.destroyed, ["A"]);
    root.getServiceHandle(B).destroy();
    assertEquals(journal.destroyed, ["A", "B", "Old"]);
  });

  for (const scope of [Singleton, PerLookup]) {
    it(`is kept through a ${scope.name} link that has nothing to destroy`, () => {
      const { journal, root, swap } = pooled();
      const Link = contract("Link");
      const App = journal.service("App", { inject: [Link] });
      root.install([App, (b) => b.bindFactory((pool) => ({ pool }), [Pool]).to(Link).in(scope)]);
      for (const wanted of [Link, Link, App]) root.get(wanted);
      swap();
      root.install(unbinding(Link));
      assertEquals(journal.destroyed, []);
      root.install(unbinding(App));
      assertEquals(journal.destroyed, ["App", "Old"]);
    });
  }

  for (const depth of [1, 2]) {
    it(`is kept by a plain singleton ${depth} levels down, until the child shuts down`, async () => {
      const { journal, root, swap } = pooled();
      const Repo = contract("Repo");
      const child = root.createChild();
      const owner = depth === 1 ? child : child.createChild();
      owner.install([(b) => b.bindFactory((pool) => ({ pool }), [Pool]).to(Repo).in(Singleton)]);
      owner.get(Repo);
      swap();
      assertEquals(journal.destroyed, []);
      await child.shutdown();
      assertEquals(journal.destroyed, ["Old"]);
    });
  }

  it("is kept by a creation under way, and goes if that fails", async () => {
    const { journal, root, swap } = pooled();
    const Repo = contract("Repo");
    const repo = journal.gated(Repo, Singleton, [Pool]);
    root.install([repo.binder]);
    const failure = assertRejectsCode(() => root.getAsync(Repo), "CREATION_FAILED");
    swap();
    assertEquals(journal.destroyed, []);
    repo.calls[0].reject(new Error("refused"));
    await failure;
    assertEquals(journal.destroyed, ["Old"]);
  });
});

describe("a swap under load", () => {
  it("waits for the scopes that were open, descendants' too, and for no later one", async () => {
    const { journal, root, swap } = pooled();
    const grandchild = root.createChild().createChild();
    const before = [root, grandchild].map((locator) => locator.openScope(RequestScoped));
    swap();
    await root.openScope(RequestScoped).close();
    grandchild.openScope(RequestScoped);
    await before[0].close();
    await before[0].close();
    assertEquals(journal.destroyed, []);
    await before[1].close();
    assertEquals(journal.destroyed, ["Old"]);
  });

  it("counts each swap's scopes apart", async () => {
    const { journal, root, swap } = pooled();
    const first = root.openScope(RequestScoped);
    swap("Second");
    const second = root.openScope(RequestScoped);
    swap("Third");
    await first.close();
    assertEquals(journal.destroyed, ["Old"]);
    await second.close();
    assertEquals(journal.destroyed, ["Old", "Second"]);
  });

  it("does not wait for the scopes of a parent or a sibling", () => {
    const journal = new Journal();
    const Own = journal.service("Own");
    const root = createLocator();
    const child = root.createChild([Own]);
    child.get(Own);
    root.openScope(RequestScoped);
    root.createChild().openScope(RequestScoped);
    child.install(unbinding(Own));
    assertEquals(journal.destroyed, ["Own"]);
  });

  it("lets a scoped service finish its hook on the old pool", async () => {
    const { journal, root, swap } = pooled();
    const gate = deferred();
    const Query = journal.service("Query", {
      scope: RequestScoped,
      inject: [Pool],
      destroy: () => gate.promise,
    });
    const open = root.createChild([Query]).openScope(RequestScoped);
    open.get(Query);
    const closing = open.close();
    swap();
    await tick();
    assertEquals(journal.destroyed, ["Query"]);
    gate.resolve();
    await closing;
    assertEquals(journal.destroyed, ["Query", "Old"]);
  });

  it("stops waiting for the scopes of a child that has shut down", async () => {
    const { journal, root, swap } = pooled();
    const child = root.createChild();
    const open = child.openScope(RequestScoped);
    swap("Second");
    await child.shutdown();
    assertEquals(journal.destroyed, ["Old"]);
    const later = root.openScope(RequestScoped);
    swap("Third");
    await open.close();
    assertEquals(journal.destroyed, ["Old"]);
    await later.close();
    assertEquals(journal.destroyed, ["Old", "Second"]);
  });

  it("has shutdown destroy what still waits, and report its failure", async () => {
    const error = new Error("boom");
    const { journal, root, swap } = pooled({ destroy: throwing(error) });
    const open = root.openScope(RequestScoped);
    swap();
    assertEquals((await assertRejectsCode(() => root.shutdown(), "DESTROY_FAILED")).errors, [
      error,
    ]);
    await open.close();
    assertEquals(journal.destroyed, ["New", "Old"]);
  });

  it("leaves an unbound scoped service to its scope", async () => {
    const journal = new Journal();
    const Cart = journal.service("Cart", { scope: RequestScoped });
    const locator = createLocator([Cart]);
    const open = locator.openScope(RequestScoped);
    open.get(Cart);
    locator.install(unbinding(Cart));
    assertEquals(journal.destroyed, []);
    await open.close();
    assertEquals(journal.destroyed, ["Cart"]);
  });
});

describe("a swap during the creation", () => {
  function creating() {
    const journal = new Journal();
    const pool = journal.gated(Pool);
    const Repo = journal.service("Repo", { inject: [Pool] });
    const root = createLocator([pool.binder, Repo]);
    const swapAndFinish = () => {
      root.install(replacing((b) => b.bindConstant({ name: "New" }).to(Pool)));
      pool.calls[0].resolve();
    };
    return { journal, root, Repo, swapAndFinish };
  }

  it("destroys the result, which later lookups never get", async () => {
    const { journal, root, swapAndFinish } = creating();
    const lookup = root.getAsync(Pool);
    swapAndFinish();
    await lookup;
    await tick();
    assertEquals([root.get(Pool).name, journal.destroyed], ["New", ["Pool 1"]]);
  });

  it("keeps the result for the scope that was waiting", async () => {
    const { journal, root, swapAndFinish } = creating();
    const open = root.openScope(RequestScoped);
    const lookup = open.getAsync(Pool);
    swapAndFinish();
    assertFalse((await lookup).destroyed);
    await open.close();
    assertEquals(journal.destroyed, ["Pool 1"]);
  });

  it("keeps the result for the singleton that was waiting", async () => {
    const { journal, root, Repo, swapAndFinish } = creating();
    const lookup = root.getAsync(Repo);
    swapAndFinish();
    assertFalse((await lookup).args[0].destroyed);
    root.install(unbinding(Repo));
    assertEquals(journal.destroyed, ["Repo", "Pool 1"]);
  });
});
