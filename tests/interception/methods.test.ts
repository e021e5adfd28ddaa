import { createLocator, PerLookup, Service } from "@locus/di";
import { interceptedDescriptor, interception } from "@locus/di/interception";
import {
  assertEquals,
  assertInstanceOf,
  assertRejects,
  assertStrictEquals,
  assertThrows,
} from "@std/assert";
import { describe, it } from "node:test";
import { deferred, tick } from "../support/async.ts";
import { assertThrowsCode } from "../support/errors.ts";
import { around, Traced, tracing } from "./fixtures/tracing.ts";

@Service({ scope: PerLookup })
class Counter {
  #total = 0;
  @Traced
  add(amount) {
    return this.#total += amount;
  }
  addTwice(amount) {
    this.add(amount);
    return this.add(amount);
  }
  @Traced
  async addLater(amount, gate) {
    await gate;
    return this.#total += amount;
  }
  get total() {
    return this.#total;
  }
}

function counterWith(...interceptors) {
  const binders = interceptors.map((invoke) => around(Traced, invoke));
  return createLocator([interception, Counter, ...binders]).get(Counter);
}

describe("a method interceptor", () => {
  it("sees the target, the method, the arguments and the binding (AOP-2)", () => {
    let seen;
    const locator = createLocator([interception, Counter, around(Traced, (call) => seen = call)]);
    const counter = locator.get(Counter);
    counter.add(1, "extra");
    assertStrictEquals(seen.target, counter);
    assertEquals([seen.method, seen.arguments], ["add", [1, "extra"]]);
    assertStrictEquals(seen.class, Counter);
    assertStrictEquals(seen.descriptor, locator.getBestDescriptor(Counter));
  });

  it("may change the arguments and the result, synchronously (AOP-2)", () => {
    const counter = counterWith((call) => call.proceed([call.arguments[0] * 10]) + 0.5);
    assertEquals([counter.add(2), counter.total], [20.5, 20]);
  });

  it("may throw, or not proceed (AOP-2)", () => {
    const counter = counterWith(({ arguments: [amount] }) => {
      if (amount < 0) throw new RangeError("negative");
      return "skipped";
    });
    assertThrows(() => counter.add(-1), RangeError, "negative");
    assertEquals([counter.add(1), counter.total], ["skipped", 0]);
  });

  it("is run for calls on this, with #private members intact (AOP-2)", () => {
    const { locator, calls } = tracing([Counter]);
    assertEquals(locator.get(Counter).addTwice(2), 4);
    assertEquals(calls, ["add", "add"]);
  });

  it("leaves the descriptor readable from the instance (AOP-2)", () => {
    const { locator } = tracing([Counter]);
    const descriptor = locator.getBestDescriptor(Counter);
    assertStrictEquals(interceptedDescriptor(locator.get(Counter)), descriptor);
    for (const other of [new Counter(), undefined, null, 1]) {
      assertEquals(interceptedDescriptor(other), undefined);
    }
  });

  it("runs the inner ones afresh at each proceed, from its own arguments", () => {
    const seen = [];
    const counter = counterWith(
      ({ proceed }) => [proceed([1]), proceed(), proceed()],
      (call) => (seen.push(call.arguments[0]), call.proceed([call.arguments[0] * 2])),
    );
    assertEquals(counter.add(5), [2, 12, 22]);
    assertEquals(seen, [1, 5, 5]);
  });

  it("is refused arguments that are no array", () => {
    assertThrowsCode(() => counterWith((call) => call.proceed("12")).add(1), "INVALID");
  });

  it("shares data with the others of one call, whoever stores first (AOP-5)", () => {
    const counter = counterWith(
      (call) => (call.proceed(), [...call.data]),
      (call) => {
        call.data.set("kept", call.data.size).set("removed", true);
        return call.proceed();
      },
      (call) => call.data.delete("removed"),
    );
    assertEquals([counter.add(1), counter.add(1)], [[["kept", 0]], [["kept", 0]]]);
  });
});

describe("an async method", () => {
  it("keeps overlapping calls apart, also where proceed follows an await (AOP-5)", async () => {
    const counter = counterWith(
      async (call) => {
        call.data.set("amount", call.arguments[0]);
        await tick();
        return [await call.proceed(), call.data.get("amount"), call.data.get("inner")];
      },
      (call) => (call.data.set("inner", call.arguments[0]), call.proceed()),
    );
    const gate = deferred();
    const slow = counter.addLater(1, gate.promise);
    assertEquals(await counter.addLater(10), [10, 10, 10]);
    gate.resolve();
    assertEquals(await slow, [11, 1, 1]);
  });

  it("gives a promise to callers and outer interceptors, whatever an interceptor does", async () => {
    const refuse = () => {
      throw new RangeError("refused");
    };
    await assertRejects(() => counterWith(refuse).addLater(1), RangeError);
    const cached = counterWith(() => "cached").addLater(1);
    assertInstanceOf(cached, Promise);
    assertEquals(await cached, "cached");
    const recovering = counterWith((call) => call.proceed().catch(() => "recovered"), refuse);
    assertEquals(await recovering.addLater(1), "recovered");
  });
});
