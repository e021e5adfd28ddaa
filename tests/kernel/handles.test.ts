import { contract, createLocator, PerLookup, provider, RequestScoped, Singleton } from "@locus/di";
import {
  assert,
  assertEquals,
  assertFalse,
  assertNotStrictEquals,
  assertStrictEquals,
} from "@std/assert";
import { describe, it } from "node:test";
import { deferred } from "../support/async.ts";
import { assertRejectsCode, assertThrowsCode } from "../support/errors.ts";
import { Journal, stateOf, throwing, unbinding } from "./fixtures/journal.ts";

const Pool = contract("Pool");

function handled(scope, options = {}) {
  const journal = new Journal();
  const Clock = journal.service("Clock");
  const File = journal.service("File", { scope: PerLookup, ...options });
  const Lock = journal.service("Lock", { scope: PerLookup, inject: [File, Clock], ...options });
  const App = journal.service("App", { scope, inject: [Lock] });
  const locator = createLocator([Clock, File, Lock, App]);
  const open = locator.openScope(RequestScoped);
  const handle = scope === RequestScoped
    ? open.get(provider(App)).getHandle()
    : locator.getServiceHandle(App);
  return { journal, locator, open, App, handle };
}

describe("a handle", () => {
  it("creates nothing until asked, and then keeps its service (HANDLE-1)", async () => {
    const { journal, locator, App, handle } = handled(PerLookup);
    handle.data = "note";
    assertStrictEquals(handle.descriptor, locator.getBestDescriptor(App));
    assertEquals([handle.isActive, journal.made], [false, []]);
    const app = handle.getService();
    assertStrictEquals(handle.getService(), app);
    assertStrictEquals(await handle.getServiceAsync(), app);
    assertEquals([handle.isActive, handle.data], [true, "note"]);
  });

  it("keeps a service that is undefined (HANDLE-1, SCOPE-4)", () => {
    let calls = 0;
    const handle = createLocator([(b) => b.bindFactory(() => void calls++).to(Pool)])
      .getServiceHandle(Pool);
    assertEquals([handle.getService(), handle.getService()], [undefined, undefined]);
    assertEquals([calls, handle.isActive], [1, true]);
  });

  it("stays with its binding when a better one is bound (HANDLE-1)", () => {
    const locator = createLocator([(b) => b.bindConstant("first").to(Pool)]);
    const handle = locator.getServiceHandle(Pool);
    locator.install([(b) => b.bindConstant("better").to(Pool).ranked(1)]);
    assertEquals(handle.getService(), "first");
  });

  it("destroys its per-lookup objects at close, newest first, once (HANDLE-2, HANDLE-3)", async () => {
    const { journal, handle } = handled(PerLookup);
    handle.getService();
    handle.close();
    assertEquals(journal.destroyed, ["App", "Lock", "File"]);
    await handle.close();
    await handle.destroy();
    assertEquals([journal.destroyed.length, handle.isActive], [3, false]);
  });

  for (const scope of [Singleton, RequestScoped]) {
    it(`is active once another lookup has made its ${scope.name} service (HANDLE-1)`, () => {
      const { open, App, handle } = handled(scope);
      assertFalse(handle.isActive);
      open.get(App);
      assert(handle.isActive);
    });

    it(`leaves a ${scope.name} service and its parts alone at close (HANDLE-4)`, async () => {
      const { journal, open, App, handle } = handled(scope);
      const app = handle.getService();
      await handle.close();
      assertStrictEquals(open.get(App), app);
      assertEquals(journal.destroyed, []);
    });

    it(`destroys a ${scope.name} service, which the next lookup makes anew (HANDLE-2)`, async () => {
      const { journal, locator, open, App, handle } = handled(scope);
      const app = open.get(App);
      await handle.destroy();
      assertEquals(journal.destroyed, ["App", "Lock", "File"]);
      const next = open.get(App);
      assertNotStrictEquals(next, app);
      await handle.destroy();
      assertFalse(next.destroyed);
      await locator.shutdown();
      assertEquals(journal.destroyed.slice(3), ["App", "Lock", "File", "Clock"]);
    });
  }

  for (const scope of [Singleton, RequestScoped, PerLookup]) {
    it(`reports every failure of destroying a ${scope.name} service (HANDLE-3, LIFE-5)`, async () => {
      const destroy = ({ name }) => name === "Lock" ? Promise.reject(name) : throwing(name)();
      const { locator, handle } = handled(scope, { destroy });
      handle.getService();
      const error = await assertRejectsCode(() => handle.destroy(), "DESTROY_FAILED");
      assertEquals(error.errors, ["Lock", "File"]);
      await locator.shutdown();
    });
  }

  it("has warm lookups, in children too, follow a destroyed singleton (HANDLE-2)", async () => {
    const { locator, App, handle } = handled(Singleton);
    const child = locator.createChild([(b) => b.bindFactory((app) => app, [App]).to(Pool)]);
    for (let i = 0; i < 3; i++) child.get(Pool);
    await handle.destroy();
    assertFalse(child.get(Pool).destroyed);
    assertStrictEquals(child.get(Pool), locator.get(App));
  });

  it("destroys a singleton that another was built on, and not again later (HANDLE-2)", async () => {
    const { journal, locator, App, handle } = handled(Singleton);
    const Top = journal.service("Top", { inject: [App] });
    locator.install([Top]);
    locator.get(Top);
    await handle.destroy();
    await locator.shutdown();
    assertEquals(journal.destroyed, ["App", "Lock", "File", "Top", "Clock"]);
  });

  it("refuses to give its service after close or unbind (HANDLE-2)", async () => {
    const { journal, locator, App, handle } = handled(PerLookup);
    const closed = locator.getServiceHandle(App);
    await closed.close();
    assertThrowsCode(() => closed.getService(), "INVALID");
    await assertRejectsCode(() => closed.getServiceAsync(), "INVALID");
    handle.getService();
    locator.install(unbinding(App));
    assertThrowsCode(() => handle.getService(), "INVALID");
    await handle.close();
    assertEquals(journal.destroyed, ["App", "Lock", "File"]);
  });

  it("refuses to give a scoped service after its scope has closed", async () => {
    const { open, handle } = handled(RequestScoped);
    handle.getService();
    await open.close();
    assertThrowsCode(() => handle.getService(), "SCOPE_INACTIVE");
  });

  it("is given only for a descriptor of this locator or an ancestor (HANDLE-5)", () => {
    const root = createLocator([(b) => b.bindConstant("root").to(Pool)]);
    const child = root.createChild([(b) => b.bindConstant("child").to(Pool)]);
    assertEquals(child.getServiceHandle(root.getBestDescriptor(Pool)).getService(), "root");
    const uncommitted = root.createDynamicConfiguration().bind({ constant: 1, contracts: [Pool] });
    for (const descriptor of [child.getBestDescriptor(Pool), uncommitted]) {
      assertThrowsCode(() => root.getServiceHandle(descriptor), "INVALID");
    }
  });
});

