import {
  all,
  ConfigurationListener,
  contract,
  createLocator,
  ErrorService,
  LocusError,
  mapOf,
  optional,
  PerLookup,
  qualifier,
  ServiceLocator,
  Singleton,
} from "@locus/di";
import { immediateScope } from "@locus/di/scopes";
import { assert, assertEquals, assertInstanceOf, assertStrictEquals } from "@std/assert";
import { assertStringIncludes, assertThrows } from "@std/assert";
import { stub } from "@std/testing/mock";
import { describe, it } from "node:test";
import { tick } from "../../support/async.ts";
import { assertRejectsCode, assertThrowsCode } from "../../support/errors.ts";
import { constant, Reports, warm } from "../fixtures/extensions.ts";
import { Journal, throwing } from "../fixtures/journal.ts";

const Codec = contract("Codec");
const cause = new Error("broken");
const service = (onFailure, rank?) => constant(ErrorService, { onFailure }, rank);

describe("an error service", () => {
  it("hears of each service up the chain once, with the error that the caller gets (ERR-2, ERR-3)", () => {
    const journal = new Journal();
    const reports = new Reports();
    const Disk = journal.service("Disk", { construct: throwing(cause) });
    const Store = journal.service("Store", { inject: [Disk] });
    const construct = ({ args }) => args[0].get(Store);
    const Shop = journal.service("Shop", { inject: [ServiceLocator], construct });
    const locator = createLocator([Disk, Store, Shop, reports.binder]);
    const error = assertThrowsCode(() => locator.get(Shop), "CREATION_FAILED");
    assertEquals([error.cause, error.path], [cause, ["Shop", "Store", "Disk"]]);
    assertEquals(reports.summary, ["creation Disk", "creation Store", "creation Shop"]);
    assertStrictEquals(reports.all[2].error, error);
    assertStrictEquals(reports.all[0].locator, locator);
  });

  it("hears of a child's failures, on a cached plan too (CHILD-5)", () => {
    const reports = new Reports();
    let broken = false;
    const parent = createLocator();
    const child = parent.createChild([
      (b) => b.bindFactory(() => broken && throwing(cause)()).to(Codec),
    ]);
    warm(child, Codec);
    parent.install([reports.binder]);
    broken = true;
    assertThrowsCode(() => child.get(Codec), "CREATION_FAILED");
    assertEquals(reports.summary, ["creation Codec"]);
  });

  it("hears once of a creation that many await, and of one that no one awaits", async () => {
    const journal = new Journal();
    const reports = new Reports();
    const Pool = journal.service("Pool", { init: () => Promise.reject(cause) });
    const locator = createLocator([Pool, reports.binder]);
    await Promise.allSettled([locator.getAsync(Pool), locator.getAsync(Pool)]);
    assertThrowsCode(() => locator.get(Pool), "ASYNC");
    assertEquals(reports.summary, ["creation Pool"]);
    await tick();
    assertEquals(reports.summary, ["creation Pool", "creation Pool"]);
  });

  it("hears of a destroy hook's failure, which still reaches the caller (ERR-1, ERR-2)", async () => {
    const journal = new Journal();
    const reports = new Reports();
    const other = new Error("too");
    const Part = journal.service("Part", { scope: PerLookup, destroy: throwing(other) });
    const Pool = journal.service("Pool", { inject: [Part], destroy: throwing(cause) });
    const locator = createLocator([Part, Pool, reports.binder]);
    locator.get(Pool);
    const { errors, message } = await assertRejectsCode(() => locator.shutdown(), "DESTROY_FAILED");
    assertEquals(errors, [cause, other]);
    assertStringIncludes(message, "\n  1. Pool: Error: broken\n  2. Part: Error: too");
    assertEquals(reports.summary, ["destruction Pool", "destruction Part"]);
  });

  it("hears of every failed commit, which then throws (ERR-6)", () => {
    const reports = new Reports();
    const locator = createLocator([reports.binder, constant(Codec, 1)]);
    const configuration = locator.createDynamicConfiguration();
    configuration.addIdempotentFilter(Codec);
    const errors = [
      () => configuration.commit(),
      () => locator.install([throwing(cause)]),
      () => locator.install([(b) => b.bindConstant(1)]),
      () => locator.createChild([(b) => b.registerTwoPhaseResources({ prepare: throwing(cause) })]),
    ].map((commit) => assertThrows(commit));
    assertEquals(reports.summary, ["commit", "commit", "commit", "commit"]);
    assert(reports.all.every(({ error }, i) => error === errors[i]));
  });

  it("is told in its turn, and what it throws or causes changes nothing (ERR-2, ERR-4)", async () => {
    using logged = stub(console, "error");
    const heard = [];
    const locator = createLocator([
      (b) => b.bindFactory(throwing(cause)).to(Codec),
      service(() => (heard.push("low"), Promise.reject("late"))),
      service(() => (heard.push("high"), locator.get(Codec)), 1),
    ]);
    assertStrictEquals(assertThrowsCode(() => locator.get(Codec), "CREATION_FAILED").cause, cause);
    await tick();
    assertEquals(heard, ["high", "low", "low"]);
    assertEquals(logged.calls.length, 3);
  });

  it("takes a listener's failure off the console only if it hears that kind (ERR-5)", () => {
    using logged = stub(console, "error");
    const broken = constant(ConfigurationListener, { configurationChanged: throwing(cause) });
    createLocator([broken, new Reports().binder]);
    assertEquals(logged.calls.length, 0);
    createLocator([
      broken,
      immediateScope,
      constant(ErrorService, { kinds: ["load"], onFailure() {} }),
    ]);
    assertEquals(logged.calls.map(({ args }) => args), [[cause]]);
    const misspelt = constant(ErrorService, { kinds: ["create"], onFailure() {} });
    assertThrowsCode(() => createLocator([misspelt]), "INVALID");
  });
});

