import {
  ConstructionService,
  contract,
  createLocator,
  Inject,
  LifecycleListener,
  PerLookup,
  PostConstruct,
  RequestScoped,
  Service,
  Singleton,
} from "@locus/di";
import { assert, assertEquals, assertInstanceOf, assertStrictEquals } from "@std/assert";
import { describe, it } from "node:test";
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

describe("a construction service", () => {
  @Service({ scope: PerLookup, inject: [Url] })
  class Client {
    @Inject(Url)
    field;
    seen;
    started = false;
    constructor(readonly url) {
      this.seen = this.field;
    }
    @PostConstruct
    start() {
      this.started = true;
    }
  }
  const around = (construct, more = {}, rank?) =>
    constant(ConstructionService, { filter: Client, construct, ...more }, rank);
  const locatorWith = (...binders) => createLocator([Client, constant(Url, "u"), ...binders]);

  it("may change the arguments and the class, the best outermost, on cached plans", () => {
    class Traced extends Client {}
    const adding = (text, type?) => (it) => it.proceed([it.arguments[0] + text], type);
    const parent = createLocator([constant(Url, "u")]);
    const child = parent.createChild([Client]);
    warm(child, Client);
    parent.install([around(adding(" inner")), around(adding(" outer", Traced), {}, 1)]);
    const client = child.get(Client);
    assertInstanceOf(client, Traced);
    assertEquals([client.url, client.seen, client.started], ["u outer inner", "u", true]);
    assertEquals(child.create(Client).url, "u");
    parent.install(unbinding(ConstructionService));
    assertEquals(child.get(Client).url, "u");
  });

  it("may give another object, which is then injected", () => {
    const other = new Client("by hand");
    assertStrictEquals(locatorWith(around(() => other)).get(Client), other);
    assertEquals([other.field, other.started], ["u", true]);
  });

  it("is refused anything but an object, a list of arguments and a subclass", () => {
    for (const construct of [() => null, (it) => it.proceed("u"), (it) => it.proceed([], Plain)]) {
      assertThrowsCode(() => locatorWith(around(construct)).get(Client), "INVALID");
    }
  });

  it("has its dependencies planned and awaited as the binding's own", async () => {
    const Pool = contract("Pool");
    const pool = new Journal().gated(Pool);
    const needing = (...list) =>
      around((it) => it.proceed(it.values), { dependencies: () => list });
    assertThrowsCode(() => locatorWith(needing(Pool)).get(Client), "UNSATISFIED");
    assertThrowsCode(() => locatorWith(needing(Client)).get(Client), "CYCLE");
    const locator = locatorWith(pool.binder, needing(Pool));
    const pending = locator.getAsync(Client);
    // A creation under way keeps the services that it began with.
    locator.install(unbinding(ConstructionService));
    pool.calls[0].resolve();
    const client = await pending;
    assertEquals([client.url.name, client.field], ["Pool 1", "u"]);
  });
});
