import { all, contract, createLocator, PreDestroy, qualifier, Service } from "@locus/di";
import { assertEquals, assertInstanceOf, assertStrictEquals } from "@std/assert";
import { describe, it } from "node:test";
import { assertThrowsCode } from "../support/errors.ts";

const Db = contract("Db");
const Cache = contract("Cache");
const Primary = qualifier("Primary");
const Region = qualifier("Region");

const db = (value, describe = () => {}) => (b) => describe(b.bindConstant(value).to(Db));
const cache = (value) => (b) => b.bindConstant(value).to(Cache);
const replace = (...binders) => (b) => b.replace(binders);
const ranked = (rank) => (binding) => binding.ranked(rank);

@Service({ contracts: [Db] })
class Postgres {
  closed = 0;
  @PreDestroy
  close() {
    this.closed++;
  }
}

describe("replace", () => {
  it("swaps a binding from an earlier commit, or from this one", () => {
    const locator = createLocator([db("first"), replace(db("second"))]);
    assertEquals(locator.getAllServices({}), ["second"]);
    locator.install([replace(db("third"))]);
    assertEquals(locator.getAllServices({}), ["third"]);
  });

  it("swaps a binding that this commit writes after it", () => {
    assertEquals(createLocator([replace(db("fake")), db("real")]).get(all(Db)), ["fake"]);
  });

  it("lets the last of two replacements stand", () => {
    const locator = createLocator([db("real"), replace(db("fake")), replace(db("faker"))]);
    assertEquals(locator.get(all(Db)), ["faker"]);
  });

  it("swaps all that match, for all that it binds", () => {
    const locator = createLocator([db("a"), db("b")]);
    locator.install([replace(db("c"))]);
    assertEquals(locator.get(all(Db)), ["c"]);
    locator.install([replace(db("d"), db("e"))]);
    assertEquals(locator.get(all(Db)), ["d", "e"]);
  });

  it("needs the same name and the same set of qualifiers (DESC-3)", () => {
    const locator = createLocator([
      db("plain"),
      db("named", (b) => b.named("main")),
      db("eu", (b) => b.qualifiedBy(Region.of("eu"))),
      db("us", (b) => b.qualifiedBy(Region.of("us"))),
      db("eu primary", (b) => b.qualifiedBy(Region.of("eu"), Primary)),
    ]);
    locator.install([replace(db("EU PRIMARY", (b) => b.qualifiedBy(Primary, Region.of("eu"))))]);
    locator.install([replace(db("US", (b) => b.qualifiedBy(Region.of("us"))), db("PLAIN"))]);
    assertEquals(locator.get(all(Db)), ["PLAIN", "named", "eu", "US", "EU PRIMARY"]);
  });

  it("takes the rank and the place of what it swaps, time after time", () => {
    const inPlace = (name) => (b) => b.named(name).ranked(5);
    const locator = createLocator(["a", "b", "c"].map((name) => db(name, inPlace(name))));
    for (const value of ["B", "BB"]) {
      locator.install([replace(db(value, (b) => b.named("b")))]);
      assertEquals(locator.get(all(Db)), ["a", value, "c"]);
      assertEquals(locator.getAllServices({}), ["a", value, "c"]);
      assertEquals(locator.getBestDescriptor({ name: "b" }).rank, 5);
    }
  });

  it("takes the present rank of the best that it swaps, unless it states its own", () => {
    const locator = createLocator([db("a"), db("b", ranked(1))]);
    locator.getDescriptors(Db)[1].setRanking(7);
    locator.install([replace(db("c"))]);
    assertEquals(locator.getBestDescriptor(Db).rank, 7);
    locator.install([replace(db("d", ranked(0)))]);
    assertEquals(locator.getBestDescriptor(Db).rank, 0);
  });

  it("leaves the other contracts bound, and their singleton alive", () => {
    const locator = createLocator([Postgres]);
    const postgres = locator.get(Db);
    locator.install([replace(db("fake"))]);
    assertEquals([locator.get(all(Db)), postgres.closed], [["fake"], 0]);
    assertStrictEquals(locator.get(Postgres), postgres);
    assertEquals(locator.getBestDescriptor(Postgres).contracts, [Postgres]);
  });

  it("destroys a singleton once its last contract is swapped (COMMIT-5)", () => {
    const locator = createLocator([Postgres]);
    const postgres = locator.get(Db);
    locator.install([replace(db("fake"), (b) => b.bindConstant("fake too").to(Postgres))]);
    assertEquals([locator.getAllServices({}), postgres.closed], [["fake", "fake too"], 1]);
  });

  it("does not change what the swapped class advertises elsewhere", () => {
    createLocator([Postgres, replace(db("fake"))]);
    assertInstanceOf(createLocator([Postgres]).get(Db), Postgres);
  });

  it("takes a @Service class, though nothing had that class as a contract", () => {
    assertEquals(createLocator([db("old"), replace(Postgres)]).get(all(Db)), [new Postgres()]);
  });

  it("swaps several bindings for one that has their contracts", () => {
    const locator = createLocator([
      db("db"),
      cache("cache"),
      replace(db("both", (b) => b.to(Cache))),
    ]);
    assertEquals(locator.getAllServices({}), ["both"]);
  });

  it("reaches through install, and ends with its call", () => {
    const nested = (b) => b.install([db("new")]);
    const locator = createLocator([db("old"), replace(nested), cache("extra")]);
    assertEquals(locator.getAllServices({}), ["new", "extra"]);
  });

  it("runs a binder that the commit has also installed plainly", () => {
    const fake = db("fake");
    assertEquals(createLocator([db("real"), fake, replace(fake)]).get(all(Db)), ["fake"]);
  });

  it("is refused where one binding swaps nothing, and then changes nothing", () => {
    const locator = createLocator([Postgres]);
    const postgres = locator.get(Db);
    const strays = [
      cache("stray"),
      db("stray", (b) => b.named("main")),
      db("stray", (b) => b.qualifiedBy(Primary)),
    ];
    for (const stray of strays) {
      assertThrowsCode(() => locator.install([replace(db("fake"), stray)]), "INVALID");
      assertStrictEquals(locator.get(Db), postgres);
      assertEquals(locator.getDescriptors({}).map((found) => found.contracts.length), [2]);
    }
  });

  it("changes nothing where a resource refuses (COMMIT-8)", () => {
    const locator = createLocator([Postgres]);
    const refuse = (b) => b.registerTwoPhaseResources({ prepare: () => JSON.parse("{") });
    assertThrowsCode(() => locator.install([replace(db("fake")), refuse]), "REJECTED");
    assertEquals(locator.get(all(Db)), [new Postgres()]);
  });

  it("looks at its own locator only (COMMIT-4)", () => {
    const root = createLocator([db("root")]);
    assertThrowsCode(() => root.createChild([replace(db("fake"))]), "INVALID");
    const child = root.createChild([db("child"), replace(db("fake"))]);
    assertEquals(child.get(all(Db)), ["fake", "root"]);
  });
});
