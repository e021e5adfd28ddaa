import { contract, createLocator, qualifier, RequestScoped, Singleton } from "@locus/di";
import { describeDescriptor, dumpDescriptors } from "@locus/di/utilities";
import { assertEquals, assertNotMatch } from "@std/assert";
import { stub } from "@std/testing/mock";
import { describe, it } from "node:test";
import { Journal } from "../kernel/fixtures/journal.ts";
import { tick } from "../support/async.ts";
import { assertThrowsCode } from "../support/errors.ts";
import { constant, surfacedTo } from "./fixtures/world.ts";

const [A, B] = [contract("A"), contract("B")];

function dumped(locator, filter?) {
  const lines = [];
  dumpDescriptors(locator, { sink: (...args) => lines.push(...args), filter });
  return lines;
}

describe("dumpDescriptors", () => {
  it("prints each visible descriptor in order, by default to standard error (SLF-14)", () => {
    const parent = createLocator([
      constant(A, 0),
      constant(A, 0, { visibility: "local" }),
      constant(B, 0, { rank: 2 }),
    ]);
    const child = parent.createChild([constant(A, 0, { visibility: "local" })]);
    using error = stub(console, "error");
    dumpDescriptors(child);
    assertEquals(error.calls.map(({ args }) => args), [
      [`#${parent.locatorId}.3 constant B to B in Singleton rank 2`],
      [`#${child.locatorId}.1 constant A to A in Singleton local`],
      [`#${parent.locatorId}.1 constant A to A in Singleton`],
    ]);
    assertEquals(dumped(child, B).length, 1);
  });

  it("shows every kind of binding, and creates and loads nothing", () => {
    const journal = new Journal();
    const Region = qualifier<string>("Region");
    const touch = () => void journal.made.push("touched");
    const locator = createLocator([(b) => {
      b.bindAsContract(journal.service("Cart")).to(A).in(RequestScoped).proxy().named("n")
        .qualifiedBy(qualifier("Fast"), Region.of("eu")).withMetadata("team", ["x", "y"]);
      b.bindFactory(touch).to(A);
      b.bindAsyncFactory(touch).to(A).in(Singleton);
      b.bindLazy(touch).to(A).in(Singleton);
      b.bindSeed(B).in(RequestScoped);
      b.bindConstant(undefined).to(B);
    }]);
    assertEquals(dumped(locator).map((line) => line.replace(/^\S+ /, "")), [
      'class Cart to Cart, A named "n" @Fast @Region("eu") in RequestScoped proxied {"team":["x","y"]}',
      "factory A to A in PerLookup",
      "async factory A to A in Singleton",
      "lazy A to A in Singleton",
      "seed B to B in RequestScoped",
      "constant B to B in Singleton",
    ]);
    assertEquals(journal.made, []);
  });

  it("shows no constant, service, factory text or object in a qualifier", () => {
    const Key = qualifier("Key");
    const locator = createLocator([
      constant(A, "secret"),
      constant(A, class secret {}, { qualifiers: [Key.of({ toString: () => "secret" })] }),
      (b) => b.bindFactory(() => "secret").to(B).in(Singleton),
    ]);
    locator.get(B);
    assertEquals(dumped(locator).length, 3);
    assertNotMatch(dumped(locator).join(), /secret/);
  });

  it("keeps names with line breaks and control characters on one line", () => {
    const odd = "a\n\r\x1b\x7f\x85\u2028\u2029\u202e\ud800é😀";
    const shown = "a\\n\\r\\u001b\\u007f\\u0085\\u2028\\u2029\\u202e\\ud800é😀";
    const options = { name: odd, qualifiers: [qualifier(odd)], metadata: { [odd]: odd } };
    const locator = createLocator([constant(contract(odd), 0, options)]);
    assertEquals(dumped(locator), [
      `#${locator.locatorId}.1 constant _ to _ named "_" @_ in Singleton {"_":["_"]}`
        .replaceAll("_", shown),
    ]);
  });

  it("surfaces the rejection of its sink", async () => {
    const [errors, error] = [[], new Error("disk full")];
    const locator = createLocator([constant(A, 1), surfacedTo(errors)]);
    dumpDescriptors(locator, { sink: () => Promise.reject(error), filter: A });
    await tick();
    assertEquals(errors, [error]);
  });

  it("refuses bad input", () => {
    const locator = createLocator();
    assertThrowsCode(() => dumpDescriptors({}), "INVALID");
    assertThrowsCode(() => dumpDescriptors(locator, { sink: "stdout" }), "INVALID");
    assertThrowsCode(() => dumpDescriptors(locator, { fitler: A }), "INVALID");
    assertThrowsCode(() => dumpDescriptors(locator, console.log), "INVALID");
    assertThrowsCode(() => describeDescriptor({ constant: 1, contracts: [A] }), "INVALID");
  });
});
