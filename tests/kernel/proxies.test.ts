import {
  contract,
  createLocator,
  defineScope,
  isProxy,
  PerLookup,
  RequestScoped,
  Service,
  Singleton,
  unproxy,
  unproxyAsync,
} from "@locus/di";
import { withScope } from "@locus/di/scopes";
import {
  assertEquals,
  assertInstanceOf,
  assertStrictEquals,
  assertStringIncludes,
  assertThrows,
} from "@std/assert";
import { describe, it } from "node:test";
import { inspect } from "node:util";
import { asUser, User, userSeed } from "../scopes/fixtures/requests.ts";
import { tick } from "../support/async.ts";
import { assertRejectsCode, assertThrowsCode } from "../support/errors.ts";
import { Journal, throwing } from "./fixtures/journal.ts";
import { proxyOf } from "./fixtures/proxied.ts";

const Thing = contract("Thing");

describe("whether a service is proxied", () => {
  it("is up to its binding, else its scope (PROXY-1)", () => {
    const cases = [
      [undefined, undefined, false],
      [undefined, true, true],
      [true, undefined, true],
      [true, false, false],
    ];
    for (const [ofScope, own, expected] of cases) {
      const scope = defineScope("Own", { proxy: ofScope });
      @Service({ scope, proxy: own })
      class Cart {}
      const locator = createLocator([Cart]);
      assertEquals(isProxy(locator.openScope(scope).get(Cart)), expected);
      assertEquals(locator.getBestDescriptor(Cart).proxy, expected);
    }
  });

  it("for its own scope is up to its binding, else its scope, else it is (PROXY-2)", () => {
    const cases = [
      [undefined, undefined, true],
      [undefined, false, false],
      [false, undefined, false],
      [false, true, true],
    ];
    for (const [ofScope, own, expected] of cases) {
      const scope = defineScope("Own", { proxyForSameScope: ofScope });
      @Service({ scope, proxy: true, proxyForSameScope: own })
      class Cart {}
      const holders = [scope, Singleton, PerLookup]
        .map((scope) => new Journal().service("Holder", { scope, inject: [Cart] }));
      const open = createLocator([Cart, ...holders]).openScope(scope);
      assertEquals(holders.map((it) => isProxy(open.get(it).args[0])), [expected, true, true]);
      assertEquals(isProxy(open.get(Cart)), true);
    }
  });

  it("is refused for a scope that forbids proxies (PROXY-5)", () => {
    for (const scope of [PerLookup, defineScope("Bare", { proxy: false })]) {
      assertThrowsCode(() => createLocator([(b) => b.bind(class {}).in(scope).proxy()]), "INVALID");
    }
    assertThrowsCode(() => createLocator([(b) => b.bind(class {}).proxy()]), "INVALID");
  });
});

describe("a proxy creates nothing", () => {
  const USES = {
    "made": () => {},
    "awaited": async (proxy) => assertStrictEquals(await Promise.resolve(proxy), proxy),
    "logged": (proxy) => [inspect({ proxy }), inspect(proxy)],
    "recognised": (proxy) => assertEquals(isProxy(proxy), true),
    "tested with instanceof": (proxy, Cart) => assertInstanceOf(proxy, Cart),
    "used as a key": (proxy) => new WeakSet([proxy]),
  };
  it("but says what it stands for when it is logged", () => {
    const Cart = new Journal().service("Cart", { scope: RequestScoped });
    const proxy = createLocator([(b) => b.bind(Cart).proxy()]).get(Cart);
    assertEquals(inspect(proxy), "[proxy of Cart]");
    // As a logging library does, which cannot look past the traps.
    assertEquals(proxy[inspect.custom](), "[proxy of Cart]");
  });

  for (const [title, use] of Object.entries(USES)) {
    it(`when it is ${title}, in a request or outside (PROXY-3)`, async () => {
      const journal = new Journal();
      const Cart = journal.service("Cart", { scope: RequestScoped });
      const locator = createLocator([(b) => b.bind(Cart).proxy()]);
      await use(locator.get(Cart), Cart);
      await withScope(locator, RequestScoped, () => use(locator.get(Cart), Cart));
      assertEquals(journal.made, []);
    });
  }

  it("when it is held, returned from withScope, or shut down (PROXY-3)", async () => {
    const journal = new Journal();
    const Cart = journal.service("Cart", { scope: RequestScoped });
    const Shop = journal.service("Shop", { inject: [Cart] });
    const locator = createLocator([Shop, (b) => b.bind(Cart).proxy()]);
    await withScope(locator, RequestScoped, async () => (await locator.getAsync(Shop)).args[0]);
    await locator.shutdown();
    assertEquals([journal.made, journal.destroyed], [["Shop"], ["Shop"]]);
  });
});

