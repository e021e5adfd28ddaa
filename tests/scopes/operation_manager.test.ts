import { createLocator, defineScope, PerLookup, RequestScoped, Singleton } from "@locus/di";
import { OperationManager, operationOf, operations, withScope } from "@locus/di/scopes";
import { assertEquals, assertNotEquals, assertStrictEquals } from "@std/assert";
import { describe, it } from "node:test";
import { Journal, throwing } from "../kernel/fixtures/journal.ts";
import { assertRejectsCode, assertThrowsCode } from "../support/errors.ts";
import { assertNoScopeOpen } from "./fixtures/left_open.ts";
import { PerUpload, uploads } from "./fixtures/uploads.ts";

const ids = (list) => list.map(({ id }) => id);

describe("the operation manager", () => {
  it("creates suspended operations, each with an id and a data slot (OP-1)", () => {
    const { upload, manager, journal } = uploads();
    const second = manager.create(PerUpload);
    upload.data = "mine";
    assertNotEquals(upload.id, second.id);
    assertEquals([second.state, second.data, journal.made], ["suspended", undefined, []]);
    assertStrictEquals(second.scope, PerUpload);
  });

  it("refuses a scope that has no operations (OP-1)", () => {
    assertThrowsCode(() => uploads().manager.create(defineScope("PerJob")), "INVALID");
  });

  it("leaves no scope open when it cannot create an operation", async () => {
    const locator = createLocator([operations(PerUpload)]);
    locator.install([(b) => b.unbind(operationOf(PerUpload))]);
    const manager = locator.get(OperationManager);
    assertThrowsCode(() => manager.create(PerUpload), "INVALID", "is not a seed");
    await assertNoScopeOpen(locator);
  });

  it("gives the current operation, and those that are open (OP-3)", async () => {
    const { upload, manager } = uploads();
    const [second, third] = [1, 2].map(() => manager.create(PerUpload));
    await second.close();
    assertEquals(manager.current(PerUpload), undefined);
    assertStrictEquals(await third.resume(() => manager.current(PerUpload)), third);
    assertEquals(ids(manager.list(PerUpload)), ids([upload, third]));
    assertEquals(manager.list(RequestScoped), []);
  });

  it("closes all of a scope, and reports every failure (OP-6)", async () => {
    const { upload, locator, manager, Digest } = uploads({
      inject: [operationOf(PerUpload)],
      destroy: ({ args: [own] }) => throwing(own.id)(),
    });
    const both = [upload, manager.create(PerUpload)];
    for (const each of both) await each.resume(() => locator.get(Digest));
    const error = await assertRejectsCode(() => manager.closeAll(PerUpload), "DESTROY_FAILED");
    assertEquals([error.errors, manager.list(PerUpload)], [ids(both).reverse(), []]);
  });

  it("has its operations closed by a shutdown, before the singletons (OP-6)", async () => {
    const { upload, locator, manager, journal, parts } = uploads();
    const Disk = journal.service("Disk");
    locator.install([Disk]);
    const all = [upload, manager.create(PerUpload), manager.create(PerUpload)];
    for (const each of all.slice(1)) await each.resume(parts);
    locator.get(Disk);
    await locator.shutdown();
    assertEquals(journal.destroyed, ["Parts", "Parts", "Disk"]);
    assertEquals(all.map(({ state }) => state), ["closed", "closed", "closed"]);
    assertThrowsCode(() => manager.create(PerUpload), "SHUT_DOWN");
  });

  it("loses an operation when the scope around it closes", async () => {
    const PerStep = defineScope("PerStep", { within: RequestScoped });
    const locator = createLocator([operations(PerStep)]);
    const manager = locator.get(OperationManager);
    const step = await withScope(locator, RequestScoped, () => manager.create(PerStep));
    assertEquals([step.state, manager.list(PerStep)], ["closed", []]);
  });

  it("refuses what is no scope", async () => {
    const { manager } = uploads();
    for (const method of ["create", "current", "list"]) {
      assertThrowsCode(() => manager[method]("PerUpload"), "INVALID");
    }
    await assertRejectsCode(() => manager.closeAll(), "INVALID");
  });
});

describe("the binder of operations", () => {
  it("is harmless to install twice", () => {
    const locator = createLocator([operations(PerUpload), operations(PerUpload)]);
    locator.install([operations(PerUpload)]);
    const contracts = [OperationManager, operationOf(PerUpload)];
    assertEquals(contracts.map((it) => locator.getDescriptors(it).length), [1, 1]);
  });

  it("refuses a scope that cannot be opened", () => {
    for (const scope of [Singleton, PerLookup, undefined]) {
      assertThrowsCode(() => createLocator([operations(scope)]), "INVALID");
    }
  });

  it("serves a child's services", async () => {
    const { upload, locator } = uploads();
    const Extra = new Journal().service("Extra", { scope: PerUpload });
    const child = locator.createChild([Extra]);
    const extra = await upload.resume(() => child.get(Extra));
    await upload.close();
    assertEquals(extra.destroyed, true);
  });

  it("in a child, for another scope, leaves the parent's operation current there", async () => {
    const { upload, locator } = uploads();
    const manager = locator.createChild([operations(defineScope("PerJob"))]).get(OperationManager);
    assertEquals(await upload.resume(() => manager.current(PerUpload)?.id), upload.id);
  });
});
