import * as std from "@std/assert";
// The adapter cannot vouch for itself, so these tests use Node's assertions.
import { rejects, strictEqual, throws } from "node:assert";
import { describe, it } from "node:test";

class Cat {}
class Dog {}
const cat = new Cat();
const boom = new RangeError("boom");
const raise = (value) => () => {
  throw value;
};
const bare = (fields) => Object.assign(Object.create(null), fields);

const CASES = {
  assert: { accepts: [[1], [{}]], refuses: [[0], [""], [undefined]] },
  assertFalse: { accepts: [[0], [null]], refuses: [[1], [[]]] },
  assertExists: { accepts: [[0], [""], [false]], refuses: [[null], [undefined]] },
  assertEquals: {
    accepts: [[NaN, NaN], [{ a: [1] }, { a: [1] }], [new Map([[1, cat]]), new Map([[1, cat]])]],
    refuses: [
      [1, "1"],
      [null, undefined],
      [[1, 2], [2, 1]],
      [{ a: undefined }, {}],
      [[undefined], []],
      [cat, new Dog()],
      [[cat], [{}]],
      [new Map([[1, 2]]), new Map([[1, 3]])],
      [new Set([1]), new Set([2])],
      [{ [Symbol.iterator]: 1 }, {}],
      [() => {}, () => {}],
    ],
  },
  assertNotEquals: {
    accepts: [[1, "1"], [[1], [1, 2]], [cat, new Dog()], [new Set([1]), new Set([2])]],
    refuses: [
      [NaN, NaN],
      [[0], [-0]],
      [{ a: [1] }, { a: [1] }],
      [bare({ a: 1 }), { a: 1 }],
      [new Set([1]), new Set([1])],
      [[new Error("a")], [new Error("b")]],
    ],
  },
  assertStrictEquals: { accepts: [[cat, cat], [NaN, NaN]], refuses: [[cat, new Cat()], [0, -0]] },
  assertNotStrictEquals: { accepts: [[cat, new Cat()]], refuses: [[cat, cat], [NaN, NaN]] },
  assertInstanceOf: { accepts: [[cat, Cat], [boom, Error]], refuses: [[cat, Dog], [null, Cat]] },
  assertStringIncludes: { accepts: [["abc", "b"]], refuses: [["abc", "B"], [["b"], "b"]] },
  assertMatch: { accepts: [["abc", /^a/]], refuses: [["abc", /^b/], [undefined, /undefined/]] },
  assertNotMatch: { accepts: [["abc", /^b/]], refuses: [["abc", /^a/], [undefined, /x/]] },
  assertLess: { accepts: [[1, 2]], refuses: [[2, 2], [NaN, 2]] },
  assertLessOrEqual: { accepts: [[2, 2]], refuses: [[3, 2], [NaN, 2]] },
  assertGreater: { accepts: [[2, 1]], refuses: [[2, 2], [NaN, 2]] },
  assertGreaterOrEqual: { accepts: [[2, 2]], refuses: [[1, 2], [NaN, 2]] },
  assertThrows: {
    accepts: [[raise(0)], [raise(boom), "why"], [raise(boom), RangeError, "oo"]],
    refuses: [
      [() => {}],
      [undefined],
      [raise(boom), TypeError],
      [raise(boom), RangeError, "bang"],
      [raise(cat), Cat],
    ],
  },
};

describe("@std/assert adapter", () => {
  for (const [name, { accepts, refuses }] of Object.entries(CASES)) {
    it(`${name} accepts and refuses what it should`, () => {
      for (const args of accepts) std[name](...args);
      refuses.forEach((args, index) =>
        throws(() => std[name](...args), std.AssertionError, `case ${index} was accepted`)
      );
    });
  }

  it("puts the caller's message in the failure", () => {
    throws(() => std.fail("the reason"), /the reason/);
    throws(() => std.assertEquals(1, 2, "the reason"), /the reason/);
  });

  it("returns what was thrown or rejected with", async () => {
    strictEqual(std.assertThrows(raise(boom), RangeError), boom);
    strictEqual(await std.assertRejects(() => Promise.reject(boom), RangeError, "boom"), boom);
  });

  it("assertRejects refuses anything but the rejection described", async () => {
    for (
      const args of [
        [() => Promise.resolve()],
        [() => 1],
        [raise(boom)],
        [() => Promise.reject(boom), TypeError],
        [() => Promise.reject(boom), RangeError, "bang"],
      ]
    ) await rejects(std.assertRejects(...args), std.AssertionError);
  });
});
