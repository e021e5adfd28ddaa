import { assertEquals, assertStrictEquals } from "@std/assert";
import { describe, it } from "node:test";
import { asUser, outcomeOf } from "../scopes/fixtures/requests.ts";
import { deferred } from "../support/async.ts";
import { assertRejectsCode, assertThrowsCode } from "../support/errors.ts";
import { stateOf, throwing, unbinding } from "./fixtures/journal.ts";
import { hosting, PerTenant } from "./fixtures/tenants.ts";

describe("closing a tenant", () => {
  it("destroys its own services once, and refuses later use", async () => {
    const { tenant, request, Db } = hosting();
    const dbs = ["a", "b"].map((name) => tenant(name).get(Db));
    await Promise.all([tenant("a").close(), tenant("a").close()]);
    assertEquals(dbs.map(({ destroyed }) => destroyed), [true, false]);
    assertThrowsCode(() => request("a").get(Db), "SCOPE_INACTIVE");
  });

  it("returns at once under an open request, which keeps the services", async () => {
    const { journal, tenant, request, Db, Repo } = hosting();
    const open = request("a");
    open.get(Repo);
    assertEquals(await stateOf(tenant("a").close()), "fulfilled");
    assertEquals(open.get(Db).destroyed, false);
    await open.close();
    assertEquals(journal.destroyed, ["Repo", "Db"]);
  });

  it("works with using, at once or after the open request, however often it is asked", async () => {
    const { journal, tenant, request, Db } = hosting();
    {
      using idle = tenant("a");
      idle.get(Db);
    }
    assertEquals(journal.destroyed, ["Db"]);
    const open = request("b");
    const db = open.get(Db);
    {
      using _ = tenant("b");
    }
    await tenant("b").close();
    assertEquals(db.destroyed, false);
    await open.close();
    assertEquals(journal.destroyed, ["Db", "Db"]);
  });

  it("destroys what is still bound, after hundreds of bindings have come and gone", async () => {
    const { journal, locator, tenant, Db } = hosting();
    const db = tenant("a").get(Db);
    const Cache = journal.service("Cache", { scope: PerTenant });
    for (let i = 0; i < 300; i++) {
      locator.install([Cache]);
      tenant("a").get(Cache);
      locator.install(unbinding(Cache));
    }
    assertStrictEquals(tenant("a").get(Db), db);
    await tenant("a").close();
    assertEquals(journal.destroyed, [...Array(300).fill("Cache"), "Db"]);
  });

  it("never destroys a service under a request that came while it was waiting", async () => {
    const { tenant, request, Repo } = hosting();
    const early = request("a");
    await tenant("a").close();
    const late = request("a");
    const repo = outcomeOf(() => late.get(Repo));
    await early.close();
    assertEquals(repo === "SCOPE_INACTIVE" || !repo.args[0].destroyed, true);
  });

  it("reports a failure to the caller, if no request is open", async () => {
    const { tenant, Db } = hosting({ destroy: throwing("stuck") });
    tenant("a").get(Db);
    const error = await assertRejectsCode(() => tenant("a").close(), "DESTROY_FAILED");
    assertEquals(error.errors, ["stuck"]);
  });

  it("reports a failure at shutdown, if it had to wait", async () => {
    const { locator, tenant, Db } = hosting({ destroy: () => Promise.reject("stuck") });
    await asUser(locator, "a", () => (locator.get(Db), tenant("a").close()));
    const error = await assertRejectsCode(() => locator.shutdown(), "DESTROY_FAILED");
    assertEquals(error.errors, ["stuck"]);
  });

  it("waits for a creation under way, and destroys it", async () => {
    const ready = deferred();
    const { journal, tenant, Db } = hosting({ init: () => ready.promise });
    const lookup = tenant("a").getAsync(Db);
    const closing = tenant("a").close();
    ready.resolve();
    await assertRejectsCode(() => lookup, "SCOPE_INACTIVE");
    await closing;
    assertEquals(journal.destroyed, ["Db"]);
  });
});

describe("a shutdown", () => {
  for (const closed of [false, true]) {
    it(`destroys requests first, and ${closed ? "a closing" : "an open"} tenant before its pool`, async () => {
      const { journal, locator, tenant, request, Repo } = hosting();
      const Late = journal.service("Late");
      locator.install([Late]);
      request("a").get(Repo);
      locator.get(Late);
      if (closed) await tenant("a").close();
      await locator.shutdown();
      assertEquals(journal.destroyed.filter((name) => name !== "Late"), ["Repo", "Db", "Pool"]);
      assertEquals([journal.destroyed[0], journal.destroyed.length], ["Repo", 4]);
    });
  }
});
