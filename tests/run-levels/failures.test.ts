import { contract } from "@locus/di";
import { assertEquals, assertStrictEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "node:test";
import { throwing } from "../kernel/fixtures/journal.ts";
import { tick } from "../support/async.ts";
import { assertRejectsCode } from "../support/errors.ts";
import { runFixture } from "../support/subprocess.ts";
import { logged } from "./fixtures/logged.ts";
import { boot, listening, System } from "./fixtures/system.ts";

const [first, second] = [new Error("first"), new Error("second")];
const choosing = (action) => listening({ onError: (failure) => failure.action = action });

describe("a start that fails", () => {
  it("starts no more, undoes the level and keeps the one before (RUN-8)", async () => {
    const system = new System();
    let heard;
    const { controller } = boot([
      system.service("Low", 0),
      system.service("A", 1),
      system.service("Bad", 1, { start: throwing(first) }),
      system.service("C", 1),
      listening({ onError: (failure) => heard = { ...failure } }),
    ]);
    controller.concurrency = 1;
    const error = await assertRejectsCode(() => controller.proceedTo(2), "CREATION_FAILED");
    assertEquals([controller.level, system.log], [0, ["+Low", "+A", "-A"]]);
    const { phase, level, descriptor, action } = heard;
    assertEquals([phase, level, descriptor.implementation, action], ["start", 1, "Bad", "halt"]);
    assertStrictEquals(heard.error.cause, first);
    assertEquals(error.errors, [heard.error]);
    assertEquals(error.message.split("\n"), [
      "[locus/CREATION_FAILED] Starting run level 1 failed",
      "  1. Bad: LocusError: [locus/CREATION_FAILED] Creating Bad failed: Error: first",
      "  Fix: see this error's errors; the run level is 0",
      "  Help: docs/errors.md#creation_failed",
    ]);
  });

  it("waits for the starts under way, and throws every failure together (RUN-8)", async () => {
    const system = new System();
    const unclean = new Error("unclean");
    const { controller } = boot([
      system.service("A", -1, { start: throwing(first) }),
      system.service("B", -1, { start: () => tick().then(throwing(second)) }),
      system.service("C", -1, { start: tick, stop: throwing(unclean) }),
      system.recorder,
    ]);
    const { errors } = await assertRejectsCode(() => controller.proceedTo(0), "CREATION_FAILED");
    assertEquals(errors.map((error) => error.cause ?? error), [first, second, unclean]);
    assertEquals(system.log, ["from -2", "start A!", "+C", "start B!", "stop C!"]);
  });

  it("is passed over if a listener says so, even an async one (RUN-8)", async () => {
    const system = new System();
    const { controller } = boot([
      system.service("Bad", 1, { start: throwing(first) }),
      system.service("B", 1),
      listening({
        async onError(failure) {
          await tick();
          system.log.push("decided");
          failure.action = "continue";
        },
      }),
    ]);
    controller.concurrency = 1;
    assertEquals([await controller.proceedTo(2), system.log], [2, ["decided", "+B"]]);
  });

  it("halts if the last listener says so, or chooses an unknown action", async () => {
    const Bad = new System().service("Bad", 1, { start: throwing(first) });
    const { controller } = boot([Bad, choosing("continue"), choosing("halt"), choosing("ignore")]);
    const errors = await logged(() =>
      assertRejectsCode(() => controller.proceedTo(1), "CREATION_FAILED")
    );
    assertEquals(errors.map(({ code }) => code), ["INVALID"]);
  });

  it("is tried again by the next job, or the next lookup (RUN-13)", async () => {
    const system = new System();
    let failures = 2;
    const Flaky = system.service("Flaky", 1, { start: () => failures-- > 0 && throwing(first)() });
    const { locator, controller } = boot([Flaky]);
    await assertRejectsCode(() => controller.proceedTo(1), "CREATION_FAILED");
    locator.install([choosing("continue")]);
    await controller.proceedTo(1);
    locator.get(Flaky);
    await controller.proceedTo(0);
    assertEquals(system.log, ["+Flaky", "-Flaky"]);
  });

  it("shows a missing dependency, and one of a higher level (RUN-3)", async () => {
    const system = new System();
    const High = system.service("High", 2);
    const { controller } = boot([
      High,
      system.service("A", 1, { inject: [contract("Missing")] }),
      system.service("B", 1, { inject: [High] }),
    ]);
    const { errors } = await assertRejectsCode(() => controller.proceedTo(2), "CREATION_FAILED");
    assertEquals(errors.map(({ code, path }) => [code, ...path]), [
      ["UNSATISFIED", "A", "Missing"],
      ["SCOPE_INACTIVE", "B", "High"],
    ]);
  });

  it("is one unhandled rejection if no one awaits the job, and no timer is left", async () => {
    const output = await runFixture(new URL("./fixtures/unawaited.ts", import.meta.url));
    assertEquals(JSON.parse(output), { rejections: ["CREATION_FAILED"], log: ["+B", "-B"] });
  });
});

describe("a stop that fails", () => {
  const services = (system) => [
    system.service("Low", 1, { stop: () => Promise.reject(second) }),
    system.service("A", 2),
    system.service("Bad", 2, { stop: throwing(first) }),
    system.recorder,
  ];

  it("stops nothing else, and is thrown with the others at the end (RUN-9)", async () => {
    const system = new System();
    const { locator, controller } = boot(services(system));
    await controller.proceedTo(2);
    system.take();
    const error = await assertRejectsCode(() => controller.proceedTo(0), "DESTROY_FAILED");
    assertEquals(error.errors, [first, second]);
    assertStringIncludes(error.message, "1. Bad: Error: first\n  2. Low: Error: second");
    assertEquals(system.log, ["from 2", "stop Bad!", "-A", "at 1", "stop Low!", "at 0"]);
    // They have been reported once.
    await locator.shutdown();
  });

  it("ends the descent after its level if a listener says so (RUN-9)", async () => {
    const system = new System();
    const { controller } = boot([...services(system), choosing("halt")]);
    await controller.proceedTo(2);
    system.take();
    const error = await assertRejectsCode(() => controller.proceedTo(0), "DESTROY_FAILED");
    assertEquals([error.errors, controller.level], [[first], 1]);
    assertEquals(system.log, ["from 2", "stop Bad!", "-A", "at 1"]);
  });
});
