import { Context, contract, createLocator, PerLookup, provider, RequestScoped } from "@locus/di";
import { Immediate, immediateScope, withScope } from "@locus/di/scopes";
import { bridge } from "@locus/di/utilities";
import { assertEquals, assertStrictEquals } from "@std/assert";
import { describe, it } from "node:test";
import { Journal } from "../kernel/fixtures/journal.ts";
import { tick } from "../support/async.ts";
import { assertRejectsCode, assertThrowsCode } from "../support/errors.ts";
import { bridged, constant } from "./fixtures/world.ts";

const User = contract("User");

function shop() {
  const journal = new Journal();
  const Cart = journal.service("Cart", { scope: RequestScoped, inject: [User] });
  const View = journal.service("View", { scope: PerLookup, inject: [Cart] });
  const { from, into } = bridged([Cart, View, (b) => b.bindSeed(User).in(RequestScoped)]);
  const request = (user, work) =>
    withScope(from, RequestScoped, (open) => (open.seed(User, user), work()));
  const consumer = (options) => {
    const type = journal.service("Consumer", options);
    into.install([type]);
    return type;
  };
  return { journal, Cart, View, from, into, request, consumer };
}

describe("a request-scoped service over a bridge", () => {
  it("is that of the source's current request, which destroys it", async () => {
    const { journal, Cart, View, from, into, request } = shop();
    const visit = (user) =>
      request(user, async () => {
        const cart = into.get(Cart);
        await tick();
        assertStrictEquals((await into.getAsync(View)).args[0], cart);
        assertStrictEquals(from.get(Cart), cart);
        return [cart.args[0], into.get(User)];
      });
    assertEquals(await Promise.all([visit("a"), visit("b")]), [["a", "a"], ["b", "b"]]);
    assertEquals(journal.destroyed, ["Cart", "Cart"]);
    assertThrowsCode(() => into.get(Cart), "SCOPE_INACTIVE");
  });

  it("is never captured by a singleton, also through per-lookup services", async () => {
    const { journal, Cart, View, into, request, consumer } = shop();
    for (const held of [Cart, View, consumer({ scope: PerLookup, inject: [View] })]) {
      const Holder = consumer({ inject: [held] });
      await request("a", async () => {
        assertThrowsCode(() => into.get(Holder), "SCOPE_MISMATCH");
        await assertRejectsCode(() => into.getAsync(Holder), "SCOPE_MISMATCH");
      });
    }
    assertEquals(journal.made, []);
  });

  it("is not captured where a Context gives the scope, nor over two bridges", async () => {
    const { journal, Cart, View, from, into } = shop();
    const open = from.openScope(RequestScoped).seed(User, "a");
    from.install([constant(Context, { scope: RequestScoped, current: () => open })]);
    const last = createLocator();
    bridge(last, into);
    assertStrictEquals(last.get(Cart), open.get(Cart));
    for (const locator of [into, last]) {
      for (const held of [Cart, View]) {
        const Holder = journal.service("Holder", { inject: [held] });
        locator.install([Holder]);
        assertThrowsCode(() => locator.get(Holder), "SCOPE_MISMATCH");
        await assertRejectsCode(() => locator.getAsync(Holder), "SCOPE_MISMATCH");
      }
    }
  });

  it("is not shown to another request by a handle that was kept", async () => {
    const { Cart, View, into, request, consumer } = shop();
    for (const held of [Cart, View, consumer({ scope: PerLookup, inject: [View] })]) {
      for (const method of ["getService", "getServiceAsync"]) {
        const handle = into.getServiceHandle(held);
        await request("a", async () => {
          assertStrictEquals(await handle[method](), handle.getService());
          await request("b", () => assertThrowsCode(() => handle.getService(), "SCOPE_INACTIVE"));
        });
        assertThrowsCode(() => handle.getService(), "SCOPE_INACTIVE");
      }
    }
  });

  it("reaches a singleton through a provider or the source's proxy", async () => {
    const { journal, Cart, from, into, request, consumer } = shop();
    const Proxied = journal.service("Proxied", { inject: [User] });
    from.install([(b) => b.bind(Proxied).in(RequestScoped).proxy()]);
    const Holder = consumer({ inject: [provider(Cart), Proxied] });
    const visit = (user) =>
      request(user, () => {
        const [carts, proxy] = into.get(Holder).args;
        return [carts.get().args[0], proxy.args[0]];
      });
    assertEquals([await visit("a"), await visit("b")], [["a", "a"], ["b", "b"]]);
  });

  it("does not come from a request of the other tree", async () => {
    const { Cart, into } = shop();
    await withScope(into, RequestScoped, (open) => {
      assertThrowsCode(() => open.get(Cart), "SCOPE_INACTIVE");
    });
  });

  it("is injected into a request-scoped one, in a request of a common ancestor", async () => {
    const journal = new Journal();
    const Cart = journal.service("Cart", { scope: RequestScoped });
    const Page = journal.service("Page", { scope: RequestScoped, inject: [Cart] });
    const parent = createLocator();
    const [from, into] = [parent.createChild([Cart]), parent.createChild([Page])];
    bridge(into, from);
    await withScope(parent, RequestScoped, () => {
      assertStrictEquals(into.get(Page).args[0], from.get(Cart));
    });
    assertEquals(journal.destroyed, ["Page", "Cart"]);
  });
});

describe("an Immediate service over a bridge", () => {
  it("may be held by a singleton, as in its own locator", () => {
    const journal = new Journal();
    const Eager = journal.service("Eager", { scope: Immediate });
    const Holder = journal.service("Holder", { inject: [Eager] });
    const { from, into } = bridged([immediateScope, Eager], [Holder]);
    assertStrictEquals(into.get(Holder).args[0], from.get(Eager));
  });
});
