import { all, contract, createLocator, forward, named, PerLookup, RequestScoped } from "@locus/di";
import { assert, assertEquals, assertInstanceOf } from "@std/assert";
import { describe, it } from "node:test";
import { assertThrowsCode } from "../support/errors.ts";
import { Journal, throwing, unbinding } from "./fixtures/journal.ts";
import { assertMessage } from "./fixtures/messages.ts";

const Pool = contract("Pool");
const User = contract("User");

describe("the message of CYCLE", () => {
  it("shows the loop alone, and leaves what led to it in the path (INJ-13)", async () => {
    const journal = new Journal();
    const Orders = journal.service("Orders", { inject: [forward(() => Billing)] });
    const Billing = journal.service("Billing", { inject: [Orders] });
    const App = journal.service("App", { inject: [Orders] });
    const error = await assertMessage(
      () => createLocator([Orders, Billing, App]).get(App),
      "CYCLE",
      [
        "Orders depends on itself: Orders -> Billing -> Orders",
        "Fix: inject provider() at one link of the loop, and call its get() after construction",
      ],
    );
    assertEquals(error.path, ["App", "Orders", "Billing", "Orders"]);
  });

  it("tells factories of one contract apart by name (INJ-13)", () => {
    const locator = createLocator([(b) => {
      b.bindFactory((pool) => pool, [named(Pool, "write")]).to(Pool).named("read");
      b.bindFactory((pool) => pool, [named(Pool, "read")]).to(Pool).named("write");
    }]);
    const { message } = assertThrowsCode(() => locator.get(Pool), "CYCLE");
    assert(message.includes("read") && message.includes("write"), message);
  });
});

describe("the message of SCOPE_MISMATCH", () => {
  it("names both scopes, and the per-lookup services between", async () => {
    const journal = new Journal();
    const Cart = journal.service("Cart", { scope: RequestScoped });
    const Pricer = journal.service("Pricer", { scope: PerLookup, inject: [Cart] });
    const Cache = journal.service("Cache", { inject: [Pricer] });
    await assertMessage(() => createLocator([Cart, Pricer, Cache]).get(Cache), "SCOPE_MISMATCH", [
      "Cache (Singleton) would keep Cart (RequestScoped) after its scope has closed",
      "Path: Cache -> Pricer -> Cart",
      "Fix: inject a provider() of it, bind it with .proxy(), or make Cache RequestScoped",
    ]);
  });
});

describe("the message of SCOPE_INACTIVE", () => {
  const Cart = new Journal().service("Cart", { scope: RequestScoped, inject: [User] });
  const binders = [Cart, (b) => b.bindSeed(User).in(RequestScoped)];

  it("says that no scope is open", async () => {
    await assertMessage(() => createLocator(binders).get(Cart), "SCOPE_INACTIVE", [
      "Cart is RequestScoped, and no such scope is open here",
      "Fix: get it inside withScope(), or from locator.openScope(RequestScoped)",
    ]);
  });

  it("says that a seed was not given", async () => {
    const open = createLocator(binders).openScope(RequestScoped);
    await assertMessage(() => open.get(Cart), "SCOPE_INACTIVE", [
      "This RequestScoped scope was given no User",
      "Path: Cart -> User",
      "Fix: call seed(User, value) after opening it",
    ]);
  });

  it("says which of two named seeds was not given", () => {
    const open = createLocator([(b) => {
      for (const name of ["buyer", "seller"]) b.bindSeed(User).in(RequestScoped).named(name);
    }]).openScope(RequestScoped).seed(named(User, "buyer"), "ann");
    const { message } = assertThrowsCode(() => open.get(all(User)), "SCOPE_INACTIVE");
    assert(message.includes('"seller"'), message);
  });

  it("says that the scope has closed", async () => {
    const open = createLocator(binders).openScope(RequestScoped);
    await open.close();
    await assertMessage(() => open.get(Cart), "SCOPE_INACTIVE", [
      "This RequestScoped scope has closed",
      "Fix: finish the work before closing the scope, or open another",
    ]);
  });
});

describe("the message of ASYNC", () => {
  it("names the service that is not ready", async () => {
    const journal = new Journal();
    const Repo = journal.service("Repo", { inject: [Pool] });
    await assertMessage(
      () => createLocator([journal.gated(Pool).binder, Repo]).get(Repo),
      "ASYNC",
      [
        "Pool is created asynchronously, and is not ready",
        "Path: Repo -> Pool",
        "Fix: use getAsync(); get() works once a singleton or scoped service is ready",
      ],
    );
  });

  it("asks for await using", async () => {
    const App = new Journal().service("App", { destroy: () => Promise.resolve() });
    const use = () => {
      using locator = createLocator([App]);
      locator.get(App);
    };
    await assertMessage(use, "ASYNC", [
      'Closing locator "root" goes on asynchronously',
      "Fix: write `await using`",
    ]);
  });
});

