import { all, contract, createLocator, PreDestroy, Service } from "@locus/di";
import { assertEquals, assertStrictEquals, assertThrows } from "@std/assert";
import { stub } from "@std/testing/mock";
import { describe, it } from "node:test";
import { assertRejectsCode, assertThrowsCode } from "../support/errors.ts";

const Db = contract("Db");
const Cache = contract("Cache");
const db = (value) => (b) => b.bindConstant(value).to(Db);
const constants = (descriptors) => descriptors.map((found) => found.constant);

@Service()
class Pool {
  closed = 0;
  @PreDestroy
  close() {
    this.closed++;
  }
}

/** A configuration, not yet committed, that swaps each Db for `value`. */
function swap(locator, value) {
  const configuration = locator.createDynamicConfiguration();
  configuration.addUnbindFilter(Db);
  configuration.bind({ constant: value, contracts: [Db] });
  return configuration;
}

function assertSpent(configuration) {
  assertThrowsCode(() => configuration.bind({ class: Pool }), "INVALID");
  assertThrowsCode(() => configuration.addUnbindFilter(Db), "INVALID");
  assertThrowsCode(() => configuration.addIdempotentFilter(Db), "INVALID");
  assertThrowsCode(() => configuration.registerTwoPhaseResources({ prepare() {} }), "INVALID");
  assertThrowsCode(() => configuration.commit(), "INVALID");
}

describe("a configuration", () => {
  it("shows nothing before its commit, and all of it after (COMMIT-1, COMMIT-2)", () => {
    const locator = createLocator([db("old")]);
    const configuration = swap(locator, "new");
    const cache = configuration.bind({ constant: "cache", contracts: [Cache] });
    assertEquals(locator.getAllServices({}), ["old"]);
    assertThrowsCode(() => locator.getServiceHandle(cache).getService(), "INVALID");
    configuration.commit();
    assertEquals(locator.getAllServices({}), ["new", "cache"]);
    assertStrictEquals(locator.getBestDescriptor(Cache), cache);
  });

  it("is spent by its commit, even an empty or a failed one (COMMIT-1)", () => {
    const locator = createLocator([db("old")]);
    const empty = locator.createDynamicConfiguration();
    empty.commit();
    assertSpent(empty);
    const failed = swap(locator, "new");
    failed.addIdempotentFilter(Db);
    assertThrowsCode(() => failed.commit(), "DUPLICATE");
    assertSpent(failed);
    assertEquals(locator.getAllServices({}), ["old"]);
  });

  it("orders its bindings by their bind calls, whichever commits first (DESC-2, LOOKUP-2)", () => {
    const locator = createLocator();
    const [first, second] = ["first", "second"].map((constant) => {
      const configuration = locator.createDynamicConfiguration();
      configuration.bind({ constant, contracts: [Db] });
      return configuration;
    });
    second.commit();
    first.commit();
    assertEquals(locator.get(all(Db)), ["first", "second"]);
    assertEquals(locator.getAllServices({}), ["first", "second"]);
  });

  it("is not made visible by a ranking, before its commit or after an unbind (DESC-4)", () => {
    const locator = createLocator([db("old")]);
    const old = locator.getBestDescriptor(Db);
    const configuration = swap(locator, "new");
    configuration.bind({ constant: "ranked", contracts: [Db] }).setRanking(1);
    assertEquals(locator.get(all(Db)), ["old"]);
    configuration.commit();
    old.setRanking(9);
    assertEquals(locator.get(all(Db)), ["ranked", "new"]);
  });

  it("cannot commit once its locator has shut down", async () => {
    const locator = createLocator();
    const configuration = swap(locator, "late");
    await locator.shutdown();
    assertThrowsCode(() => configuration.commit(), "SHUT_DOWN");
    assertThrowsCode(() => locator.install([db("late")]), "SHUT_DOWN");
    await assertRejectsCode(() => locator.getAsync(Db), "SHUT_DOWN");
  });
});

describe("an unbind filter", () => {
  it("removes every earlier match, and none from its own commit (COMMIT-4)", () => {
    const locator = createLocator([db("a"), db("b")]);
    locator.install([db("c"), (b) => b.unbind(Db), db("d")]);
    assertEquals(locator.get(all(Db)), ["c", "d"]);
  });

  it("is applied at the commit, to what is bound by then (COMMIT-4)", () => {
    const locator = createLocator();
    const configuration = swap(locator, "new");
    locator.install([db("meanwhile")]);
    configuration.commit();
    assertEquals(locator.get(all(Db)), ["new"]);
  });

  it("leaves ancestors and children alone, and may match nothing (COMMIT-4)", () => {
    const middle = createLocator([db("root")]).createChild([db("middle")]);
    const leaf = middle.createChild([db("leaf")]);
    middle.install([(b) => b.unbind({}), (b) => b.unbind(Cache)]);
    assertEquals(leaf.get(all(Db)), ["leaf", "root"]);
  });

  it("removes a binding under all its contracts (COMMIT-4)", () => {
    const locator = createLocator([(b) => db("both")(b).to(Cache).named("main").local()]);
    locator.install([(b) => b.unbind(Cache)]);
    assertEquals([locator.getAllServices(Db), locator.getAllServices({ name: "main" })], [[], []]);
  });

  it("destroys a live singleton at the commit, and once (COMMIT-5)", async () => {
    const locator = createLocator([Pool]);
    const pool = locator.get(Pool);
    locator.install([(b) => b.unbind(Pool), (b) => b.unbind({})]);
    assertEquals(pool.closed, 1);
    await locator.shutdown();
    assertEquals(pool.closed, 1);
  });

  it("changes nothing if its predicate throws (COMMIT-8)", () => {
    const locator = createLocator([Pool, db("old")]);
    const pool = locator.get(Pool);
    const configuration = swap(locator, "new");
    configuration.addUnbindFilter(Pool);
    configuration.addUnbindFilter({ matches: () => JSON.parse("{") });
    assertThrows(() => configuration.commit());
    assertEquals([locator.get(all(Db)), pool.closed], [["old"], 0]);
    assertStrictEquals(locator.get(Pool), pool);
  });
});

