import { contract, createLocator, defineScope, RequestScoped } from "@locus/di";
import { enterScope, withScope } from "@locus/di/scopes";
import { assertEquals, assertStrictEquals } from "@std/assert";
import { describe, it } from "node:test";
import { Journal, replacing, stateOf, throwing } from "../kernel/fixtures/journal.ts";
import { deferred } from "../support/async.ts";
import { assertRejectsCode, assertThrowsCode } from "../support/errors.ts";
import { asUser, userOf, userSeed } from "./fixtures/requests.ts";

const Pool = contract("Pool");

describe("unrelated locators", () => {
  it("do not see each other's request", async () => {
    const [shop, mail] = [createLocator([userSeed]), createLocator([userSeed])];
    assertEquals(await asUser(shop, "ann", () => userOf(mail)), "SCOPE_INACTIVE");
  });

  it("each keep their request when one is opened inside the other", async () => {
    const [shop, mail] = [createLocator([userSeed]), createLocator([userSeed])];
    const inner = () => asUser(mail, "bob", () => [userOf(shop), userOf(mail)]);
    assertEquals(await asUser(shop, "ann", inner), ["ann", "bob"]);
  });
});

describe("a request opened on a child", () => {
  it("serves the parent's scoped services, through either locator", async () => {
    const Cart = new Journal().service("Cart", { scope: RequestScoped });
    const parent = createLocator([Cart]);
    const child = parent.createChild();
    await withScope(child, RequestScoped, () => {
      assertStrictEquals(parent.get(Cart), child.get(Cart));
    });
  });

  it("gives a parent's service the parent's dependencies", async () => {
    const Repo = new Journal().service("Repo", { scope: RequestScoped, inject: [Pool] });
    const parent = createLocator([Repo, (b) => b.bindConstant("parent's").to(Pool)]);
    const child = parent.createChild([(b) => b.bindConstant("child's").to(Pool)]);
    assertEquals(await withScope(child, RequestScoped, () => child.get(Repo).args), ["parent's"]);
  });

  it("does not serve a sibling's services", async () => {
    const parent = createLocator();
    const [left, right] = [parent.createChild([userSeed]), parent.createChild([userSeed])];
    assertEquals(await asUser(left, "ann", () => userOf(right)), "SCOPE_INACTIVE");
  });

  it("hides a request of its parent or sibling that it is inside", async () => {
    const parent = createLocator([userSeed]);
    const [left, right] = [parent.createChild(), parent.createChild()];
    const inner = () => asUser(left, "bob", () => [parent, left].map(userOf));
    assertEquals(await asUser(parent, "ann", inner), ["bob", "bob"]);
    assertEquals(await asUser(right, "ann", inner), ["bob", "bob"]);
  });
});

describe("a child's scoped service, in a request opened on the parent", () => {
  function family(routeOptions = {}) {
    const journal = new Journal();
    const scope = RequestScoped;
    const Session = journal.service("Session", { scope });
    const Audit = journal.service("Audit", { scope });
    const pool = (b) => b.bind(journal.service("Pool")).to(Pool);
    const Route = journal.service("Route", { scope, inject: [Session, Pool], ...routeOptions });
    const parent = createLocator([Session, Audit]);
    const child = parent.createChild([pool, Route]);
    const open = parent.openScope(RequestScoped);
    const route = enterScope(open, () => child.get(Route));
    open.get(Audit);
    return { journal, parent, child, open, route, Route, Session };
  }

  it("is one for the request, and shares the parent's services", () => {
    const { child, open, route, Route, Session } = family();
    assertStrictEquals(enterScope(open, () => child.get(Route)), route);
    assertStrictEquals(route.args[0], open.get(Session));
  });

  it("is destroyed once, in order of creation with the parent's", async () => {
    const { journal, parent, open } = family();
    await open.close();
    await parent.shutdown();
    assertEquals(journal.destroyed, ["Audit", "Route", "Session", "Pool"]);
  });

  it("is destroyed once, before the child's singletons, if the child shuts down first", async () => {
    const { journal, child, open } = family();
    await child.shutdown();
    assertEquals(journal.destroyed, ["Route", "Pool"]);
    await open.close();
    assertEquals(journal.destroyed, ["Route", "Pool", "Audit", "Session"]);
  });

  it("is destroyed before all that it is built on, if the parent shuts down first", async () => {
    const { journal, parent } = family();
    await parent.shutdown();
    assertEquals(journal.destroyed[0], "Route");
    assertEquals(journal.destroyed.toSorted(), ["Audit", "Pool", "Route", "Session"]);
  });

  it("is destroyed after one of an inner scope, if the child shuts down first", async () => {
    const journal = new Journal();
    const PerStep = defineScope("PerStep", { within: RequestScoped });
    const Route = journal.service("Route", { scope: RequestScoped });
    const Step = journal.service("Step", { scope: PerStep, inject: [Route] });
    const parent = createLocator();
    const child = parent.createChild([Route, Step]);
    enterScope(parent.openScope(RequestScoped).openScope(PerStep), () => child.get(Step));
    await child.shutdown();
    assertEquals(journal.destroyed, ["Step", "Route"]);
  });

  it("is refused once the child has shut down", async () => {
    const { child, open, Route } = family();
    await child.shutdown();
    assertThrowsCode(() => enterScope(open, () => child.get(Route)), "SHUT_DOWN");
  });

  it("reports its failure to whoever shuts the child down", async () => {
    const { child, open } = family({ destroy: throwing("stuck") });
    const error = await assertRejectsCode(() => child.shutdown(), "DESTROY_FAILED");
    assertEquals(error.errors, ["stuck"]);
    await open.close();
  });

  it("keeps the child's singletons while the request's close is destroying it", async () => {
    const hook = deferred();
    const { journal, child, open } = family({ destroy: () => hook.promise });
    const closing = open.close();
    const shutdown = child.shutdown();
    assertEquals([await stateOf(shutdown), journal.destroyed], ["pending", ["Audit", "Route"]]);
    hook.resolve();
    await Promise.all([closing, shutdown]);
  });

  it("keeps the request's services while the child's shutdown is destroying it", async () => {
    const hook = deferred();
    const { journal, child, open } = family({ destroy: () => hook.promise });
    const shutdown = child.shutdown();
    const closing = open.close();
    await stateOf(closing);
    assertEquals(journal.destroyed.includes("Session"), false);
    hook.resolve();
    await Promise.all([closing, shutdown]);
  });

  it("is destroyed before the child's singletons, if it was being created at shutdown", async () => {
    const journal = new Journal();
    const Link = contract("Link");
    const link = journal.gated(Link, RequestScoped, [Pool]);
    const parent = createLocator();
    const child = parent.createChild([journal.service("Pool", { contracts: [Pool] }), link.binder]);
    const open = parent.openScope(RequestScoped);
    const lookup = enterScope(open, () => child.getAsync(Link));
    await stateOf(lookup);
    const shutdown = child.shutdown();
    link.calls[0].resolve();
    await assertRejectsCode(() => lookup, "SHUT_DOWN");
    await shutdown;
    assertEquals(journal.destroyed, ["Link 1", "Pool"]);
  });

  it("holds up the child's swap until the request has closed", async () => {
    const { journal, child, open } = family();
    child.install(replacing((b) => b.bindConstant("new").to(Pool)));
    assertEquals(journal.destroyed, []);
    await open.close();
    assertEquals(journal.destroyed, ["Audit", "Route", "Session", "Pool"]);
  });
});
