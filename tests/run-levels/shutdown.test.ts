import { provider } from "@locus/di";
import { assertEquals } from "@std/assert";
import { describe, it } from "node:test";
import { stateOf, throwing } from "../kernel/fixtures/journal.ts";
import { deferred, tick } from "../support/async.ts";
import { assertRejectsCode, assertThrowsCode } from "../support/errors.ts";
import { boot, listening, System } from "./fixtures/system.ts";

describe("a shutdown without going down", () => {
  it("stops the run-level services, newest first, before any singleton (RUN-13, LIFE-4)", async () => {
    const system = new System();
    const Old = system.service("Old");
    const Young = system.service("Young");
    const { locator, controller } = boot([
      Old,
      Young,
      system.service("B", 2, { stop: tick }),
      system.service("A", 1, { inject: [Old] }),
      system.recorder,
    ]);
    await controller.proceedTo(2);
    locator.get(Young);
    system.take();
    await Promise.all([locator.shutdown(), locator.shutdown()]);
    assertEquals(system.log, ["-B", "-A", "-Young", "-Old"]);
    assertThrowsCode(() => controller.proceedTo(0), "SHUT_DOWN");
  });

  it("goes on past failures, and reports them together (RUN-13, LIFE-5)", async () => {
    const system = new System();
    const errors = [new Error("C"), new Error("B")];
    const { locator, controller } = boot([
      system.service("A", 1),
      system.service("B", 2, { stop: throwing(errors[1]) }),
      system.service("C", 3, { stop: () => Promise.reject(errors[0]) }),
    ]);
    await controller.proceedTo(3);
    system.take();
    const error = await assertRejectsCode(() => locator.shutdown(), "DESTROY_FAILED");
    assertEquals([error.errors, system.log], [errors, ["-A"]]);
  });

  it("lets a stop hook destroy another service", async () => {
    const system = new System();
    const A = system.service("A", 1);
    const stop = () => tick().then(() => locator.getServiceHandle(A).destroy());
    const { locator, controller } = boot([A, system.service("B", 2, { stop })]);
    await controller.proceedTo(2);
    const shutdown = locator.shutdown();
    await tick();
    assertEquals([await stateOf(shutdown), system.log], ["fulfilled", ["+A", "+B", "-A", "-B"]]);
  });

  it("destroys a singleton that a stop hook creates (LIFE-6)", async () => {
    const system = new System();
    const Audit = system.service("Audit");
    const stop = ({ args }) => args[0].get();
    const { locator, controller } = boot([
      Audit,
      system.service("A", 1, { inject: [provider(Audit)], stop }),
    ]);
    await controller.proceedTo(1);
    await locator.shutdown();
    assertEquals(system.log, ["+A", "+Audit", "-A", "-Audit"]);
  });
});

describe("a shutdown during a job", () => {
  for (const hook of ["start", "stop"]) {
    it(`waits for the ${hook} under way, stops all once, and fails the job`, async () => {
      const system = new System();
      const gate = deferred();
      const { locator, controller } = boot([
        system.service("Low", 0),
        system.service("A", 1),
        system.service("Slow", 1, { [hook]: () => gate.promise }),
        system.service("High", 2),
      ]);
      if (hook === "stop") await controller.proceedTo(1);
      const job = controller.proceedTo(hook === "stop" ? 0 : 2);
      await tick();
      const shutdown = locator.shutdown();
      await tick();
      gate.resolve();
      assertEquals((await assertRejectsCode(() => job, "SHUT_DOWN")).errors, []);
      await shutdown;
      assertEquals(system.log, ["+Low", "+A", "+Slow", "-Slow", "-A", "-Low"]);
    });
  }

  it("does not fail a job that was cancelled", async () => {
    const system = new System();
    const { locator, controller } = boot([system.service("A", 1)]);
    const job = controller.proceedTo(1);
    job.cancel();
    await locator.shutdown();
    assertEquals([await job, system.log], [-2, []]);
  });

  it("may be awaited by a listener, and the job keeps the failure that led to it", async () => {
    const system = new System();
    const cause = new Error("no");
    const { locator, controller } = boot([
      system.service("A", 0),
      system.service("Bad", 1, { start: throwing(cause) }),
      listening({ onError: () => locator.shutdown() }),
    ]);
    const { errors } = await assertRejectsCode(() => controller.proceedTo(1), "SHUT_DOWN");
    assertEquals([errors.map((error) => error.cause), system.log], [[cause], ["+A", "-A"]]);
  });
});
