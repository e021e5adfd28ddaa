import {
  contract,
  createLocator,
  Inject,
  PerLookup,
  PostConstruct,
  provider,
  RequestScoped,
  Service,
  Singleton,
} from "@locus/di";
import { assertEquals, assertFalse, assertNotStrictEquals } from "@std/assert";
import { describe, it } from "node:test";
import { deferred } from "../support/async.ts";
import { assertRejectsCode, assertThrowsCode } from "../support/errors.ts";
import { Journal, replacing, stateOf, unbinding } from "./fixtures/journal.ts";

const Report = contract("Report");
const Font = contract("Font");

/** A lazy binding of `Report` whose loads the test settles. */
function gatedLoad(scope = Singleton) {
  const loads = [];
  const load = () => loads[loads.push(deferred()) - 1].promise;
  return { loads, binder: (b) => b.bindLazy(load).to(Report).in(scope) };
}

function lazily(type, to, scope = Singleton) {
  return (b) => b.bindLazy(() => Promise.resolve(type)).to(to).in(scope);
}

describe("a lazy binding", () => {
  it("is not loaded by get, by a handle, by a provider or by a search", () => {
    const { loads, binder } = gatedLoad();
    const locator = createLocator([binder]);
    assertEquals(assertThrowsCode(() => locator.get(Report), "ASYNC").path, ["Report"]);
    assertFalse(locator.getServiceHandle(Report).isActive);
    assertEquals(locator.get(provider(Report)).size, 1);
    assertEquals(locator.getDescriptors(Report).length, 1);
    assertEquals(loads, []);
  });

  for (const [scope, count] of [[Singleton, 1], [RequestScoped, 2], [PerLookup, 3]]) {
    it(`is loaded once for all lookups, after which get works, if ${scope.name}`, async () => {
      const journal = new Journal();
      const { loads, binder } = gatedLoad(scope);
      const locator = createLocator([binder]);
      const [first, second] = [1, 2].map(() => locator.openScope(RequestScoped));
      const lookups = [first.getAsync(Report), second.getAsync(Report)];
      loads[0].resolve(journal.service("Pdf"));
      await Promise.all(lookups);
      assertEquals(first.get(Report).name, "Pdf");
      assertEquals([loads.length, journal.made.length], [1, count]);
      await locator.shutdown();
      assertEquals(journal.destroyed, journal.made);
    });
  }

  it("takes only injection points and hooks from its class", async () => {
    @Service({ scope: Singleton, name: "pdf", rank: 9, contracts: [Font], inject: [Font] })
    class Pdf {
      @Inject(Font)
      field;
      started = false;
      constructor(readonly argument) {}
      @PostConstruct
      start() {
        this.started = true;
      }
    }
    const locator = createLocator([
      lazily(Pdf, Report, PerLookup),
      (b) => b.bindConstant("serif").to(Font),
    ]);
    const pdf = await locator.getAsync(Report);
    assertEquals([pdf.argument, pdf.field, pdf.started], ["serif", "serif", true]);
    assertNotStrictEquals(locator.get(Report), pdf);
    const { name, rank, contracts } = locator.getBestDescriptor(Report);
    assertEquals([name, rank, contracts], [undefined, 0, [Report]]);
    assertEquals(locator.getService(Pdf), undefined);
  });

  it("loads again after a load has failed", async () => {
    const { loads, binder } = gatedLoad();
    const locator = createLocator([binder]);
    const cause = new Error("offline");
    const failure = assertRejectsCode(() => locator.getAsync(Report), "CREATION_FAILED");
    loads[0].reject(cause);
    assertEquals([(await failure).cause, (await failure).path], [cause, ["Report"]]);
    const retry = locator.getAsync(Report);
    loads[1].resolve(new Journal().service("Pdf"));
    assertEquals((await retry).name, "Pdf");
  });

  it("refuses a load that gives no class, or one with too short a list", async () => {
    class Needy {
      constructor(readonly font) {}
    }
    for (const loaded of [undefined, { default: Needy }, Needy]) {
      const locator = createLocator([lazily(loaded, Report)]);
      const error = await assertRejectsCode(() => locator.getAsync(Report), "INVALID");
      assertEquals(error.path, ["Report"]);
    }
  });

  it("reports what its class lacks, and works once that is bound (INJ-4)", async () => {
    const Pdf = new Journal().service("Pdf", { inject: [Font] });
    const locator = createLocator([lazily(Pdf, Report)]);
    const error = await assertRejectsCode(() => locator.getAsync(Report), "UNSATISFIED");
    assertEquals(error.path, ["Report", "Font"]);
    locator.install([(b) => b.bindConstant("serif").to(Font)]);
    assertEquals(locator.get(Report).args, ["serif"]);
  });

  it("resolves its class's dependencies in the locator that owns it", async () => {
    const Pdf = new Journal().service("Pdf", { inject: [Font] });
    const child = createLocator([lazily(Pdf, Report), (b) => b.bindConstant("parent").to(Font)])
      .createChild([(b) => b.bindConstant("child").to(Font)]);
    assertEquals((await child.getAsync(Report)).args, ["parent"]);
  });

  for (const scope of [Singleton, RequestScoped, PerLookup]) {
    it(`finds a ${scope.name} cycle that loading reveals, from both ends at once (INJ-13)`, async () => {
      const journal = new Journal();
      const open = createLocator([
        lazily(journal.service("Pdf", { inject: [Font] }), Report, scope),
        lazily(journal.service("Serif", { inject: [Report] }), Font, scope),
      ]).openScope(RequestScoped);
      const errors = await Promise.all(
        [Report, Font].map((wanted) => assertRejectsCode(() => open.getAsync(wanted), "CYCLE")),
      );
      assertEquals(errors.map(({ path }) => path), [
        ["Report", "Font", "Report"],
        ["Font", "Report", "Font"],
      ]);
    });

    it(`finds a ${scope.name} cycle through a class that is replaced while it loads`, async () => {
      const journal = new Journal();
      const { loads, binder } = gatedLoad(scope);
      const Serif = journal.service("Serif", {
        scope: scope === PerLookup ? Singleton : scope,
        contracts: [Font],
        inject: [Report],
      });
      const locator = createLocator([binder, Serif]);
      const open = locator.openScope(RequestScoped);
      const lookup = open.getAsync(Font);
      locator.install(replacing((b) => b.bindConstant("plain").to(Report)));
      loads[0].resolve(journal.service("Pdf", { inject: [Font] }));
      assertEquals(await stateOf(lookup), "rejected");
      assertEquals((await assertRejectsCode(() => lookup, "CYCLE")).path, [
        "Serif",
        "Report",
        "Serif",
      ]);
      assertEquals((await open.getAsync(Font)).args, ["plain"]);
    });
  }

  it("finds a scope mismatch that loading reveals", async () => {
    const journal = new Journal();
    const Cart = journal.service("Cart", { scope: RequestScoped });
    const Pdf = journal.service("Pdf", { inject: [Cart] });
    const App = journal.service("App", { inject: [Report] });
    const open = createLocator([Cart, App, lazily(Pdf, Report, PerLookup)])
      .openScope(RequestScoped);
    for (let i = 0; i < 2; i++) {
      const error = await assertRejectsCode(() => open.getAsync(App), "SCOPE_MISMATCH");
      assertEquals(error.path, ["App", "Report", "Cart"]);
    }
    assertEquals(journal.made, []);
  });

  it("leaves nothing alive when it is unbound during its load", async () => {
    const journal = new Journal();
    const { loads, binder } = gatedLoad();
    const locator = createLocator([binder]);
    const lookup = locator.getAsync(Report);
    locator.install(unbinding(Report));
    loads[0].resolve(journal.service("Pdf"));
    await Promise.allSettled([lookup]);
    assertEquals(journal.destroyed, journal.made);
    assertThrowsCode(() => locator.get(Report), "UNSATISFIED");
  });

  it("leaves nothing alive when shutdown begins during its load", async () => {
    const journal = new Journal();
    const { loads, binder } = gatedLoad();
    const locator = createLocator([binder]);
    const failure = assertRejectsCode(() => locator.getAsync(Report), "SHUT_DOWN");
    const shutdown = locator.shutdown();
    assertEquals(await stateOf(shutdown), "pending");
    loads[0].resolve(journal.service("Pdf"));
    await Promise.all([shutdown, failure]);
    assertEquals(journal.destroyed, journal.made);
  });

  it("is not loaded again when its singleton is made anew (HANDLE-2)", async () => {
    const journal = new Journal();
    const locator = createLocator([lazily(journal.service("Pdf"), Report)]);
    const first = await locator.getAsync(Report);
    await locator.getServiceHandle(Report).destroy();
    assertNotStrictEquals(locator.get(Report), first);
    assertEquals(journal.destroyed, ["Pdf"]);
  });

  it("is not loaded for a scoped consumer that exists already", async () => {
    const Page = new Journal().service("Page", { scope: RequestScoped, inject: [Report] });
    const { loads, binder } = gatedLoad();
    const locator = createLocator([Page, (b) => b.bindConstant("text").to(Report).ranked(-1)]);
    const open = locator.openScope(RequestScoped);
    const page = open.get(Page);
    locator.install([binder]);
    assertEquals([await open.getAsync(Page) === page, loads.length], [true, 0]);
  });
});
