import { RunLevelSorter } from "@locus/di/run-levels";
import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "node:test";
import { stateOf } from "../kernel/fixtures/journal.ts";
import { deferred, tick } from "../support/async.ts";
import { Clock } from "../support/clock.ts";
import { assertRejectsCode } from "../support/errors.ts";
import { logged } from "./fixtures/logged.ts";
import { boot, listening, never, System } from "./fixtures/system.ts";

/** Begins a job, and cancels it once it is waiting. */
async function cancelled(controller, level) {
  const job = controller.proceedTo(level);
  await tick();
  assert(job.cancel());
  return { job };
}

/** As `cancelled`, and waits out a short timeout. Returns the level reached and what was logged. */
async function timedOut(controller, target) {
  controller.cancelTimeout = 1;
  let level;
  const errors = await logged(async () => level = await (await cancelled(controller, target)).job);
  return [level, ...errors.map(({ message }) => message.match(/] (.*) was stuck/)[1])];
}

describe("cancelling", () => {
  it("going up lets running starts finish, and undoes the level (RUN-10)", async () => {
    const system = new System();
    const gate = deferred();
    const { controller } = boot([
      system.service("Low", -1),
      system.service("A", 0),
      system.service("Slow", 0, { start: () => gate.promise }),
      system.service("Unstarted", 0),
      system.recorder,
    ]);
    controller.concurrency = 1;
    const { job } = await cancelled(controller, 5);
    assertEquals([job.cancelled, job.cancel(), await stateOf(job)], [true, false, "pending"]);
    assertEquals(system.take(), ["from -2", "+Low", "at -1", "+A"]);
    gate.resolve();
    assertEquals([await job, controller.level], [-1, -1]);
    assertEquals(system.take(), ["+Slow", "-Slow", "-A", "cancelled -1"]);
  });

  it("going down finishes the current level (RUN-10)", async () => {
    const system = new System();
    const gate = deferred();
    const { controller } = boot([
      system.service("Low", 1),
      system.service("A", 2),
      system.service("Slow", 2, { stop: () => gate.promise }),
      system.recorder,
    ]);
    await controller.proceedTo(2);
    system.take();
    const { job } = await cancelled(controller, -2);
    gate.resolve();
    assertEquals([await job, system.log], [1, ["from 2", "-Slow", "-A", "at 1", "cancelled 1"]]);
  });

  it("is too late once the job has ended (RUN-10)", async () => {
    const job = boot([]).controller.proceedTo(0);
    await job;
    assertEquals([job.cancel(), job.cancelled], [false, false]);
  });

  it("works at once, from a listener, and from a service (RUN-10)", async () => {
    const system = new System();
    const { controller } = boot([
      system.service("A", 0),
      system.service("Quitter", 1, { start: () => controller.job.cancel() }),
      system.service("Unstarted", 1),
      listening({ onProgress: ({ level, cancel }) => level === 0 && cancel() }),
    ]);
    const job = controller.proceedTo(5);
    job.cancel();
    assertEquals([await job, system.take()], [-2, []]);
    assertEquals([await controller.proceedTo(5), system.take()], [0, ["+A"]]);
    assertEquals([await controller.proceedTo(5), system.take()], [0, ["+Quitter", "-Quitter"]]);
  });

  it("does not hide a failure", async () => {
    const gate = deferred();
    const { controller } = boot([new System().service("A", 1, { start: () => gate.promise })]);
    const { job } = await cancelled(controller, 1);
    gate.reject(new Error("no"));
    await assertRejectsCode(() => job, "CREATION_FAILED");
  });
});

