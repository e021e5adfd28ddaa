import { assertEquals, assertFalse, AssertionError, assertThrows } from "@std/assert";
import { assertSpyCallArgs, assertSpyCalls, MockError, spy, stub } from "@std/testing/mock";
import { describe, it } from "node:test";

class Counter {
  count = 0;
  add(amount) {
    return this.count += amount;
  }
}

describe("@std/testing/mock adapter", () => {
  it("records arguments, results and errors", () => {
    const parse = spy(JSON.parse);
    assertEquals(parse("1"), 1);
    const error = assertThrows(() => parse("{"), SyntaxError);
    assertEquals(parse.calls, [{ args: ["1"], returned: 1 }, { args: ["{"], error }]);
  });

  it("refuses a wrong count or wrong arguments", () => {
    const callback = spy();
    callback("a");
    assertSpyCalls(callback, 1);
    assertSpyCallArgs(callback, 0, ["a"]);
    assertThrows(() => assertSpyCalls(callback, 0), AssertionError);
    assertThrows(() => assertSpyCalls(callback, 2), AssertionError);
    assertThrows(() => assertSpyCallArgs(callback, 0, ["b"]), AssertionError);
    assertThrows(() => assertSpyCallArgs(callback, 1, ["a"]), AssertionError);
  });

  it("spies on a method until it is restored, once", () => {
    const counter = new Counter();
    const add = spy(counter, "add");
    assertEquals(counter.add(2), 2);
    assertThrows(() => spy(counter, "add"), MockError);
    add.restore();
    counter.add(1);
    assertEquals(add.calls, [{ args: [2], self: counter, returned: 2 }]);
    assertFalse(Object.hasOwn(counter, "add"));
    assertThrows(() => add.restore(), MockError);
  });

  it("stubs a method for the length of a using block", () => {
    const clock = { now: () => 1 };
    {
      using now = stub(clock, "now", () => 2);
      assertEquals(clock.now(), 2);
      assertSpyCalls(now, 1);
    }
    assertEquals(clock.now(), 1);
  });

  it("refuses to stub what is not a method", () => {
    assertThrows(() => stub(new Counter(), "count"), MockError);
  });
});
