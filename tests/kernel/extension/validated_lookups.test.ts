import {
  all,
  contract,
  createLocator,
  LifecycleListener,
  mapOf,
  named,
  optional,
  provider,
  qualifier,
  RequestScoped,
  ServiceLocator,
  ValidationService,
} from "@locus/di";
import { assertEquals, assertStrictEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "node:test";
import { assertThrowsCode } from "../../support/errors.ts";
import { constant, Reports, warm } from "../fixtures/extensions.ts";
import { throwing, unbinding } from "../fixtures/journal.ts";

const Key = contract("Key");
const User = contract("User");
const Outer = contract("Outer");
const Tier = qualifier("Tier");
const validator = (service, rank?) => constant(ValidationService, service, rank);
const using = (target, dependency) => (b) => b.bindFactory((it) => it, [dependency]).to(target);
const keys = (b) => {
  b.bindConstant("secret").to(Key).named("k").qualifiedBy(Tier.of(1)).ranked(1);
  b.bindConstant("public").to(Key).named("k").qualifiedBy(Tier.of(1));
};
const isPublic = (descriptor) => descriptor.constant !== "secret";

describe("validating a lookup", () => {
  const ways = {
    "get": (at) => at.get(Key),
    "a name": (at) => at.get(named(Key, "k")),
    "getService": (at) => at.getService(Key),
    "all": (at) => at.get(all(Key)).join(),
    "mapOf": (at) => at.get(mapOf(Key, Tier)).get(1),
    "a filter": (at) => at.getAllServices({ name: "k" }).join(),
    "a handle": (at) => at.getServiceHandle(Key).getService(),
    "all handles": (at) => at.getAllServiceHandles(Key).map((each) => each.getService()).join(),
    "the best descriptor": (at) => at.getBestDescriptor(Key).constant,
    "descriptors": (at) => at.getDescriptors(Key).map((each) => each.constant).join(),
    "a provider": (at) => at.get(provider(Key)).get(),
    "iteration": (at) => [...at.get(provider(Key))].join(),
    "an injection": (at) => at.get(User),
    "an injection further down": (at) => at.get(Outer),
  };
  for (const [way, lookUp] of Object.entries(ways)) {
    it(`hides a refused candidate from ${way}, each time it is refused (VALID-2, CHILD-5)`, () => {
      const parent = createLocator([keys, using(User, Key)]);
      const child = parent.createChild([using(Outer, User)]);
      const answers = () =>
        [0, 1, 2].flatMap(() => [lookUp(child), ways.get(parent), parent.get(User)]);
      const open = answers();
      let locked = true;
      parent.install([validator({ allowsLookup: (each) => !locked || isPublic(each) })]);
      assertEquals(new Set(answers()), new Set(["public"]));
      locked = false;
      assertEquals(answers(), open);
      locked = true;
      assertEquals(new Set(answers()), new Set(["public"]));
      parent.install(unbinding(ValidationService));
      assertEquals(answers(), open);
    });
  }

  it("vets the dependencies of a scoped service for each request, behind a proxy too (VALID-2)", () => {
    let locked = false;
    const locator = createLocator([
      keys,
      validator({ allowsLookup: (it) => !locked || isPublic(it) }),
      (b) => {
        b.bindFactory((key) => ({ key }), [Key]).to(User).in(RequestScoped).proxy();
      },
    ]);
    const [first, second] = [0, 1].map(() => locator.openScope(RequestScoped).get(User));
    assertEquals(first.key, "secret");
    locked = true;
    assertEquals(second.key, "public");
  });

  it("goes on vetting a service that a listener has stopped following (VALID-2)", () => {
    let locked = false;
    const locator = createLocator([
      keys,
      using(User, Key),
      validator({ lookupFilter: Key, allowsLookup: (it) => !locked || isPublic(it) }),
      constant(LifecycleListener, { postProduction() {} }),
    ]);
    warm(locator, User);
    locator.install(unbinding(LifecycleListener));
    assertEquals(locator.get(User), "secret");
    locked = true;
    assertEquals(locator.get(User), "public");
  });

  it("does not keep a seed from being handed over", () => {
    const locator = createLocator([
      (b) => b.bindSeed(Key).in(RequestScoped),
      using(User, Key),
      validator({
        lookupFilter: Key,
        allowsLookup: (_, { descriptor }) => descriptor !== undefined,
      }),
    ]);
    const request = locator.openScope(RequestScoped).seed(Key, "k");
    assertEquals([request.get(User), request.get(optional(Key))], ["k", undefined]);
  });

  it("asks only about what its filter matches, or all if that throws (VALID-2)", () => {
    const refusing = (lookupFilter) =>
      createLocator([
        keys,
        constant(User, 1),
        validator({ lookupFilter, allowsLookup: () => false }),
      ]);
    const narrow = refusing(Key);
    assertEquals([narrow.getService(Key), narrow.getService(User)], [undefined, 1]);
    assertStringIncludes(
      assertThrowsCode(() => narrow.get(Key), "UNSATISFIED").message,
      "is withheld",
    );
    const broken = refusing({ matches: throwing(new Error("broken")) });
    assertEquals(broken.getService(User), undefined);
    assertStrictEquals(broken.get(ServiceLocator), broken);
  });

  it("shows the request and its consumer, through a provider too (VALID-3)", () => {
    const seen = [];
    const allowsLookup = (_, { contract, name, descriptor }) =>
      seen.push([contract, name, descriptor?.implementation]) > 0;
    const locator = createLocator([
      (b) => b.bindConstant(1).to(Key).named("k"),
      using(User, Key),
      using(Outer, provider(named(Key, "k"))),
      validator({ lookupFilter: Key, allowsLookup }),
    ]);
    warm(locator, User);
    seen.length = 0;
    locator.getDescriptors({ name: "k" });
    locator.get(User);
    locator.get(Outer).get();
    assertEquals(seen, [[undefined, "k", undefined], [Key, undefined, "User"], [
      Key,
      "k",
      "Outer",
    ]]);
  });

  it("reports a throw, and goes on to the next best (VALID-3, ERR-2)", () => {
    const reports = new Reports();
    const allowsLookup = (each) => isPublic(each) || throwing(new Error("broken"))();
    const locator = createLocator([
      keys,
      reports.binder,
      validator({ allowsLookup, cacheable: true }),
    ]);
    warm(locator, Key);
    reports.all.length = 0;
    assertEquals([locator.get(Key), locator.get(Key)], ["public", "public"]);
    assertEquals(reports.summary, ["validation Key", "validation Key"]);
    assertStrictEquals(reports.all[0].injectee.contract, Key);
  });

  it("keeps the verdicts of a cacheable validator until something changes", () => {
    let calls = 0;
    const allowsLookup = (each) => (calls++, isPublic(each));
    const locator = createLocator([
      keys,
      using(User, Key),
      validator({ allowsLookup, cacheable: true }),
    ]);
    warm(locator, Key, User);
    calls = 0;
    assertEquals([locator.get(Key), locator.get(User), calls], ["public", "public", 0]);
  });

  it("lets a validator look things up, and keeps nothing that it saw from others", () => {
    let inside;
    const allowsLookup = (each, { locator }) => {
      inside ??= [locator.get(Key), locator.get(User)];
      return isPublic(each);
    };
    const locator = createLocator([
      keys,
      using(User, optional(Key)),
      validator({ lookupFilter: Key, allowsLookup, cacheable: true }),
    ]);
    assertEquals(locator.get(Key), "public");
    assertEquals(inside, ["secret", "secret"]);
    assertEquals([locator.get(User), locator.get(Key)], ["public", "public"]);
  });
});
