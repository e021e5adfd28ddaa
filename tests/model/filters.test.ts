import { contract, createLocator, named, qualifier, Singleton } from "@locus/di";
import { assertEquals, assertStrictEquals } from "@std/assert";
import { assertSpyCalls, spy } from "@std/testing/mock";
import { describe, it } from "node:test";
import { assertThrowsCode } from "../support/errors.ts";

const Db = contract("Db");
const Cache = contract("Cache");
const Region = qualifier("Region");

const stores = () =>
  createLocator([(b) => {
    b.bindConstant("db").to(Db).withMetadata("tier", "gold");
    b.bindConstant("main db").to(Db).named("main").qualifiedBy(Region.of("eu"));
    b.bindConstant("main cache").to(Cache).named("main").qualifiedBy(Region.of("us")).ranked(1);
    b.bindConstant("both").to(Db).to(Cache).qualifiedBy(Region.of("eu"));
  }]);

function assertMatches(filter, expected) {
  const locator = stores();
  assertEquals(locator.getDescriptors(filter).map((found) => found.constant), expected);
  assertEquals(locator.getBestDescriptor(filter)?.constant, expected[0]);
  assertEquals(locator.getAllServices(filter), expected);
  assertEquals(locator.getAllServiceHandles(filter).map((h) => h.getService()), expected);
  assertEquals(locator.createChild().getAllServices(filter), expected);
  const others = locator.getAllServices({}).filter((service) => !expected.includes(service));
  locator.install([(b) => b.unbind(filter)]);
  assertEquals(locator.getAllServices({}), others);
}

describe("a filter", () => {
  it("that is empty matches each binding once, best first (LOOKUP-7, LOOKUP-8)", () => {
    assertMatches({}, ["main cache", "db", "main db", "both"]);
  });

  it("matches by contract (LOOKUP-8)", () => {
    assertMatches(Db, ["db", "main db", "both"]);
    assertMatches({ contract: Cache }, ["main cache", "both"]);
    assertMatches(contract("Db"), []);
  });

  it("matches by name, across contracts (LOOKUP-8)", () => {
    assertMatches({ name: "main" }, ["main cache", "main db"]);
  });

  it("matches by contract and name (LOOKUP-8)", () => {
    assertMatches({ contract: Db, name: "main" }, ["main db"]);
  });

  it("matches by qualifiers alone, with their values (LOOKUP-5, LOOKUP-6)", () => {
    assertMatches({ qualifiers: [Region.of("eu")] }, ["main db", "both"]);
    assertMatches({ qualifiers: [Region] }, ["main cache", "main db", "both"]);
  });

  it("matches by predicate (LOOKUP-7)", () => {
    assertMatches({ matches: (d) => d.metadata.tier?.includes("gold") || d.rank > 0 }, [
      "main cache",
      "db",
    ]);
  });

  it("needs its contract and name to match as well as its predicate (LOOKUP-7)", () => {
    assertMatches({ contract: Db, name: "main", matches: () => true }, ["main db"]);
    assertMatches({ contract: Db, name: "main", matches: () => false }, []);
  });

  it("shows its predicate only what the index finds (LOOKUP-7)", () => {
    const matches = spy(() => true);
    stores().getDescriptors({ contract: Cache, name: "main", matches });
    assertEquals(matches.calls.map((call) => call.args[0].constant), ["main cache"]);
  });

  it("asks its predicate anew each time", () => {
    const locator = stores();
    for (const wanted of ["db", "both", "db", "main db"]) {
      const filter = { contract: Db, matches: (d) => d.constant === wanted };
      assertEquals(locator.getAllServices(filter), [wanted]);
    }
  });

  it("can pick one bound descriptor (LOOKUP-8)", () => {
    const locator = stores();
    const [, second] = locator.getDescriptors(Db);
    locator.install([(b) => b.unbind({ matches: (d) => d === second })]);
    assertEquals(locator.getAllServices(Db), ["db", "both"]);
  });

  it("that is a function is a contract, and is never called", () => {
    const predicate = spy(() => true);
    assertMatches(predicate, []);
    assertSpyCalls(predicate, 0);
  });

  it("creates and loads nothing to find descriptors (LOOKUP-7)", () => {
    const make = spy();
    const locator = createLocator([(b) => {
      b.bindFactory(make).to(Db);
      b.bindLazy(make).to(Db).in(Singleton);
    }]);
    assertEquals(locator.getDescriptors(Db).length, 2);
    assertStrictEquals(locator.getBestDescriptor({ matches: (d) => !!d.load }).load, make);
    assertSpyCalls(make, 0);
  });
});

describe("a bad filter is refused, and unbinds nothing", () => {
  const BAD = {
    "undefined": undefined,
    "null": null,
    "a string": "Db",
    "a list": [Db],
    "a selector": named(Db, "main"),
    "a qualifier": Region.of("eu"),
    "a promise": Promise.resolve(Db),
    "an undefined contract": { contract: undefined },
    "a contract that is a string": { contract: "Db" },
    "an empty name": { name: "" },
    "qualifiers that are not a list": { qualifiers: Region },
    "a predicate that is not a function": { matches: true },
    "a misspelt key": { contracts: [Db] },
  };
  for (const [what, filter] of Object.entries(BAD)) {
    it(what, () => {
      const locator = stores();
      assertThrowsCode(() => locator.install([(b) => b.unbind(filter)]), "INVALID");
      assertThrowsCode(() => locator.install([(b) => b.addIdempotentFilter(filter)]), "INVALID");
      assertThrowsCode(() => locator.getDescriptors(filter), "INVALID");
      assertThrowsCode(() => locator.getBestDescriptor(filter), "INVALID");
      assertThrowsCode(() => locator.getAllServices(filter), "INVALID");
      assertThrowsCode(() => locator.getAllServiceHandles(filter), "INVALID");
      assertEquals(locator.getDescriptors({}).length, 4);
    });
  }
});