describe("the cancel timeout", () => {
  it("does not run before a cancel (RUN-11)", async () => {
    const system = new System();
    const slowly = () => new Promise((resolve) => setTimeout(resolve, 20));
    const { controller } = boot([system.service("A", 0, { start: slowly, stop: slowly })]);
    controller.cancelTimeout = 1;
    await controller.proceedTo(0);
    await controller.proceedTo(-1);
    assertEquals(system.log, ["+A", "-A"]);
  });

  it("abandons a stuck start, and destroys its late result (RUN-11)", async () => {
    const system = new System();
    const gates = [deferred(), { promise: undefined }];
    let attempt = 0;
    const Stuck = system.service("Stuck", 1, { start: () => gates[attempt++].promise });
    const User = system.service("User", 1, { inject: [Stuck] });
    const { locator, controller } = boot([system.service("A", 1), Stuck, User]);
    assertEquals(await timedOut(controller, 1), [0, "Starting Stuck", "Starting User"]);
    assertEquals(system.take(), ["+A", "-A"]);
    await controller.proceedTo(1);
    const stuck = locator.get(Stuck);
    assertEquals(system.take(), ["+A", "+Stuck", "+User"]);
    assertEquals(await logged(() => (gates[0].resolve(), tick())), []);
    assertEquals(system.take(), ["+Stuck", "-Stuck"]);
    assert(locator.get(Stuck) === stuck);
    await controller.proceedTo(0);
    assertEquals(system.take(), ["-User", "-Stuck", "-A"]);
  });

  it("abandons a stuck stop, goes on with the level, and holds up no shutdown (RUN-11)", async () => {
    const system = new System();
    const Store = system.service("Store", 1);
    const { locator, controller } = boot([
      system.service("Low", 0),
      Store,
      system.service("Stuck", 1, { inject: [Store], stop: never }),
    ]);
    await controller.proceedTo(1);
    system.take();
    assertEquals(await timedOut(controller, -2), [0, "Stopping Stuck"]);
    assertEquals(system.take(), ["-Store"]);
    assertEquals([await stateOf(locator.shutdown()), system.log], ["fulfilled", ["-Low"]]);
  });

  it("lets a shutdown go on without a start that it abandoned (RUN-11)", async () => {
    const system = new System();
    const Store = system.service("Store", 0);
    const Stuck = system.service("Stuck", 1, { inject: [Store], start: never });
    const { locator, controller } = boot([Store, Stuck]);
    assertEquals(await timedOut(controller, 1), [0, "Starting Stuck"]);
    assertEquals(await stateOf(locator.shutdown()), "fulfilled");
    assertEquals(system.log, ["+Store", "-Store"]);
  });

  it("logs the late failure of what it abandoned", async () => {
    for (const hook of ["start", "stop"]) {
      const gate = deferred();
      const { controller } = boot([new System().service("A", 1, { [hook]: () => gate.promise })]);
      if (hook === "stop") await controller.proceedTo(1);
      await timedOut(controller, hook === "stop" ? 0 : 1);
      const errors = await logged(() => (gate.reject(new Error("late")), tick()));
      assertEquals(errors.length, 1);
      assertStringIncludes(errors[0].message, "late");
    }
  });

  it("abandons a stuck start that a lookup began", async () => {
    const system = new System();
    const Stuck = system.service("Stuck", 9, { validating: false, start: never });
    const { locator, controller } = boot([system.service("A", 1), Stuck]);
    await controller.proceedTo(1);
    const lookup = assertRejectsCode(() => locator.getAsync(Stuck), "SCOPE_INACTIVE");
    assertEquals(await timedOut(controller, 0), [0, "Starting Stuck"]);
    assertEquals((await lookup).path, ["Stuck"]);
    assertEquals(system.log, ["+A", "-A"]);
  });

  it("frees a job from a listener that waits for it", async () => {
    const { controller } = boot([listening({ onProgress: () => controller.idle() })]);
    assertEquals(await timedOut(controller, 5), [-1, "RunLevelListener"]);
  });

  it("abandons a stuck sorter, starts nothing, and logs its late failure", async () => {
    const [system, gate] = [new System(), deferred()];
    const { controller } = boot([
      system.service("A", 1),
      (b) => b.bindConstant({ sort: () => gate.promise }).to(RunLevelSorter),
    ]);
    assertEquals([await timedOut(controller, 1), system.log], [[0, "RunLevelSorter"], []]);
    assertEquals(await logged(() => (gate.reject("late"), tick())), ["late"]);
  });
});

describe("the creation timeout", () => {
  it("fails a stuck start, and the level is undone with no wait for that", async () => {
    const system = new System();
    const { controller } = boot(
      [system.service("A", 1), system.service("Stuck", 1, { start: never })],
      { creationTimeout: 1 },
    );
    const errors = await logged(() =>
      assertRejectsCode(() => controller.proceedTo(1), "CREATION_FAILED", "took over 1 ms")
    );
    assertEquals([controller.level, system.log, errors], [0, ["+A", "-A"], []]);
  });

  it("destroys once the late result of a start that both a lookup and a descent gave up", async () => {
    using clock = new Clock();
    const system = new System();
    const { locator, controller } = boot([], { creationTimeout: 10 });
    await controller.proceedTo(1);
    const Late = system.service("Late", 1, { start: () => clock.sleep(30) });
    locator.install([Late]);
    const errors = await logged(async () => {
      const lookup = assertRejectsCode(() => locator.getAsync(Late), "SCOPE_INACTIVE");
      const descent = clock.sleep(5).then(() => controller.proceedTo(0));
      await clock.runUntil(100);
      await Promise.all([lookup, descent]);
    });
    await locator.shutdown();
    assertEquals([controller.level, system.log], [0, ["+Late", "-Late"]]);
    assertEquals(errors.map(({ code }) => code), ["LIMIT"]);
  });
});
