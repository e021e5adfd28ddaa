import { createLocator, defineScope, PerLookup, RequestScoped, Singleton } from "@locus/di";
import { enterScope, withScope } from "@locus/di/scopes";
import {
  assertEquals,
  assertInstanceOf,
  assertRejects,
  assertStrictEquals,
  assertThrows,
} from "@std/assert";
import { stub } from "@std/testing/mock";
import { describe, it } from "node:test";
import { Journal, stateOf, throwing } from "../kernel/fixtures/journal.ts";
import { deferred, tick } from "../support/async.ts";
import { assertRejectsCode, assertThrowsCode } from "../support/errors.ts";
import { asUser, leftBehind, outcomeOf, User, userOf, userSeed } from "./fixtures/requests.ts";

function shop(options = {}) {
  const journal = new Journal();
  const Cart = journal.service("Cart", { scope: RequestScoped, ...options });
  return { journal, Cart, locator: createLocator([Cart, userSeed]) };
}

describe("withScope", () => {
  it("gives a promise of any result", async () => {
    for (const value of [0, null, undefined, "text"]) {
      const result = withScope(createLocator(), RequestScoped, () => value);
      assertInstanceOf(result, Promise);
      assertStrictEquals(await result, value);
    }
  });

  it("makes the scope current across awaits and timers, and for the work alone", async () => {
    const { locator, Cart } = shop();
    const request = withScope(locator, RequestScoped, async (open) => {
      await tick();
      assertStrictEquals(locator.get(Cart), open.get(Cart));
      assertStrictEquals(await locator.getAsync(Cart), open.get(Cart));
    });
    assertThrowsCode(() => locator.get(Cart), "SCOPE_INACTIVE");
    await request;
    assertThrowsCode(() => locator.get(Cart), "SCOPE_INACTIVE");
  });

  it("has closed on return, given a synchronous result", () => {
    const { locator, journal, Cart } = shop();
    withScope(locator, RequestScoped, () => locator.get(Cart));
    assertEquals(journal.destroyed, ["Cart"]);
  });

  it("has closed on return, and rejects, when the work throws", async () => {
    const { locator, journal, Cart } = shop();
    const error = new Error("no stock");
    const result = withScope(locator, RequestScoped, () => {
      locator.get(Cart);
      throw error;
    });
    assertEquals(journal.destroyed, ["Cart"]);
    assertStrictEquals(await assertRejects(() => result), error);
  });

  for (const [settle, state] of [["resolve", "fulfilled"], ["reject", "rejected"]]) {
    it(`closes once the result is ${state}, and settles once it has closed`, async () => {
      const [work, hook] = [deferred(), deferred()];
      const { locator, journal, Cart } = shop({ destroy: () => hook.promise });
      const result = withScope(locator, RequestScoped, () => (locator.get(Cart), work.promise));
      assertEquals([await stateOf(result), journal.destroyed], ["pending", []]);
      work[settle]();
      assertEquals([await stateOf(result), journal.destroyed], ["pending", ["Cart"]]);
      hook.resolve();
      assertEquals(await stateOf(result), state);
    });
  }

  it("keeps the scope current for a lazy thenable, such as a query builder", async () => {
    const { locator } = shop();
    const query = { then: (resolve) => resolve(userOf(locator)) };
    assertEquals(await asUser(locator, "ann", () => query), "ann");
  });

  it("rejects with DESTROY_FAILED when only a hook fails", async () => {
    const { locator, Cart } = shop({ destroy: throwing("stuck") });
    const request = () => withScope(locator, RequestScoped, () => locator.get(Cart));
    assertEquals((await assertRejectsCode(request, "DESTROY_FAILED")).errors, ["stuck"]);
  });

  it("rejects with the work's error, and logs the hook's, when both fail", async () => {
    using logged = stub(console, "error");
    const { locator, Cart } = shop({ destroy: throwing("stuck") });
    const request = () =>
      withScope(locator, RequestScoped, () => (locator.get(Cart), Promise.reject("no stock")));
    assertEquals(await assertRejects(request), "no stock");
    assertEquals(logged.calls.map(({ args }) => args[0].errors), [["stuck"]]);
  });

  it("destroys once when the work closes the scope itself", async () => {
    const { locator, journal, Cart } = shop();
    await withScope(locator, RequestScoped, (open) => (open.get(Cart), open.close()));
    assertEquals(journal.destroyed, ["Cart"]);
  });

  it("waits for a creation that the work did not await, and destroys it", async () => {
    const ready = deferred();
    const { locator, journal, Cart } = shop({ init: () => ready.promise });
    let lookup;
    const result = withScope(locator, RequestScoped, () => void (lookup = locator.getAsync(Cart)));
    assertEquals(await stateOf(result), "pending");
    ready.resolve();
    await assertRejectsCode(() => lookup, "SCOPE_INACTIVE");
    await result;
    assertEquals(journal.destroyed, ["Cart"]);
  });

  it("rejects bad arguments, and runs nothing", async () => {
    const { locator } = shop();
    const work = throwing(new Error("ran"));
    for (
      const args of [
        [undefined, RequestScoped, work],
        [locator.openScope(RequestScoped), RequestScoped, work],
        [locator, "RequestScoped", work],
        [locator, Singleton, work],
        [locator, PerLookup, work],
        [locator, RequestScoped, Promise.resolve()],
      ]
    ) await assertRejectsCode(() => withScope(...args), "INVALID");
  });

  it("rejects after shutdown", async () => {
    const { locator } = shop();
    await locator.shutdown();
    await assertRejectsCode(() => withScope(locator, RequestScoped, () => 1), "SHUT_DOWN");
  });
});

