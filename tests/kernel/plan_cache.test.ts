import {
  all,
  contract,
  createLocator,
  LocusError,
  mapOf,
  named,
  optional,
  provider,
  qualified,
  qualifier,
  RequestScoped,
  Singleton,
  unqualified,
} from "@locus/di";
import { assertEquals, assertStrictEquals } from "@std/assert";
import { describe, it } from "node:test";
import { assertThrowsCode } from "../support/errors.ts";

const Db = contract("Db");
const Repo = contract("Repo");
const App = contract("App");
const Region = qualifier("Region");

const db = (value) => (b) => b.bindConstant(value).to(Db);
const replace = (binder) => (b) => b.replace([binder]);
const identity = (value) => value;

/** Asks often enough to meet the first lookup, the one that plans, and those that follow. */
function assertWarm(ask, expected, message) {
  for (let i = 0; i < 4; i++) assertEquals(ask(), expected, message);
}

function answerOrCode(ask) {
  try {
    return ask();
  } catch (error) {
    if (error instanceof LocusError) return error.code;
    throw error;
  }
}

describe("a cached answer", () => {
  const best = (found) => found[0] ?? "UNSATISFIED";
  const main = named(Db, "main");
  /** Each way to ask: a function of the locator, and its answer given the values bound. */
  const WAYS = {
    "get": [(l) => () => l.get(Db), best],
    "a kept selector": [(l) => () => l.get(main), best],
    "a fresh selector": [(l) => () => l.get(qualified(Db, Region.of("eu"))), best],
    "optional": [(l) => () => l.get(optional(Db)), (found) => found[0]],
    "all": [(l) => () => l.get(all(Db)), identity],
    "mapOf": [(l) => () => l.get(mapOf(Db, Region)).get("eu"), (found) => found[0]],
    "getService": [(l) => () => l.getService(Db, "main"), (found) => found[0]],
    "getAllServices": [(l) => () => l.getAllServices({ name: "main" }), identity],
    "a dependent, two deep": [(l) => () => l.get(App), best],
    "a kept provider": [(l, kept = l.get(provider(Db))) => () => kept.get(), best],
    "a kept open scope": [(l, kept = l.openScope(RequestScoped)) => () => kept.get(App), best],
  };
  const mainDb = (value) => (b) => db(value)(b).named("main").qualifiedBy(Region.of("eu"));
  function dependents(b) {
    b.bindFactory(identity, [Db]).to(Repo);
    b.bindFactory(identity, [Repo]).to(App);
  }

  for (const [way, [prepare, expect]] of Object.entries(WAYS)) {
    it(`of ${way} follows commits and rankings, in descendants too (CHILD-1, DESC-4)`, () => {
      const root = createLocator([dependents]);
      const child = root.createChild();
      const askers = [child.createChild([dependents]), child.createChild(), child, root]
        .map((locator) => prepare(locator));
      const assertAll = (...found) => {
        for (const ask of askers) assertWarm(() => answerOrCode(ask), expect(found));
      };
      assertAll();
      root.install([mainDb("a"), mainDb("b")]);
      assertAll("a", "b");
      root.getDescriptors(Db)[1].setRanking(1);
      assertAll("b", "a");
      root.install([(b) => mainDb("c")(b).ranked(2)]);
      assertAll("c", "b", "a");
      root.install([(b) => b.unbind({ matches: (found) => found.constant === "c" })]);
      assertAll("b", "a");
      root.install([replace(mainDb("d"))]);
      assertAll("d");
      root.install([(b) => b.unbind(Db)]);
      assertAll();
    });
  }

  it("follows a commit in the middle of a chain, which the root does not (CHILD-1)", () => {
    const root = createLocator([db("root")]);
    const middle = root.createChild();
    const leaf = middle.createChild([dependents]);
    const ask = () => [leaf.get(App), root.get(Db)];
    assertWarm(ask, ["root", "root"]);
    middle.install([db("middle")]);
    assertWarm(ask, ["middle", "root"]);
    middle.install([(b) => b.unbind(Db)]);
    assertWarm(ask, ["root", "root"]);
  });

  it("is not shared by requests that differ", () => {
    const eu = Region.of("eu");
    const locator = createLocator([
      (b) => db("eu")(b).qualifiedBy(eu),
      (b) => db("us")(b).qualifiedBy(Region.of("us")),
      (b) => db("main")(b).named("main"),
      db("plain"),
    ]);
    const forms = [
      Db,
      main,
      qualified(Db, Region.of("us")),
      unqualified(Db),
      unqualified(Db, eu),
      unqualified(Db, Region),
      all(qualified(Db, eu)),
      all(qualified(Db, Region)),
    ];
    assertWarm(
      () => forms.map((form) => locator.get(form)),
      ["eu", "main", "us", "plain", "us", "main", ["eu"], ["eu", "us"]],
    );
  });

  it("keeps a live singleton, and what it was built on, through a swap", () => {
    const locator = createLocator([db("old"), (b) => {
      b.bindFactory((db) => ({ db }), [Db]).to(Repo).in(Singleton);
      b.bindFactory((repo, db) => [repo.db, db], [Repo, Db]).to(App);
    }]);
    const repo = locator.get(Repo);
    assertWarm(() => locator.get(App), ["old", "old"]);
    locator.install([replace(db("new"))]);
    assertWarm(() => locator.get(App), ["old", "new"]);
    locator.install([(b) => b.unbind(Db)]);
    assertStrictEquals(locator.get(Repo), repo);
  });

  it("finds a cycle or a captive that a commit brings, and forgets it with the next", () => {
    const locator = createLocator([db("sound"), dependents]);
    assertWarm(() => locator.get(App), "sound");
    locator.install([replace((b) => b.bindFactory(identity, [App]).to(Db))]);
    assertThrowsCode(() => locator.get(App), "CYCLE");
    locator.install([replace((b) => b.bindFactory(() => "scoped").to(Db).in(RequestScoped))]);
    using request = locator.openScope(RequestScoped);
    assertWarm(() => request.get(App), "scoped");
    locator.install([replace((b) => b.bindFactory(identity, [Repo]).to(App).in(Singleton))]);
    assertThrowsCode(() => request.get(App), "SCOPE_MISMATCH");
    locator.install([replace(db("sound again"))]);
    assertWarm(() => locator.get(App), "sound again");
  });

  it("follows a commit that a factory makes during a lookup, from the next lookup on", () => {
    for (let swapAt = 1; swapAt <= 4; swapAt++) {
      let calls = 0;
      const locator = createLocator([db("old"), (b) => {
        b.bindFactory((value) => {
          if (++calls === swapAt) locator.install([replace(db("new"))]);
          return value;
        }, [Db]).to(Repo);
      }]);
      for (let i = 0; i < swapAt; i++) assertEquals(locator.get(Repo), "old");
      assertWarm(() => locator.get(Repo), "new");
    }
  });
});

