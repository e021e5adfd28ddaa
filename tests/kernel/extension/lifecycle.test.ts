import {
  contract,
  createLocator,
  Inject,
  LifecycleListener,
  PerLookup,
  RequestScoped,
  Service,
  Singleton,
} from "@locus/di";
import { assert, assertEquals, assertStrictEquals } from "@std/assert";
import { describe, it } from "node:test";
import { tick } from "../../support/async.ts";
import { assertRejectsCode, assertThrowsCode } from "../../support/errors.ts";
import { constant, Reports, warm } from "../fixtures/extensions.ts";
import { Journal, throwing, unbinding } from "../fixtures/journal.ts";

const Url = contract("Url");
const cause = new Error("refused");
class Plain {}

/** A listener that writes each event to a log. */
function logging(log, filter?) {
  const note = (event) => ({ descriptor }) =>
    void log.push(`${event} ${descriptor.implementation}`);
  return constant(LifecycleListener, {
    filter,
    preProduction: note("pre"),
    postProduction: note("post"),
    preDestruction: note("end"),
  });
}

describe("a lifecycle listener", () => {
  it("hears of each step between the service's own (LIFE-2)", async () => {
    const journal = new Journal();
    const log = [];
    const Disk = journal.service("Disk", { construct: () => log.push("new Disk") });
    const Pool = journal.service("Pool", {
      inject: [Disk],
      construct: () => log.push("new"),
      init: () => Promise.resolve().then(() => log.push("init")),
      destroy: () => log.push("destroy"),
    });
    const locator = createLocator([Disk, Pool, logging(log, Pool)]);
    await locator.getAsync(Pool);
    await locator.shutdown();
    assertEquals(log, ["new Disk", "pre Pool", "new", "init", "post Pool", "end Pool", "destroy"]);
  });

  it("gets the descriptor, the instance, the injected values and the scope (LIFE-2)", async () => {
    @Service({ scope: PerLookup, inject: [Url] })
    class Client {
      @Inject(Plain)
      plain;
      constructor(readonly url) {}
    }
    const events = [];
    const note = (event) => void events.push(event);
    const listener = {
      filter: Client,
      preProduction: note,
      postProduction: note,
      preDestruction: note,
    };
    const plain = new Plain();
    const locator = createLocator([
      Client,
      constant(Url, "u"),
      constant(Plain, plain),
      constant(LifecycleListener, listener),
    ]);
    const request = locator.createChild().openScope(RequestScoped);
    const client = request.get(Client);
    await request.close();
    assertEquals(events.map(({ instance, values }) => [instance, values]), [
      [undefined, ["u", plain]],
      [client, ["u", plain]],
      [client, []],
    ]);
    const descriptor = locator.getBestDescriptor(Client);
    assert(
      events.every((it) =>
        it.descriptor === descriptor && it.locator === locator && it.scope === request
      ),
    );
  });

  it("hears of cached plans, in children too, until it is unbound (LIFE-1, CHILD-5)", () => {
    const log = [];
    const parent = createLocator([(b) => b.bind(Plain)]);
    const child = parent.createChild([(b) => b.bindFactory(() => "u", [Plain]).to(Url)]);
    warm(child, Url);
    warm(parent, Plain);
    parent.install([logging(log)]);
    child.get(Url);
    parent.get(Plain);
    assertEquals(log, [
      "pre Plain",
      "post Plain",
      "pre Url",
      "post Url",
      "pre Plain",
      "post Plain",
    ]);
    parent.install(unbinding(LifecycleListener));
    warm(child, Url);
    assertEquals(log.length, 6);
  });

  it("hears of no past event, but of the end of what was made before it (LIFE-1)", async () => {
    const journal = new Journal();
    const log = [];
    @Service()
    class Clock {}
    const Part = journal.service("Part", { scope: PerLookup });
    const Pool = journal.service("Pool", { inject: [Clock, Part] });
    const locator = createLocator([Clock, Part, Pool, constant(Url, "u")]);
    locator.get(Pool);
    locator.install([logging(log)]);
    assertEquals(log, []);
    await locator.shutdown();
    assertEquals(log, ["end Pool", "end Part", "end Clock"]);
  });

  it("hears the end of older singletons with consumers first, as if it had seen them made", async () => {
    const log = [];
    const [A, B, C, D] = ["A", "B", "C", "D"].map((name) => contract(name));
    const locator = createLocator([(b) => {
      b.bindFactory(() => 0, [C]).to(D).in(Singleton);
      b.bindFactory(() => 0).to(A).in(Singleton);
      b.bindFactory(() => 0, [B]).to(C).in(Singleton);
      b.bindFactory(() => 0, [A]).to(B).in(Singleton).disposedBy(() => {});
    }]);
    locator.get(D);
    locator.install([logging(log)]);
    await locator.shutdown();
    assertEquals(log, ["end D", "end C", "end B", "end A"]);
  });

  it("hears of an aliased service once", async () => {
    const log = [];
    const locator = createLocator([logging(log), (b) => {
      b.bind(Plain).in(Singleton);
      b.bindAlias(Plain).to(Url);
    }]);
    const request = locator.openScope(RequestScoped);
    request.get(Url);
    await request.close();
    await locator.shutdown();
    assertEquals(log, ["pre Plain", "post Plain", "end Plain"]);
  });

  it("is told for whom a per-lookup object is made", () => {
    const seen = [];
    const postProduction = ({ madeFor }) => seen.push(madeFor.name);
    const root = createLocator([
      (b) => b.bind(Plain),
      constant(LifecycleListener, { filter: Plain, postProduction }),
    ]);
    const holder = (b) => b.bindFactory(() => 0, [Plain]).to(Url).in(Singleton);
    const leaf = root.createChild([holder], { name: "middle" }).createChild([], { name: "leaf" });
    leaf.get(Url);
    leaf.get(Plain);
    assertEquals(seen, ["middle", "leaf"]);
  });

  it("is not awaited during production, and its rejection is surfaced", async () => {
    const reports = new Reports();
    const reject = () => Promise.reject(cause);
    const listener = constant(LifecycleListener, { preProduction: reject, postProduction: reject });
    assertEquals(
      createLocator([(b) => b.bind(Plain), listener, reports.binder]).get(Plain),
      new Plain(),
    );
    await tick();
    assertEquals(reports.summary, ["listener Plain", "listener Plain"]);
  });

  it("does not hear of an ancestor's bindings, or of unmanaged objects (LIFE-1, INJ-11)", () => {
    const log = [];
    const child = createLocator([(b) => b.bind(Plain)]).createChild([logging(log)]);
    child.get(Plain);
    child.createAndInitialize(Plain);
    assertEquals(log, []);
  });

  it("fails the creation by throwing, and what was made is destroyed (LIFE-3)", () => {
    for (const scope of [PerLookup, undefined]) {
      for (const [event, expected] of [["preProduction", []], ["postProduction", ["Pool"]]]) {
        const journal = new Journal();
        const Pool = journal.service("Pool", { scope });
        const locator = createLocator([
          Pool,
          constant(LifecycleListener, { [event]: throwing(cause) }),
        ]);
        assertStrictEquals(
          assertThrowsCode(() => locator.get(Pool), "CREATION_FAILED").cause,
          cause,
        );
        assertEquals([journal.made, journal.destroyed], [expected, expected]);
      }
    }
  });

  it("cannot prevent a destruction, and its failure is reported (LIFE-3)", async () => {
    const journal = new Journal();
    const reports = new Reports();
    const Pool = journal.service("Pool");
    const listener = constant(LifecycleListener, { preDestruction: () => Promise.reject(cause) });
    const locator = createLocator([Pool, listener, reports.binder]);
    locator.get(Pool);
    assertEquals((await assertRejectsCode(() => locator.shutdown(), "DESTROY_FAILED")).errors, [
      cause,
    ]);
    assertEquals([journal.destroyed, reports.summary], [["Pool"], ["destruction Pool"]]);
  });

  it("has a parent close its children for its sake, unless it is weak", async () => {
    for (const [weak, expected] of [[false, 2], [true, 1]]) {
      let ends = 0;
      const parent = createLocator([
        constant(LifecycleListener, { weak, preDestruction: () => ends++ }),
      ]);
      const children = [0, 1].map(() => parent.createChild([(b) => b.bind(Plain).in(Singleton)]));
      for (const child of children) child.get(Plain);
      await children[0].shutdown();
      await parent.shutdown();
      assertEquals(ends, expected);
    }
  });

  it("hears of no end for a creation that failed", () => {
    const journal = new Journal();
    const log = [];
    const Part = journal.service("Part", { scope: PerLookup });
    const Pool = journal.service("Pool", { inject: [Part], construct: throwing(cause) });
    assertThrowsCode(() => createLocator([Part, Pool, logging(log)]).get(Pool), "CREATION_FAILED");
    assertEquals(log, ["pre Part", "post Part", "pre Pool", "end Part"]);
  });
});
