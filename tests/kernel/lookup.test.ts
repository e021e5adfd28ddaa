import { all, contract, createLocator, named, qualifier, Service } from "@locus/di";
import { assertEquals, assertGreater, assertInstanceOf, assertStrictEquals } from "@std/assert";
import { describe, it } from "node:test";
import { assertRejectsCode, assertThrowsCode } from "../support/errors.ts";

const Db = contract("Db");
const Missing = contract("Missing");
const Primary = qualifier("Primary");
const Region = qualifier("Region");

const databases = () =>
  createLocator([(b) => {
    b.bindConstant("main").to(Db).named("main");
    b.bindConstant("main eu").to(Db).named("main").qualifiedBy(Region.of("eu"));
    b.bindConstant("primary eu").to(Db).qualifiedBy(Primary, Region.of("eu"));
  }]);

function assertOrder(locator, expected) {
  assertEquals(locator.get(Db), expected[0]);
  assertEquals(locator.getService(Db), expected[0]);
  assertEquals(locator.getServiceHandle(Db).getService(), expected[0]);
  assertEquals(locator.getBestDescriptor(Db).constant, expected[0]);
  assertEquals(locator.get(all(Db)), expected);
  assertEquals(locator.getAllServices(Db), expected);
  assertEquals(locator.getAllServiceHandles(Db).map((handle) => handle.getService()), expected);
  assertEquals(locator.getDescriptors({}).map((found) => found.constant), expected);
}
const db = (value, rank = 0) => (b) => b.bindConstant(value).to(Db).ranked(rank);

describe("every lookup", () => {
  it("prefers the highest rank (LOOKUP-1, LOOKUP-2)", () => {
    const ranks = [0, -1, 10, 2, -(2 ** 31), 2 ** 31];
    const locator = createLocator(ranks.map((rank) => db(rank, rank)));
    assertOrder(locator, [2 ** 31, 10, 2, 0, -1, -(2 ** 31)]);
  });

  it("prefers the first bound at equal rank, across commits too (LOOKUP-2)", () => {
    const locator = createLocator([db("a"), db("b")]);
    locator.install([db("c")]);
    assertOrder(locator, ["a", "b", "c"]);
  });

  it("puts rank before nearness, and nearness before age (LOOKUP-2, CHILD-2)", () => {
    const root = createLocator([db("root"), db("root high", 1)]);
    const child = root.createChild([db("child"), db("child low", -1)]);
    const grandchild = child.createChild([db("grandchild")]);
    assertOrder(grandchild, ["root high", "grandchild", "child", "root", "child low"]);
  });

  it("follows a ranking at once, and finds the old place again (DESC-4)", () => {
    const locator = createLocator([db("a"), db("b"), db("c")]);
    const [a, b] = locator.getDescriptors(Db);
    assertOrder(locator, ["a", "b", "c"]);
    b.setRanking(1);
    assertOrder(locator, ["b", "a", "c"]);
    a.setRanking(-1);
    assertOrder(locator, ["b", "c", "a"]);
    b.setRanking(0);
    a.setRanking(0);
    assertOrder(locator, ["a", "b", "c"]);
  });

  it("finds nothing where nothing is bound (LOOKUP-1)", async () => {
    const locator = databases();
    assertStrictEquals(locator.getService(Missing), undefined);
    assertStrictEquals(locator.getServiceHandle(Missing), undefined);
    assertStrictEquals(locator.getBestDescriptor(Missing), undefined);
    assertEquals(locator.getAllServices(Missing), []);
    assertEquals(locator.getAllServiceHandles(Missing), []);
    assertThrowsCode(() => locator.get(Missing), "UNSATISFIED");
    await assertRejectsCode(() => locator.getAsync(Missing), "UNSATISFIED");
  });

  it("matches only advertised contracts, not base classes (LOOKUP-1)", () => {
    class Base {}
    @Service()
    class Derived extends Base {}
    const locator = createLocator([Derived]);
    assertInstanceOf(locator.get(Derived), Base);
    assertStrictEquals(locator.getService(Base), undefined);
    assertStrictEquals(locator.getService(Object), undefined);
  });

  it("returns lists that the caller may change", () => {
    const locator = createLocator([db("a"), db("b")]);
    locator.getDescriptors(Db).reverse();
    locator.getDescriptors({}).pop();
    locator.getAllServices(Db).pop();
    assertOrder(locator, ["a", "b"]);
  });
});

