import {
  all,
  Context,
  contract,
  createLocator,
  defineScope,
  PerLookup,
  RequestScoped,
  resolvedBy,
  resolverContract,
  Service,
  Singleton,
  SystemResolver,
  ValidationService,
} from "@locus/di";
import { enterScope, withScope } from "@locus/di/scopes";
import { assertEquals, assertStrictEquals } from "@std/assert";
import { describe, it } from "node:test";
import { assertThrowsCode } from "../../support/errors.ts";
import { constant, warm } from "../fixtures/extensions.ts";

const [Db, Role, Page, Other] = ["Db", "Role", "Page", "Other"].map((name) => contract(name));
const making = (target, make, ...inject) => (b) => b.bindFactory(make, inject).to(target);
const list = (...values) => values;

/** Only a request whose role is "admin" may have the better Db. */
function byRole(b) {
  b.bindSeed(Role).in(RequestScoped);
  b.bindConstant("admin-db").to(Db).named("admin").ranked(1);
  b.bindConstant("guest-db").to(Db);
  b.provide(ValidationService).constant({
    lookupFilter: { name: "admin" },
    allowsLookup: (_, { locator }) => locator.get(Role) === "admin",
  });
}

const as = (locator, role, work) =>
  withScope(locator, RequestScoped, (request) => work(request.seed(Role, role)));

describe("a verdict that depends on the request", () => {
  for (const roles of [["admin", "guest"], ["guest", "admin"]]) {
    it(`stays with it while ${roles.join(" and ")} wait for one lazy class (VALID-2)`, async () => {
      @Service({ inject: [Db, all(Db)] })
      class Lazy {
        constructor(readonly db, readonly every) {}
      }
      const locator = createLocator([byRole, (b) => {
        b.bindLazy(() => Promise.resolve(Lazy)).to(Page).in(RequestScoped);
      }]);
      const pages = await Promise.all(
        roles.map((role) => as(locator, role, () => locator.getAsync(Page))),
      );
      assertEquals(
        pages.map(({ db, every }) => [db, every[0]]),
        roles.map((role) => [`${role}-db`, `${role}-db`]),
      );
    });
  }

  it("stays with it when another request's lookup comes in the middle (VALID-2)", async () => {
    let nested = false;
    const interrupt = () => {
      if (nested) return;
      nested = true;
      const admin = locator.openScope(RequestScoped).seed(Role, "admin");
      return enterScope(admin, () => locator.get(Page)[1]);
    };
    const locator = createLocator([
      byRole,
      making(Other, interrupt),
      making(Page, list, Other, Db),
    ]);
    assertEquals(await as(locator, "guest", () => locator.get(Page)), ["admin-db", "guest-db"]);
  });

  it("fails only the request that it leaves with nothing", async () => {
    const locator = createLocator([byRole, making(Page, list, Db)]);
    locator.install([(b) => b.unbind({ matches: (each) => each.constant === "guest-db" })]);
    assertEquals(await as(locator, "admin", () => locator.get(Page)), ["admin-db"]);
    await as(locator, "guest", () => {
      assertEquals(assertThrowsCode(() => locator.get(Page), "UNSATISFIED").path, ["Page", "Db"]);
    });
  });
});

describe("a validator that cannot be cached", () => {
  const refusing = (lookupFilter, allowsLookup) =>
    constant(ValidationService, { lookupFilter, allowsLookup });

  it("does not lend a consumer the plan of its own lookup (VALID-2)", () => {
    const allowsLookup = ({ contracts }, { locator }) =>
      contracts[0] === Other ? locator.get(Page).length > 0 : false;
    const locator = createLocator([
      constant(Db, "secret"),
      constant(Other, "other"),
      making(Page, list, all(Db)),
      making(Role, list, Other, Page),
      refusing({ matches: ({ constant }) => typeof constant === "string" }, allowsLookup),
    ]);
    assertEquals(locator.get(Role), ["other", [[]]]);
  });

  it("leaves every other plan as it is", () => {
    let planned = 0;
    const locator = createLocator([
      constant(Db, "db"),
      making(Page, list, Db),
      refusing(Db, () => true),
      constant(SystemResolver, { resolve: (dependency) => (planned++, dependency) }),
    ]);
    warm(locator, Page);
    assertEquals(planned, 1);
  });

  it("cannot have a singleton capture a request's service by changing its mind", () => {
    let open = false;
    const locator = createLocator([refusing({ name: "scoped" }, () => open), (b) => {
      b.bindFactory(list).to(Db).named("scoped").in(RequestScoped);
      b.bindConstant("plain").to(Db);
      b.bindFactory(list, [Db]).to(Page).in(PerLookup);
      b.bindFactory(list, [Page]).to(Other).in(Singleton);
    }]);
    const request = locator.openScope(RequestScoped);
    assertEquals(request.get(Page), ["plain"]);
    open = true;
    assertThrowsCode(() => request.get(Other), "SCOPE_MISMATCH");
  });

  it("sees the consumer of what a resolver looks up for it (VALID-3)", () => {
    const Indirect = resolverContract("Indirect");
    const locator = createLocator([
      constant(Db, "db"),
      constant(Indirect, { resolve: (key, _, root) => root.get(key) }),
      making(Page, list, resolvedBy(Indirect, Db)),
      refusing(
        undefined,
        ({ constant }, { descriptor }) => constant !== "db" || descriptor !== undefined,
      ),
    ]);
    assertEquals([locator.get(Page), locator.getService(Db)], [["db"], undefined]);
  });

  it("does not hide the kernel's own services from it", () => {
    const scope = defineScope("Batch");
    const locator = createLocator([
      (b) => b.bindFactory(list).to(Page).in(scope),
      constant(Context, { scope, current: () => batch }),
      refusing(undefined, ({ contracts }) => contracts[0] === Page),
    ]);
    const batch = locator.openScope(scope);
    assertStrictEquals(locator.get(Page), batch.get(Page));
  });

  it("lets a chain of 1,000 services be made", () => {
    const links = Array.from({ length: 1000 }, () => contract("Link"));
    const locator = createLocator([refusing(undefined, () => true), (b) => {
      links.forEach((link, i) =>
        b.bindFactory((n = 0) => n + 1, links.slice(i + 1, i + 2)).to(link).in(Singleton)
      );
    }]);
    assertEquals(locator.get(links[0]), 1000);
  });
});
