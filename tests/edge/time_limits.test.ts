import { contract, RequestScoped, Singleton } from "@locus/di";
import { fetchHandler } from "@locus/di/edge";
import { assertEquals, assertRejects } from "@std/assert";
import { stub } from "@std/testing/mock";
import { describe, it } from "node:test";
import { deferred, tick } from "../support/async.ts";
import { ExecutionContext, lazy, request, world } from "./fixtures/world.ts";

const [App, Upload] = [contract("App"), contract("Upload")];

/** Makes every timer of a second or more fire at once. */
function hurry() {
  const real = setTimeout;
  return stub(globalThis, "setTimeout", (run, delay) => real(run, delay >= 1000 ? 0 : delay));
}

async function ticks(count) {
  while (count-- > 0) await tick();
}

describe("the default creationTimeout", () => {
  /** A handler that needs an `Upload`, whose creations the test ends. */
  function slow(scope, options?) {
    const calls = [];
    const upload = () => calls[calls.push(deferred()) - 1].promise;
    const handler = fetchHandler(
      [(b) => {
        b.bindAsyncFactory(upload).to(Upload).in(scope);
        b.bindFactory((text) => ({ fetch: () => new Response(text) }), [Upload]).to(App);
      }],
      App,
      options,
    );
    return { calls, handler };
  }

  it("lets a request's own creation take its time", async () => {
    using _ = hurry();
    const { calls, handler } = slow(RequestScoped);
    const response = handler(request());
    await ticks(10);
    calls[0].resolve("whole");
    assertEquals([await (await response).text(), calls.length], ["whole", 1]);
  });

  it("lets a request's own creation take its time in a child of the handler's locator", async () => {
    using _ = hurry();
    const calls = [];
    const upload = () => calls[calls.push(deferred()) - 1].promise;
    const child = slow(RequestScoped).handler.locator
      .createChild([(b) => b.bindAsyncFactory(upload).to(Upload).in(RequestScoped)]);
    await using open = child.openScope(RequestScoped);
    const text = open.getAsync(Upload);
    await ticks(10);
    calls[0].resolve("whole");
    assertEquals([await text, calls.length], ["whole", 1]);
  });

  it("starts a singleton again, and a request's service if the user set the figure", async () => {
    using _ = hurry();
    for (
      const { calls, handler } of [slow(Singleton), slow(RequestScoped, { creationTimeout: 1 })]
    ) {
      await assertRejects(() => handler(request()));
      assertEquals(calls.length, 3);
    }
  });

  it("closes the scope of a request that has given up on a stuck creation", async () => {
    using _ = hurry();
    const ctx = new ExecutionContext();
    const fetch = () => {
      handler.locator.getAsync(Upload).catch(() => {});
      throw new Error("past the deadline");
    };
    const handler = fetchHandler([(b) => {
      b.bindAsyncFactory(() => deferred().promise).to(Upload).in(RequestScoped);
      b.bindConstant({ fetch }).to(App);
    }], App);
    await assertRejects(() => handler(request(), {}, ctx), Error, "deadline");
    assertEquals((await ctx.settled()).length, 1);
  });
});

describe("a body whose cancel never ends", () => {
  it("has its scope closed all the same", async () => {
    using _ = hurry();
    const { handle, destroyed } = world();
    const body = lazy({ cancel: () => deferred().promise });
    const response = await handle(() => new Response(body))(request());
    assertEquals(destroyed, []);
    await response.body.cancel();
    assertEquals(destroyed, [1]);
  });
});
