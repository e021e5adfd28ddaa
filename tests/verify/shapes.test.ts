import {
  all,
  contract,
  defineScope,
  optional,
  provider,
  RequestScoped,
  Singleton,
} from "@locus/di";
import { verify } from "@locus/di/verify";
import { assertEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "node:test";
import { assertThrowsCode } from "../support/errors.ts";
import { contracts, linesOf, locatorOf, service, summary } from "./fixtures/wiring.ts";

const { A, B, C, D, E, X } = contracts();
const many = (count) => Array.from({ length: count }, (_, i) => contract(`S${i}`));
const problemsOf = (...binders) => summary(verify(locatorOf(...binders)));

describe("verify, of cycles", () => {
  it("reports a loop once, in order, without what leads to it, and as get does", () => {
    const locator = locatorOf(service(D, [B]), service(A, [B]), service(B, [C]), service(C, [A]));
    const problems = verify(locator);
    assertEquals(summary(problems), ["CYCLE A B C A"]);
    assertEquals(problems[0].message, assertThrowsCode(() => locator.get(A), "CYCLE").message);
  });

  it("sees one through all() and optional(), and a service that needs itself twice", () => {
    assertEquals(problemsOf(service(A, [all(B)]), service(B, [optional(A)]), service(C, [C, C])), [
      "CYCLE A B A",
      "CYCLE C C",
    ]);
  });

  it("sees none through a provider or a proxy", () => {
    const proxied = (b) => service(D, [C], Singleton)(b).proxy();
    assertEquals(
      problemsOf(service(A, [provider(B)]), service(B, [A]), service(C, [D]), proxied),
      [],
    );
  });

  it("reports each of the loops that share services", () => {
    const binders = [service(A, [B, C]), service(B, [D]), service(C, [D]), service(D, [A, E])];
    assertEquals(problemsOf(...binders, service(E, [D])), [
      "CYCLE A B D A",
      "CYCLE A C D A",
      "CYCLE D E D",
    ]);
  });

  it("stops at twenty loops among the same services, and counts the rest", () => {
    const each = many(30);
    const problems = verify(
      locatorOf(...each.map((own) => service(own, each.filter((c) => c !== own)))),
    );
    assertEquals(problems.length, 20);
    assertStringIncludes(problems[19].message, `on loops with these: ${30 * 29 - 2 * 20}\n`);
  });

  it("lets no problem hide another", () => {
    const binders = [
      service(A, [X, B], Singleton),
      service(B, [A, C]),
      service(C, [], RequestScoped),
    ];
    assertEquals(problemsOf(...binders), [
      "UNSATISFIED A X",
      "CYCLE A B A",
      "SCOPE_MISMATCH A B C",
    ]);
  });
});

describe("verify, of scopes", () => {
  it("reports the holder, and not the singletons above it, as get does", () => {
    const locator = locatorOf(
      service(A, [B], Singleton),
      service(B, [C], Singleton),
      service(C, [all(D)]),
      service(D, [], RequestScoped),
    );
    const problems = verify(locator);
    assertEquals(summary(problems), ["SCOPE_MISMATCH B C D"]);
    assertEquals(
      linesOf(problems[0]),
      linesOf(assertThrowsCode(() => locator.get(B), "SCOPE_MISMATCH")),
    );
  });

  it("reports each captive once, by the shortest way", () => {
    const scoped = [C, D].map((each) => service(each, [], RequestScoped));
    assertEquals(problemsOf(service(A, [B, C], Singleton), service(B, [C, D]), ...scoped), [
      "SCOPE_MISMATCH A C",
      "SCOPE_MISMATCH A B D",
    ]);
  });

  it("finds a captive behind a loop of per-lookup services", () => {
    const binders = [service(B, [C, D]), service(C, [B]), service(D, [], RequestScoped)];
    assertEquals(problemsOf(...binders, service(A, [C], Singleton)), [
      "CYCLE B C B",
      "SCOPE_MISMATCH A C B D",
    ]);
  });

  it("knows which scope is within which, and that a seed is scoped and a constant is not", () => {
    const Step = defineScope("Step", { within: RequestScoped });
    const values = (b) => {
      b.bindSeed(C).in(RequestScoped);
      b.bindConstant(1).to(X).in(RequestScoped);
    };
    const binders = [service(A, [C], Step), service(B, [A], RequestScoped), values];
    assertEquals(problemsOf(...binders, service(D, [C, X], Singleton)), [
      "SCOPE_MISMATCH B A",
      "SCOPE_MISMATCH D C",
    ]);
  });

  it("passes a provider or a proxy of a shorter-lived service", () => {
    const proxied = (b) => service(C, [], RequestScoped)(b).proxy();
    assertEquals(
      problemsOf(service(A, [provider(B), C], Singleton), service(B, [], RequestScoped), proxied),
      [],
    );
  });
});

describe("verify, of large graphs", () => {
  const chain = (length) => {
    const links = many(length);
    const binders = links.map((own, i) => service(own, links.slice(i + 1, i + 2)));
    return [locatorOf(...binders), links[0]];
  };

  it("draws the line at the length of chain at which get does", () => {
    const [longest, top] = chain(1024);
    assertEquals(verify(longest), []);
    assertThrowsCode(() => longest.get(top), "CREATION_FAILED");
    const [tooLong, higher] = chain(1025);
    assertEquals(verify(tooLong).map(({ code }) => code), ["LIMIT"]);
    assertThrowsCode(() => tooLong.get(higher), "LIMIT");
  });

  it("reports a chain of 20,000 once, with all of it as the path", () => {
    assertEquals(verify(chain(20_000)[0]).map(({ code, path }) => [code, path.length]), [
      ["LIMIT", 20_000],
    ]);
  });

  it("gets through a ladder of 60 diamonds, sound or not", () => {
    const rungs = Array.from({ length: 61 }, () => many(3));
    const ladder = rungs.slice(0, -1).flatMap(([top, left, right], i) => [
      service(top, [left, right]),
      service(left, [rungs[i + 1][0]]),
      service(right, [rungs[i + 1][0]]),
    ]);
    const foot = rungs[60][0];
    const codes = (...more) => verify(locatorOf(...ladder, ...more)).map(({ code }) => code);
    assertEquals(codes(service(foot)), []);
    assertEquals(codes(), ["UNSATISFIED"]);
    assertEquals(codes(service(foot, [], RequestScoped), service(A, [rungs[0][0]], Singleton)), [
      "SCOPE_MISMATCH",
    ]);
    assertEquals(new Set(codes(service(foot, [rungs[0][0]]))), new Set(["CYCLE"]));
  });
});
