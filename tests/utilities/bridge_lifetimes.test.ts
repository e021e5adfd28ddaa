import { contract, createLocator, PerLookup, Singleton } from "@locus/di";
import { bridge, unbridge } from "@locus/di/utilities";
import { assertEquals, assertNotStrictEquals, assertStrictEquals } from "@std/assert";
import { describe, it } from "node:test";
import { Journal, throwing } from "../kernel/fixtures/journal.ts";
import { tick } from "../support/async.ts";
import { assertRejectsCode, assertThrowsCode } from "../support/errors.ts";
import { bridged, constant, labelsIn } from "./fixtures/world.ts";

const [A, B] = [contract("A"), contract("B")];

describe("a service that comes over a bridge", () => {
  it("is destroyed only by the source, if it is shared (BRIDGE-5)", async () => {
    const journal = new Journal();
    const Pool = journal.service("Pool");
    const User = journal.service("User", { inject: [Pool] });
    const { from, into } = bridged([Pool], [User]);
    into.get(User);
    const handle = into.getServiceHandle(Pool);
    handle.getService();
    await handle.destroy();
    unbridge(into, from);
    await into.shutdown();
    assertEquals(journal.destroyed, ["User"]);
    await from.shutdown();
    assertEquals(journal.destroyed, ["User", "Pool"]);
  });

  it("is looked up anew at each use", async () => {
    const Pool = new Journal().service("Pool");
    const { from, into } = bridged([Pool]);
    const first = into.get(Pool);
    await from.getServiceHandle(Pool).destroy();
    assertNotStrictEquals(into.get(Pool), first);
    assertStrictEquals(into.get(Pool), from.get(Pool));
  });

  it("is destroyed with its consumer or handle, if it is per-lookup", async () => {
    const journal = new Journal();
    const Part = journal.service("Part", { scope: PerLookup, destroy: tick });
    const Tool = journal.service("Tool", { scope: PerLookup, inject: [Part] });
    const User = journal.service("User", { inject: [Tool] });
    const { from, into: middle } = bridged([Part, Tool]);
    const into = createLocator([User]);
    bridge(into, middle);
    assertNotStrictEquals(into.get(Tool), into.get(Tool));
    const handle = into.getServiceHandle(Part);
    await handle.getServiceAsync();
    await handle.close();
    assertEquals(journal.destroyed, ["Part"]);
    into.get(User);
    await into.shutdown();
    await from.shutdown();
    assertEquals(journal.destroyed, ["Part", "User", "Tool", "Part"]);
  });

  it("is destroyed if it is per-lookup and its consumer fails", () => {
    const journal = new Journal();
    const Part = journal.service("Part", { scope: PerLookup });
    const User = journal.service("User", { inject: [Part], construct: throwing("no") });
    assertThrowsCode(() => bridged([Part], [User]).into.get(User), "CREATION_FAILED");
    assertEquals(journal.destroyed, ["Part"]);
  });

  it("is had through getAsync and then get, if it is async", async () => {
    const journal = new Journal();
    const { binder, calls } = journal.gated(A);
    const User = journal.service("User", { inject: [A] });
    const { from, into } = bridged([binder], [User]);
    assertThrowsCode(() => into.get(A), "ASYNC");
    const pending = Promise.all([into.getAsync(User), into.getAsync(A)]);
    await tick();
    calls[0].resolve();
    const [user, pool] = await pending;
    assertEquals(calls.length, 1);
    for (const seen of [user.args[0], into.get(A), from.get(A)]) assertStrictEquals(seen, pool);
  });

  it("is loaded by getAsync, if it is lazy", async () => {
    const Lazy = new Journal().service("Lazy");
    const { from, into } = bridged([(b) => b.bindLazy(async () => await Lazy).to(A).in(Singleton)]);
    assertStrictEquals(await into.getAsync(A), from.get(A));
  });

  it("is injected as it is, even undefined or a promise", async () => {
    const never = new Promise(() => {});
    const User = new Journal().service("User", { scope: PerLookup, inject: [A, B] });
    const { into } = bridged([constant(A, undefined), (b) => b.bindFactory(() => never).to(B)], [
      User,
    ]);
    for (const { args } of [into.get(User), await into.getAsync(User)]) {
      assertStrictEquals(args[0], undefined);
      assertStrictEquals(args[1], never);
    }
  });

  it("fails with the source's error, and a cycle over bridges is a CYCLE", async () => {
    const journal = new Journal();
    const failing = journal.service("Failing", { construct: throwing("no") });
    const error = assertThrowsCode(() => bridged([failing]).into.get(failing), "CREATION_FAILED");
    assertEquals(error.cause, "no");
    const { from, into } = bridged(
      [journal.service("Left", { contracts: [A], inject: [B] })],
      [journal.service("Right", { contracts: [B], inject: [A] })],
    );
    bridge(from, into);
    assertThrowsCode(() => into.get(A), "CYCLE");
    await assertRejectsCode(() => into.getAsync(A), "CYCLE");
  });
});

describe("the end of a bridge", () => {
  function family() {
    const [fromRoot, intoRoot] = [createLocator([constant(A, 1)]), createLocator()];
    const [from, into] = [fromRoot.createChild([constant(B, 2)]), intoRoot.createChild()];
    bridge(into, from);
    return { fromRoot, from, intoRoot, into };
  }

  it("comes with unbridge, which is harmless where there is none (BRIDGE-4)", () => {
    const { from, into } = family();
    unbridge(from, into);
    assertEquals(into.get(A), 1);
    unbridge(into, from);
    unbridge(into, from);
    from.install([constant(B, 3)]);
    assertEquals([labelsIn(into), labelsIn(from), labelsIn(from.parent)], [[], ["B", "B", "A"], [
      "A",
    ]]);
    bridge(into, from);
    assertEquals(into.getAllServices(B), [2, 3]);
  });

  it("comes with the shutdown of the source or an ancestor of it (BRIDGE-4)", async () => {
    for (const ending of ["from", "fromRoot"]) {
      const locators = family();
      await locators[ending].shutdown();
      assertEquals(labelsIn(locators.into), []);
      if (ending === "from") assertEquals(labelsIn(locators.fromRoot), ["A"]);
    }
  });

  it("leaves nothing in the source when the other side shuts down", async () => {
    for (const ending of ["into", "intoRoot"]) {
      const locators = family();
      await locators[ending].shutdown();
      assertEquals([labelsIn(locators.from), labelsIn(locators.fromRoot)], [["B", "A"], ["A"]]);
      unbridge(locators.into, locators.from);
    }
  });

  it("leaves the other bridges of both locators standing", () => {
    const { from, into } = bridged([constant(A, 1)]);
    const [otherFrom, otherInto] = [createLocator([constant(B, 2)]), createLocator()];
    bridge(into, otherFrom);
    bridge(otherInto, from);
    assertEquals(into.get(B), 2);
    unbridge(into, from);
    from.install([constant(A, 3)]);
    assertEquals([into.get(B), otherInto.getAllServices(A)], [2, [1, 3]]);
  });

  it("still serves the destroy hooks of the locator that it leads into", async () => {
    let seen;
    const User = new Journal().service("User", { destroy: () => seen = into.get(A) });
    const [from, into] = [createLocator([constant(A, 1)]), createLocator([User])];
    into.get(User);
    bridge(into, from);
    await into.shutdown();
    assertEquals(seen, 1);
  });
});
