import {
  all,
  contract,
  createLocator,
  forward,
  Inject,
  isProxy,
  mapOf,
  named,
  optional,
  ownDescriptor,
  provider,
  qualified,
  qualifier,
  RequestScoped,
  Service,
  ServiceLocator,
  Singleton,
  unproxy,
  unqualified,
} from "@locus/di";
import { assertEquals, assertStrictEquals } from "@std/assert";
import { describe, it } from "node:test";
import { asUser, User, userSeed } from "../scopes/fixtures/requests.ts";
import { assertThrowsCode } from "../support/errors.ts";
import { Journal } from "./fixtures/journal.ts";

const Profile = contract("Profile");
const Region = qualifier("Region");
const Original = qualifier("Original");

describe("a proxied service is given as a proxy", () => {
  const injected = (dependency) => (locator) => {
    const Holder = new Journal().service("Holder", { inject: [dependency] });
    locator.install([Holder]);
    return locator.get(Holder).args[0];
  };
  class Page {
    @Inject(Profile)
    profile;
  }
  const WAYS = {
    "the contract": injected(Profile),
    "named()": injected(named(Profile, "own")),
    "qualified()": injected(qualified(Profile, Region.of("eu"))),
    "unqualified()": injected(unqualified(Profile, Original)),
    "optional()": injected(optional(Profile)),
    "forward()": injected(forward(() => Profile)),
    "all()": (it) => injected(all(Profile))(it)[0],
    "mapOf()": (it) => injected(mapOf(Profile, Region))(it).get("eu"),
    "a provider": (it) => it.get(provider(Profile)).get(),
    "a provider's iterator": (it) => [...it.get(provider(Profile))][0],
    "a provider's handle": (it) => it.get(provider(Profile)).getHandle().getService(),
    "getAsync": (it) => it.getAsync(Profile),
    "getService": (it) => it.getService(Profile, "own"),
    "getAllServices": (it) => it.getAllServices(Profile)[0],
    "getAllServices with a filter": (it) => it.getAllServices({ name: "own" })[0],
    "a handle": (it) => it.getServiceHandle(Profile).getServiceAsync(),
    "a descriptor's handle": (it) =>
      it.getServiceHandle(it.getBestDescriptor(Profile)).getService(),
    "a child": (it) => it.createChild().get(Profile),
    "create": (it) => it.create(Page).profile,
    "assistedInject": (it) => it.assistedInject({ take: (it) => it }, "take", [Profile]),
  };
  for (const [way, look] of Object.entries(WAYS)) {
    it(`by ${way} (PROXY-1)`, async () => {
      const locator = createLocator([userSeed, (b) => {
        b.bindFactory((user) => ({ user }), [User]).to(Profile).in(RequestScoped).proxy()
          .named("own").qualifiedBy(Region.of("eu"));
      }]);
      const profile = await look(locator);
      assertEquals(isProxy(profile), true);
      for (const user of ["ann", "bob"]) {
        assertEquals(await asUser(locator, user, () => profile.user), user);
      }
    });
  }
});

describe("a proxy in a cycle", () => {
  function couple(scope, construct) {
    const journal = new Journal();
    const Hen = journal.service("Hen", { scope, inject: [forward(() => Egg)], construct });
    const Egg = journal.service("Egg", { scope, inject: [Hen] });
    return {
      Hen,
      Egg,
      open: createLocator([Hen, (b) => b.bind(Egg).proxy()]).openScope(RequestScoped),
    };
  }

  for (const scope of [Singleton, RequestScoped]) {
    it(`of ${scope.name} services breaks it`, () => {
      const { open, Hen, Egg } = couple(scope);
      assertStrictEquals(open.get(Egg).args[0], open.get(Hen));
      assertStrictEquals(unproxy(open.get(Hen).args[0]), unproxy(open.get(Egg)));
    });

    it(`of ${scope.name} services gives CYCLE if a constructor uses it`, () => {
      const { open, Hen } = couple(scope, ({ args: [egg] }) => egg.name);
      assertThrowsCode(() => open.get(Hen), "CYCLE");
    });
  }
});

describe("a singleton that holds a proxy of a request's service", () => {
  it("cannot use it in its constructor, even inside a request", async () => {
    @Service({ inject: [Profile] })
    class Eager {
      constructor(profile) {
        this.user = profile.user;
      }
    }
    const locator = createLocator([userSeed, Eager, (b) => {
      b.bindFactory((user) => ({ user }), [User]).to(Profile).in(RequestScoped).proxy();
    }]);
    await asUser(
      locator,
      "ann",
      () => assertThrowsCode(() => locator.get(Eager), "SCOPE_INACTIVE"),
    );
  });
});

describe("a higher-ranked, proxied factory that wraps a request's service", () => {
  const other = (handles, own) => handles.find((it) => it.descriptor !== own).getService();
  const ROUTES = {
    "by qualifier": [[qualified(Profile, Original)], (original) => original],
    "through a provider's handles": [
      [provider(Profile), ownDescriptor()],
      (profiles, own) => other(profiles.handles(), own),
    ],
    "through the locator's handles": [
      [ServiceLocator, ownDescriptor()],
      (locator, own) => other(locator.getAllServiceHandles(Profile), own),
    ],
  };
  for (const [route, [inject, find]] of Object.entries(ROUTES)) {
    for (const proxied of [false, true]) {
      it(`reaches the ${proxied ? "proxied" : "plain"} original ${route}`, async () => {
        const journal = new Journal();
        const Real = journal.service("Real", { scope: RequestScoped, inject: [User] });
        const Page = journal.service("Page", { inject: [Profile] });
        const locator = createLocator([userSeed, Page, (b) => {
          b.bind(Real).to(Profile).qualifiedBy(Original).proxy(proxied);
        }]);
        const wrap = (...args) => {
          const original = find(...args);
          return { describe: () => `wrapped ${original.args[0]}` };
        };
        locator.install([
          (b) => b.bindFactory(wrap, inject).to(Profile).in(RequestScoped).ranked(1).proxy(),
        ]);
        const [profile] = locator.get(Page).args;
        const twice = async () => [await profile.describe(), profile.describe()];
        const seen = await Promise.all(["ann", "bob"].map((user) => asUser(locator, user, twice)));
        assertEquals(seen, [["wrapped ann", "wrapped ann"], ["wrapped bob", "wrapped bob"]]);
        assertEquals([journal.made, journal.destroyed], [["Page", "Real", "Real"], [
          "Real",
          "Real",
        ]]);
      });
    }
  }
});
