import { provider, RequestScoped } from "@locus/di";
import { withScope } from "@locus/di/scopes";
import { assertEquals, assertStrictEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "node:test";
import { deferred, tick } from "../support/async.ts";
import { assertThrowsCode } from "../support/errors.ts";
import { boot, listening, System } from "./fixtures/system.ts";

describe("going up", () => {
  it("starts a whole level, best first, before the next (RUN-2)", async () => {
    const system = new System();
    const gate = deferred();
    const { controller } = boot([
      system.service("High", 2),
      system.service("Slow", 1, { start: () => gate.promise }),
      system.service("Plain", 1),
      system.service("Ranked", 1, { rank: 1 }),
      system.service("Beyond", 3),
    ]);
    const job = controller.proceedTo(2);
    await tick();
    assertEquals([controller.level, system.take()], [0, ["+Ranked", "+Plain"]]);
    gate.resolve();
    assertEquals(await job, 2);
    assertEquals([controller.level, system.take()], [2, ["+Slow", "+High"]]);
  });

  for (const [limit, expected] of [[undefined, 5], [2, 2], [1, 1]]) {
    it(`starts ${expected} of 5 at once with the concurrency ${limit} (RUN-12)`, async () => {
      const system = new System();
      let running = 0;
      let most = 0;
      const start = () => {
        most = Math.max(most, ++running);
        return tick().then(() => running--);
      };
      const { controller } = boot([..."ABCDE"].map((name) => system.service(name, 0, { start })));
      if (limit) controller.concurrency = limit;
      await controller.proceedTo(0);
      assertEquals([most, system.log], [expected, ["+A", "+B", "+C", "+D", "+E"]]);
    });
  }

  it("starts a dependency of the same level first, with a concurrency of 1 too", async () => {
    const system = new System();
    const Store = system.service("Store", 1, { start: tick });
    const { controller } = boot([system.service("Api", 1, { inject: [Store] }), Store]);
    controller.concurrency = 1;
    await controller.proceedTo(1);
    await controller.proceedTo(0);
    assertEquals(system.log, ["+Store", "+Api", "-Api", "-Store"]);
  });

  it("is no part of the request that asked for it", async () => {
    const system = new System();
    const Cart = system.service("Cart", undefined, { scope: RequestScoped });
    const codes = [];
    const peek = () => codes.push(assertThrowsCode(() => locator.get(Cart), "SCOPE_INACTIVE").code);
    const { locator, controller } = boot([
      Cart,
      system.service("A", -1, { start: peek }),
      listening({ onProgress: peek }),
    ]);
    await withScope(locator, RequestScoped, () => controller.proceedTo(-1));
    assertEquals(codes.length, 2);
  });
});

describe("going down", () => {
  it("lowers the level, then stops the level left, newest first, one at a time (RUN-4)", async () => {
    const system = new System();
    const stop = () => tick().then(() => system.log.push(`level ${controller.level}`));
    const { controller } = boot([
      system.service("Low", 1),
      system.service("Slow", 2, { start: tick, stop }),
      system.service("Quick", 2),
    ]);
    await controller.proceedTo(2);
    assertEquals(system.take(), ["+Low", "+Quick", "+Slow"]);
    assertEquals(await controller.proceedTo(1), 1);
    assertEquals(system.take(), ["level 1", "-Slow", "-Quick"]);
    await controller.proceedTo(2);
    assertEquals(system.take(), ["+Quick", "+Slow"]);
  });

  it("stops each on leaving the lower of its own level and the one it started at (RUN-4)", async () => {
    const system = new System();
    const Early = system.service("Early", 9, { validating: false });
    const Late = system.service("Late", 1);
    const { locator, controller } = boot([Early, system.service("Top", 3), system.recorder]);
    await controller.proceedTo(2);
    locator.get(Early);
    await controller.proceedTo(3);
    locator.install([Late]);
    locator.get(Late);
    system.take();
    await controller.proceedTo(0);
    assertEquals(system.log, ["from 3", "-Top", "at 2", "-Early", "at 1", "-Late", "at 0"]);
  });

  it("stops a late consumer of a higher level before that dependency", async () => {
    const system = new System();
    const High = system.service("High", 3);
    const Late = system.service("Late", 1, { inject: [High] });
    const { locator, controller } = boot([High]);
    await controller.proceedTo(3);
    locator.install([Late]);
    locator.get(Late);
    await controller.proceedTo(2);
    assertEquals(system.log, ["+High", "+Late", "-Late", "-High"]);
  });

  it("waits for a start that a lookup began, and stops that too", async () => {
    const system = new System();
    const gate = deferred();
    const Store = system.service("Store", 1);
    const Late = system.service("Late", 2, { inject: [Store], start: () => gate.promise });
    const { locator, controller } = boot([Store]);
    await controller.proceedTo(2);
    locator.install([Late]);
    const lookup = locator.getAsync(Late);
    const job = controller.proceedTo(0);
    await tick();
    gate.resolve();
    await Promise.all([lookup, job]);
    assertEquals(system.log, ["+Store", "+Late", "-Late", "-Store"]);
  });

  it("builds nothing on a service that is stopping, but lets a hook use one", async () => {
    const system = new System();
    const Store = system.service("Store", 1);
    const Extra = system.service("Extra", 9, { validating: false, inject: [Store] });
    let error;
    const Api = system.service("Api", 1, {
      inject: [provider(Store), provider(Extra)],
      stop({ args: [store, extra] }) {
        store.get();
        error = assertThrowsCode(() => extra.get(), "SCOPE_INACTIVE");
      },
    });
    const { controller } = boot([Store, Api, Extra]);
    await controller.proceedTo(1);
    await controller.proceedTo(0);
    assertStringIncludes(error.message, "Extra needs Store, whose run level has been left");
    assertEquals(system.log, ["+Store", "+Api", "-Api", "-Store"]);
  });
});

describe("a job", () => {
  it("shows its target and direction, and is the controller's until it ends (RUN-5)", async () => {
    const { controller } = boot([]);
    const up = controller.proceedTo(3);
    assertStrictEquals(controller.job, up);
    assertEquals([up.target, up.direction, up.cancelled], [3, "up", false]);
    await up;
    assertEquals(controller.job, undefined);
    const down = controller.proceedTo(1);
    assertEquals([down.target, down.direction], [1, "down"]);
    await controller.idle();
    assertEquals([controller.level, controller.job], [1, undefined]);
  });

  it("is refused during another, which goes on (RUN-5)", async () => {
    const { controller } = boot([]);
    const job = controller.proceedTo(3);
    for (const level of [-2, 3, 5]) {
      const error = assertThrowsCode(() => controller.proceedTo(level), "INVALID");
      assertStringIncludes(error.message, "already proceeding to run level 3");
    }
    assertEquals(await job, 3);
  });

  it("does nothing for the current level (RUN-5)", async () => {
    const system = new System();
    const { controller } = boot([system.recorder]);
    const job = controller.proceedTo(-2);
    assertEquals([job.direction, job.cancel(), controller.job], ["none", false, undefined]);
    assertEquals([await job, system.log], [-2, []]);
  });

  it("crosses a long run of empty levels in one step", async () => {
    const system = new System();
    const top = Number.MAX_SAFE_INTEGER;
    const { controller } = boot([
      system.service("A", 0),
      system.service("B", 1e9),
      system.recorder,
    ]);
    await controller.proceedTo(top);
    assertEquals(
      system.take(),
      ["from -2", "at -1", "+A", "at 0", "at 999999999", "+B", "at 1000000000", `at ${top}`],
    );
    await controller.proceedTo(-1);
    assertEquals(
      system.take(),
      [`from ${top}`, "at 1000000000", "-B", "at 999999999", "at 0", "-A", "at -1"],
    );
  });

  it("reports each of a run of 1,000 empty levels (RUN-6)", async () => {
    const system = new System();
    const { controller } = boot([system.recorder]);
    await controller.proceedTo(998);
    assertEquals(system.take().length, 1001);
    await controller.proceedTo(-2);
    assertEquals(system.take().length, 1001);
  });

  it("refuses bad targets and settings, and keeps the defaults (RUN-11, RUN-12)", () => {
    const { controller } = boot([]);
    for (const level of [NaN, Infinity, -Infinity, -3, 0.5, "1", undefined]) {
      assertThrowsCode(() => controller.proceedTo(level), "INVALID");
    }
    const bad = {
      concurrency: [0, 1.5, NaN, "2"],
      cancelTimeout: [0, 0.5, NaN, 2 ** 31, "5"],
      validating: [0, null],
    };
    for (const [key, values] of Object.entries(bad)) {
      for (const value of values) assertThrowsCode(() => controller[key] = value, "INVALID");
    }
    const { concurrency, cancelTimeout, validating, job } = controller;
    assertEquals([concurrency, cancelTimeout, validating, job], [
      Infinity,
      5e3,
      undefined,
      undefined,
    ]);
  });
});
