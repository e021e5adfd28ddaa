import { contract, createLocator } from "@locus/di";
import { createLocatorRegistry } from "@locus/di/utilities";
import { assert, assertEquals, assertFalse, assertStrictEquals, assertThrows } from "@std/assert";
import { stub } from "@std/testing/mock";
import { describe, it } from "node:test";
import { Journal, throwing } from "../kernel/fixtures/journal.ts";
import { deferred, tick } from "../support/async.ts";
import { assertRejectsCode, assertThrowsCode } from "../support/errors.ts";
import { constant, surfacedTo, validator } from "./fixtures/world.ts";

const A = contract("A");
const namesIn = (locators) => [...locators].map(({ name }) => name);
const having = (...binders) => ({ generator: (name) => createLocator(binders, { name }) });

function listening(registry, log = [], id = "") {
  registry.addListener({
    created: ({ name }) => log.push(`${id}+${name}`),
    destroyed: ({ name }) => log.push(`${id}-${name}`),
  });
  return log;
}

describe("a registry", () => {
  it("finds what it created, and no locator made elsewhere (SLF-1)", () => {
    const registry = createLocatorRegistry();
    const app = registry.create("app");
    const odd = registry.create("__proto__", { parent: app });
    const unnamed = app.createChild();
    assertStrictEquals(registry.find("app"), app);
    assertStrictEquals(registry.find("__proto__"), odd);
    assertStrictEquals(odd.parent, app);
    assertEquals(unnamed.name, `child-${unnamed.locatorId}`);
    assertEquals(registry.find(unnamed.name), undefined);
    assertEquals(createLocatorRegistry().find("app"), undefined);
    assertEquals(namesIn(registry), ["app", "__proto__"]);
  });

  it("has a generator build the locator, only when one is needed (SLF-1)", () => {
    const registry = createLocatorRegistry();
    let runs = 0;
    const generator = (name, parent) => parent.createChild([constant(A, ++runs)], { name });
    const options = { parent: createLocator(), generator };
    registry.create("app", options);
    assertEquals([registry.create("app", options).get(A), runs], [1, 1]);
  });

  it("returns, replaces or refuses a locator whose name is taken (SLF-2)", () => {
    const registry = createLocatorRegistry();
    const first = registry.create("app");
    const log = listening(registry);
    assertStrictEquals(registry.create("app", { parent: createLocator() }), first);
    assertThrowsCode(() => registry.create("app", { ifTaken: "throw" }), "DUPLICATE");
    assertFalse(first.isShutdown);
    const second = registry.create("app", { ifTaken: "replace" });
    assert(first.isShutdown);
    assertStrictEquals(registry.find("app"), second);
    assertEquals(log, ["-app", "+app"]);
  });

  it("keeps the old locator if its replacement cannot be made", () => {
    const registry = createLocatorRegistry();
    const app = registry.create("app");
    const replace = (options) => () => registry.create("app", { ifTaken: "replace", ...options });
    assertThrows(replace({ generator: throwing(new RangeError()) }), RangeError);
    assertThrowsCode(replace({ generator: () => ({}) }), "INVALID");
    assertThrowsCode(replace({ generator: () => app }), "INVALID");
    assertThrowsCode(replace({ parent: app.createChild() }), "INVALID");
    const strict = createLocator([validator({ allowsBind: () => false })]);
    assertThrowsCode(replace({ parent: strict }), "REJECTED");
    assertStrictEquals(registry.find("app"), app);
  });

  it("surfaces the failure of a replaced locator's shutdown", async () => {
    const [registry, errors] = [createLocatorRegistry(), []];
    const Bad = new Journal().service("Bad", { destroy: throwing("no") });
    registry.create("app", having(Bad)).get(Bad);
    registry.create("app", { ifTaken: "replace", ...having(surfacedTo(errors)) });
    await tick();
    assertEquals(errors.map(({ code }) => code), ["DESTROY_FAILED"]);
  });

  it("destroys by name or by locator, and ignores an unknown name (SLF-3)", async () => {
    const registry = createLocatorRegistry();
    const Bad = new Journal().service("Bad", { destroy: throwing("no") });
    const [a, b] = [registry.create("a"), registry.create("b", having(Bad))];
    b.get(Bad);
    await registry.destroy("c");
    assertEquals(namesIn(registry), ["a", "b"]);
    await registry.destroy("a");
    await assertRejectsCode(() => registry.destroy(b), "DESTROY_FAILED");
    assertEquals([a.isShutdown, b.isShutdown, namesIn(registry)], [true, true, []]);
  });

  it("destroys only the locator that it is given, not its namesake (SLF-3)", async () => {
    const registry = createLocatorRegistry();
    const old = registry.create("app");
    const current = registry.create("app", { ifTaken: "replace" });
    const stranger = createLocator([], { name: "app" });
    await registry.destroy(old);
    await registry.destroy(stranger);
    assert(stranger.isShutdown);
    assertStrictEquals(registry.find("app"), current);
  });

  it("refuses bad input", async () => {
    const registry = createLocatorRegistry();
    for (const options of [{ ifTaken: "DESTROY" }, { parent: "app" }, { generator: 1 }, { x: 1 }]) {
      assertThrowsCode(() => registry.create("app", options), "INVALID");
    }
    assertThrowsCode(() => registry.create(), "INVALID");
    assertThrowsCode(() => registry.addListener(() => {}), "INVALID");
    assertThrowsCode(() => registry.addListener({ created: true }), "INVALID");
    assertThrowsCode(() => registry.addListener({ onCreated() {} }), "INVALID");
    const generator = () => Promise.reject(new Error("never unhandled"));
    assertThrowsCode(() => registry.create("app", { generator }), "INVALID");
    await assertRejectsCode(() => registry.destroy(undefined), "INVALID");
    assertEquals(namesIn(registry), []);
  });
});