describe("a use of a proxy", () => {
  it("through what a kept function carries serves each request its own", async () => {
    const Db = contract("Db");
    const db = (user) => ({ sql: Object.assign(() => user, { unsafe: () => user }) });
    const binder = (b) => b.bindFactory(db, [User]).to(Db).in(RequestScoped).proxy();
    const locator = createLocator([userSeed, binder]);
    const sql = await asUser(locator, "ann", () => locator.get(Db).sql);
    assertEquals(await asUser(locator, "bob", () => [sql(), sql.unsafe()]), ["bob", "bob"]);
  });

  class Greeter {
    constructor(readonly user) {}
    greet(greeting) {
      return `${greeting}, ${this.user}`;
    }
    attempt(work) {
      return work();
    }
  }
  function greeting(bind = (b) => b.bind(Greeter, [User])) {
    const locator = createLocator([userSeed, (b) => bind(b).to(Thing).in(RequestScoped).proxy()]);
    return { locator, greeter: locator.get(Thing) };
  }

  it("goes to the instance of the request that is current then (PROXY-3)", async () => {
    const { locator, greeter } = greeting();
    const greet = (user) => asUser(locator, user, () => tick().then(() => greeter.greet("Hi")));
    assertEquals(await Promise.all(["ann", "bob"].map(greet)), ["Hi, ann", "Hi, bob"]);
    assertThrowsCode(() => greeter.greet("Hi"), "SCOPE_INACTIVE");
    assertThrowsCode(() => greeter.user, "SCOPE_INACTIVE");
  });

  it("passes results and errors through untouched (PROXY-3)", () => {
    const greeter = proxyOf(new Greeter("ann"));
    const [result, error] = [Promise.resolve(), new Error("mute")];
    assertStrictEquals(greeter.attempt(() => result), result);
    assertStrictEquals(assertThrows(() => greeter.attempt(throwing(error))), error);
  });

  const KINDS = {
    "a class": undefined,
    "a factory's instance": (b) => b.bindFactory((user) => new Greeter(user), [User]),
    "an object literal": (b) =>
      b.bindFactory((user) => ({ greet: (greeting) => `${greeting}, ${user}` }), [User]),
  };
  for (const [kind, bind] of Object.entries(KINDS)) {
    it(`through a kept method of ${kind} serves each request its own`, async () => {
      const { locator, greeter } = greeting(bind);
      const greet = await asUser(locator, "ann", () => greeter.greet);
      assertEquals(await asUser(locator, "bob", () => greet("Hi")), "Hi, bob");
    });
  }

  it("creates a singleton, once (PROXY-5)", () => {
    const journal = new Journal();
    const Index = journal.service("Index");
    const index = createLocator([(b) => b.bind(Index).proxy()]).get(Index);
    assertEquals(journal.made, []);
    assertEquals([index.name, index.name, journal.made], ["Index", "Index", ["Index"]]);
  });

  it("reports a failed creation, and the next use tries again", () => {
    let calls = 0;
    const open = () => ++calls === 1 ? throwing("down")() : { calls };
    const thing = createLocator([(b) => b.bindFactory(open).to(Thing).in(Singleton).proxy()]).get(
      Thing,
    );
    assertEquals(assertThrowsCode(() => thing.calls, "CREATION_FAILED").cause, "down");
    assertEquals(thing.calls, 2);
  });

  it("reaches a seed, in each request and once it is given", async () => {
    const locator = createLocator([(b) => b.bindSeed(URL).in(RequestScoped).proxy()]);
    const url = locator.get(URL);
    for (const path of ["/a", "/b"]) {
      await withScope(locator, RequestScoped, (open) => {
        assertThrowsCode(() => url.pathname, "SCOPE_INACTIVE");
        open.seed(URL, new URL(path, "https://localhost"));
        assertEquals(url.pathname, path);
      });
    }
  });

  it("is refused after shutdown", async () => {
    const locator = createLocator([(b) => b.bindConstant({ size: 1 }).to(Thing).proxy()]);
    const thing = locator.get(Thing);
    assertEquals([isProxy(thing), thing.size], [true, 1]);
    await locator.shutdown();
    assertThrowsCode(() => thing.size, "SHUT_DOWN");
  });

  it("is INVALID where the service is no object", () => {
    for (const value of [undefined, null, "text", 0, () => {}]) {
      assertThrowsCode(() => proxyOf(value).length, "INVALID");
    }
  });

  const WAITING = {
    "an async factory": (b) =>
      b.bindAsyncFactory((user) => Promise.resolve(new Greeter(user)), [User]),
    "a lazy class": (b) => b.bindLazy(() => Promise.resolve(Lazy)),
  };
  @Service({ inject: [User] })
  class Lazy extends Greeter {}
  for (const [kind, bind] of Object.entries(WAITING)) {
    it(`of ${kind} is ASYNC until unproxyAsync has waited`, async () => {
      const { locator, greeter } = greeting(bind);
      await asUser(locator, "ann", async () => {
        assertThrowsCode(() => greeter.user, "ASYNC");
        const real = await unproxyAsync(greeter);
        assertEquals([isProxy(real), real.user, greeter.greet("Hi")], [false, "ann", "Hi, ann"]);
      });
      await assertRejectsCode(() => unproxyAsync(greeter), "SCOPE_INACTIVE");
    });
  }

  it("that is not ready names unproxyAsync, since getAsync gives only the proxy", async () => {
    const { locator } = greeting(WAITING["an async factory"]);
    await asUser(locator, "ann", async () => {
      const greeter = await locator.getAsync(Thing);
      assertStringIncludes(assertThrowsCode(() => greeter.user, "ASYNC").message, "unproxyAsync");
    });
  });
});

describe("isProxy and unproxy", () => {
  it("give the current instance (PROXY-4)", () => {
    const target = {};
    assertStrictEquals(unproxy(proxyOf(target)), target);
  });

  it("give the instance behind a proxy of a proxy (PROXY-4)", () => {
    const target = {};
    assertEquals(unproxy(proxyOf(proxyOf(target))) === target, true);
  });

  it("leave any other value as it is (PROXY-4)", async () => {
    const chameleon = new Proxy({}, { get: (_, key) => key === "then" ? undefined : {} });
    for (const value of [undefined, null, 0, "", {}, () => {}, chameleon]) {
      assertEquals(isProxy(value), false);
      assertStrictEquals(unproxy(value), value);
      assertStrictEquals(await unproxyAsync(value), value);
    }
  });

  it("do not touch another's proxy that refuses unknown keys (PROXY-4)", () => {
    assertEquals(isProxy(new Proxy({}, { get: throwing(new Error("unknown key")) })), false);
  });

  it("are not needed for the argument of equals (PROXY-4)", () => {
    class Key {
      equals(other) {
        return other === this;
      }
    }
    const key = proxyOf(new Key());
    assertEquals([key.equals(key), key.equals(proxyOf(new Key()))], [true, false]);
  });
});
