import {
  all,
  contract,
  createLocator,
  named,
  optional,
  PerLookup,
  provider,
  RequestScoped,
  Singleton,
} from "@locus/di";
import { assertEquals, assertNotStrictEquals, assertStrictEquals } from "@std/assert";
import { describe, it } from "node:test";
import { assertRejectsCode, assertThrowsCode } from "../support/errors.ts";
import { Journal, replacing, stateOf } from "./fixtures/journal.ts";

const User = contract("User");
const Pool = contract("Pool");
const userSeed = (b) => b.bindSeed(User).in(RequestScoped);

describe("an open scope", () => {
  it("has its own instance of a scoped service, and shares singletons", () => {
    const journal = new Journal();
    const Clock = journal.service("Clock");
    const Cart = journal.service("Cart", { scope: RequestScoped, inject: [Clock] });
    const locator = createLocator([Clock, Cart]);
    const [first, second] = [1, 2].map(() => locator.openScope(RequestScoped));
    assertStrictEquals(first.get(Cart), first.get(Cart));
    assertNotStrictEquals(first.get(Cart), second.get(Cart));
    assertEquals(journal.made, ["Clock", "Cart", "Cart"]);
    assertThrowsCode(() => locator.get(Cart), "SCOPE_INACTIVE");
    assertThrowsCode(() => locator.get(optional(Cart)), "SCOPE_INACTIVE");
  });

  it("destroys what it made, newest first, before close returns, and once (LIFE-5)", async () => {
    const journal = new Journal();
    const types = Array.from(
      { length: 20 },
      (_, i) => journal.service(`S${i}`, { scope: i % 3 ? RequestScoped : PerLookup }),
    );
    const locator = createLocator(types);
    const open = locator.openScope(RequestScoped);
    for (const type of [...types, ...types]) open.get(type);
    assertEquals(journal.made.length, 27);
    open.close();
    assertEquals(journal.destroyed, journal.made.toReversed());
    await open.close();
    await locator.shutdown();
    assertEquals(journal.destroyed.length, 27);
  });

  it("reports its failures together, to the one who closes it (LIFE-5)", async () => {
    const journal = new Journal();
    const options = { scope: RequestScoped, destroy: ({ name }) => Promise.reject(name) };
    const [A, B] = ["A", "B"].map((name) => journal.service(name, options));
    const locator = createLocator([A, B]);
    const open = locator.openScope(RequestScoped);
    open.get(A);
    open.get(B);
    assertEquals((await assertRejectsCode(() => open.close(), "DESTROY_FAILED")).errors, [
      "B",
      "A",
    ]);
    await locator.shutdown();
  });

  it("refuses all use after close", async () => {
    const open = createLocator([userSeed, (b) => b.bindConstant(1).to(Pool)])
      .openScope(RequestScoped);
    await open.close();
    assertThrowsCode(() => open.get(Pool), "SCOPE_INACTIVE");
    assertThrowsCode(() => open.seed(User, "ann"), "SCOPE_INACTIVE");
    await assertRejectsCode(() => open.getAsync(Pool), "SCOPE_INACTIVE");
  });

  it("lets a hook use its seeds and older services, and owns what the hook asks for", async () => {
    const journal = new Journal();
    const seen = [];
    const File = journal.service("File", { scope: PerLookup });
    const Log = journal.service("Log", { scope: RequestScoped });
    const Cart = journal.service("Cart", {
      scope: RequestScoped,
      inject: [Log],
      destroy: () => seen.push(open.get(User), open.get(Log).destroyed, open.get(File).name),
    });
    const open = createLocator([userSeed, File, Log, Cart]).openScope(RequestScoped);
    open.seed(User, "ann").get(Cart);
    await open.close();
    assertEquals([seen, journal.destroyed], [["ann", false, "File"], ["Cart", "File", "Log"]]);
  });

  for (const scope of [RequestScoped, PerLookup]) {
    it(`waits at close for a ${scope.name} creation, rejects its lookup, and destroys it`, async () => {
      const journal = new Journal();
      const Log = journal.service("Log", { scope: RequestScoped });
      const pool = journal.gated(Pool, scope, [Log]);
      const open = createLocator([Log, pool.binder]).openScope(RequestScoped);
      const failure = assertRejectsCode(() => open.getAsync(Pool), "SCOPE_INACTIVE");
      const closing = open.close();
      assertEquals([await stateOf(closing), journal.destroyed], ["pending", []]);
      pool.calls[0].resolve();
      await Promise.all([closing, failure]);
      assertEquals(journal.destroyed, ["Pool 1", "Log"]);
    });
  }

  it("leaves a singleton that it began to make to the other scopes", async () => {
    const journal = new Journal();
    const pool = journal.gated(Pool);
    const locator = createLocator([pool.binder]);
    const [first, second] = [1, 2].map(() => locator.openScope(RequestScoped));
    const failure = assertRejectsCode(() => first.getAsync(Pool), "SCOPE_INACTIVE");
    const others = Promise.all([second.getAsync(Pool), first.close(), failure]);
    pool.calls[0].resolve();
    assertEquals([(await others)[0].name, journal.destroyed], ["Pool 1", []]);
  });

  it("cannot be of Singleton or PerLookup", () => {
    for (const scope of [Singleton, PerLookup, undefined, "RequestScoped"]) {
      assertThrowsCode(() => createLocator().openScope(scope), "INVALID");
    }
  });
});

