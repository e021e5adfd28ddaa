import { RunLevelController, runLevels } from "@locus/di/run-levels";
import { assertEquals, assertStrictEquals } from "@std/assert";
import { describe, it } from "node:test";
import { assertThrowsCode } from "../support/errors.ts";
import { boot, System } from "./fixtures/system.ts";

describe("run levels in a child locator", () => {
  it("are the child's own, and need the binder there", async () => {
    const system = new System();
    const { locator, controller } = boot([system.service("Parent", 1)]);
    const Child = system.service("Child", 1);
    const child = locator.createChild([Child]);
    await controller.proceedTo(1);
    assertThrowsCode(() => child.get(Child), "SCOPE_INACTIVE");
    child.install([runLevels]);
    await child.get(RunLevelController).proceedTo(1);
    await child.get(RunLevelController).proceedTo(0);
    assertEquals([controller.level, system.log], [1, ["+Parent", "+Child", "-Child"]]);
  });

  it("gives a child's service the parent's one instance", async () => {
    const system = new System();
    const Store = system.service("Store", 1);
    const Api = system.service("Api", 0, { inject: [Store] });
    const { locator, controller } = boot([Store]);
    const child = locator.createChild([runLevels, Api]);
    await controller.proceedTo(1);
    await child.get(RunLevelController).proceedTo(0);
    assertStrictEquals(child.get(Api).args[0], locator.get(Store));
    await locator.shutdown();
    assertEquals(system.log, ["+Store", "+Api", "-Api", "-Store"]);
  });
});