describe("getService and getServiceHandle", () => {
  function assertFinds(selectors, expected) {
    assertStrictEquals(databases().getService(Db, ...selectors), expected);
    assertStrictEquals(databases().getServiceHandle(Db, ...selectors)?.getService(), expected);
  }

  it("match a name exactly, and a named service without one (LOOKUP-3)", () => {
    assertFinds([], "main");
    assertFinds(["main"], "main");
    for (const other of ["Main", "mai", "main "]) assertFinds([other], undefined);
  });

  it("take qualifiers after a name, or without one (LOOKUP-4)", () => {
    assertFinds(["main", Region.of("eu")], "main eu");
    assertFinds([Region.of("eu"), Primary], "primary eu");
    assertFinds([undefined, Primary], "primary eu");
    assertFinds(["main", Primary], undefined);
  });

  it("do not hide a missing dependency of what they find", () => {
    const locator = createLocator([(b) => b.bindFactory((x) => x, [Missing]).to(Db)]);
    assertThrowsCode(() => locator.getService(Db), "UNSATISFIED");
    assertThrowsCode(() => locator.getAllServices(Db), "UNSATISFIED");
  });

  it("refuse bad arguments (LOOKUP-3)", () => {
    const locator = databases();
    const bad = [[undefined], ["Db"], [named(Db, "main")], [Db, ""], [Db, 1], [
      Db,
      Primary,
      "main",
    ]];
    for (const args of bad) {
      assertThrowsCode(() => locator.getService(...args), "INVALID");
      assertThrowsCode(() => locator.getServiceHandle(...args), "INVALID");
    }
  });
});

describe("getAllServices and getAllServiceHandles", () => {
  it("narrow by qualifiers (LOOKUP-4)", () => {
    assertEquals(databases().getAllServices(Db, Region.of("eu")), ["main eu", "primary eu"]);
    const handles = databases().getAllServiceHandles(Db, Region.of("eu"), Primary);
    assertEquals(handles.map((handle) => handle.getService()), ["primary eu"]);
  });

  it("take a descriptor, as getServiceHandle does", () => {
    const locator = databases();
    const [, second] = locator.getDescriptors(Db);
    assertEquals(locator.getServiceHandle(second).getService(), "main eu");
    assertEquals(locator.getAllServiceHandles(second).map((h) => h.getService()), ["main eu"]);
  });
});

describe("get and getAsync", () => {
  it("refuse what is not a dependency", async () => {
    const locator = databases();
    for (const bad of [undefined, null, "Db", 1, {}, [Db], Primary, { contract: Db }]) {
      assertThrowsCode(() => locator.get(bad), "INVALID");
      await assertRejectsCode(() => locator.getAsync(bad), "INVALID");
    }
  });
});

describe("a new locator", () => {
  it("holds no descriptors (LOOKUP-11)", () => {
    assertEquals(createLocator().getDescriptors({}), []);
  });

  it("has its name, its parent and a higher id than those before it (CHILD-2)", () => {
    const root = createLocator([], { name: "app" });
    const child = root.createChild(undefined, { name: "tenant" });
    assertEquals([root.name, child.name, root.isShutdown], ["app", "tenant", false]);
    assertStrictEquals(root.parent, undefined);
    assertStrictEquals(child.parent, root);
    assertGreater(child.locatorId, root.locatorId);
    assertGreater(createLocator().locatorId, child.locatorId);
  });

  it("refuses bad options", () => {
    for (const options of ["app", { name: "" }, { name: 1 }, { nmae: "app" }]) {
      assertThrowsCode(() => createLocator([], options), "INVALID");
      assertThrowsCode(() => createLocator().createChild([], options), "INVALID");
    }
  });
});