describe("a seed", () => {
  it("may be any value", () => {
    const locator = createLocator([userSeed]);
    for (const value of [0, false, null, undefined, Promise.resolve()]) {
      assertStrictEquals(locator.openScope(RequestScoped).seed(User, value).get(User), value);
    }
  });

  it("may be given after a lookup has failed for want of it", () => {
    const Cart = new Journal().service("Cart", { scope: RequestScoped, inject: [User] });
    const open = createLocator([userSeed, Cart]).openScope(RequestScoped);
    assertEquals(assertThrowsCode(() => open.get(Cart), "SCOPE_INACTIVE").path, ["Cart", "User"]);
    assertEquals(open.seed(User, "ann").get(Cart).args, ["ann"]);
  });

  it("is given once, and only where it was declared", () => {
    const open = createLocator([userSeed, (b) => b.bindConstant(1).to(Pool)])
      .openScope(RequestScoped).seed(User, "ann");
    assertThrowsCode(() => open.seed(User, "bob"), "INVALID");
    assertThrowsCode(() => open.seed(Pool, 2), "INVALID");
    assertEquals([open.get(User), open.get(Pool)], ["ann", 1]);
  });

  it("is chosen by name", () => {
    const open = createLocator([(b) => {
      for (const name of ["buyer", "seller"]) b.bindSeed(User).in(RequestScoped).named(name);
    }]).openScope(RequestScoped);
    open.seed(named(User, "seller"), "bob").seed(named(User, "buyer"), "ann");
    assertEquals(open.get(all(User)), ["ann", "bob"]);
  });

  it("reaches a parent's service from a child's scope", () => {
    const Cart = new Journal().service("Cart", { scope: RequestScoped, inject: [User] });
    const open = createLocator([userSeed, Cart]).createChild().openScope(RequestScoped);
    assertEquals(open.seed(User, "ann").get(Cart).args, ["ann"]);
  });

  it("reaches a parent's service although the child declares it too", () => {
    const Cart = new Journal().service("Cart", { scope: RequestScoped, inject: [User] });
    const open = createLocator([userSeed, Cart]).createChild([userSeed]).openScope(RequestScoped);
    assertEquals(open.seed(User, "ann").get(Cart).args, ["ann"]);
  });
});

describe("no request sees another", () => {
  it("ties a provider in a scoped service, or in its per-lookup parts, to that scope", async () => {
    const journal = new Journal();
    const Part = journal.service("Part", { scope: PerLookup, inject: [provider(User)] });
    const Cart = journal.service("Cart", { scope: RequestScoped, inject: [provider(User), Part] });
    const locator = createLocator([userSeed, Part, Cart]);
    const scopes = ["ann", "bob"].map((user) => locator.openScope(RequestScoped).seed(User, user));
    const providers = scopes.map((open) => open.get(Cart).args)
      .flatMap(([own, part]) => [own, part.args[0]]);
    assertEquals(providers.map((users) => users.get()), ["ann", "ann", "bob", "bob"]);
    await scopes[0].close();
    assertThrowsCode(() => providers[1].get(), "SCOPE_INACTIVE");
    assertEquals(await providers[3].getAsync(), "bob");
  });

  it("hides the scope from a singleton that is made in it, and from its parts", () => {
    const journal = new Journal();
    const Part = journal.service("Part", { scope: PerLookup, inject: [provider(User)] });
    const App = journal.service("App", { inject: [provider(User), Part] });
    const open = createLocator([userSeed, Part, App]).openScope(RequestScoped).seed(User, "ann");
    const [own, part] = open.get(App).args;
    assertThrowsCode(() => own.get(), "SCOPE_INACTIVE");
    assertThrowsCode(() => part.args[0].get(), "SCOPE_INACTIVE");
  });

  it("keeps interleaved async requests apart", async () => {
    const journal = new Journal();
    const pool = journal.gated(Pool, RequestScoped, [User]);
    const Cart = journal.service("Cart", { scope: PerLookup, inject: [Pool, User] });
    const locator = createLocator([userSeed, pool.binder, Cart]);
    const carts = ["ann", "bob"].map((user) =>
      locator.openScope(RequestScoped).seed(User, user).getAsync(Cart)
    );
    for (const call of pool.calls.toReversed()) call.resolve();
    const users = (await Promise.all(carts)).map(({ args }) => [args[0].args[0], args[1]]);
    assertEquals(users, [["ann", "ann"], ["bob", "bob"]]);
  });

  it("refuses a singleton that a commit has made capture a scoped service", () => {
    const App = new Journal().service("App", { inject: [Pool] });
    const locator = createLocator([App, (b) => {
      b.bindConstant("nobody").to(User);
      b.bindFactory((user) => user, [User]).to(Pool);
    }]);
    for (let i = 0; i < 3; i++) locator.get(Pool);
    locator.install(replacing(userSeed));
    const open = locator.openScope(RequestScoped).seed(User, "ann");
    assertEquals(open.get(Pool), "ann");
    assertThrowsCode(() => locator.get(Pool), "SCOPE_INACTIVE");
    const error = assertThrowsCode(() => open.get(App), "SCOPE_MISMATCH");
    assertEquals(error.path, ["App", "Pool", "User"]);
  });
});
