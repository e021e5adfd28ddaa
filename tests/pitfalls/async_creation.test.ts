import {
  all,
  contract,
  createLocator,
  optional,
  PerLookup,
  PostConstruct,
  provider,
  RequestScoped,
  Singleton,
} from "@locus/di";
import { assertEquals, assertStrictEquals } from "@std/assert";
import { assertSpyCalls, spy } from "@std/testing/mock";
import { describe, it } from "node:test";
import { deferred, tick } from "../support/async.ts";
import { assertRejectsCode, assertThrowsCode } from "../support/errors.ts";

const Pool = contract("Pool");
const SharedUser = contract("SharedUser");
const PassingUser = contract("PassingUser");

/** Each binds a `Pool` that is ready when the promise from `work` resolves. */
const SOURCES = {
  "an async factory": (b, work) => b.bindAsyncFactory(() => work().then(() => ({}))),
  "a lazy load": (b, work) => b.bindLazy(() => work().then(() => class Loaded {})),
  "an async @PostConstruct"(b, work) {
    class Starting {
      @PostConstruct
      start() {
        return work();
      }
    }
    return b.bind(Starting);
  },
};

const ROUTES = [
  (asker) => asker.getAsync(Pool),
  (asker) => asker.getAsync(optional(Pool)),
  (asker) => asker.getAsync(all(Pool)).then(([pool]) => pool),
  (asker) => asker.get(provider(Pool)).getAsync(),
  (asker) => asker.getAsync(SharedUser).then(({ pool }) => pool),
  (asker) => asker.getAsync(PassingUser).then(({ pool }) => pool),
];
const LOCATOR_ROUTES = [
  ...ROUTES,
  (locator) => locator.createChild().getAsync(Pool),
  (locator) => locator.getServiceHandle(Pool).getServiceAsync(),
];

function setUp(source, scope) {
  const attempts = [];
  const work = () => {
    attempts.push(deferred());
    return attempts.at(-1).promise;
  };
  const locator = createLocator([(b) => {
    source(b, work).to(Pool).in(scope);
    b.bindFactory((pool) => ({ pool }), [Pool]).to(SharedUser).in(scope);
    b.bindFactory((pool) => ({ pool }), [Pool]).to(PassingUser).in(PerLookup);
  }]);
  const asker = scope === Singleton ? locator : locator.openScope(scope);
  const routes = scope === Singleton ? LOCATOR_ROUTES : ROUTES;
  const ask = (count) => Array.from({ length: count }, (_, i) => routes[i % routes.length](asker));
  return { asker, attempts, ask };
}

for (const [scopeName, scope] of Object.entries({ Singleton, RequestScoped })) {
  for (const [sourceName, source] of Object.entries(SOURCES)) {
    describe(`a ${scopeName} service made by ${sourceName}`, () => {
      it("is made once for fifty overlapping lookups", async () => {
        const { asker, attempts, ask } = setUp(source, scope);
        const early = ask(25);
        await tick();
        const late = ask(25);
        await tick();
        assertEquals(attempts.length, 1);
        attempts[0].resolve();
        for (const pool of await Promise.all([...early, ...late])) {
          assertStrictEquals(pool, asker.get(Pool));
        }
        assertEquals(attempts.length, 1);
      });

      it("fails for all who wait, and is tried again by the next lookup", async () => {
        const { asker, attempts, ask } = setUp(source, scope);
        const refused = new Error("refused");
        const failures = ask(50).map((lookup) =>
          assertRejectsCode(() => lookup, "CREATION_FAILED")
        );
        await tick();
        attempts[0].reject(refused);
        for (const error of await Promise.all(failures)) assertStrictEquals(error.cause, refused);
        assertEquals(attempts.length, 1);

        const retries = ask(50);
        await tick();
        assertEquals(attempts.length, 2);
        attempts[1].resolve();
        for (const pool of await Promise.all(retries)) assertStrictEquals(pool, asker.get(Pool));
      });
    });
  }
}

describe("a singleton's factory that throws at once", () => {
  const failingOnce = (result) => {
    const factory = spy(() => {
      if (factory.calls.length === 0) throw new Error("refused");
      return result;
    });
    return factory;
  };

  it("is tried again by the next get", () => {
    const factory = failingOnce("pool");
    const locator = createLocator([(b) => b.bindFactory(factory).to(Pool).in(Singleton)]);
    assertThrowsCode(() => locator.get(Pool), "CREATION_FAILED");
    assertEquals([locator.get(Pool), locator.get(Pool)], ["pool", "pool"]);
    assertSpyCalls(factory, 2);
  });

  it("rejects if it is bound as async, and is tried again", async () => {
    const factory = failingOnce(Promise.resolve("pool"));
    const locator = createLocator([(b) => b.bindAsyncFactory(factory).to(Pool).in(Singleton)]);
    await assertRejectsCode(() => locator.getAsync(Pool), "CREATION_FAILED");
    assertEquals(await locator.getAsync(Pool), "pool");
    assertSpyCalls(factory, 2);
  });
});