describe("a class that fails to load", () => {
  class Plain {}
  class Fancy {}
  const Player = contract("Player");
  function codecs(...more) {
    const state = { loads: 0, works: false };
    const load =
      () => (state.loads++, state.works ? Promise.resolve(Fancy) : Promise.reject(cause));
    const locator = createLocator([...more, (b) => {
      b.bindLazy(load).to(Codec).named("fancy").in(Singleton);
      b.bind(Plain).to(Codec);
      b.bindFactory((codec) => codec, [Codec]).to(Player);
    }]);
    return { locator, state };
  }

  it("fails the lookup, with or without error services (ERR-5)", async () => {
    const reports = new Reports();
    for (const more of [[], [reports.binder]]) {
      const error = await assertRejectsCode(
        () => codecs(...more).locator.getAsync(Player),
        "CREATION_FAILED",
      );
      assertInstanceOf(error, LocusError);
      assertStrictEquals(error.cause, cause);
    }
    assertEquals(reports.summary, ["load Codec", "creation Player"]);
  });

  it("is skipped where one says so, and tried again by the next lookup (ERR-4, ERR-5)", async () => {
    const { locator, state } = codecs(service(() => "skip"));
    const child = locator.createChild();
    const both = await Promise.all([child.getAsync(Player), locator.getAsync(Codec)]);
    assertEquals(both, [new Plain(), new Plain()]);
    assertEquals(await locator.getAsync(all(Codec)), [new Plain()]);
    assertEquals(state.loads, 2);
    state.works = true;
    assertInstanceOf(await child.getAsync(Player), Fancy);
  });

  it("is skipped for that lookup alone, and reported as nothing else (ERR-4)", async () => {
    const reports = new Reports();
    const gate = new Journal().gated(Codec);
    const { locator, state } = codecs(service(() => "skip"), reports.binder);
    locator.install([(b) => b.unbind({ matches: (each) => each.class === Plain }), gate.binder]);
    const waiting = locator.getAsync(Player);
    await tick();
    state.works = true;
    assertEquals(locator.getDescriptors(Codec).length, 2);
    assertInstanceOf(await locator.getAsync(Player), Fancy);
    gate.calls[0].resolve();
    assertEquals([(await waiting).name, reports.summary], ["Codec 1", ["load Codec"]]);
    assertInstanceOf(locator.get(Codec), Fancy);
  });

  it("is tried once by a list, however many others fail (ERR-4)", async () => {
    let loads = 0;
    const locator = createLocator([service(() => "skip"), (b) => {
      for (let i = 0; i < 50; i++) {
        b.bindLazy(() => Promise.reject(loads++)).to(Codec).in(Singleton);
      }
    }]);
    assertEquals([await locator.getAsync(all(Codec)), loads], [[], 50]);
  });

  it("is not loaded for a map that leaves it out, unless a better one is skipped", async () => {
    const Format = qualifier("Format");
    const loaded = [];
    const lazy = (b, name, type) =>
      b.bindLazy(() => (loaded.push(name), type ? Promise.resolve(type) : Promise.reject(cause)))
        .to(Codec).in(Singleton);
    const locator = createLocator([service(() => "skip"), (b) => {
      lazy(b, "unqualified", Plain);
      lazy(b, "broken").qualifiedBy(Format.of("ogg"));
      lazy(b, "second", Fancy).qualifiedBy(Format.of("ogg"));
      lazy(b, "third", Plain).qualifiedBy(Format.of("ogg"));
    }]);
    assertEquals(await locator.getAsync(mapOf(Codec, Format)), new Map([["ogg", new Fancy()]]));
    assertEquals(loaded, ["broken", "second"]);
  });

  it("leaves nothing if it was the only one, and still fails its own handle (ERR-4)", async () => {
    const locator = createLocator([service(() => "skip"), (b) => {
      b.bindLazy(() => Promise.reject(cause)).to(Codec).in(Singleton);
    }]);
    assertEquals(await locator.getAsync(optional(Codec)), undefined);
    await assertRejectsCode(() => locator.getAsync(Codec), "UNSATISFIED");
    await assertRejectsCode(
      () => locator.getServiceHandle(Codec).getServiceAsync(),
      "CREATION_FAILED",
    );
  });

  it("is the only failure that can be skipped (ERR-4)", async () => {
    const locator = createLocator([service(() => "skip"), (b) => {
      b.bindAsyncFactory(() => Promise.reject(cause)).to(Codec).in(Singleton);
      b.bind(Plain).to(Codec);
    }]);
    await assertRejectsCode(() => locator.getAsync(Codec), "CREATION_FAILED");
  });

  it("is not loaded, if the load before it in a list has unbound it", async () => {
    const unbindFancy = () => {
      locator.install([(b) => b.unbind({ name: "fancy" })]);
      return Promise.resolve(Plain);
    };
    const { locator, state } = codecs(
      service(() => "skip"),
      (b) => b.bindLazy(unbindFancy).to(Codec).in(Singleton),
    );
    assertEquals([await locator.getAsync(all(Codec)), state.loads], [
      [new Plain(), new Plain()],
      0,
    ]);
  });
});
