import {
  all,
  contract,
  createLocator,
  forward,
  Inject,
  named,
  optional,
  PerLookup,
  provider,
  qualifier,
  Service,
  Singleton,
  unqualified,
} from "@locus/di";
import { assertEquals, assertNotStrictEquals, assertStrictEquals } from "@std/assert";
import { describe, it } from "node:test";
import { assertRejectsCode, assertThrowsCode } from "../support/errors.ts";

const Db = contract("Db");
const Fast = qualifier("Fast");
const Region = qualifier("Region");

function databases() {
  const made = [];
  const locator = createLocator([(b) => {
    const db = (name) => b.bindFactory(() => (made.push(name), name)).to(Db);
    db("plain");
    db("main").named("main");
    db("fast main").named("main").qualifiedBy(Fast);
    db("fast eu").qualifiedBy(Fast, Region.of("eu")).ranked(1);
  }]);
  return { locator, made };
}

describe("a provider", () => {
  it("is injected where nothing is bound, and fails only when asked (INJ-7)", async () => {
    @Service({ inject: [provider(Db)] })
    class Repo {
      constructor(readonly db) {}
    }
    const { db } = createLocator([Repo]).get(Repo);
    assertEquals([db.size, [...db], db.handles(), db.getHandle()], [0, [], [], undefined]);
    assertThrowsCode(() => db.get(), "UNSATISFIED");
    await assertRejectsCode(() => db.getAsync(), "UNSATISFIED");
  });

  it("of an optional gives undefined where nothing is bound (INJ-7)", async () => {
    const db = createLocator().get(provider(optional(Db)));
    assertEquals([db.get(), await db.getAsync(), db.size], [undefined, undefined, 0]);
  });

  it("looks up anew each time, in the service's scope (INJ-7)", () => {
    class Fresh {}
    @Service()
    class Shared {}
    const locator = createLocator([Shared, (b) => b.bind(Fresh)]);
    const fresh = locator.get(provider(Fresh));
    assertNotStrictEquals(fresh.get(), fresh.get());
    assertStrictEquals(locator.get(provider(Shared)).get(), locator.get(Shared));
  });

  it("creates nothing to count or to give handles (INJ-8)", () => {
    const { locator, made } = databases();
    const db = locator.get(provider(Db));
    assertEquals([db.size, db.handles().length, db.getHandle().descriptor.rank], [4, 4, 1]);
    assertEquals(made, []);
  });

  it("iterates best first, creating each as it is reached (INJ-8)", () => {
    const { locator, made } = databases();
    const db = locator.get(provider(Db));
    const [first, second] = db;
    assertEquals([[first, second], made], [["fast eu", "plain"], ["fast eu", "plain"]]);
    assertEquals([...db], ["fast eu", "plain", "main", "fast main"]);
  });

  it("narrows into new providers, and stays as it was (INJ-8)", () => {
    const db = databases().locator.get(provider(Db));
    assertEquals([...db.named("main")], ["main", "fast main"]);
    assertEquals([...db.qualifiedWith(Fast)], ["fast eu", "fast main"]);
    assertEquals(db.qualifiedWith(Fast).named("main").get(), "fast main");
    assertEquals(db.qualifiedWith(Fast).qualifiedWith(Region.of("us")).size, 0);
    assertEquals(db.size, 4);
  });

  it("keeps its quantity when narrowed, and iterates single services", () => {
    const { locator } = databases();
    const main = locator.get(provider(all(Db))).named("main");
    assertEquals([main.get(), [...main]], [["main", "fast main"], ["main", "fast main"]]);
    assertStrictEquals(locator.get(provider(optional(Db))).named("other").get(), undefined);
  });

  it("has handles for the same set as it iterates (INJ-8)", () => {
    const slow = databases().locator.get(provider(unqualified(Db, Fast)));
    assertEquals([slow.size, ...slow], [2, "plain", "main"]);
    assertEquals(slow.handles().map((handle) => handle.getService()), ["plain", "main"]);
    assertEquals(slow.getHandle().getService(), "plain");
    assertEquals([...slow.named("main")], ["main"]);
  });

  it("refuses a bad narrowing (LOOKUP-3, LOOKUP-4)", () => {
    const main = databases().locator.get(provider(named(Db, "main")));
    assertThrowsCode(() => main.named(""), "INVALID");
    assertThrowsCode(() => main.named("other"), "INVALID");
    assertThrowsCode(() => main.qualifiedWith("Fast"), "INVALID");
    assertThrowsCode(() => main.qualifiedWith(Fast).qualifiedWith(Fast), "INVALID");
  });

  it("waits for an async service only in getAsync", async () => {
    const db = createLocator([(b) => {
      b.bindAsyncFactory(() => Promise.resolve("ready")).to(Db).in(Singleton);
    }]).get(provider(Db));
    assertThrowsCode(() => db.get(), "ASYNC");
    assertEquals([await db.getAsync(), db.get()], ["ready", "ready"]);
  });

  it("does not serve a binding that was unbound while it iterates", () => {
    const { locator, made } = databases();
    const seen = [];
    for (const db of locator.get(provider(Db))) {
      seen.push(db);
      locator.install([(b) => b.unbind({ name: "main" })]);
    }
    assertEquals([seen, made], [["fast eu", "plain"], ["fast eu", "plain"]]);
  });

  it("stops with its locator", async () => {
    const { locator } = databases();
    const db = locator.get(provider(Db));
    for (let i = 0; i < 3; i++) db.get();
    await locator.shutdown();
    assertThrowsCode(() => db.get(), "SHUT_DOWN");
    assertThrowsCode(() => [...db], "SHUT_DOWN");
  });

  for (const scope of [Singleton, PerLookup]) {
    it(`breaks a cycle of ${scope.name} services (INJ-13)`, () => {
      class Hen {
        constructor(readonly egg) {}
      }
      class Egg {
        @Inject(Hen)
        hen;
      }
      const farm = (egg) =>
        createLocator([(b) => {
          b.bind(Hen, [egg]).in(scope);
          b.bind(Egg).in(scope);
        }]);
      assertEquals(assertThrowsCode(() => farm(Egg).get(Hen), "CYCLE").path, ["Hen", "Egg", "Hen"]);
      const hen = farm(provider(forward(() => Egg))).get(Hen);
      assertEquals(hen.egg.get().hen === hen, scope === Singleton);
    });
  }
});
