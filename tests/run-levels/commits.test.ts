import { contract, RequestScoped } from "@locus/di";
import { RunLevel } from "@locus/di/run-levels";
import { assertEquals } from "@std/assert";
import { describe, it } from "node:test";
import { replacing, unbinding } from "../kernel/fixtures/journal.ts";
import { deferred, tick } from "../support/async.ts";
import { assertRejectsCode } from "../support/errors.ts";
import { boot, System } from "./fixtures/system.ts";

const Pool = contract("Pool");

describe("a commit during a job", () => {
  it("adds services to the level being entered, and to those above", async () => {
    const system = new System();
    const added = [0, 1, 2, 1e6].map((level) => system.service(`At${level}`, level));
    const { locator, controller } = boot([
      system.service("A", 1, { start: () => locator.install(added) }),
    ]);
    await controller.proceedTo(1e9);
    assertEquals(system.log, ["+A", "+At1", "+At2", "+At1000000"]);
  });

  it("takes away a service that has yet to start, or is starting", async () => {
    const system = new System();
    const gate = deferred();
    const Slow = system.service("Slow", 1, { start: () => gate.promise });
    const Queued = system.service("Queued", 1);
    const { locator, controller } = boot([Slow, Queued]);
    controller.concurrency = 1;
    const job = controller.proceedTo(1);
    await tick();
    locator.install(unbinding(Slow, Queued));
    gate.resolve();
    await job;
    await controller.proceedTo(0);
    assertEquals(system.log, ["+Slow", "-Slow"]);
  });

  it("takes away a service that has yet to stop, which stops once", async () => {
    const system = new System();
    const B = system.service("B", 1, { stop: tick });
    const C = system.service("C", 1, { stop: () => locator.install(unbinding(B)) });
    const { locator, controller } = boot([system.service("A", 1), B, C]);
    await controller.proceedTo(1);
    await controller.proceedTo(0);
    await tick();
    assertEquals(system.log, ["+A", "+B", "+C", "-C", "-B", "-A"]);
  });

  it("fails the level if it binds bad metadata", async () => {
    const system = new System();
    const bad = (b) =>
      b.bindFactory(() => 1).to(Pool).in(RunLevel).withMetadata("runLevelValue", "");
    const { locator, controller } = boot([
      system.service("A", 1, { start: () => locator.install([bad]) }),
    ]);
    const { errors } = await assertRejectsCode(() => controller.proceedTo(2), "CREATION_FAILED");
    assertEquals([errors[0].code, controller.level, system.log], ["INVALID", 0, ["+A", "-A"]]);
  });
});

describe("a commit while running", () => {
  it("leaves a new service to its first lookup, or the next entry of its level", async () => {
    const system = new System();
    const { locator, controller } = boot([]);
    await controller.proceedTo(1);
    locator.install([system.service("New", 1)]);
    await controller.proceedTo(2);
    await controller.proceedTo(0);
    assertEquals(system.log, []);
    await controller.proceedTo(1);
    assertEquals(system.log, ["+New"]);
  });

  it("stops a replaced service after its consumer, and its replacement at its level", async () => {
    const system = new System();
    const pool = (name) => (b) => b.bind(system.service(name, 1)).to(Pool);
    const { locator, controller } = boot([
      pool("Old"),
      system.service("Api", 2, { inject: [Pool] }),
    ]);
    await controller.proceedTo(2);
    locator.install(replacing(pool("New")));
    locator.get(Pool);
    await controller.proceedTo(1);
    assertEquals(system.take(), ["+Old", "+Api", "+New", "-Api", "-Old"]);
    await controller.proceedTo(0);
    assertEquals(system.take(), ["-New"]);
  });

  it("has the descent wait for an unbound consumer that is still stopping", async () => {
    const system = new System();
    const gate = deferred();
    const Store = system.service("Store", 1);
    const Api = system.service("Api", 2, { inject: [Store], stop: () => gate.promise });
    const { locator, controller } = boot([Store, Api]);
    await controller.proceedTo(2);
    locator.install(unbinding(Api));
    const job = controller.proceedTo(0);
    await tick();
    gate.resolve();
    await job;
    assertEquals(system.log, ["+Store", "+Api", "-Api", "-Store"]);
  });

  it("has the descent stop an unbound consumer that was waiting for a request", async () => {
    const system = new System();
    const Store = system.service("Store", 1);
    const Api = system.service("Api", 2, { inject: [Store] });
    const { locator, controller } = boot([Store, Api]);
    await controller.proceedTo(2);
    const request = locator.openScope(RequestScoped);
    locator.install(unbinding(Api));
    assertEquals(system.take(), ["+Store", "+Api"]);
    await controller.proceedTo(0);
    assertEquals(system.take(), ["-Api", "-Store"]);
    await request.close();
    await locator.shutdown();
    assertEquals(system.take(), []);
  });

  it("is not needed to restart a service: a handle can destroy it", async () => {
    const system = new System();
    const A = system.service("A", 1);
    const { locator, controller } = boot([A]);
    await controller.proceedTo(1);
    await locator.getServiceHandle(A).destroy();
    locator.get(A);
    await controller.proceedTo(0);
    assertEquals(system.log, ["+A", "-A", "+A", "-A"]);
  });
});
