import {
  Context,
  contract,
  createLocator,
  defineScope,
  PerLookup,
  RequestScoped,
  Singleton,
} from "@locus/di";
import { withScope } from "@locus/di/scopes";
import { assertEquals, assertNotStrictEquals, assertStrictEquals } from "@std/assert";
import { describe, it } from "node:test";
import { assertThrowsCode } from "../support/errors.ts";
import { Journal, throwing, unbinding } from "./fixtures/journal.ts";

const PerBatch = defineScope("PerBatch");
const context = (current, scope = PerBatch) => (b) =>
  b.bindConstant({ scope, current }).to(Context);

function batches() {
  const journal = new Journal();
  const Totals = journal.service("Totals", { scope: PerBatch });
  const locator = createLocator([Totals]);
  const [first, second] = [1, 2].map(() => locator.openScope(PerBatch));
  return { journal, locator, Totals, first, second };
}

describe("a Context", () => {
  it("chooses the open scope anew for each lookup (SCOPE-1)", () => {
    const { locator, Totals, first, second } = batches();
    let batch;
    locator.install([context(() => batch)]);
    for (batch of [first, second, first]) {
      assertStrictEquals(locator.get(Totals), batch.get(Totals));
    }
  });

  it("leaves the scope inactive while it gives none, or once it is unbound (SCOPE-1)", () => {
    const { locator, Totals, first } = batches();
    const answers = [undefined, first, first];
    locator.install([context(() => answers.shift())]);
    assertThrowsCode(() => locator.get(Totals), "SCOPE_INACTIVE");
    locator.get(Totals);
    locator.install(unbinding(Context));
    assertThrowsCode(() => locator.get(Totals), "SCOPE_INACTIVE");
  });

  it("must be the only active one of its scope (SCOPE-1)", () => {
    const { locator, Totals, first, second } = batches();
    const ofRequests = context(throwing("asked"), RequestScoped);
    locator.install([context(() => undefined), context(() => first), ofRequests]);
    assertStrictEquals(locator.get(Totals), first.get(Totals));
    locator.install([context(() => second)]);
    assertThrowsCode(() => locator.get(Totals), "INVALID");
  });

  it("leaves destruction to the open scope that it chose (SCOPE-1)", async () => {
    const { journal, locator, Totals, first } = batches();
    locator.install([context(() => first)]);
    const old = locator.get(Totals);
    await locator.getServiceHandle(Totals).destroy();
    assertNotStrictEquals(locator.get(Totals), old);
    await first.close();
    assertEquals(journal.destroyed, ["Totals", "Totals"]);
    assertThrowsCode(() => locator.get(Totals), "SCOPE_INACTIVE");
  });

  it("is not asked where a scope of its kind is current", async () => {
    const { locator, Totals } = batches();
    locator.install([context(throwing("asked"))]);
    await withScope(locator, PerBatch, (open) => {
      assertStrictEquals(locator.get(Totals), open.get(Totals));
    });
  });

  it("serves a child's bindings, and not its parent's", () => {
    const { journal, locator, Totals, first } = batches();
    assertThrowsCode(
      () => locator.createChild([context(() => first)]).get(Totals),
      "SCOPE_INACTIVE",
    );
    locator.install([context(() => first)]);
    const Extra = journal.service("Extra", { scope: PerBatch, inject: [Totals] });
    assertStrictEquals(locator.createChild([Extra]).get(Extra).args[0], first.get(Totals));
  });

  it("may be built on a service that another context serves", () => {
    const { journal, locator, Totals, first } = batches();
    const PerProcess = defineScope("PerProcess", { lasting: true, around: Singleton });
    const Config = journal.service("Config", { scope: PerProcess });
    const process = locator.openScope(PerProcess);
    const make = () => ({ scope: PerBatch, current: () => first });
    locator.install([
      Config,
      (b) => b.bindFactory(make, [Config]).to(Context).in(Singleton),
      context(() => process, PerProcess),
    ]);
    assertStrictEquals(locator.get(Totals), first.get(Totals));
    assertStrictEquals(locator.get(Config), process.get(Config));
  });

  it("that throws fails the lookup, with the cause", () => {
    const { locator, Totals } = batches();
    locator.install([context(throwing("lost"))]);
    assertEquals(assertThrowsCode(() => locator.get(Totals), "CREATION_FAILED").cause, "lost");
  });

  it("that asks for a service of its own scope meets a cycle", () => {
    const { locator, Totals } = batches();
    locator.install([context((asker) => asker.get(Totals))]);
    assertThrowsCode(() => locator.get(Totals), "CYCLE");
  });

  const WRONG = {
    "null": () => null,
    "a promise": (locator) => Promise.resolve(locator.openScope(PerBatch)),
    "another kind of scope": (locator) => locator.openScope(RequestScoped),
    "a scope of an unrelated locator": () => createLocator().openScope(PerBatch),
  };
  for (const [title, answer] of Object.entries(WRONG)) {
    it(`that gives ${title} is INVALID`, () => {
      const { locator, Totals } = batches();
      locator.install([context(() => answer(locator))]);
      assertThrowsCode(() => locator.get(Totals), "INVALID");
    });
  }

  it("that lacks its scope or its method is INVALID", () => {
    for (const broken of [{ current() {} }, { scope: PerBatch }]) {
      const { locator, Totals } = batches();
      locator.install([(b) => b.bindConstant(broken).to(Context)]);
      assertThrowsCode(() => locator.get(Totals), "INVALID");
    }
  });

  it("that is no plain singleton fails its whole commit", () => {
    const { locator } = batches();
    const Other = contract("Other");
    for (const [scope, proxy] of [[PerLookup, false], [RequestScoped, false], [Singleton, true]]) {
      const binder = (b) => {
        b.bindConstant(1).to(Other);
        b.bindFactory(() => ({})).to(Context).in(scope).proxy(proxy);
      };
      assertThrowsCode(() => locator.install([binder]), "INVALID");
    }
    assertEquals(locator.getService(Other), undefined);
  });
});
