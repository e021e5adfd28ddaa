// A locator learns of an open scope only once that has something to destroy. Either way, its
// shutdown must end the scope.
import { contract, createLocator, PerLookup, provider, RequestScoped, Service } from "@locus/di";
import { enterScope, InheritableFlow, runFlow } from "@locus/di/scopes";
import { publisher, Subscribe, topic, topics } from "@locus/di/topics";
import { assertEquals } from "@std/assert";
import { describe, it } from "node:test";
import { assertThrowsCode } from "../support/errors.ts";
import { Journal } from "./fixtures/journal.ts";

const Cart = contract("Cart");
const Basket = contract("Basket");
const User = contract("User");
const Holder = contract("Holder");

/** A root's services, asked for in a request of a child. */
function rootsServices(hasCleanUp) {
  const made = [];
  const Pool = new Journal().service("Pool", { scope: RequestScoped });
  const make = () => ({ id: made.push("made") });
  const root = createLocator([Pool, (b) => {
    b.bindFactory(make).to(Cart).in(RequestScoped);
    b.bindFactory(make).to(Basket).in(RequestScoped).proxy();
    b.bindSeed(User).in(RequestScoped);
    b.bindFactory((...args) => args, [provider(Cart), provider(User), Basket])
      .to(Holder).in(PerLookup);
  }]);
  const child = root.createChild();
  const open = child.openScope(RequestScoped).seed(User, "u-1");
  if (hasCleanUp) open.get(Pool);
  const [carts, users, basket] = open.get(Holder);
  const handle = carts.getHandle();
  const uses = {
    provider: () => carts.get(),
    seed: () => users.get(),
    proxy: () => basket.id,
    handle: () => handle.getService(),
    "current scope": () => enterScope(open, () => root.get(Cart)),
  };
  return { child, made, uses };
}

for (const hasCleanUp of [false, true]) {
  describe(`a scope with ${hasCleanUp ? "a" : "no"} clean-up, whose locator has shut down`, () => {
    for (const way of Object.keys(rootsServices(hasCleanUp).uses)) {
      for (const wasUsed of [false, true]) {
        it(`gives no ${wasUsed ? "old" : "new"} service of an ancestor: ${way}`, async () => {
          const { child, made, uses } = rootsServices(hasCleanUp);
          if (wasUsed) uses[way]();
          const before = made.length;
          await child.shutdown();
          assertThrowsCode(uses[way], "SCOPE_INACTIVE");
          assertEquals(made.length, before);
        });
      }
    }
  });
}

describe("a flow whose locator has shut down", () => {
  it("passes nothing on to one that it starts in an ancestor", async () => {
    let made = 0;
    const root = createLocator([(b) => b.bindFactory(() => ++made).to(Cart).in(InheritableFlow)]);
    const child = root.createChild();
    await runFlow(child, async () => {
      assertEquals(child.get(Cart), 1);
      await child.shutdown();
      assertEquals(await runFlow(root, () => root.get(Cart)), 2);
    });
  });
});

describe("a subscriber of an ancestor, in a scope whose locator has shut down", () => {
  it("hears no more", async () => {
    const Sale = topic("Sale");
    const heard = [];
    @Service({ scope: RequestScoped })
    class Audit {
      @Subscribe(Sale)
      hear(sale) {
        heard.push(sale);
      }
    }
    const root = createLocator([topics, Audit]);
    const sales = root.get(publisher(Sale));
    const child = root.createChild();
    const open = child.openScope(RequestScoped);
    open.get(Audit);
    enterScope(open, () => sales.publish("before"));
    await child.shutdown();
    enterScope(open, () => sales.publish("after"));
    assertEquals(heard, ["before"]);
  });
});
