import {
  all,
  contract,
  createLocator,
  Inject,
  mapOf,
  optional,
  PerLookup,
  provider,
  qualifier,
  RequestScoped,
  Singleton,
} from "@locus/di";
import { assertEquals, assertStrictEquals } from "@std/assert";
import { assertSpyCalls, spy } from "@std/testing/mock";
import { describe, it } from "node:test";
import { inspect } from "node:util";
import { tick } from "../support/async.ts";

const Value = contract("Value");
const Slow = contract("Slow");
const Key = qualifier("Key");

class Consumer {
  @Inject(Value)
  byField;

  constructor(value, maybe, list, map, values) {
    this.received = [value, maybe, list[0], map.get("key"), values.get()];
  }

  @Inject(Value)
  byMethod(value) {
    this.received.push(this.byField, value);
  }
}
const FORMS = [Value, optional(Value), all(Value), mapOf(Value, Key), provider(Value)];

function assertAllAre(values, expected, count) {
  assertEquals(values.length, count);
  for (const value of values) assertStrictEquals(value, expected);
}

describe("a value with a then method", () => {
  const SOURCES = {
    "a constant": (b, value) => b.bindConstant(value),
    "a singleton factory's product": (b, value) => b.bindFactory(() => value).in(Singleton),
    "a per-lookup factory's product": (b, value) => b.bindFactory(() => value).in(PerLookup),
    "a class's instance": (b, value) =>
      b.bind(
        class {
          constructor() {
            return value;
          }
        },
      ),
    "a seed": (b) => b.bindSeed(Value).in(RequestScoped),
  };

  for (const [name, source] of Object.entries(SOURCES)) {
    for (const waits of [false, true]) {
      it(`as ${name}, reaches ${waits ? "an async" : "a"} consumer untouched`, async () => {
        const then = spy((resolve) => resolve("unwrapped"));
        const thenable = { then };
        const locator = createLocator([(b) => {
          source(b, thenable).to(Value).qualifiedBy(Key.of("key"));
          b.bindAsyncFactory(tick).to(Slow).in(PerLookup);
          b.bind(Consumer, waits ? [...FORMS, Slow] : FORMS);
        }]);
        const scope = locator.openScope(RequestScoped);
        if (name === "a seed") scope.seed(Value, thenable);
        for (let i = 0; i < 3; i++) {
          const consumer = waits ? await scope.getAsync(Consumer) : scope.get(Consumer);
          assertAllAre(consumer.received, thenable, 7);
          assertStrictEquals(scope.get(Value), thenable);
          assertAllAre(await scope.getAsync(all(Value)), thenable, 1);
        }
        await scope.close();
        await locator.shutdown();
        assertSpyCalls(then, 0);
      });
    }
  }

  it("is not adopted on its way to a consumer when it had to wait itself", async () => {
    const then = spy((resolve) => resolve("unwrapped"));
    const thenable = { then };
    const Box = contract("Box");
    for (const scope of [Singleton, PerLookup]) {
      const locator = createLocator([(b) => {
        b.bindAsyncFactory(tick).to(Slow).in(PerLookup);
        b.bindFactory((_slow) => thenable, [Slow]).to(Value).in(scope);
        b.bindFactory((...values) => values, [Value, Value]).to(Box);
      }]);
      assertAllAre(await locator.getAsync(Box), thenable, 2);
    }
    assertSpyCalls(then, 0);
  });

  it("stays a promise if it is one, except at the top of getAsync", async () => {
    const promise = Promise.resolve("settled");
    const locator = createLocator([(b) => b.bindConstant(promise).to(Value)]);
    assertEquals(await locator.getAsync(Value), "settled");
    assertStrictEquals(locator.get(Value), promise);
    assertStrictEquals(locator.getService(Value), promise);
    assertStrictEquals(locator.getServiceHandle(Value).getService(), promise);
  });
});

for (const value of [0, "", false, null, undefined, NaN]) {
  describe(`a factory that returns ${inspect(value)}`, () => {
    for (const [scopeName, scope] of Object.entries({ Singleton, RequestScoped })) {
      for (const method of ["bindFactory", "bindAsyncFactory"]) {
        it(`runs once and is disposed of once, with ${method} in ${scopeName}`, async () => {
          const factory = spy(() => method === "bindFactory" ? value : Promise.resolve(value));
          const dispose = spy();
          const locator = createLocator([(b) => {
            b[method](factory).to(Value).qualifiedBy(Key.of("key")).in(scope).disposedBy(dispose);
            b.bind(Consumer, FORMS);
          }]);
          const asker = scope === Singleton ? locator : locator.openScope(scope);
          for (let i = 0; i < 3; i++) {
            assertAllAre([await asker.getAsync(Value), asker.get(Value)], value, 2);
            assertAllAre(asker.get(all(Value)), value, 1);
            assertAllAre(asker.get(Consumer).received, value, 7);
          }
          assertSpyCalls(factory, 1);
          await locator.shutdown();
          assertEquals(dispose.calls.map(({ args }) => args), [[value]]);
        });
      }
    }

    it("runs once for a per-lookup handle, which is then active", () => {
      const factory = spy(() => value);
      const handle = createLocator([(b) => b.bindFactory(factory).to(Value)]).getServiceHandle(
        Value,
      );
      assertAllAre([handle.getService(), handle.getService()], value, 2);
      assertEquals(handle.isActive, true);
      assertSpyCalls(factory, 1);
    });
  });
}
