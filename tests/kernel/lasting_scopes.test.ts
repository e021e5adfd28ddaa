import { PerLookup, RequestScoped } from "@locus/di";
import { enterScope, withScope } from "@locus/di/scopes";
import { assertEquals, assertStrictEquals } from "@std/assert";
import { describe, it } from "node:test";
import { asUser, outcomeOf, User } from "../scopes/fixtures/requests.ts";
import { deferred, tick } from "../support/async.ts";
import { assertRejectsCode, assertThrowsCode } from "../support/errors.ts";
import { unbinding } from "./fixtures/journal.ts";
import { hosting, Link, PerTenant, Pool, Tenant } from "./fixtures/tenants.ts";

describe("a service of a lasting scope", () => {
  it("is shared by its tenant's requests, and outlives them", async () => {
    const { journal, locator, Db } = hosting();
    const dbs = [];
    for (const user of ["a", "b", "a"]) {
      dbs.push(await asUser(locator, user, () => locator.get(Db)));
    }
    assertEquals(dbs.map(({ args }) => args[0]), ["a", "b", "a"]);
    assertStrictEquals(dbs[0], dbs[2]);
    assertEquals(journal.destroyed, []);
  });

  it("is inactive outside any request", () => {
    const { locator, Db } = hosting();
    assertThrowsCode(() => locator.get(Db), "SCOPE_INACTIVE");
  });

  it("is chosen by the request that asks, and not by the current one", async () => {
    const { locator, request, Repo } = hosting();
    const open = request("a");
    assertEquals(await asUser(locator, "b", () => open.get(Repo).args[0].args[0]), "a");
  });

  it("is created once for each tenant, however many requests wait", async () => {
    const { journal, locator, Repo } = hosting({ init: tick });
    const users = ["a", "b", "a", "b", "a"];
    const repos = await Promise.all(
      users.map((it) => asUser(locator, it, () => locator.getAsync(Repo))),
    );
    assertEquals(repos.map(({ args: [db] }) => db.args[0]), users);
    assertEquals(journal.made.filter((name) => name === "Db").length, 2);
  });

  it("survives the request that began to create it", async () => {
    const ready = deferred();
    const { journal, request, Db } = hosting({ init: () => ready.promise });
    const first = request("a");
    const lookups = [first, request("a")].map((open) => open.getAsync(Db));
    const closing = first.close();
    ready.resolve();
    await assertRejectsCode(() => lookups[0], "SCOPE_INACTIVE");
    await closing;
    assertEquals([(await lookups[1]).destroyed, journal.made], [false, ["Pool", "Db"]]);
  });

  it("is created and destroyed with the request hidden", async () => {
    const seen = [];
    const look = () => seen.push(outcomeOf(() => locator.get(User)));
    const { locator, tenant, Db } = hosting({ construct: look, destroy: look });
    await asUser(locator, "a", () => locator.get(Db));
    await asUser(locator, "b", () => tenant("a").close());
    assertEquals(seen, ["SCOPE_INACTIVE", "SCOPE_INACTIVE"]);
  });

  it("does not lend its tenant to the work that it leaves behind", async () => {
    const [created, jobs] = [deferred(), []];
    const tenant = () => outcomeOf(() => locator.get(Tenant));
    const init = () => {
      jobs.push(asUser(locator, "b", tenant), created.promise.then(tick).then(tenant));
      return tick().then(() => jobs.push(tenant()));
    };
    const { locator, Db } = hosting({ init });
    await asUser(locator, "a", () => locator.getAsync(Db));
    created.resolve();
    assertEquals(await Promise.all(jobs), ["b", "SCOPE_INACTIVE", "a"]);
  });

  it("sees its own tenant while it is created and destroyed", async () => {
    const seen = [];
    const look = () => seen.push(outcomeOf(() => locator.get(Tenant)));
    const { locator, tenant, Db } = hosting({ construct: look, destroy: look });
    await asUser(locator, "a", () => locator.get(Db));
    await asUser(locator, "b", () => tenant("a").close());
    assertEquals(seen, ["a", "a"]);
  });

  it("is not shown to another tenant by a kept handle", async () => {
    const { locator, Db } = hosting();
    const handle = locator.getServiceHandle(Db);
    const look = (user) =>
      asUser(locator, user, () => outcomeOf(() => handle.getService().args[0]));
    assertEquals([await look("a"), await look("b"), await look("a")], ["a", "SCOPE_INACTIVE", "a"]);
  });

  it("is reached through a proxy, for the current request's tenant", async () => {
    const { locator } = hosting();
    const make = (tenant) => ({ tenant });
    locator.install([(b) => b.bindFactory(make, [Tenant]).to(Link).in(PerTenant).proxy()]);
    const link = locator.get(Link);
    for (const user of ["a", "b"]) {
      assertEquals(await asUser(locator, user, () => link.tenant), user);
    }
  });

  it("comes from the tenant that a request is opened in, without the Context", async () => {
    const { locator, tenant, Repo } = hosting();
    const call = () => withScope(locator, RequestScoped, () => locator.get(Repo).args[0].args[0]);
    assertEquals(await enterScope(tenant("a"), call), "a");
  });
});

