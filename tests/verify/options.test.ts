import {
  all,
  createLocator,
  greedyResolution,
  Inject,
  named,
  ownDescriptor,
  provider,
  RequestScoped,
  Service,
  Singleton,
} from "@locus/di";
import { assertVerified, assertVerifiedAsync, verify, verifyAsync } from "@locus/di/verify";
import { assertEquals, assertInstanceOf, assertStringIncludes } from "@std/assert";
import { describe, it } from "node:test";
import { assertRejectsCode, assertThrowsCode } from "../support/errors.ts";
import { contracts, linesOf, locatorOf, service, summary } from "./fixtures/wiring.ts";

const { A, B, C, D, X, Y } = contracts();

@Service({ inject: [X] })
class NeedsX {
  constructor(_x) {
    throw new Error("NeedsX was created");
  }
}

describe("assertVerified", () => {
  it("throws one numbered report, which holds the problems", () => {
    const locator = createLocator([service(A, [X]), service(B, [B])], { name: "shop" });
    const error = assertThrowsCode(() => assertVerified(locator), "INVALID");
    assertEquals(summary(error.errors), ["UNSATISFIED A X", "CYCLE B B"]);
    assertEquals(error.message.split("\n"), [
      '[locus/INVALID] Locator "shop" has 2 wiring problems',
      "",
      "1. [locus/UNSATISFIED] Nothing provides X",
      "   Needed by: A, argument 1",
      "   Path: A -> X",
      '   Fix: bind it in locator "shop", or ask with optional()',
      "   Help: docs/errors.md#unsatisfied",
      "",
      "2. [locus/CYCLE] B depends on itself: B -> B",
      "   Fix: inject provider() at one link of the loop, and call its get() after construction",
      "   Help: docs/errors.md#cycle",
      "",
      "  Help: docs/errors.md#invalid",
    ]);
  });

  it("refuses what is no locator, bad options and a locator that has shut down", async () => {
    const locator = locatorOf(service(A));
    assertEquals(assertVerified(locator), undefined);
    assertThrowsCode(() => verify([NeedsX]), "INVALID");
    for (
      const options of [
        [NeedsX],
        { entry: [] },
        { unbound: NeedsX },
        { unbound: [() => {}] },
        {
          unbound: [undefined],
        },
        { unbound: [Promise.resolve({})] },
        { entryPoints: ["A"] },
        { justInTime: "yes" },
      ]
    ) {
      assertThrowsCode(() => verify(locator, options), "INVALID");
      await assertRejectsCode(() => verifyAsync(locator, options), "INVALID");
    }
    await locator.shutdown();
    assertThrowsCode(() => verify(locator), "SHUT_DOWN");
  });
});

describe("a lazy binding", () => {
  const lazy = (offered, load) => (b) => b.bindLazy(load).to(offered).in(Singleton);

  it("is reported once as ASYNC, and is not loaded", () => {
    let loads = 0;
    const locator = locatorOf(lazy(A, () => loads++), service(B, [A]), service(C, [provider(A)]));
    assertEquals(verify(locator).map(linesOf), [[
      "[locus/ASYNC] A is lazy and has not been loaded, so what it needs is unknown",
      "Fix: use the async form, such as verifyAsync(), which loads it",
    ]]);
    assertEquals(loads, 0);
  });

  it("is loaded and not created by the async forms, and from then on seen by the plain one", async () => {
    const locator = locatorOf(lazy(A, () => Promise.resolve(NeedsX)));
    assertEquals(summary(await verifyAsync(locator)), ["UNSATISFIED A X"]);
    assertEquals(summary(verify(locator)), ["UNSATISFIED A X"]);
    await assertRejectsCode(() => assertVerifiedAsync(locator), "INVALID");
    locator.install([service(X)]);
    await assertVerifiedAsync(locator);
  });

  it("that fails to load is one problem among the others", async () => {
    const cause = new Error("no such module");
    const problems = await verifyAsync(locatorOf(
      lazy(A, () => Promise.reject(cause)),
      lazy(B, () => Promise.resolve(undefined)),
      service(C, [A, B, Y]),
    ));
    assertEquals(summary(problems), ["UNSATISFIED C Y", "CREATION_FAILED A", "INVALID B"]);
    assertEquals(problems[1].cause, cause);
  });

  it("is loaded even if only another lazy class shows that it is needed", async () => {
    @Service({ inject: [B] })
    class NeedsB {}
    const parent = locatorOf(
      lazy(A, () => Promise.resolve(NeedsB)),
      (b) => lazy(B, () => Promise.resolve(NeedsX))(b).local(),
    );
    assertEquals(summary(await verifyAsync(parent.createChild())), ["UNSATISFIED B X"]);
  });

  it("unlike an async factory, which is no problem", () => {
    assertEquals(verify(locatorOf((b) => b.bindAsyncFactory(() => 1).to(A).in(Singleton))), []);
  });
});

