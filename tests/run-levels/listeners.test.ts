import { PerLookup, Singleton } from "@locus/di";
import { runLevel, RunLevelListener, RunLevelSorter } from "@locus/di/run-levels";
import { assertEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "node:test";
import { throwing, unbinding } from "../kernel/fixtures/journal.ts";
import { tick } from "../support/async.ts";
import { assertRejectsCode, assertThrowsCode } from "../support/errors.ts";
import { logged } from "./fixtures/logged.ts";
import { boot, listening, System } from "./fixtures/system.ts";

const sorting = (sort) => (b) => b.bindConstant({ sort }).to(RunLevelSorter);

describe("a RunLevelListener", () => {
  it("hears of the start, and of each level, empty or not (RUN-6)", async () => {
    const system = new System();
    const { controller } = boot([system.service("A", 0), system.recorder]);
    await controller.proceedTo(1);
    assertEquals(system.take(), ["from -2", "at -1", "+A", "at 0", "at 1"]);
    await controller.proceedTo(-1);
    assertEquals(system.take(), ["from 1", "at 0", "-A", "at -1"]);
  });

  it("is awaited, and may return what it was given", async () => {
    const system = new System();
    const { controller } = boot([
      system.service("A", -1),
      listening({ onProgressStarting: () => tick().then(() => system.log.push("heard")) }),
      listening({ onProgress: (progress) => progress }),
    ]);
    await controller.proceedTo(-1);
    assertEquals(system.log, ["heard", "+A"]);
  });

  it("has its failures logged, and stops neither the job nor the others (RUN-6)", async () => {
    const system = new System();
    const [thrown, rejected, unmade] = ["thrown", "rejected", "unmade"].map((it) => new Error(it));
    const { controller } = boot([
      listening({
        onProgressStarting: throwing(thrown),
        onProgress: () => Promise.reject(rejected),
      }),
      (b) => b.bindFactory(throwing(unmade)).to(RunLevelListener),
      system.recorder,
    ]);
    const errors = await logged(() => controller.proceedTo(-1));
    assertEquals(errors.map((error) => error.cause ?? error), [thrown, unmade, rejected, unmade]);
    assertEquals(system.log, ["from -2", "at -1"]);
  });

  it("may change the target, even reversing, and gets the old one (RUN-7)", async () => {
    const system = new System();
    const seen = [];
    const { controller } = boot([
      system.service("A", 0),
      system.recorder,
      listening({
        onProgressStarting: (progress) => seen.push(progress.changeTarget(5)),
        async onProgress(progress) {
          await tick();
          if (progress.level === 1) seen.push(progress.changeTarget(-1), progress.direction);
        },
      }),
    ]);
    const job = controller.proceedTo(0);
    assertEquals([await job, job.target, job.direction], [-1, -1, "down"]);
    assertEquals(seen, [0, 5, "down"]);
    assertEquals(system.log, ["from -2", "at -1", "+A", "at 0", "at 1", "at 0", "-A", "at -1"]);
  });

  it("may extend a job that has reached its target (RUN-7)", async () => {
    const onProgress = ({ level, changeTarget }) => level === 0 && changeTarget(2);
    assertEquals(await boot([listening({ onProgress })]).controller.proceedTo(0), 2);
  });

  it("may change the target nowhere else, to nothing bad, and begin no job (RUN-7)", async () => {
    const system = new System();
    const refused = [];
    const refuse = (call) => refused.push(assertThrowsCode(call, "INVALID"));
    let kept;
    const { controller } = boot([
      system.service("A", -1, { start: () => refuse(() => kept.changeTarget(5)) }),
      listening({
        onProgressStarting(progress) {
          kept = progress;
          refuse(() => progress.changeTarget(NaN));
          refuse(() => controller.proceedTo(5));
        },
      }),
    ]);
    const job = controller.proceedTo(-1);
    assertEquals([await job, job.changeTarget, refused.length], [-1, undefined, 3]);
    assertThrowsCode(() => kept.changeTarget(5), "INVALID");
  });

  it("follows commits, and is destroyed after each call if it is per-lookup", async () => {
    const system = new System();
    const Brief = system.service("Brief", undefined, {
      scope: PerLookup,
      contracts: [RunLevelListener],
    });
    const { locator, controller } = boot([
      system.service("A", -1, { start: () => locator.install([Brief]) }),
      system.service("B", 1, { start: () => locator.install([(b) => b.unbind(Brief)]) }),
    ]);
    await controller.proceedTo(1);
    assertEquals(system.log, ["+A", "+Brief", "-Brief", "+Brief", "-Brief", "+B"]);
  });

  it("has not failed if it is unbound or shut down while it is looked up", async () => {
    for (const end of ["install", "shutdown"]) {
      const { locator, controller } = boot([(b) => {
        b.bindAsyncFactory(() => tick().then(() => ({}))).to(RunLevelListener).in(Singleton);
      }]);
      const errors = await logged(async () => {
        const job = controller.proceedTo(0);
        await Promise.resolve();
        job.cancel();
        await Promise.all([job, locator[end](unbinding(RunLevelListener))]);
      });
      assertEquals(errors, []);
    }
  });

  it("hears only while it runs, if it has a level of its own", async () => {
    const heard = [];
    const { locator, controller } = boot([]);
    const configuration = locator.createDynamicConfiguration();
    const factory = () => ({ onProgress: ({ level }) => heard.push(level) });
    configuration.bind({ ...runLevel(1), factory, contracts: [RunLevelListener] });
    configuration.commit();
    const errors = await logged(() => controller.proceedTo(2).then(() => controller.proceedTo(-2)));
    assertEquals([heard, errors], [[1, 2, 1], []]);
  });
});

describe("a RunLevelSorter", () => {
  it("rearranges what the one before gave, or leaves it (RUN-2)", async () => {
    const system = new System();
    const seen = [];
    const { controller } = boot([
      ...[..."ABC"].map((name) => system.service(name, 1)),
      sorting((services) => services.toReversed()),
      sorting((services, level) => void seen.push(level, ...services.map((s) => s.implementation))),
      sorting(() => null),
      sorting(([first, ...rest]) => tick().then(() => [...rest, first])),
    ]);
    await controller.proceedTo(2);
    assertEquals([seen, system.log], [[1, "C", "B", "A"], ["+B", "+A", "+C"]]);
  });

  it("fails the level, before any of it starts, if it throws or loses a service", async () => {
    for (
      const [sort, message] of [
        [throwing(new Error("no order")), "no order"],
        [() => Promise.reject(new Error("no order")), "no order"],
        [([first]) => [first], "something else than the services"],
        [([first]) => [first, first], "something else than the services"],
        [(services) => [...services, {}], "something else than the services"],
        [() => 1, "something else than the services"],
      ]
    ) {
      const system = new System();
      const { controller } = boot([system.service("A", 1), system.service("B", 1), sorting(sort)]);
      const error = await assertRejectsCode(() => controller.proceedTo(2), "CREATION_FAILED");
      assertStringIncludes(error.message, message);
      assertEquals([error.errors.length, controller.level, system.log], [1, 0, []]);
    }
  });
});