describe("a handle and async creation", () => {
  function gated(scope) {
    const journal = new Journal();
    const { binder, calls } = journal.gated(Pool, scope);
    const locator = createLocator([binder]);
    return { journal, calls, locator, handle: locator.getServiceHandle(Pool) };
  }

  it("makes one per-lookup object for concurrent calls (HANDLE-1)", async () => {
    const { calls, handle } = gated(PerLookup);
    const lookups = [handle.getServiceAsync(), handle.getServiceAsync()];
    assertThrowsCode(() => handle.getService(), "ASYNC");
    calls[0].resolve();
    for (const pool of await Promise.all(lookups)) assertStrictEquals(pool, handle.getService());
    assertEquals(calls.length, 1);
  });

  it("gives a ready singleton at once, although getServiceAsync was just called", async () => {
    const { locator, App, handle } = handled(Singleton);
    const app = locator.get(App);
    const pending = handle.getServiceAsync();
    assertStrictEquals(handle.getService(), app);
    assertStrictEquals(await pending, app);
  });

  it("tries again after a failure", async () => {
    const { calls, handle } = gated(PerLookup);
    const failure = assertRejectsCode(() => handle.getServiceAsync(), "CREATION_FAILED");
    calls[0].reject(new Error("refused"));
    await failure;
    const retry = handle.getServiceAsync();
    calls[1].resolve();
    assertEquals((await retry).name, "Pool 2");
  });

  it("has close wait for a per-lookup creation, and destroy it", async () => {
    const { journal, calls, handle } = gated(PerLookup);
    const failure = assertRejectsCode(() => handle.getServiceAsync(), "INVALID");
    const closing = handle.close();
    assertEquals(await stateOf(closing), "pending");
    calls[0].resolve();
    await Promise.all([closing, failure]);
    assertEquals(journal.destroyed, ["Pool 1"]);
  });

  it("destroys a singleton that was being made, and the next lookup makes another", async () => {
    const { journal, calls, locator, handle } = gated(Singleton);
    const first = locator.getAsync(Pool);
    const destroying = handle.destroy();
    const second = locator.getAsync(Pool);
    for (const call of calls) call.resolve();
    await Promise.allSettled([first, second, destroying]);
    assertEquals([locator.get(Pool).name, journal.destroyed], ["Pool 2", ["Pool 1"]]);
  });

  it("has shutdown wait for the hook that destroy began", async () => {
    const gate = deferred();
    const { journal, locator, handle } = handled(Singleton, { destroy: () => gate.promise });
    handle.getService();
    const both = Promise.all([handle.destroy(), locator.shutdown()]);
    assertEquals([await stateOf(both), journal.destroyed], ["pending", ["App", "Lock"]]);
    gate.resolve();
    await both;
    assertEquals(journal.destroyed, ["App", "Lock", "File", "Clock"]);
  });
});
