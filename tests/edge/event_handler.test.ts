import { contract } from "@locus/di";
import { eventHandler, platformContext, platformEnv, platformEvent } from "@locus/di/edge";
import { assertEquals, assertRejects, assertStrictEquals } from "@std/assert";
import { describe, it } from "node:test";
import { deferred, tick } from "../support/async.ts";
import { ExecutionContext, Session, world } from "./fixtures/world.ts";

const Consumer = contract("Consumer");

function consume({ locator }, handle, options?) {
  locator.install([(b) => b.bindFactory(() => ({ handle }), [Session]).to(Consumer)]);
  return eventHandler(locator, Consumer, options);
}

describe("eventHandler", () => {
  it("tells Lambda's arguments from a Worker's", async () => {
    const setting = world();
    const handler = consume(setting, (event, context) => [
      event,
      context,
      ...[platformEvent(), platformEnv(), platformContext()].map((d) => setting.locator.get(d)),
    ]);
    const [env, ctx] = [{ env: 1 }, { ctx: 1 }];
    assertEquals(await handler("e", ctx), ["e", ctx, "e", undefined, ctx]);
    assertEquals(await handler("e", ctx, () => {}), ["e", ctx, "e", undefined, ctx]);
    assertEquals(await handler("e", env, ctx), ["e", ctx, "e", env, ctx]);
    assertEquals(handler.length, 1);
  });

  it("gives each event its own scope", async () => {
    const setting = world();
    const handler = consume(setting, () => tick().then(() => setting.session().id));
    assertEquals(await Promise.all([handler("a"), handler("b")]), [1, 2]);
    assertEquals(setting.destroyed, [1, 2]);
  });

  it("without waitUntil, has closed the scope and reported before it returns", async () => {
    const errors = [];
    const setting = world(() => tick().then(() => Promise.reject(new Error("late"))));
    const onError = (error) => tick().then(() => errors.push(error.code));
    assertEquals(await consume(setting, () => "done", { onError })("e", {}), "done");
    assertEquals(errors, ["DESTROY_FAILED"]);
  });

  it("with waitUntil, leaves the clean-up to that", async () => {
    const [gate, ctx] = [deferred(), new ExecutionContext()];
    let closed = false;
    const setting = world(() => gate.promise.then(tick).then(() => closed = true));
    assertEquals(await consume(setting, () => "done")("e", {}, ctx), "done");
    gate.resolve();
    await ctx.settled();
    assertEquals(closed, true);
  });

  it("throws on what the service throws, once the scope has closed", async () => {
    const error = new Error("no");
    let closed = false;
    const handler = consume(world(() => tick().then(() => closed = true)), () => {
      throw error;
    });
    assertStrictEquals(await assertRejects(() => handler("e")), error);
    assertEquals(closed, true);
  });

  it("runs a lazy thenable within the scope", async () => {
    const setting = world();
    const query = { then: (resolve) => resolve(setting.session().id) };
    assertEquals(await consume(setting, () => query)("e"), 1);
  });

  it("installs fromEnv", async () => {
    const fromEnv = (env) => [(b) => b.bindConstant({ handle: () => env.secret }).to(Consumer)];
    assertEquals(await eventHandler([], Consumer, { fromEnv })("e", { secret: "s" }, {}), "s");
  });
});
