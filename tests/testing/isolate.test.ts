import {
  all,
  Context,
  contract,
  defineScope,
  Inject,
  isProxy,
  mapOf,
  named,
  optional,
  PerLookup,
  PostConstruct,
  provider,
  qualified,
  qualifier,
  RequestScoped,
  Service,
  ServiceLocator,
} from "@locus/di";
import { Immediate } from "@locus/di/scopes";
import { isolate } from "@locus/di/testing";
import { publisher, Subscribe, topic, topics } from "@locus/di/topics";
import { assert, assertEquals, assertInstanceOf, assertStrictEquals } from "@std/assert";
import { describe, it } from "node:test";
import { assertThrowsCode } from "../support/errors.ts";

const [Url, Metrics, Plugin, Store] = ["Url", "Metrics", "Plugin", "Store"].map((n) => contract(n));
const Region = qualifier<string>("Region");
const fake = (contract, { name, qualifiers }) =>
  [contract.name, name, ...qualifiers.map(({ value }) => value)].filter(Boolean).join(" ");

class Args {
  constructor(...values) {
    this.values = values;
  }
}
const valuesFor = (inject, options) => isolate(Args, { fake, inject, ...options }).get().values;

describe("isolate", () => {
  it("fakes each form of dependency, and leaves a map empty", () => {
    const forms = [optional(Metrics), all(Plugin), mapOf(Store, Region), provider(Url)];
    const [metrics, plugins, stores, url] = valuesFor(forms);
    assertEquals([metrics, plugins, stores, url.get()], ["Metrics", ["Plugin"], new Map(), "Url"]);
  });

  it("gives each name and qualifier a fake of its own, in any order", () => {
    const forms = [named(Url, "smtp"), qualified(Url, Region.of("eu")), Url];
    assertEquals(valuesFor(forms), ["Url smtp", "Url eu", "Url"]);
    assertEquals(valuesFor(forms.toReversed()), ["Url", "Url eu", "Url smtp"]);
  });

  it("asks once for what several points need, and has the fakes before it creates anything", () => {
    const log = [];
    @Service({ inject: [Url] })
    class Subject {
      @Inject(provider(Url))
      url;
      constructor() {
        log.push("created");
      }
    }
    const unit = isolate(Subject, { fake: ({ name }) => (log.push(name), {}) });
    const url = unit.fakeOf(Url);
    assertEquals(log, ["Url"]);
    assertStrictEquals(unit.get().url.get(), url);
    assertEquals(log, ["Url", "created"]);
  });

  it("keeps chosen collaborators real, and fakes what they need", () => {
    @Service({ inject: [Url] })
    class Client extends Args {}
    class Maker extends Args {
      provide() {
        return this.values;
      }
    }
    const real = [Client, (b) => b.bindFactory(Maker, [Metrics]).to(Store)];
    const unit = isolate(Args, { fake, inject: [Client, Store], real });
    assertEquals(unit.fakeOf(Metrics), "Metrics");
    const [client, store] = unit.get().values;
    assertInstanceOf(client, Client);
    assertEquals([client.values, store], [["Url"], ["Metrics"]]);
    assertThrowsCode(() => unit.fakeOf(Client), "INVALID", "ask for one of Url, Metrics");
  });

  it("fakes a name that is chosen at run time", () => {
    const unit = isolate(Args, { fake, inject: [provider(Store), ServiceLocator] });
    const [stores, locator] = unit.get().values;
    assertThrowsCode(() => unit.fakeOf(named(Store, "eu")), "INVALID", "nothing has asked");
    assertEquals([stores.named("eu").get(), locator.get(Url)], ["Store eu", "Url"]);
    assertEquals([unit.fakeOf(named(Store, "eu")), stores.get()], ["Store eu", "Store"]);
  });

  it("leaves unbound what the function gives undefined for, and keeps other empty values", () => {
    const fake = (contract) => contract === Url ? null : undefined;
    assertEquals(valuesFor([optional(Metrics), all(Plugin), Url], { fake }), [undefined, [], null]);
    assertThrowsCode(() => valuesFor([Metrics], { fake }), "UNSATISFIED", "Metrics");
  });

  it("fakes the class's own contract for it", () => {
    @Service({ contracts: [Plugin], inject: [all(Plugin)] })
    class Composite extends Args {}
    assertEquals(isolate(Composite, { fake }).get().values, [["Plugin"]]);
  });

  const Tenant = defineScope("Tenant");
  for (const scope of [undefined, PerLookup, RequestScoped, Tenant, Immediate]) {
    it(`makes one bare instance of a ${scope?.name ?? "Singleton"} class, and destroys it`, async () => {
      const log = [];
      @Service({ scope, proxy: scope === RequestScoped })
      class Subject {
        @PostConstruct
        async start() {
          await log.push("started");
        }
        [Symbol.dispose]() {
          log.push("closed");
        }
      }
      {
        await using unit = isolate(Subject, { fake });
        assertStrictEquals(await unit.getAsync(), unit.get());
        assert(!isProxy(unit.get()));
      }
      assertEquals(log, ["started", "closed"]);
    });
  }

  const PerConnection = defineScope("PerConnection", { around: RequestScoped });
  const PerTransaction = defineScope("PerTransaction", { within: RequestScoped });

  it("opens the scopes around its class's that real collaborators live in", async () => {
    const closed = [];
    class Closing extends Args {
      [Symbol.dispose]() {
        closed.push(this.constructor);
      }
    }
    @Service({ scope: PerConnection })
    class Session extends Closing {}
    @Service({ scope: RequestScoped, inject: [Session] })
    class User extends Closing {}
    @Service({ scope: PerTransaction, inject: [User, Session] })
    class Writes extends Closing {}
    {
      await using unit = isolate(Writes, { fake, real: [User, Session] });
      const [user, session] = unit.get().values;
      assertInstanceOf(session, Session);
      assertStrictEquals(user.values[0], session);
    }
    assertEquals(closed, [Writes, User, Session]);
  });

  it("leaves a scope that has a real Context to that", () => {
    const real = (b) => {
      b.bindSeed(Url).in(PerConnection);
      b.bindConstant({ scope: PerConnection, current: () => connection }).to(Context);
    };
    const unit = isolate(Args, { fake, real: [real], inject: [Url] });
    const connection = unit.locator.openScope(PerConnection).seed(Url, "seeded");
    assertEquals(unit.get().values, ["seeded"]);
  });

  it("leaves a plain service a singleton, which hears topics and has fakes for that ready", () => {
    const Placed = topic("Placed");
    const heard = [];
    @Service()
    class Receipts {
      @Subscribe(Placed, { inject: [Url] })
      send(order, url) {
        heard.push([order, url]);
      }
    }
    const unit = isolate(Receipts, { fake, real: [topics] });
    assertEquals(unit.fakeOf(Url), "Url");
    assertStrictEquals(unit.get(), unit.locator.get(Receipts));
    unit.locator.get(publisher(Placed)).publish(1);
    assertEquals(heard, [[1, "Url"]]);
  });

  it("refuses bad arguments", () => {
    assertThrowsCode(() => isolate(Args, {}), "INVALID", "The option fake");
    assertThrowsCode(() => isolate(Args), "INVALID", "The options");
    assertThrowsCode(() => isolate(Url, { fake }), "INVALID", "The class to isolate");
    assertThrowsCode(() => isolate(Args, { fake }).fakeOf(undefined), "INVALID");
  });
});