describe("a locator that shuts down", () => {
  it("leaves the registry, by itself or through an ancestor (LIFE-7)", async () => {
    const registry = createLocatorRegistry();
    const root = createLocator();
    const alone = registry.create("alone");
    registry.create("deep", { parent: root.createChild() });
    const log = listening(registry);
    await alone.shutdown();
    await root.shutdown();
    assertEquals(log, ["-alone", "-deep"]);
    assertEquals([registry.find("alone"), registry.find("deep")], [undefined, undefined]);
  });

  it("is not handed out meanwhile, and does not take its successor along", async () => {
    const [registry, gate] = [createLocatorRegistry(), deferred()];
    const Slow = new Journal().service("Slow", { destroy: () => gate.promise });
    const old = registry.create("app", having(Slow));
    const log = listening(registry);
    old.get(Slow);
    const done = old.shutdown();
    assertEquals([registry.find("app"), namesIn(registry)], [undefined, []]);
    const next = registry.create("app", { ifTaken: "throw" });
    gate.resolve();
    await done;
    assertStrictEquals(registry.find("app"), next);
    assertEquals(log, ["-app", "+app"]);
  });

  it("is noticed even after all its bindings were unbound or destroyed", async () => {
    const registry = createLocatorRegistry();
    const app = registry.create("app");
    const log = listening(registry);
    app.install([(b) => b.unbind({})]);
    for (const handle of app.getAllServiceHandles({})) await handle.destroy();
    assertStrictEquals(registry.find("app"), app);
    await app.shutdown();
    assertEquals(log, ["-app"]);
  });
});

describe("a registry's listener", () => {
  it("is initialised with the locators, and left out if that throws (SLF-4)", () => {
    const [registry, log] = [createLocatorRegistry(), []];
    registry.create("a");
    registry.create("b");
    const created = () => log.push("created");
    assertThrows(() => registry.addListener({ initialize: throwing(new Error()), created }));
    const listener = { initialize: (all) => log.push(namesIn(all)), created };
    registry.addListener(listener);
    registry.addListener(listener);
    registry.create("c");
    registry.removeListener(listener);
    registry.create("d");
    assertEquals(log, [["a", "b"], "created"]);
  });

  it("hears of each event once, in the order of registration (SLF-4)", async () => {
    const [registry, log] = [createLocatorRegistry(), []];
    for (const id of ["z", "a", "m"]) listening(registry, log, id);
    const app = registry.create("x");
    await registry.destroy(app);
    await registry.destroy(app);
    assertEquals(log, ["z+x", "a+x", "m+x", "z-x", "a-x", "m-x"]);
  });

  it("has the rejection of its initialize logged", async () => {
    using log = stub(console, "error");
    const error = new Error("late");
    createLocatorRegistry().addListener({ initialize: () => Promise.reject(error) });
    await tick();
    assertEquals(log.calls.map(({ args }) => args), [[error]]);
  });

  it("stops nothing by failing (SLF-4)", async () => {
    const [registry, errors] = [createLocatorRegistry(), []];
    registry.addListener({ created: () => Promise.reject("late"), destroyed: throwing("now") });
    const log = listening(registry);
    const app = registry.create("app", having(surfacedTo(errors)));
    await tick();
    await registry.destroy("app");
    assertEquals([log, errors, app.isShutdown], [["+app", "-app"], ["late", "now"], true]);
  });

  it("may change the registry, and the others still hear in order", () => {
    const registry = createLocatorRegistry();
    registry.addListener({ created: (locator) => registry.destroy(locator) });
    const log = listening(registry);
    registry.create("app");
    assertEquals(log, ["+app", "-app"]);
  });
});
