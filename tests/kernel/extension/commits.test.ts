import {
  all,
  ClassAnalyzer,
  ConfigurationListener,
  ConstructionService,
  Context,
  contract,
  createLocator,
  DefaultUnqualified,
  ErrorService,
  LifecycleListener,
  ServiceLocator,
  Singleton,
  SystemResolver,
  ValidationService,
} from "@locus/di";
import { assert, assertEquals, assertStrictEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "node:test";
import { assertThrowsCode } from "../../support/errors.ts";
import { constant, Reports, warm } from "../fixtures/extensions.ts";
import { Journal, replacing, throwing, unbinding } from "../fixtures/journal.ts";

const Db = contract("Db");
const Cache = contract("Cache");
const listener = (configurationChanged, rank?) =>
  constant(ConfigurationListener, { configurationChanged }, rank);
const made = (contract, factory, inject = []) => (b) =>
  b.bindFactory(factory, inject).to(contract).in(Singleton);
const values = (descriptors) =>
  descriptors.filter((it) => it.contracts[0] === Db).map((it) => it.constant);

const CONTRACTS = [
  ClassAnalyzer,
  ConfigurationListener,
  ConstructionService,
  DefaultUnqualified,
  ErrorService,
  LifecycleListener,
  SystemResolver,
  ValidationService,
];

describe("the commit of an extension service", () => {
  for (const point of [...CONTRACTS, Context]) {
    it(`refuses a ${point.name} that is no plain singleton (COMMIT-7)`, () => {
      const bind = (b) => b.bindFactory(throwing("made")).to(point);
      assertThrowsCode(() => createLocator([bind]), "INVALID");
      assertThrowsCode(() => createLocator([(b) => bind(b).in(Singleton).proxy()]), "INVALID");
    });
  }

  for (const point of CONTRACTS) {
    it(`creates a ${point.name}, and changes nothing if that throws (COMMIT-8, LOAD-1)`, () => {
      const calls = [];
      const locator = createLocator([constant(Db, "old")]);
      warm(locator, Db, all(Db));
      const resource = Object.fromEntries(
        ["prepare", "activate", "rollback"].map((step) => [step, () => void calls.push(step)]),
      );
      const commit = [
        ...replacing(constant(Db, "new")),
        made(point, (db) => (calls.push(db), throwing("no")()), [Db]),
        (b) => b.registerTwoPhaseResources(resource),
      ];
      assertEquals(assertThrowsCode(() => locator.install(commit), "CREATION_FAILED").cause, "no");
      assertEquals(calls, ["prepare", "new", "rollback"]);
      assertEquals([locator.get(Db), locator.getAllServices({})], ["old", ["old"]]);
    });

    it(`refuses a ${point.name} of the wrong shape, or one that has to be awaited`, () => {
      for (
        const bind of [
          constant(point, { misspelt() {} }),
          made(point, () => undefined),
          (b) => b.bindAsyncFactory(throwing("made")).to(point).in(Singleton),
          (b) => b.bindLazy(throwing("loaded")).to(point).in(Singleton),
        ]
      ) assertThrowsCode(() => createLocator([bind]), "INVALID");
    });
  }

  it("destroys what it had made for a service that then fails, and nothing else (COMMIT-8)", async () => {
    const journal = new Journal();
    const Live = journal.service("Live");
    const Old = journal.service("Old", { contracts: [Cache] });
    const Dormant = journal.service("Dormant", { inject: [all(Db), Live] });
    const Added = journal.service("Added", { contracts: [Db] });
    const locator = createLocator([Live, Old, Dormant]);
    const [live, old] = [locator.get(Live), locator.get(Old)];
    const broken = made(ErrorService, throwing("no"), [Dormant]);
    const commit = [Added, ...replacing(constant(Cache, 1)), ...unbinding(Live), broken];
    assertThrowsCode(() => locator.install(commit), "UNSATISFIED");
    assertThrowsCode(() => locator.install(commit.toSpliced(2, 1)), "CREATION_FAILED");
    assertEquals(journal.destroyed, ["Dormant", "Added"]);
    assertEquals(locator.get(Dormant).args, [[], live]);
    assertStrictEquals(locator.get(Cache), old);
    await locator.shutdown();
    assertEquals(journal.destroyed.slice(2), ["Dormant", "Old", "Live"]);
  });

  it("surfaces the failures of destroying those, and leaves nothing with a parent", async () => {
    const reports = new Reports();
    const Pool = new Journal().service("Pool", { destroy: throwing("stuck") });
    const parent = createLocator([reports.binder]);
    const broken = made(ValidationService, throwing("no"), [Pool]);
    assertThrowsCode(() => parent.createChild([Pool, broken]), "CREATION_FAILED");
    assertEquals(reports.all.filter(({ kind }) => kind === "listener").map(({ error }) => error), [
      "stuck",
    ]);
    await parent.shutdown();
  });

  it("makes listeners before the other services, so that they hear of what those need", () => {
    const heard = [];
    const Pool = new Journal().service("Pool");
    createLocator([
      Pool,
      made(ErrorService, () => ({ onFailure() {} }), [Pool]),
      made(LifecycleListener, () => ({ filter: Pool, postProduction: () => heard.push("Pool") })),
    ]);
    assertEquals(heard, ["Pool"]);
  });

  it("keeps what it has made for a service, once", () => {
    const journal = new Journal();
    const Pool = journal.service("Pool");
    const locator = createLocator([
      made(ErrorService, (pool) => ({ pool, onFailure() {} }), [Pool]),
      Pool,
    ]);
    assertStrictEquals(locator.get(ErrorService).pool, locator.get(Pool));
    assertEquals([journal.made, journal.destroyed], [["Pool"], []]);
  });

  it("says what to do about a dependency that has to be awaited", () => {
    const pool = new Journal().gated(Db);
    const error = assertThrowsCode(
      () => createLocator([pool.binder, made(ErrorService, throwing("made"), [Db])]),
      "ASYNC",
    );
    assertStringIncludes(error.message, "creates ErrorService, and cannot wait for Db");
    assertEquals(pool.calls, []);
  });

  it("fails if the service commits or shuts the locator down as it is made", () => {
    const doing = (action) =>
      made(ErrorService, (at) => (action(at), { onFailure() {} }), [ServiceLocator]);
    assertThrowsCode(() => createLocator([doing((at) => at.install([]))]), "INVALID");
    assertThrowsCode(() => createLocator([doing((at) => at.shutdown())]), "SHUT_DOWN");
  });
});

describe("a configuration listener", () => {
  it("hears of each commit of its locator, its own and empty ones too, and of no other (COMMIT-10)", () => {
    const heard = [];
    const parent = createLocator();
    const locator = parent.createChild([
      constant(Db, 1),
      listener(({ added, removed }) => heard.push([values(added), values(removed), locatorDb()])),
    ]);
    function locatorDb() {
      return heard.length === 0 ? 1 : locator.get(Db);
    }
    locator.install([]);
    locator.install(replacing(constant(Db, 2)));
    assertThrowsCode(() => locator.install([(b) => b.addIdempotentFilter(Db)]), "DUPLICATE");
    parent.install([]);
    locator.createChild([constant(Db, 3)]);
    locator.install(unbinding(ConfigurationListener));
    assertEquals(heard, [[[1], [], 1], [[], [], 1], [[2], [1], 2]]);
  });

  it("comes after the resources, and its errors and theirs are surfaced (COMMIT-10)", () => {
    const reports = new Reports();
    const locator = createLocator([reports.binder]);
    locator.install([
      constant(Db, 1),
      listener(throwing("first"), 1),
      listener(throwing("second")),
      (b) => {
        b.registerTwoPhaseResources({ prepare() {}, activate: throwing("resource") });
      },
    ]);
    assertEquals(reports.all.map(({ kind, error }) => `${kind} ${error}`), [
      "listener resource",
      "listener first",
      "listener second",
    ]);
    assertEquals(locator.get(Db), 1);
  });

  it("hears of the commits that listeners make in order, and never within itself", () => {
    const heard = [];
    const locator = createLocator();
    const noting = (name) => ({ added }) => {
      const [value] = values(added);
      if (name === "a" && value === 1) locator.install([constant(Db, 2)]);
      if (value) heard.push(name + value);
    };
    locator.install([listener(noting("a")), listener(noting("b"))]);
    locator.install([constant(Db, 1)]);
    assertEquals(heard, ["a1", "b1", "a2", "b2"]);
  });

  it("is stopped if it answers each commit with another", () => {
    const reports = new Reports();
    const locator = createLocator([reports.binder]);
    locator.install([listener(() => locator.install([]))]);
    assertEquals(reports.all.map(({ error }) => error.code), ["LIMIT"]);
  });

  it("hears of a change of rank, once that has acted", () => {
    const heard = [];
    const rankingChanged = (descriptor) => heard.push([descriptor.constant, locator.get(Db)]);
    const locator = createLocator([
      constant(Db, 1),
      constant(Db, 2),
      constant(ConfigurationListener, { configurationChanged() {}, rankingChanged }),
    ]);
    const second = locator.getDescriptors(Db)[1];
    second.setRanking(0);
    assert(heard.length === 0);
    second.setRanking(5);
    assertEquals(heard, [[2, 2]]);
  });

  it("hears nothing more once an earlier one has unbound it, or shut the locator down", () => {
    for (
      const stop of [(it) => it.install(unbinding(ConfigurationListener)), (it) => it.shutdown()]
    ) {
      const heard = [];
      const locator = createLocator([
        listener(({ added }) => values(added).length > 0 && stop(locator), 1),
        listener(({ added }) => heard.push(values(added))),
      ]);
      locator.install([constant(Db, "db")]);
      assertEquals(heard, [[]]);
    }
  });
});
