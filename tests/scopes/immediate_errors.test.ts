import { contract, createLocator, Singleton } from "@locus/di";
import {
  Immediate,
  ImmediateController,
  ImmediateErrorHandler,
  immediateScope,
} from "@locus/di/scopes";
import { assertEquals } from "@std/assert";
import { stub } from "@std/testing/mock";
import { describe, it } from "node:test";
import { Journal, throwing, unbinding } from "../kernel/fixtures/journal.ts";
import { tick } from "../support/async.ts";
import { assertRejectsCode } from "../support/errors.ts";

const Url = contract("Url");

/** Binds `Bad` with these options, then a sound `Good`. */
function failing(options) {
  const journal = new Journal();
  const Bad = journal.service("Bad", { scope: Immediate, ...options });
  const locator = createLocator([
    immediateScope,
    Bad,
    journal.service("Good", { scope: Immediate }),
  ]);
  function listen() {
    const heard = [];
    const note = (event) => ({ implementation }, error) =>
      heard.push(`${event} ${implementation}: ${error.code ?? error}`);
    const handler = { postConstructFailed: note("create"), preDestroyFailed: note("destroy") };
    locator.install([(b) => b.bindConstant(handler).to(ImmediateErrorHandler)]);
    return heard;
  }
  return { journal, locator, Bad, listen, controller: locator.get(ImmediateController) };
}

describe("an Immediate service that fails to start", () => {
  it("is reported to every handler, and stops no other (IMM-5)", async () => {
    const { journal, listen, controller } = failing({ construct: throwing("down") });
    const heard = [listen(), listen()];
    await controller.resume();
    assertEquals(heard, Array(2).fill(["create Bad: CREATION_FAILED"]));
    assertEquals(journal.made, ["Good"]);
  });

  it("is tried again after the next commit, and not before (IMM-5)", async () => {
    const { journal, locator, listen, controller } = failing({ inject: [Url] });
    const heard = listen();
    await controller.resume();
    controller.suspend();
    await controller.resume();
    locator.install([(b) => b.bindConstant("db:").to(Url)]);
    await controller.idle();
    assertEquals([heard, journal.made], [["create Bad: UNSATISFIED"], ["Good", "Bad"]]);
  });

  it("is not tried for ever because it commits before it fails (IMM-5)", async () => {
    let attempts = 0;
    const { locator, listen, controller } = failing({
      construct() {
        if (++attempts === 50) controller.suspend();
        locator.install([(b) => b.bindConstant("db:").to(Url)]);
        throw "down";
      },
    });
    listen();
    await controller.resume();
    assertEquals(controller.state, "running");
  });

  it("is logged where there is no handler", async () => {
    using logged = stub(console, "error");
    await failing({ init: () => Promise.reject("down") }).controller.resume();
    assertEquals(logged.calls.map(({ args }) => args[0].cause), ["down"]);
  });

  for (
    const [how, fail] of [["throws", throwing("deaf")], ["rejects", () => Promise.reject("deaf")]]
  ) {
    it(`reaches the other handlers when one ${how}, which is logged (IMM-5)`, async () => {
      using logged = stub(console, "error");
      const { locator, listen, controller } = failing({ construct: throwing("down") });
      const deaf = { postConstructFailed: fail };
      locator.install([(b) => b.bindConstant(deaf).to(ImmediateErrorHandler)]);
      const heard = listen();
      await controller.resume();
      await tick();
      assertEquals([heard.length, logged.calls.map(({ args }) => args)], [1, [["deaf"]]]);
    });
  }
});

describe("an Immediate service that fails to stop", () => {
  it("is reported to the handlers, and not to the committer (IMM-5)", async () => {
    const { locator, Bad, listen, controller } = failing({ destroy: throwing("stuck") });
    const heard = listen();
    await controller.resume();
    locator.install(unbinding(Bad));
    assertEquals(heard, ["destroy Bad: stuck"]);
  });

  it("at shutdown is reported to the handlers and to the caller (IMM-5)", async () => {
    const { journal, locator, listen, controller } = failing({
      destroy: () => Promise.reject("stuck"),
    });
    const heard = listen();
    await controller.resume();
    const error = await assertRejectsCode(() => locator.shutdown(), "DESTROY_FAILED");
    assertEquals([heard, error.errors], [["destroy Bad: stuck"], ["stuck"]]);
    assertEquals(journal.destroyed, ["Good", "Bad"]);
  });

  it("is the only kind that the handlers hear of", async () => {
    const { locator, Bad, listen } = failing({ scope: Singleton, destroy: throwing("stuck") });
    const heard = listen();
    locator.get(Bad);
    await assertRejectsCode(() => locator.shutdown(), "DESTROY_FAILED");
    assertEquals(heard, []);
  });
});
