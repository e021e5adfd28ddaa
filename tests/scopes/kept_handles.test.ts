import { contract, createLocator, PerLookup, provider, RequestScoped, Service } from "@locus/di";
import { enterScope } from "@locus/di/scopes";
import { assertEquals, assertStrictEquals } from "@std/assert";
import { describe, it } from "node:test";
import { Journal } from "../kernel/fixtures/journal.ts";
import { tick } from "../support/async.ts";
import { assertThrowsCode } from "../support/errors.ts";
import { asUser, outcomeOf, User, userSeed } from "./fixtures/requests.ts";

const Profile = contract("Profile");
const Inner = contract("Inner");

@Service({ inject: [User] })
class Loaded {
  constructor(readonly user) {}
}

const make = (user) => ({ user });
const load = () => Promise.resolve(Loaded);
const BINDINGS = {
  "a scoped service": (b) => b.bindFactory(make, [User]).to(Profile).in(RequestScoped),
  "an async scoped service": (b) =>
    b.bindAsyncFactory((user) => tick().then(() => make(user)), [User]).to(Profile)
      .in(RequestScoped),
  "a per-lookup service built on the request": (b) => b.bindFactory(make, [User]).to(Profile),
  "a lazy per-lookup service built on the request": (b) =>
    b.bindLazy(load).to(Profile).in(PerLookup),
  "a per-lookup service whose lazy part is built on the request"(b) {
    b.bindLazy(load).to(Inner).in(PerLookup);
    b.bindFactory(({ user }) => make(user), [Inner]).to(Profile);
  },
};

for (const [title, binder] of Object.entries(BINDINGS)) {
  describe(`a handle of ${title}, kept beyond one request`, () => {
    function kept() {
      const locator = createLocator([userSeed, binder]);
      const handle = locator.getServiceHandle(Profile);
      const read = () => handle.getServiceAsync().then(({ user }) => user, ({ code }) => code);
      return { locator, handle, read };
    }

    it("serves the first, and refuses another meanwhile", async () => {
      const { locator, handle, read } = kept();
      await asUser(locator, "ann", async () => {
        assertEquals(await read(), "ann");
        assertEquals(await asUser(locator, "bob", read), "SCOPE_INACTIVE");
        const seen = await asUser(locator, "bob", () => outcomeOf(() => handle.getService()));
        assertEquals([seen, handle.getService().user], ["SCOPE_INACTIVE", "ann"]);
      });
    });

    it("refuses everyone once the first has closed", async () => {
      const { locator, read } = kept();
      await asUser(locator, "ann", read);
      assertEquals(await asUser(locator, "bob", read), "SCOPE_INACTIVE");
      assertEquals(await read(), "SCOPE_INACTIVE");
    });

    it("refuses a request that joins the first one's lookup", async () => {
      const { locator, read } = kept();
      const seen = await Promise.all(["ann", "bob"].map((user) => asUser(locator, user, read)));
      assertEquals(seen, ["ann", "SCOPE_INACTIVE"]);
    });
  });
}

describe("a handle of a per-lookup service with a provider of the request's", () => {
  it("never gives one request's seed to another", async () => {
    const locator = createLocator([userSeed, (b) => {
      b.bindFactory((users) => users, [provider(User)]).to(Profile);
    }]);
    const handle = locator.getServiceHandle(Profile);
    const read = () => handle.getService().get();
    const both = async () => [read(), await asUser(locator, "bob", read)];
    assertEquals(await asUser(locator, "ann", both), ["ann", "bob"]);
  });
});

describe("a handle of a scoped service", () => {
  function twoRequests() {
    const Cart = new Journal().service("Cart", { scope: RequestScoped });
    const locator = createLocator([Cart]);
    const [ann, bob] = [1, 2].map(() => locator.openScope(RequestScoped));
    return { Cart, ann, bob, handle: locator.getServiceHandle(Cart) };
  }

  it("is active where the current request has the service (HANDLE-1)", () => {
    const { Cart, ann, bob, handle } = twoRequests();
    ann.get(Cart);
    const active = [ann, bob].map((open) => enterScope(open, () => handle.isActive));
    assertEquals([...active, handle.isActive], [true, false, false]);
  });

  it("still works after it was asked outside any request", () => {
    const { Cart, ann, handle } = twoRequests();
    assertThrowsCode(() => handle.getService(), "SCOPE_INACTIVE");
    assertStrictEquals(enterScope(ann, () => handle.getService()), ann.get(Cart));
  });

  it("destroys the instance that it gave, and not the caller's (HANDLE-2)", async () => {
    const { Cart, ann, bob, handle } = twoRequests();
    const carts = [enterScope(ann, () => handle.getService()), bob.get(Cart)];
    await enterScope(bob, () => handle.destroy());
    assertEquals(carts.map(({ destroyed }) => destroyed), [true, false]);
    assertEquals(ann.get(Cart).destroyed, false);
  });

  it("serves each request its own if the service is proxied", async () => {
    const locator = createLocator([userSeed, (b) => BINDINGS["a scoped service"](b).proxy()]);
    const handle = locator.getServiceHandle(Profile);
    for (const user of ["ann", "bob"]) {
      assertEquals(await asUser(locator, user, () => handle.getService().user), user);
    }
  });
});
