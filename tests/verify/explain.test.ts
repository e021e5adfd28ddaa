import {
  all,
  createLocator,
  DefaultUnqualified,
  given,
  mapOf,
  named,
  optional,
  provider,
  qualifier,
  RequestScoped,
  ValidationService,
} from "@locus/di";
import { explain } from "@locus/di/verify";
import { assertEquals, assertNotMatch, assertStrictEquals } from "@std/assert";
import { describe, it } from "node:test";
import { inspect } from "node:util";
import { assertThrowsCode } from "../support/errors.ts";
import { contracts, locatorOf, service } from "./fixtures/wiring.ts";

const { A, B, C, Store, X, Y } = contracts();
const Region = qualifier<string>("Region");

const store = (implementation, options = {}) => (b) =>
  b.bindDescriptor({ constant: "hunter2", contracts: [Store], implementation, ...options });
const verdicts = ({ candidates }) => candidates.map(({ label, verdict }) => `${label} ${verdict}`);

describe("explain", () => {
  it("says why each candidate lost, and who depends on the winner", () => {
    const parent = createLocator([
      store("Far"),
      store("Private", { rank: 9, visibility: "local" }),
      service(A, [Store]),
    ], { name: "app" });
    const child = parent.createChild([
      store("Low", { rank: -1 }),
      store("Winner"),
      store("Late"),
      store("Hidden", { rank: 5 }),
      (b) =>
        b.provide(ValidationService)
          .constant({ allowsLookup: ({ implementation }) => implementation !== "Hidden" }),
      service(B, [all(Store)]),
      service(C, [A, provider(Store)]),
    ], { name: "eu" });
    const explanation = explain(child, Store);
    assertEquals(verdicts(explanation), [
      "Winner chosen",
      "Private local",
      "Hidden withheld",
      "Late order",
      "Far distance",
      "Low rank",
    ]);
    assertStrictEquals(
      explanation.candidates[0].descriptor,
      child.getServiceHandle(Store).descriptor,
    );
    assertEquals(String(explanation).split("\n"), [
      'Store in locator "eu"',
      "Chosen:",
      "  Winner: of those with rank 0, it was bound first",
      "Passed over:",
      '  Private in "app": it is local to locator "app"',
      "  Hidden: a validator hides it",
      "  Late: Winner has the same rank, and was bound first",
      '  Far in "app": Winner has the same rank, and is in a nearer locator',
      "  Low: its rank, -1, is below the 0 of Winner",
      "Needed by:",
      "  B, argument 1",
      "  C, argument 2, through a provider",
    ]);
  });

  it("says that the winner has the highest rank, or is in the nearest locator", () => {
    const parent = locatorOf(store("Far"));
    const reasonFor = (rank) =>
      explain(parent.createChild([store("Near", { rank })]), Store).candidates[0].reason;
    assertEquals([reasonFor(3), reasonFor(0)], [
      "it has the highest rank, 3",
      "of those with rank 0, it is in the nearest locator",
    ]);
  });

  it("knows selectors, lists, maps and the default of a locator", () => {
    const locator = locatorOf(
      store("Eu", { qualifiers: [Region.of("eu")], name: "main" }),
      store("Us", { qualifiers: [Region.of("us")] }),
      store("Us2", { qualifiers: [Region.of("us")] }),
      store("Bare"),
    );
    const of = (dependency) => verdicts(explain(locator, dependency)).join(", ");
    assertEquals(of(named(Store, "main")), "Eu chosen, Us selector, Us2 selector, Bare selector");
    assertEquals(of(all(Store)), "Eu chosen, Us chosen, Us2 chosen, Bare chosen");
    assertEquals(of(mapOf(Store, Region)), "Eu chosen, Us chosen, Us2 order, Bare selector");
    locator.install([(b) => b.provide(DefaultUnqualified).constant([Region])]);
    assertEquals(of(Store), "Bare chosen, Eu withheld, Us withheld, Us2 withheld");
    assertEquals(of(provider(Store)), "Eu chosen, Us order, Us2 order, Bare order");
  });

  it("says who lacks what is missing, and has no problem with an optional one", () => {
    const locator = locatorOf(service(A, [X]), service(B, [Y]));
    const { candidates, dependents, problems } = explain(locator, X);
    assertEquals([candidates, dependents.map(({ label }) => label), problems.length], [
      [],
      ["A"],
      1,
    ]);
    assertEquals(explain(locator, optional(X)).problems, []);
  });

  it("gives the problems below the service, also behind its proxy, and no others", () => {
    const locator = locatorOf(
      (b) => service(A, [B, provider(C)], RequestScoped)(b).proxy(),
      service(B, [X]),
      service(C, [Y]),
    );
    assertEquals(explain(locator, A).problems.map((message) => message.split("\n")[0]), [
      "[locus/UNSATISFIED] Nothing provides X",
    ]);
  });

  it("shows no constant, and lets no name drive a terminal", () => {
    const explanation = explain(locatorOf(store("a\u001b[2J\nb")), Store);
    for (const text of [JSON.stringify(explanation), inspect(explanation, { depth: 9 })]) {
      assertNotMatch(text, /hunter2/);
    }
    assertEquals(String(explanation).split("\n")[2], "  a\\u001b[2J\\nb: no other competes");
  });

  it("refuses what searches for nothing", () => {
    for (const dependency of [given(1), "Store", undefined]) {
      assertThrowsCode(() => explain(locatorOf(), dependency), "INVALID");
    }
  });
});