describe("the option unbound", () => {
  it("checks a class in its own scope, and binds nothing", () => {
    @Service({ inject: [A, ownDescriptor()] })
    class Cache {}
    class Page {
      @Inject(A)
      a;
      @Inject(Y)
      y;
    }
    const locator = locatorOf(service(A, [], RequestScoped));
    assertEquals(summary(verify(locator, { unbound: [Cache, Page] })), [
      "UNSATISFIED Page Y",
      "SCOPE_MISMATCH Cache A",
    ]);
    assertEquals(locator.getDescriptors({}).length, 1);
    assertEquals(verify(locator), []);
  });

  it("takes the @Service classes of a module, once each, and none serves another", () => {
    @Service({ inject: [NeedsX] })
    class Outer {}
    class Undecorated {
      constructor(_value) {}
    }
    const module = { Outer, NeedsX, default: NeedsX, Undecorated, LIMIT: 1 };
    const problems = verify(locatorOf(), { unbound: [module, Outer] });
    assertEquals(summary(problems), ["UNSATISFIED NeedsX X", "UNSATISFIED Outer NeedsX"]);
    assertEquals(problems.map((problem) => linesOf(problem).length), [4, 4]);
  });

  it("leaves a bound class to its binding, whose list may be another", () => {
    const locator = locatorOf((b) => b.bind(NeedsX, [A]).to(B), service(A));
    assertEquals(verify(locator, { unbound: [NeedsX] }), []);
  });

  it("reports a class that could not be bound", () => {
    class Unlisted {
      constructor(_value) {}
    }
    const problems = verify(locatorOf(), { unbound: [Unlisted, NeedsX] });
    assertEquals(summary(problems), ["UNSATISFIED NeedsX X", "INVALID Unlisted"]);
  });
});

describe("the option entryPoints", () => {
  it("lists the bindings that nothing reaches, losers and loops too", () => {
    const locator = locatorOf(
      service(A, [B]),
      service(B),
      (b) => service(B)(b).named("spare"),
      service(C, [provider(D)]),
      service(D, [C]),
    );
    const problems = verify(locator, { entryPoints: [A] });
    assertEquals(summary(problems), ['UNREACHED B named "spare"', "UNREACHED C", "UNREACHED D"]);
    assertEquals(problems[0].descriptor.name, "spare");
    assertEquals(verify(locator, { entryPoints: [A, all(B), D] }), []);
    assertEquals(verify(locator, { entryPoints: [] }).length, 5);
  });

  it("follows proxies, the classes of factories, and every match of a provider", () => {
    class Maker {
      provide() {}
    }
    const locator = locatorOf(service(A, [provider(named(B, "x")), provider(B), C]), (b) => {
      for (const name of ["x", "y"]) service(B)(b).named(name);
      b.bindFactory(Maker, [D]).to(C).in(RequestScoped).proxy();
    }, service(D));
    assertEquals(verify(locator, { entryPoints: [A] }), []);
  });

  it("reports one that is missing, and none of an ancestor's bindings, which others may use", () => {
    const child = locatorOf(service(A)).createChild([service(B, [X])]);
    const problems = verify(child, { entryPoints: [B, X, provider(Y)] });
    assertEquals(summary(problems), ["UNSATISFIED B X", "UNSATISFIED Y"]);
    for (const { message } of problems) assertStringIncludes(message, "Needed as an entry point");
  });
});

describe("a just-in-time resolver", () => {
  @Service({ inject: [NeedsX] })
  class App {}

  it("is not asked, and the message says so", () => {
    const locator = locatorOf(greedyResolution, App);
    const bound = locator.getDescriptors({});
    const problems = verify(locator);
    assertEquals(summary(problems), ["UNSATISFIED App NeedsX"]);
    assertStringIncludes(problems[0].message, "verify's option justInTime asks them");
    assertEquals(locator.getDescriptors({}), bound);
    assertEquals(locator.getServiceHandle(bound.at(-1)).isActive, false);
    class Later {}
    assertInstanceOf(locator.get(Later), Later);
  });

  it("is asked with justInTime, and what it binds is checked in turn", () => {
    const problems = verify(locatorOf(greedyResolution, App), { justInTime: true });
    assertEquals(summary(problems), ["UNSATISFIED NeedsX X"]);
    assertEquals(linesOf(problems[0]).length, 4);
  });
});
