import {
  all,
  contract,
  forward,
  Inject,
  mapOf,
  named,
  optional,
  ownDescriptor,
  provider,
  qualified,
  qualifier,
  Service,
  ServiceLocator,
  Singleton,
} from "@locus/di";
import { verify } from "@locus/di/verify";
import { assertEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "node:test";
import { assertThrowsCode } from "../support/errors.ts";
import { contracts, linesOf, locatorOf, service, summary } from "./fixtures/wiring.ts";

const { A, B, C, X, Y, Z } = contracts();

describe("verify, of what is missing", () => {
  it("reports nothing for forms that need no binding", () => {
    const Region = qualifier<string>("Region");
    const inject = [optional(X), all(X), mapOf(X, Region), provider(all(X)), provider(optional(X))];
    assertEquals(verify(locatorOf(service(A, [...inject, ServiceLocator, ownDescriptor()]))), []);
  });

  it("reports it once, at the service that lacks it, and not for those above", () => {
    const problems = verify(locatorOf(service(A, [B]), service(B, [C]), service(C, [X])));
    assertEquals(summary(problems), ["UNSATISFIED C X"]);
    assertEquals(problems[0].descriptor.implementation, "C");
  });

  it("names all who need it, in arguments, fields, methods and providers, and a near miss", () => {
    @Service({ inject: [named(X, "smpt")] })
    class Receipts {
      @Inject(named(X, "smpt"))
      url;
      constructor(_url) {}
      @Inject(Y, provider(named(X, "smpt")))
      connect(_y, _url) {}
    }
    const problems = verify(locatorOf(Receipts, service(A, [named(X, "smpt")]), (b) => {
      b.bindConstant("secret").to(X).named("smtp");
    }));
    assertEquals(problems.map(linesOf), [[
      '[locus/UNSATISFIED] Nothing provides X named "smpt"',
      "Needed by: Receipts, argument 1",
      'Needed by: Receipts, field "url"',
      'Needed by: Receipts, method "connect", argument 2, through a provider',
      "Needed by: A, argument 1",
      'Near miss: X named "smtp"',
      'Path: Receipts -> X named "smpt"',
      'Fix: bind it in locator "root", or ask with optional()',
    ], [
      "[locus/UNSATISFIED] Nothing provides Y",
      'Needed by: Receipts, method "connect", argument 1',
      "Path: Receipts -> Y",
      'Fix: bind it in locator "root", or ask with optional()',
    ]]);
  });

  it("keeps apart what only reads alike", () => {
    const [first, second] = [qualifier("Q"), qualifier("Q")];
    const inject = [X, contract("X"), qualified(Y, first), qualified(Y, second), forward(() => X)];
    assertEquals(summary(verify(locatorOf(service(A, inject)))), [
      "UNSATISFIED A X",
      "UNSATISFIED A X",
      "UNSATISFIED A Y @Q",
      "UNSATISFIED A Y @Q",
    ]);
  });

  it("counts those who need it beyond the first twenty", () => {
    const needers = Array.from({ length: 23 }, (_, i) => service(contract(`S${i}`), [X]));
    const [problem, ...rest] = verify(locatorOf(...needers));
    assertEquals(rest, []);
    assertEquals(linesOf(problem).slice(20, 22), [
      "Needed by: S19, argument 1",
      "Needed in 3 more places",
    ]);
  });

  it("checks a binding that has lost, since all() would give it", () => {
    assertEquals(summary(verify(locatorOf(service(A), service(A, [X])))), ["UNSATISFIED A X"]);
  });

  it("checks the class of a factory", () => {
    class Maker {
      constructor(_x) {}
      provide() {}
    }
    const locator = locatorOf((b) => b.bindFactory(Maker, [X]).to(A));
    assertEquals(summary(verify(locator)), ["UNSATISFIED Maker X"]);
  });

  it("reports a bad dependency once, and goes on to those after it", () => {
    const broken = forward(() => undefined);
    const problems = verify(locatorOf(service(A, [broken, X, broken]), service(B, [A])));
    assertEquals(summary(problems), ["UNSATISFIED A X", "INVALID A"]);
    assertStringIncludes(problems[1].message, "What forward() gave is undefined");
  });

  it("resolves an ancestor's service in its owner, and says that the child's binding is no help", () => {
    const child = locatorOf(service(A, [X])).createChild([service(X), service(B, [A, Y])]);
    const problems = verify(child);
    assertEquals(summary(problems), ["UNSATISFIED A X", "UNSATISFIED B Y"]);
    assertStringIncludes(problems[0].message, "which its ancestors cannot see into");
    assertEquals(summary(verify(child.parent)), ["UNSATISFIED A X"]);
  });

  it("checks an ancestor's local binding only if something that the child sees needs it", () => {
    const local = (offered, inject) => (b) => service(offered, inject)(b).local();
    const parent = locatorOf(service(A, [B]), local(B, [X]), local(C, [Y]));
    assertEquals(summary(verify(parent.createChild())), ["UNSATISFIED B X"]);
  });

  it("passes a live singleton whose dependency is gone, as get does, but not its provider", () => {
    const locator = locatorOf((b) => {
      b.bindFactory(() => "a", [X, provider(Y)]).to(A).in(Singleton);
      b.bindConstant(0).to(X).to(Y);
    });
    locator.get(A);
    locator.install([(b) => b.unbind(X)]);
    assertEquals(locator.get(A), "a");
    assertEquals(summary(verify(locator)), ["UNSATISFIED A Y"]);
  });

  it("follows later commits, and leaves lookups as they were", () => {
    const locator = locatorOf((b) => b.bindFactory((z) => z + 1, [Z]).to(A));
    assertEquals(verify(locator).length, 1);
    assertThrowsCode(() => locator.get(A), "UNSATISFIED");
    locator.install([(b) => b.bindConstant(1).to(Z)]);
    assertEquals(verify(locator), []);
    assertEquals(locator.get(A), 2);
  });
});