describe("through random commits and rankings, a family of locators", () => {
  const CONTRACTS = Array.from({ length: 12 }, (_, i) => contract(`C${i}`));
  const PARENTS = [undefined, 0, 1, 1, 0];

  function randomBelow(seed) {
    return (limit) => Math.floor((seed = seed * 48271 % 2147483647) / 2147483647 * limit);
  }

  /** What the rules say that locator `at` gives for `all(wanted)`, worked out with no cache. */
  function expected(bindings, at, wanted) {
    const found = [];
    for (let owner = at; owner !== undefined; owner = PARENTS[owner]) {
      found.push(
        ...bindings.filter((binding) =>
          binding.owner === owner && binding.contract === wanted && (owner === at || !binding.local)
        ),
      );
    }
    return found.sort((a, b) => b.rank - a.rank).map(({ id, owner, needs }) =>
      `${id}(${needs.map((need) => expected(bindings, owner, need)[0])})`
    );
  }

  for (const seed of [12345, 67890, 24680, 13579]) {
    it(`answers as the rules do, with seed ${seed} (LOOKUP-2, CHILD-1, CHILD-3, DESC-4)`, () => {
      const below = randomBelow(seed);
      const locators = [];
      for (const parent of PARENTS) {
        locators.push(locators[parent]?.createChild() ?? createLocator());
      }
      const bindings = [];

      function bind(id) {
        const [owner, index, rank, local] = [below(5), below(12), below(3), below(5) === 0];
        // Only earlier contracts are needed, so there is no cycle.
        const needs = index === 0 ? [] : [CONTRACTS[below(index)], CONTRACTS[below(index)]];
        const configuration = locators[owner].createDynamicConfiguration();
        const active = configuration.bind({
          factory: (...values) => `${id}(${values})`,
          inject: needs.map((need) => optional(need)),
          contracts: [CONTRACTS[index]],
          visibility: local ? "local" : "normal",
          rank,
        });
        configuration.commit();
        bindings.push({ id, owner, contract: CONTRACTS[index], rank, local, needs, active });
      }

      for (let step = 0; step < 200; step++) {
        const [action, index] = [below(4), below(bindings.length)];
        if (action < 2 || bindings.length === 0) bind(step);
        else if (action === 2) bindings[index].active.setRanking(bindings[index].rank = below(3));
        else {
          const [{ owner, active }] = bindings.splice(index, 1);
          locators[owner].install([(b) => b.unbind({ matches: (found) => found === active })]);
        }
        for (let i = 0; i < 8; i++) {
          const [at, wanted] = [below(5), CONTRACTS[below(12)]];
          const answers = expected(bindings, at, wanted);
          assertWarm(
            () => [answerOrCode(() => locators[at].get(wanted)), locators[at].get(all(wanted))],
            [answers[0] ?? "UNSATISFIED", answers],
            `step ${step}`,
          );
        }
      }
    });
  }
});
