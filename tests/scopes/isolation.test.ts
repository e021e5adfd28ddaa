import { contract, createLocator, PerLookup, provider, RequestScoped, Singleton } from "@locus/di";
import { enterScope } from "@locus/di/scopes";
import { assertEquals } from "@std/assert";
import { describe, it } from "node:test";
import { Journal, unbinding } from "../kernel/fixtures/journal.ts";
import { deferred, tick } from "../support/async.ts";
import { asUser, leftBehind, outcomeOf, User, userOf, userSeed } from "./fixtures/requests.ts";

const Profile = contract("Profile");
const Thing = contract("Thing");
const profile = (b) => b.bindFactory((user) => ({ user }), [User]).to(Profile).in(RequestScoped);

/** Each way to reach a request's service later: how it is bound, asked for, and read. */
const REACHES = {
  "provider": [profile, provider(Profile), (it) => it.get().user],
  "provider's iterator": [profile, provider(Profile), (it) => [...it][0].user],
  "provider's handle": [profile, provider(Profile), (it) => it.getHandle().getService().user],
  "narrowed provider": [
    (b) => profile(b).named("own"),
    provider(Profile),
    (it) => it.named("own").get().user,
  ],
  "proxy": [(b) => profile(b).proxy(), Profile, (it) => it.user],
};

for (const [title, [binder, dependency, read]] of Object.entries(REACHES)) {
  describe(`a ${title}`, () => {
    function holders(scope) {
      const journal = new Journal();
      const Part = journal.service("Part", { scope: PerLookup, inject: [dependency] });
      const Holder = journal.service("Holder", { scope, inject: [dependency, Part] });
      const locator = createLocator([userSeed, binder, Part, Holder]);
      const look = ({ args: [own, part] }) =>
        [own, part.args[0]].map((it) => outcomeOf(() => read(it)));
      return { locator, Holder, look };
    }

    it("in a scoped service or its parts keeps to that request, inside another", async () => {
      const { locator, Holder, look } = holders(RequestScoped);
      await asUser(locator, "ann", async () => {
        const holder = locator.get(Holder);
        assertEquals(await asUser(locator, "bob", () => look(holder)), ["ann", "ann"]);
      });
    });

    it("in a scoped service or its parts gives SCOPE_INACTIVE after that request", async () => {
      const { locator, Holder, look } = holders(RequestScoped);
      const holder = await asUser(locator, "ann", () => locator.getAsync(Holder));
      const seen = await asUser(locator, "bob", () => look(holder));
      assertEquals(seen, ["SCOPE_INACTIVE", "SCOPE_INACTIVE"]);
    });

    it("in a per-lookup object that an open scope made keeps to that scope", async () => {
      const { locator, Holder, look } = holders(PerLookup);
      const holder = locator.openScope(RequestScoped).seed(User, "ann").get(Holder);
      assertEquals(await asUser(locator, "bob", () => look(holder)), ["ann", "ann"]);
    });

    it("in a singleton or its parts uses the current request, whichever made it", async () => {
      const { locator, Holder, look } = holders(Singleton);
      await asUser(locator, "ann", async (open) => {
        const holder = open.get(Holder);
        assertEquals(await asUser(locator, "bob", () => look(holder)), ["bob", "bob"]);
      });
      assertEquals(look(locator.get(Holder)), ["SCOPE_INACTIVE", "SCOPE_INACTIVE"]);
    });
  });
}

describe("a singleton that a request is the first to ask for", () => {
  const service = (options) => new Journal().service("Thing", { contracts: [Thing], ...options });
  const slowly = (look) => () => tick().then(look);
  const PLACES = {
    "constructor": (look) => [service({ construct: look })],
    "async @PostConstruct": (look) => [service({ init: slowly(look) })],
    "factory": (look) => [(b) => b.bindFactory(look).to(Thing).in(Singleton)],
    "async factory": (look) => [(b) => b.bindAsyncFactory(slowly(look)).to(Thing).in(Singleton)],
    "loader": (look) => [(b) => {
      b.bindLazy(() => tick().then(look).then(() => class {})).to(Thing).in(Singleton);
    }],
    "lazily loaded constructor": (look) => [(b) => {
      b.bindLazy(() => Promise.resolve(service({ construct: look }))).to(Thing).in(Singleton);
    }],
    "constructor, after waiting for a dependency": (look) => [
      (b) => b.bindAsyncFactory(tick).to(Profile).in(Singleton),
      service({ inject: [Profile], construct: look }),
    ],
    "per-lookup part": (look) => [
      (b) => b.bindFactory(look).to(Profile),
      service({ inject: [Profile] }),
    ],
  };
  for (const [place, binders] of Object.entries(PLACES)) {
    it(`does not see the request in its ${place}`, async () => {
      const seen = [];
      const locator = createLocator([userSeed, ...binders(() => seen.push(userOf(locator)))]);
      await asUser(locator, "ann", async () => {
        await locator.getAsync(Thing);
        seen.push(userOf(locator));
      });
      assertEquals(seen, ["SCOPE_INACTIVE", "ann"]);
    });
  }

  it("starts work that does not see the request", async () => {
    let background;
    const construct = () => background = leftBehind(() => userOf(locator));
    const locator = createLocator([userSeed, service({ construct })]);
    const seen = await asUser(locator, "ann", () => (locator.get(Thing), background()));
    assertEquals(seen, "SCOPE_INACTIVE");
  });

  it("does not see the request when a stuck creation is tried again", async () => {
    const seen = [];
    const open = () => seen.push(userOf(locator)) === 1 ? deferred().promise : Promise.resolve();
    const locator = createLocator(
      [userSeed, (b) => b.bindAsyncFactory(open).to(Thing).in(Singleton)],
      { creationTimeout: 5 },
    );
    await asUser(locator, "ann", () => locator.getAsync(Thing));
    assertEquals(seen, ["SCOPE_INACTIVE", "SCOPE_INACTIVE"]);
  });
});