describe("an idempotent filter", () => {
  const once = (b) => {
    b.addIdempotentFilter(Cache, Db);
    b.bindConstant("once").to(Db);
  };

  it("ignores its own commit, and stops the next (COMMIT-6)", () => {
    const locator = createLocator([once]);
    assertThrowsCode(() => locator.install([Pool, once]), "DUPLICATE");
    assertEquals(locator.getAllServices({}), ["once"]);
  });

  it("reports each match, with its descriptor (COMMIT-6)", () => {
    const child = createLocator([db("root")]).createChild([db("child")]);
    const { errors } = assertThrowsCode(() => child.install([once]), "DUPLICATE");
    assertEquals(errors.map((error) => error.code), ["DUPLICATE", "DUPLICATE"]);
    assertEquals(constants(errors.map((error) => error.descriptor)), ["child", "root"]);
  });

  it("counts what the commit would unbind (COMMIT-6)", () => {
    const locator = createLocator([db("old")]);
    assertThrowsCode(() => locator.install([(b) => b.unbind(Db), once]), "DUPLICATE");
    assertEquals(locator.get(all(Db)), ["old"]);
  });

  it("does not count what the locator cannot see (COMMIT-6)", () => {
    const middle = createLocator([(b) => db("local")(b).local()]).createChild();
    middle.createChild([db("leaf")]);
    middle.install([once]);
    assertEquals(middle.get(all(Db)), ["once"]);
  });
});

describe("two-phase resources", () => {
  const refusal = new Error("refused");

  /** Sets up a swap with a logging resource for each name; `failing` lists the calls that throw. */
  function withResources(names, failing = []) {
    const locator = createLocator([db("old")]);
    const log = [];
    const configuration = swap(locator, "new");
    for (const name of names) {
      const phase = (phase) => () => {
        log.push(`${phase} ${name} ${locator.get(Db)}`);
        if (failing.includes(`${phase} ${name}`)) throw refusal;
      };
      configuration.registerTwoPhaseResources({
        prepare: phase("prepare"),
        activate: phase("activate"),
        rollback: phase("rollback"),
      });
    }
    return { locator, configuration, log };
  }

  it("are prepared before the change and activated after, in order (COMMIT-3, COMMIT-9)", () => {
    const { configuration, log } = withResources(["a", "b"]);
    configuration.commit();
    assertEquals(log, ["prepare a old", "prepare b old", "activate a new", "activate b new"]);
  });

  it("are told what is added and removed (COMMIT-9)", () => {
    const configuration = swap(createLocator([db("a"), db("b")]), "c");
    const resource = {
      seen: [],
      prepare({ added, removed }) {
        this.seen.push([constants(added), constants(removed)]);
      },
      activate(change) {
        this.prepare(change);
      },
    };
    configuration.addUnbindFilter({});
    configuration.registerTwoPhaseResources(resource);
    configuration.commit();
    assertEquals(resource.seen, [[["c"], ["a", "b"]], [["c"], ["a", "b"]]]);
  });

  it("are rolled back, if prepared, when a later one refuses (COMMIT-8, COMMIT-9)", () => {
    const { locator, configuration, log } = withResources(["a", "b", "c", "d"], ["prepare c"]);
    assertStrictEquals(assertThrowsCode(() => configuration.commit(), "REJECTED").cause, refusal);
    assertEquals(log.splice(0, 3), ["prepare a old", "prepare b old", "prepare c old"]);
    assertEquals(log, ["rollback a old", "rollback b old"]);
    assertEquals(locator.get(all(Db)), ["old"]);
  });

  it("are all rolled back though one rollback throws, which is reported (COMMIT-10)", () => {
    const failing = ["prepare c", "rollback a", "rollback b"];
    const { configuration, log } = withResources(["a", "b", "c"], failing);
    const { errors } = assertThrowsCode(() => configuration.commit(), "REJECTED");
    assertEquals([log.length, errors.length], [5, 2]);
  });

  it("are all activated though one throws, which is logged (COMMIT-10)", () => {
    const { locator, configuration, log } = withResources(["a", "b"], ["activate a"]);
    const logged = stub(console, "error");
    try {
      configuration.commit();
    } finally {
      logged.restore();
    }
    assertEquals(log.slice(2), ["activate a new", "activate b new"]);
    assertEquals([locator.get(Db), logged.calls.map((call) => call.args)], ["new", [[refusal]]]);
  });

  it("are not called where an idempotent filter matches (COMMIT-3)", () => {
    const { configuration, log } = withResources(["a"]);
    configuration.addIdempotentFilter(Db);
    assertThrowsCode(() => configuration.commit(), "DUPLICATE");
    assertEquals(log, []);
  });

  it("must have a prepare, and only functions for phases", () => {
    const configuration = createLocator().createDynamicConfiguration();
    for (const bad of [undefined, {}, { prepare: true }, { prepare() {}, rollback: "undo" }]) {
      assertThrowsCode(() => configuration.registerTwoPhaseResources(bad), "INVALID");
    }
  });

  it("cannot prepare asynchronously, as a late refusal would be lost", () => {
    const locator = createLocator([db("old")]);
    const configuration = swap(locator, "new");
    configuration.registerTwoPhaseResources({ async prepare() {} });
    assertThrowsCode(() => configuration.commit(), "REJECTED");
    assertEquals(locator.get(all(Db)), ["old"]);
  });
});
