import {
  contract,
  createLocator,
  named,
  PerLookup,
  provider,
  qualifier,
  RequestScoped,
  Service,
  Singleton,
} from "@locus/di";
import { addDescriptor, sameDescriptor } from "@locus/di/utilities";
import { assert, assertEquals, assertFalse } from "@std/assert";
import { describe, it } from "node:test";
import { assertThrowsCode } from "../support/errors.ts";

const [A, B] = [contract("A"), contract("B")];
const [Fast, Region] = [qualifier("Fast"), qualifier<string>("Region")];

const model = {
  factory: () => ({}),
  contracts: [A, B],
  scope: RequestScoped,
  name: "n",
  qualifiers: [Fast, Region.of("eu")],
  metadata: { team: ["a", "b"], tier: "1" },
  inject: [named(A, "x")],
};

describe("sameDescriptor", () => {
  it("compares two bound descriptors by their ids alone (DESC-3)", () => {
    const [one, other] = [createLocator(), createLocator()];
    const first = addDescriptor(one, model);
    assert(sameDescriptor(first, one.getBestDescriptor(A)));
    assertFalse(sameDescriptor(first, addDescriptor(one, model)));
    assertFalse(sameDescriptor(first, addDescriptor(other, model)));
  });

  it("ignores rank and ids, and the order of contracts and qualifiers (DESC-3)", () => {
    const reordered = {
      ...model,
      rank: 9,
      contracts: [B, A],
      qualifiers: [Region.of("eu"), Fast],
      metadata: { tier: ["1"], team: ["a", "b"] },
      inject: [named(A, "x")],
    };
    const bound = addDescriptor(createLocator(), model);
    assert(sameDescriptor(model, reordered));
    assert(sameDescriptor(bound, reordered));
    assert(sameDescriptor({ ...bound, serviceId: 99, locatorId: 99 }, bound));
  });

  it("tells apart a difference in any other field (DESC-3)", () => {
    const changes = [
      { factory: () => ({}) },
      { implementation: "Other" },
      { contracts: [A] },
      { contracts: [A, contract("B")] },
      { scope: Singleton },
      { name: "m" },
      { name: undefined },
      { qualifiers: [Fast] },
      { qualifiers: [Fast, Region.of("us")] },
      { metadata: { team: ["b", "a"], tier: "1" } },
      { metadata: { team: ["a", "b"] } },
      { metadata: { team: ["a", "b"], constructor: "1" } },
      { visibility: "local" },
      { proxy: true },
      { proxyForSameScope: false },
      { async: true },
      { dispose() {} },
      { inject: [named(A, "y")] },
      { inject: [named(B, "x")] },
      { inject: [] },
    ];
    const bound = addDescriptor(createLocator(), model);
    const missed = changes.filter((change) =>
      sameDescriptor(model, { ...model, ...change }) ||
      sameDescriptor({ ...model, ...change }, bound)
    );
    assertEquals(missed, []);
  });

  it("tells apart analyzers, constants, and a class from a constant of it (DESC-3)", () => {
    class Plain {}
    const of = (constant) => ({ constant, contracts: [Plain], scope: Singleton });
    assertFalse(sameDescriptor({ class: Plain }, { class: Plain, analyzer: "other" }));
    assert(sameDescriptor(of(NaN), of(NaN)));
    assertFalse(sameDescriptor(of({}), of({})));
    assertFalse(sameDescriptor(of(Plain), { class: Plain, scope: Singleton }));
  });

  it("compares other dependencies than selectors by identity", () => {
    const taking = (dependency) => ({ ...model, inject: [dependency] });
    const later = provider(A);
    assert(sameDescriptor(taking(A), taking(A)));
    assert(sameDescriptor(taking(later), taking(later)));
    assertFalse(sameDescriptor(taking(A), taking(B)));
    assertFalse(sameDescriptor(taking(later), taking(provider(A))));
  });

  it("fills in the defaults, a class's decorator included", () => {
    @Service({ contracts: [A], name: "n" })
    class Decorated {}
    class Plain {}
    const stated = { contracts: [A, Decorated], name: "n", scope: Singleton, visibility: "normal" };
    assert(sameDescriptor({ class: Decorated }, { class: Decorated, ...stated }));
    assert(sameDescriptor({ class: Plain }, { class: Plain, scope: PerLookup, proxy: false }));
  });

  it("ignores the loader where an implementation names the class, only (DESC-3)", async () => {
    const lazy = (more = {}) => ({
      load: () => Promise.resolve(class {}),
      contracts: [A],
      scope: Singleton,
      ...more,
    });
    const locator = createLocator();
    const bound = addDescriptor(locator, lazy({ implementation: "x.Y" }));
    await locator.getAsync(A);
    assert(sameDescriptor(bound, lazy({ implementation: "x.Y" })));
    assertFalse(sameDescriptor(bound, lazy({ implementation: "x.Z" })));
    assertFalse(sameDescriptor(lazy(), lazy()));
  });

  it("refuses what is no descriptor", () => {
    for (const bad of [undefined, A, {}, { ...model, nmae: "n" }]) {
      assertThrowsCode(() => sameDescriptor(model, bad), "INVALID");
    }
  });
});