describe("the message of CREATION_FAILED", () => {
  it("quotes the cause", async () => {
    const journal = new Journal();
    const Db = journal.service("Db", { construct: throwing(new TypeError("bad port")) });
    const Repo = journal.service("Repo", { inject: [Db] });
    await assertMessage(() => createLocator([Db, Repo]).get(Repo), "CREATION_FAILED", [
      "Creating Db failed: TypeError: bad port",
      "Path: Repo -> Db",
      "Fix: see this error's cause; the next lookup tries again",
    ]);
  });

  it("states the time-out", async () => {
    const locator = createLocator([new Journal().gated(Pool).binder], { creationTimeout: 2 });
    await assertMessage(() => locator.getAsync(Pool), "CREATION_FAILED", [
      "Creating Pool took over 2 ms, 3 times",
      "Fix: find what it waits for, or raise creationTimeout",
    ]);
  });
});

describe("the message of DESTROY_FAILED", () => {
  it("numbers every failure (LIFE-5)", async () => {
    const journal = new Journal();
    const Db = journal.service("Db", { destroy: throwing(new Error("socket hung up")) });
    const Repo = journal.service("Repo", { inject: [Db], destroy: () => Promise.reject("busy") });
    const locator = createLocator([Db, Repo], { name: "shop" });
    locator.get(Repo);
    await assertMessage(() => locator.shutdown(), "DESTROY_FAILED", [
      'Closing locator "shop" failed in part',
      "1. Repo: busy",
      "2. Db: Error: socket hung up",
      "Fix: see this error's errors; everything else was destroyed",
    ]);
  });
});

describe("the messages of a refused commit", () => {
  it("name what an idempotent filter matched", async () => {
    const journal = new Journal();
    const types = ["Postgres", "Sqlite"].map((name) =>
      journal.service(name, { contracts: [Pool] })
    );
    const change = createLocator(types).createDynamicConfiguration();
    change.addIdempotentFilter(Pool);
    const { errors } = await assertMessage(() => change.commit(), "DUPLICATE", [
      "An idempotent filter matches Postgres, Sqlite",
      "Fix: leave out what is already bound; nothing was changed",
    ]);
    assertEquals(errors.map(({ descriptor }) => descriptor.class), types);
  });

  it("quote the resource that said no", async () => {
    const change = createLocator().createDynamicConfiguration();
    change.registerTwoPhaseResources({ prepare: throwing(new Error("read-only")) });
    await assertMessage(() => change.commit(), "REJECTED", [
      "A two-phase resource refused the commit: Error: read-only",
      "Fix: see this error's cause; nothing was changed",
    ]);
  });
});

describe("the message of INVALID", () => {
  it("says what a descriptor lacks", async () => {
    const binder = (b) => b.bindAsyncFactory(() => Promise.resolve()).to(Pool);
    await assertMessage(() => createLocator([binder]), "INVALID", [
      "Pool must state its scope",
      "Fix: add .in(Singleton), .in(RequestScoped) or .in(PerLookup)",
    ]);
  });

  it("says that a configuration is spent", async () => {
    const change = createLocator().createDynamicConfiguration();
    change.commit();
    await assertMessage(() => change.commit(), "INVALID", [
      "This configuration has already been committed, or has failed",
      "Fix: start a new one",
    ]);
  });

  it("says that a handle is unbound, or closed (HANDLE-2)", async () => {
    const locator = createLocator([(b) => b.bindConstant(1).to(Pool)]);
    const handle = locator.getServiceHandle(Pool);
    locator.install(unbinding(Pool));
    await assertMessage(() => handle.getService(), "INVALID", [
      "Pool has been unbound",
      "Fix: get a new handle",
    ]);
    await handle.close();
    await assertMessage(() => handle.getService(), "INVALID", [
      "The handle of Pool is closed",
      "Fix: get a new one",
    ]);
  });
});

describe("the message of SHUT_DOWN", () => {
  it("names the locator (LIFE-7)", async () => {
    const locator = createLocator([], { name: "shop" });
    await locator.shutdown();
    await assertMessage(() => locator.get(Pool), "SHUT_DOWN", [
      'Locator "shop" has been shut down',
      "Fix: finish the work before shutdown(), or create a new locator",
    ]);
  });
});

describe("the message of LIMIT", () => {
  it("shortens the path of a chain that is too long", async () => {
    const links = Array.from({ length: 1025 }, (_, i) => contract(`S${i}`));
    const locator = createLocator([(b) => {
      links.forEach((link, i) => b.bindFactory(() => i, links.slice(i + 1, i + 2)).to(link));
    }]);
    const names = links.map(({ name }) => name);
    const error = await assertMessage(() => locator.get(links[0]), "LIMIT", [
      "A chain of dependencies is more than 1024 services long",
      `Path: ${[...names.slice(0, 12), "...", ...names.slice(-12)].join(" -> ")}`,
      "Fix: break the chain with provider()",
    ]);
    assertEquals(error.path, names);
  });

  it("states how deep locators nest", async () => {
    let leaf = createLocator();
    for (let i = 0; i < 1024; i++) leaf = leaf.createChild();
    await assertMessage(() => leaf.createChild(), "LIMIT", [
      "Locators nest at most 1024 deep",
      "Fix: make siblings instead",
    ]);
  });

  it("keeps as its cause an overflow in the user's own code", () => {
    const recurse = () => [recurse()];
    const locator = createLocator([(b) => b.bindFactory(recurse).to(Pool)]);
    assertInstanceOf(assertThrowsCode(() => locator.get(Pool), "LIMIT").cause, RangeError);
  });
});
