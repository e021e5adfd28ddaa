import { aliasOf, contract, createLocator, PerLookup, RequestScoped, serviceOf } from "@locus/di";
import { assert, assertEquals, assertStrictEquals } from "@std/assert";
import { describe, it } from "node:test";
import { assertThrowsCode } from "../../support/errors.ts";
import { constant, warm } from "../fixtures/extensions.ts";
import { Journal, replacing, unbinding } from "../fixtures/journal.ts";

const Db = contract("Db");
const Store = contract("Store");
const aliasing = (target) => (b) =>
  b.bindDescriptor({ ...aliasOf(target), contracts: [Store], name: "main" });

describe("an alias of a descriptor", () => {
  it("offers its service under another contract and name, and it is destroyed once (DESC-10)", async () => {
    const journal = new Journal();
    const locator = createLocator([journal.service("Pool", { contracts: [Db] })]);
    const target = locator.getBestDescriptor(Db);
    const pool = locator.get(Db);
    const child = locator.createChild([aliasing(target), constant(Db, "better", 9)]);
    assertStrictEquals(child.getService(Store, "main"), pool);
    assertEquals(child.getBestDescriptor(Store).metadata, {
      __AliasOf: [`${locator.locatorId}.${target.serviceId}`],
    });
    await child.shutdown();
    assertEquals(journal.destroyed, []);
    await locator.shutdown();
    assertEquals(journal.destroyed, ["Pool"]);
  });

  it("fails once its target is unbound, and in a locator that cannot see that", () => {
    const locator = createLocator([constant(Db, 1)]);
    const target = locator.getBestDescriptor(Db);
    locator.install([aliasing(target)]);
    warm(locator, Store);
    assertThrowsCode(() => createLocator().get(serviceOf(target)), "INVALID");
    locator.install(unbinding(Db));
    assertThrowsCode(() => locator.get(Store), "INVALID");
    assertThrowsCode(() => aliasOf({ constant: 1 }), "INVALID");
  });

  it("is what serviceOf gives, whatever outranks it (HANDLE-5)", () => {
    const locator = createLocator([constant(Db, "best"), constant(Db, "second")]);
    assertEquals(locator.get(serviceOf(locator.getDescriptors(Db)[1])), "second");
  });
});

describe("bindAlias", () => {
  const alias = (b) => b.bindAlias(Db).to(Store);

  it("follows the best match (DESC-10)", () => {
    const locator = createLocator([alias, constant(Db, "old")]);
    warm(locator, Store);
    locator.install(replacing(constant(Db, "new")));
    assertEquals(locator.get(Store), "new");
  });

  it("leaves the lifetime to the target, which no singleton can capture through it", () => {
    const journal = new Journal();
    const Shop = journal.service("Shop", { inject: [Store] });
    const scoped = (scope) =>
      createLocator([alias, Shop, journal.service("Pool", { contracts: [Db], scope })])
        .openScope(RequestScoped);
    const request = scoped(RequestScoped);
    assertStrictEquals(request.get(Store), request.get(Db));
    assertThrowsCode(() => request.get(Shop), "SCOPE_MISMATCH");
    const other = scoped(PerLookup);
    assert(other.get(Store) !== other.get(Store));
    other.close();
    assertEquals(journal.destroyed, ["Pool", "Pool"]);
  });
});