describe("enterScope", () => {
  it("returns what the work does, and closes nothing", () => {
    const { locator, journal, Cart } = shop();
    const open = locator.openScope(RequestScoped);
    assertStrictEquals(enterScope(open, () => locator.get(Cart)), open.get(Cart));
    assertEquals(assertThrows(() => enterScope(open, throwing("no stock"))), "no stock");
    assertEquals(journal.destroyed, []);
  });

  it("gives a listener its own request, whichever fires the event", async () => {
    const { locator } = shop();
    const events = new EventTarget();
    const heard = deferred();
    const listening = asUser(locator, "ann", (open) => {
      events.addEventListener("news", () => enterScope(open, () => heard.resolve(userOf(locator))));
      return heard.promise;
    });
    await asUser(locator, "bob", () => {
      events.dispatchEvent(new Event("news"));
      assertEquals(userOf(locator), "bob");
    });
    assertEquals(await listening, "ann");
  });

  it("gives SCOPE_INACTIVE for a closed scope, and not the caller's request", async () => {
    const { locator } = shop();
    const closed = await asUser(locator, "ann", (open) => open);
    const seen = await asUser(locator, "bob", () => enterScope(closed, () => userOf(locator)));
    assertEquals(seen, "SCOPE_INACTIVE");
  });

  it("refuses bad arguments", () => {
    const { locator } = shop();
    assertThrowsCode(() => enterScope(locator, () => 1), "INVALID");
    assertThrowsCode(() => enterScope(locator.openScope(RequestScoped)), "INVALID");
  });
});

describe("work that outlives its scope", () => {
  it("gets SCOPE_INACTIVE for a seed, an old service and a new one", async () => {
    const { locator, journal, Cart } = shop();
    const Till = journal.service("Till", { scope: RequestScoped });
    locator.install([Till]);
    const late = await asUser(locator, "ann", () => {
      locator.get(Cart);
      return leftBehind(() => [User, Cart, Till].map((it) => outcomeOf(() => locator.get(it))));
    });
    assertEquals(await asUser(locator, "bob", late), Array(3).fill("SCOPE_INACTIVE"));
    assertEquals(journal.made, ["Cart"]);
  });

  it("does not fall back on the request that its own was inside", async () => {
    const { locator } = shop();
    await asUser(locator, "ann", async () => {
      const late = await asUser(locator, "bob", () => leftBehind(() => userOf(locator)));
      assertEquals(await late(), "SCOPE_INACTIVE");
    });
  });

  it("may open a request of its own", async () => {
    const { locator } = shop();
    const job = () => asUser(locator, "job", () => userOf(locator));
    assertEquals(await (await asUser(locator, "ann", () => leftBehind(job)))(), "job");
  });

  it("finds no request from a scope that it opens within the closed one", async () => {
    const { locator } = shop();
    const PerStep = defineScope("PerStep", { within: RequestScoped });
    const step = () => withScope(locator, PerStep, () => userOf(locator));
    const late = await asUser(locator, "ann", () => leftBehind(step));
    assertEquals(await asUser(locator, "bob", late), "SCOPE_INACTIVE");
  });
});

describe("a request inside a request", () => {
  it("has its own services, and leaves the outer one as it was", async () => {
    const { locator, Cart } = shop();
    await asUser(locator, "ann", async () => {
      const outer = locator.get(Cart);
      const inner = await asUser(locator, "bob", () => locator.get(Cart));
      assertEquals([outer.destroyed, inner.destroyed], [false, true]);
      assertStrictEquals(locator.get(Cart), outer);
    });
  });

  it("does not inherit a seed", async () => {
    const { locator } = shop();
    const inner = () => withScope(locator, RequestScoped, () => userOf(locator));
    assertEquals(await asUser(locator, "ann", inner), "SCOPE_INACTIVE");
  });

  it("goes on after the outer one has closed", async () => {
    const { locator } = shop();
    const [inner] = await asUser(locator, "ann", () => [
      asUser(locator, "bob", () => tick().then(() => userOf(locator))),
    ]);
    assertEquals(await inner, "bob");
  });
});

describe("a request", () => {
  const cases = [
    ["keeps a scope that is around it", { around: RequestScoped }, "Marker"],
    ["keeps a lasting scope", { lasting: true }, "Marker"],
    ["hides an unrelated scope", {}, "SCOPE_INACTIVE"],
    ["hides a scope that is within requests", { within: RequestScoped }, "SCOPE_INACTIVE"],
  ];
  for (const [title, options, expected] of cases) {
    it(`${title}, if that was current`, async () => {
      const scope = defineScope("Other", options);
      const Marker = new Journal().service("Marker", { scope });
      const locator = createLocator([Marker]);
      const look = () => outcomeOf(() => locator.get(Marker).name);
      const seen = await withScope(locator, scope, () => withScope(locator, RequestScoped, look));
      assertEquals(seen, expected);
    });
  }

  it("stays current in an unrelated scope that is opened inside it", async () => {
    const { locator } = shop();
    const job = () => withScope(locator, defineScope("PerJob"), () => userOf(locator));
    assertEquals(await asUser(locator, "ann", job), "ann");
  });
});
