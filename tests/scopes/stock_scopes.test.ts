import {
  contract,
  createLocator,
  defineScope,
  named,
  PerLookup,
  RequestScoped,
  Singleton,
} from "@locus/di";
import {
  Immediate,
  immediateScope,
  InheritableFlow,
  PerFlow,
  runFlow,
  withScope,
} from "@locus/di/scopes";
import { assertEquals, assertNotStrictEquals } from "@std/assert";
import { describe, it } from "node:test";
import { Journal } from "../kernel/fixtures/journal.ts";
import { assertRejectsCode } from "../support/errors.ts";

const Thing = contract("Thing");
const PerTenant = defineScope("PerTenant", { lasting: true });

/** Runs work where every scope below is active. */
function inEveryScope(binder, work) {
  const locator = createLocator([immediateScope, binder]);
  const flow = () => runFlow(locator, () => work(locator));
  return withScope(locator, PerTenant, () => withScope(locator, RequestScoped, flow));
}

describe("Singleton", () => {
  it("has one instance for each binding, shared by overlapping requests (SCOPE-2)", async () => {
    const journal = new Journal();
    const Pool = journal.service("Pool", { init: () => Promise.resolve() });
    const locator = createLocator(["a", "b"].map((name) => (b) => b.bind(Pool).named(name)));
    const request = (name) =>
      withScope(locator, RequestScoped, () => locator.getAsync(named(Pool, name)));
    const pools = await Promise.all(["a", "b", "a", "b"].map(request));
    assertEquals(pools.map((pool) => pools.indexOf(pool)), [0, 1, 0, 1]);
    assertEquals([journal.made.length, journal.destroyed], [2, []]);
  });
});

describe("PerLookup", () => {
  it("is new at each point, and destroyed only by an owner, in a request too (SCOPE-3)", async () => {
    const journal = new Journal();
    const Part = journal.service("Part", { scope: PerLookup });
    const Cart = journal.service("Cart", { scope: RequestScoped, inject: [Part, Part] });
    const locator = createLocator([Part, Cart]);
    const parts = await withScope(
      locator,
      RequestScoped,
      (open) => [...locator.get(Cart).args, open.get(Part), locator.get(Part)],
    );
    assertNotStrictEquals(parts[0], parts[1]);
    assertEquals(parts.map(({ destroyed }) => destroyed), [true, true, true, false]);
  });
});

for (const scope of [Singleton, RequestScoped, PerFlow, InheritableFlow, Immediate, PerTenant]) {
  describe(`a factory in ${scope.name}`, () => {
    it("runs once, whatever it gives (SCOPE-4)", async () => {
      for (const value of [null, undefined, 0, false]) {
        let calls = 0;
        const binder = (b) => b.bindFactory(() => (calls++, value)).to(Thing).in(scope);
        const got = await inEveryScope(binder, (it) => [it.get(Thing), it.get(Thing)]);
        assertEquals([got, calls], [[value, value], 1]);
      }
    });

    it("runs again after a failure (SCOPE-2)", async () => {
      let calls = 0;
      const open = () => ++calls === 1 ? Promise.reject("down") : Promise.resolve("up");
      await inEveryScope((b) => b.bindAsyncFactory(open).to(Thing).in(scope), async (locator) => {
        await assertRejectsCode(() => locator.getAsync(Thing), "CREATION_FAILED");
        assertEquals(await locator.getAsync(Thing), "up");
      });
    });
  });
}