describe("a swap under an open tenant", () => {
  it("is not held up by it", () => {
    const { journal, locator, tenant, swapPool } = hosting();
    tenant("a");
    locator.get(Pool);
    swapPool();
    assertEquals(journal.destroyed, ["Pool"]);
  });

  it("keeps a singleton until the last tenant that is built on it has closed", async () => {
    const { journal, tenant, swapPool, Db } = hosting();
    for (const name of ["a", "b"]) tenant(name).get(Db);
    swapPool();
    await tenant("a").close();
    assertEquals([journal.destroyed, tenant("c").get(Db).args[1].name], [["Db"], "New pool"]);
    await tenant("b").close();
    assertEquals(journal.destroyed, ["Db", "Db", "Pool"]);
  });

  it("keeps a singleton that a tenant's service is still being built on", async () => {
    const ready = deferred();
    const { journal, tenant, swapPool, Db } = hosting({ init: () => ready.promise });
    const lookup = tenant("a").getAsync(Db);
    swapPool();
    ready.resolve();
    await lookup;
    assertEquals(journal.destroyed, []);
  });

  it("keeps a singleton that a per-lookup object of the tenant is built on", async () => {
    const { journal, locator, tenant, swapPool } = hosting();
    locator.install([
      (b) => b.bindFactory((pool) => pool, [Pool]).to(Link).in(PerLookup).disposedBy(() => {}),
    ]);
    tenant("a").get(Link);
    swapPool();
    assertEquals(journal.destroyed, []);
    await tenant("a").close();
    assertEquals(journal.destroyed, ["Pool"]);
  });
});

describe("unbinding a service of a lasting scope", () => {
  it("destroys it in every tenant, once the open requests have closed", async () => {
    const { journal, locator, tenant, request, Db, Repo } = hosting();
    const open = request("a");
    open.get(Repo);
    tenant("b").get(Db);
    locator.install(unbinding(Db));
    assertEquals(journal.destroyed, []);
    await open.close();
    assertEquals(journal.destroyed, ["Repo", "Db", "Db"]);
    await tenant("a").close();
    await locator.shutdown();
    assertEquals(journal.destroyed, ["Repo", "Db", "Db", "Pool"]);
  });

  it("waits for another of the tenant's services that is built on it", async () => {
    const { journal, locator, tenant, Db } = hosting();
    const Cache = journal.service("Cache", { scope: PerTenant, inject: [Db] });
    locator.install([Cache]);
    tenant("a").get(Cache);
    locator.install(unbinding(Db));
    assertEquals(journal.destroyed, []);
    await tenant("a").close();
    assertEquals(journal.destroyed, ["Cache", "Db"]);
  });
});
