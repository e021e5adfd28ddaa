import {
  all,
  contract,
  createLocator,
  forward,
  Inject,
  optional,
  PerLookup,
  provider,
  RequestScoped,
  Service,
  ServiceLocator,
  Singleton,
} from "@locus/di";
import { assertEquals, assertStrictEquals } from "@std/assert";
import { describe, it } from "node:test";
import { assertThrowsCode } from "../support/errors.ts";

const Db = contract("Db");
const Repo = contract("Repo");
const bindDb = (name, rank = 0) => (b) => b.bindConstant(name).to(Db).ranked(rank);

class ByConstructor {
  constructor(readonly db) {}
}

class ByField {
  @Inject(Db)
  db;
}

class ByMethod {
  @Inject(Db)
  setDb(db) {
    this.db = db;
  }
}

@Service({ scope: PerLookup, inject: [Db] })
class Session extends ByConstructor {}

const ROUTES = {
  "a constructor": (b) => b.bind(ByConstructor, [Db]),
  "a field": (b) => b.bind(ByField),
  "a method": (b) => b.bind(ByMethod),
  "a factory": (b) => b.bindFactory((db) => ({ db }), [Db]),
  "an async factory": (b) => b.bindAsyncFactory((db) => Promise.resolve({ db }), [Db]),
  "a lazy class": (b) => b.bindLazy(() => Promise.resolve(ByField)),
  "optional": (b) => b.bind(ByConstructor, [optional(Db)]),
  "forward": (b) => b.bind(ByConstructor, [forward(() => Db)]),
  "all": (b) => b.bindFactory((dbs) => ({ db: dbs.join() }), [all(Db)]),
  "a provider": (b) => b.bindFactory((dbs) => ({ db: dbs.get() }), [provider(Db)]),
  "the locator": (b) => b.bindFactory((owner) => ({ db: owner.get(Db) }), [ServiceLocator]),
  "a per-lookup service": (b) => b.bindFactory(({ db }) => ({ db }), [Session]),
};

describe("a parent's service that a child asks for first", () => {
  for (const [route, bind] of Object.entries(ROUTES)) {
    it(`gets the parent's dependency through ${route}`, async () => {
      for (const scope of [Singleton, PerLookup, RequestScoped]) {
        const parent = createLocator([
          bindDb("parent"),
          Session,
          (b) => bind(b).to(Repo).in(scope),
        ]);
        const child = parent.createChild([bindDb("child", 10)]);
        const asker = scope === RequestScoped ? child.openScope(scope) : child;
        assertEquals(child.get(Db), "child");
        // Later lookups run on a cached plan.
        for (let i = 0; i < 3; i++) assertEquals((await asker.getAsync(Repo)).db, "parent");
      }
    });
  }

  it("is the one singleton of the parent and all its descendants", () => {
    const parent = createLocator([bindDb("parent"), (b) => b.bind(ByField).to(Repo).in(Singleton)]);
    const repo = parent.createChild([bindDb("child")]).createChild().get(Repo);
    assertStrictEquals(parent.get(Repo), repo);
    assertStrictEquals(parent.createChild([bindDb("sibling")]).get(Repo), repo);
  });

  it("fails rather than borrow what only the child has", () => {
    const child = createLocator([Session]).createChild([bindDb("child")]);
    assertThrowsCode(() => child.get(Session), "UNSATISFIED");
  });
});