describe("what one request's open scope makes while another is current", () => {
  for (const scope of [RequestScoped, PerLookup]) {
    it(`sees its own request, if it is ${scope.name}`, async () => {
      const look = (b) => b.bindFactory(() => userOf(locator)).to(Thing).in(scope);
      const locator = createLocator([userSeed, look]);
      const inner = (open) => asUser(locator, "bob", () => open.get(Thing));
      assertEquals(await asUser(locator, "ann", inner), "ann");
    });

    it(`sees its own request, if it is async and ${scope.name}`, async () => {
      const make = () => tick().then(() => userOf(locator));
      const locator = createLocator([
        userSeed,
        (b) => b.bindAsyncFactory(make).to(Thing).in(scope),
      ]);
      const inner = (open) => asUser(locator, "bob", () => open.getAsync(Thing));
      assertEquals(await asUser(locator, "ann", inner), "ann");
    });

    it(`sees its own request, if it is ${scope.name} and that was never current`, async () => {
      const look = (b) => b.bindFactory(() => userOf(locator)).to(Thing).in(scope);
      const locator = createLocator([userSeed, look]);
      const open = locator.openScope(RequestScoped).seed(User, "ann");
      assertEquals(await asUser(locator, "bob", () => open.get(Thing)), "ann");
    });
  }
});

describe("a lazy class of a request's service", () => {
  it("is loaded with the request hidden, since all requests share the load", async () => {
    let seen;
    const load = () => tick().then(() => (seen = userOf(locator), class {}));
    const locator = createLocator([userSeed, (b) => b.bindLazy(load).to(Thing).in(RequestScoped)]);
    await asUser(locator, "ann", () => locator.getAsync(Thing));
    assertEquals(seen, "SCOPE_INACTIVE");
  });
});

describe("a destroy hook", () => {
  /** `seen` gets the user that the hook of `Thing` finds, and then that of its part. */
  function watched(scope) {
    const seen = [];
    const destroy = () => tick().then(() => seen.push(userOf(locator)));
    const journal = new Journal();
    const Part = journal.service("Part", { scope: PerLookup, destroy });
    const Whole = journal.service("Whole", { scope, contracts: [Thing], inject: [Part], destroy });
    const locator = createLocator([userSeed, Part, Whole]);
    return { locator, seen };
  }

  it("of a scoped service sees its request when withScope closes it", async () => {
    const { locator, seen } = watched(RequestScoped);
    await asUser(locator, "ann", () => asUser(locator, "bob", () => locator.get(Thing)));
    assertEquals(seen, ["bob", "bob"]);
  });

  for (const scope of [RequestScoped, PerLookup]) {
    it(`of a ${scope.name} service sees its request when another closes it`, async () => {
      const { locator, seen } = watched(scope);
      const open = locator.openScope(RequestScoped).seed(User, "ann");
      enterScope(open, () => open.get(Thing));
      await asUser(locator, "bob", () => open.close());
      assertEquals(seen, ["ann", "ann"]);
    });
  }

  it("of a scoped service sees its request at shutdown", async () => {
    const { locator, seen } = watched(RequestScoped);
    enterScope(locator.openScope(RequestScoped).seed(User, "ann"), () => locator.get(Thing));
    await locator.shutdown();
    assertEquals(seen, ["ann", "ann"]);
  });

  it("in a scope that was never current sees that, and not the one that closes it", async () => {
    const { locator, seen } = watched(RequestScoped);
    const open = locator.openScope(RequestScoped).seed(User, "ann");
    open.get(Thing);
    await asUser(locator, "bob", () => open.close());
    assertEquals(seen, ["ann", "ann"]);
  });

  it("that gives a lazy thenable, such as a rollback, has it run in its own request", async () => {
    let seen;
    const rollback = () => ({ then: (resolve) => resolve(seen = userOf(locator)) });
    const binder = (b) => b.bindFactory(() => 1).to(Thing).in(RequestScoped).disposedBy(rollback);
    const locator = createLocator([userSeed, binder]);
    await asUser(locator, "ann", () => asUser(locator, "bob", () => locator.get(Thing)));
    assertEquals(seen, "bob");
  });

  it("of a singleton does not see the request that destroys it", async () => {
    const { locator, seen } = watched(Singleton);
    locator.get(Thing);
    await asUser(locator, "ann", () => locator.getServiceHandle(Thing).destroy());
    assertEquals(seen, ["SCOPE_INACTIVE", "SCOPE_INACTIVE"]);
  });

  it("of an unbound singleton does not see the request whose close releases it", async () => {
    const { locator, seen } = watched(Singleton);
    locator.get(Thing);
    const earlier = locator.openScope(RequestScoped);
    locator.install(unbinding(Thing));
    await asUser(locator, "ann", async () => {
      await earlier.close();
      while (seen.length < 2) await tick();
    });
    assertEquals(seen, ["SCOPE_INACTIVE", "SCOPE_INACTIVE"]);
  });
});
