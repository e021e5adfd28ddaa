import { all, contract, createLocator, mapOf, qualified, qualifier, unqualified } from "@locus/di";
import { assertEquals, assertStrictEquals } from "@std/assert";
import { describe, it } from "node:test";
import { assertThrowsCode } from "../support/errors.ts";

const Db = contract("Db");
const Primary = qualifier("Primary");
const Region = qualifier("Region");

const databases = () =>
  createLocator([(b) => {
    b.bindConstant("plain").to(Db);
    b.bindConstant("named").to(Db).named("audit");
    b.bindConstant("us").to(Db).qualifiedBy(Region.of("us"));
    b.bindConstant("eu").to(Db).qualifiedBy(Region.of("eu"));
    b.bindConstant("eu primary").to(Db).qualifiedBy(Region.of("eu"), Primary);
  }]);
const matches = (selector) => databases().get(all(selector));

describe("qualified", () => {
  it("finds a marker, whatever else the service carries (LOOKUP-4)", () => {
    assertEquals(matches(qualified(Db, Primary)), ["eu primary"]);
  });

  it("needs an equal value (LOOKUP-4)", () => {
    assertEquals(matches(qualified(Db, Region.of("eu"))), ["eu", "eu primary"]);
    assertEquals(matches(qualified(Db, Region.of("asia"))), []);
  });

  it("needs every qualifier, in any order or nesting (LOOKUP-4)", () => {
    assertEquals(matches(qualified(Db, Primary, Region.of("eu"))), ["eu primary"]);
    assertEquals(matches(qualified(qualified(Db, Region.of("eu")), Primary)), ["eu primary"]);
    assertEquals(matches(qualified(Db, Primary, Region.of("us"))), []);
  });

  it("takes a bare type for any of its values", () => {
    assertEquals(matches(qualified(Db, Region)), ["us", "eu", "eu primary"]);
  });

  it("tells apart qualifiers of the same name", () => {
    assertEquals(matches(qualified(Db, qualifier("Primary"))), []);
    assertEquals(matches(qualified(Db, qualifier("Region").of("eu"))), []);
  });

  it("compares values as a Map compares keys (LOOKUP-4)", () => {
    const values = [0, "0", false, null, undefined, NaN, 0n, {}, {}, Symbol("a"), Symbol("a")];
    const locator = createLocator([(b) => {
      values.forEach((value, i) => b.bindConstant(i).to(Db).qualifiedBy(Region.of(value)));
    }]);
    const find = (value) => locator.get(all(qualified(Db, Region.of(value))));
    values.forEach((value, i) => assertEquals(find(value), [i]));
    assertEquals(find(-0), [0]);
    assertEquals(find({}), []);
    assertEquals([...locator.get(mapOf(Db, Region))], values.map((value, i) => [value, i]));
  });

  it("refuses one type twice (LOOKUP-4)", () => {
    const [eu, us] = [Region.of("eu"), Region.of("us")];
    assertThrowsCode(() => qualified(Db, eu, us), "INVALID");
    assertThrowsCode(() => qualified(qualified(Db, Primary), Primary), "INVALID");
    assertThrowsCode(() => databases().getService(Db, eu, us), "INVALID");
    assertThrowsCode(() => databases().getAllServices(Db, eu, us), "INVALID");
    assertThrowsCode(() => databases().getDescriptors({ qualifiers: [eu, us] }), "INVALID");
  });

  it("refuses what is not a qualifier", () => {
    for (const bad of [undefined, null, "Primary", Db, { name: "Primary" }, [Primary]]) {
      assertThrowsCode(() => qualified(Db, bad), "INVALID");
      assertThrowsCode(() => unqualified(Db, bad), "INVALID");
      assertThrowsCode(() => mapOf(Db, bad), "INVALID");
    }
  });
});

describe("unqualified", () => {
  it("with no list, excludes any qualifier and any name (LOOKUP-9)", () => {
    assertEquals(matches(unqualified(Db)), ["plain"]);
  });

  it("with a list, excludes only the types listed (LOOKUP-9)", () => {
    assertEquals(matches(unqualified(Db, Primary)), ["plain", "named", "us", "eu"]);
    assertEquals(matches(unqualified(Db, Region)), ["plain", "named"]);
  });

  it("with a value, excludes only that value", () => {
    assertEquals(matches(unqualified(Db, Region.of("eu"))), ["plain", "named", "us"]);
  });

  it("adds up when nested", () => {
    assertEquals(
      matches(unqualified(unqualified(Db, Primary), Region.of("us"))),
      ["plain", "named", "eu"],
    );
    assertEquals(matches(unqualified(unqualified(Db), Primary)), ["plain"]);
    assertEquals(matches(unqualified(unqualified(Db, Primary))), ["plain"]);
  });

  it("combines with qualified, either way round", () => {
    assertEquals(matches(unqualified(qualified(Db, Region.of("eu")), Primary)), ["eu"]);
    assertEquals(matches(qualified(unqualified(Db, Primary), Region.of("eu"))), ["eu"]);
  });
});

describe("a qualifier", () => {
  it("shows its name, type and value", () => {
    const eu = Region.of("eu");
    assertEquals([eu.name, eu.value], ["Region", "eu"]);
    assertStrictEquals(eu.type, Region);
    assertStrictEquals(Primary.type, Primary);
  });
});
