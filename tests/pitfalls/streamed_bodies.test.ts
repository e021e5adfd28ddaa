import { assertEquals, assertLessOrEqual, assertRejects, assertStrictEquals } from "@std/assert";
import { stub } from "@std/testing/mock";
import { describe, it } from "node:test";
import { bytes, ExecutionContext, lazy, request, world } from "../edge/fixtures/world.ts";
import { deferred, tick } from "../support/async.ts";
import { call, exchange, serveFetch, until } from "../support/http.ts";
import { RUNTIME } from "../support/subprocess.ts";

/** Bun can be asked whether a body is a stream only in a way that reads this many chunks ahead. */
const AHEAD = RUNTIME === "bun" ? 1 : 0;

/** A response that never ends, and the ids of the sessions that its cancelling saw. */
function endless(session) {
  const cancelledIn = [];
  const respond = () =>
    new Response(lazy({
      start: (controller) => controller.enqueue(bytes("first")),
      cancel: () => void cancelledIn.push(session().id),
    }));
  return { cancelledIn, respond };
}

describe("pitfall 18: request-scoped services live until a streamed body ends", () => {
  for (const type of [undefined, "bytes"]) {
    it(`are current in each pull of a ${type ?? "default"} stream, and destroyed at its end`, async () => {
      const { handle, session, destroyed } = world();
      const handler = handle(() => {
        let left = 4;
        return new Response(lazy({
          type,
          async pull(controller) {
            const before = session().id;
            await tick();
            controller.enqueue(bytes(`${before}${session().id}${session().closed} `));
            if (--left === 0) controller.close();
          },
        }));
      });
      const responses = [await handler(request()), await handler(request())];
      await tick();
      assertEquals(destroyed, []);
      assertEquals(await responses[1].text(), "22false ".repeat(4));
      assertEquals(destroyed, [2]);
      assertEquals(await responses[0].text(), "11false ".repeat(4));
      assertEquals(destroyed, [2, 1]);
    });
  }

  it("the stream is pulled only as it is read", async () => {
    let pulls = 0;
    const pull = (controller) => controller.enqueue(bytes(String(++pulls)));
    const response = await world().handle(() => new Response(lazy({ pull })))(request());
    const reader = response.body.getReader();
    for (let reads = 0; reads < 3; reads++) {
      await tick();
      assertLessOrEqual(pulls, reads + AHEAD);
      assertEquals((await reader.read()).value, bytes(String(reads + 1)));
    }
    await reader.cancel();
  });

  it("a byte stream that has its chunks ready arrives whole", async () => {
    for (const parts of ["", "a", "ab", "abc"]) {
      const { handle, destroyed } = world();
      const start = (controller) => {
        for (const part of parts) controller.enqueue(bytes(part));
        controller.close();
      };
      const response = await handle(() => new Response(lazy({ type: "bytes", start })))(request());
      assertEquals([await response.text(), destroyed], [parts, [1]]);
    }
  });

  it("are destroyed when it fails, and the reader gets its error", async () => {
    const { handle, destroyed } = world();
    const error = new Error("broken");
    let controller;
    const start = (given) => void (controller = given);
    const response = await handle(() => new Response(lazy({ start })))(request());
    assertEquals(destroyed, []);
    controller.error(error);
    await tick();
    assertEquals(destroyed, [1]);
    assertStrictEquals(await assertRejects(() => response.text()), error);
  });

  it("are destroyed after its cancel has finished, which sees them and the reason", async () => {
    const { handle, session, destroyed } = world();
    const gate = deferred();
    const seen = [];
    const cancel = async (reason) => {
      await gate.promise;
      seen.push(String(reason).includes("enough"), session().closed);
    };
    const response = await handle(() => new Response(lazy({ cancel })))(request());
    const cancelling = response.body.cancel("enough");
    await tick();
    assertEquals(destroyed, []);
    gate.resolve();
    await cancelling;
    assertEquals([seen, destroyed], [[true, false], [1]]);
  });

  it("are destroyed if its cancel throws, which is reported", async () => {
    const { handle, destroyed } = world();
    const [error, errors] = [new Error("stuck"), []];
    const cancel = () => Promise.reject(error);
    const handler = handle(() => new Response(lazy({ cancel })), {
      onError: (each) => errors.push(each),
    });
    await (await handler(request())).body.cancel();
    assertEquals([errors, destroyed], [[error], [1]]);
  });

  it("are destroyed once on an abort and a cancel, and the body does not look whole", async () => {
    const { handle, session, destroyed } = world();
    const { respond, cancelledIn } = endless(session);
    const client = new AbortController();
    const sent = request("/", { signal: client.signal });
    const reader = (await handle(respond)(sent)).body.getReader();
    await reader.read();
    const next = reader.read();
    client.abort(new Error("gone"));
    assertStrictEquals(await assertRejects(() => next), sent.signal.reason);
    await reader.cancel().catch(() => {});
    await tick();
    assertEquals([cancelledIn, destroyed], [[1], [1]]);
  });

  it("outlive an abort while the handler runs, and no longer", async () => {
    const { handle, session, destroyed } = world();
    const { respond, cancelledIn } = endless(session);
    const [client, gate] = [new AbortController(), deferred()];
    const sent = request("/", { signal: client.signal });
    const response = handle(() => gate.promise.then(respond))(sent);
    client.abort();
    await tick();
    assertEquals([sent.signal.aborted, destroyed], [true, []]);
    gate.resolve();
    await response;
    await tick();
    assertEquals([cancelledIn, destroyed], [[1], [1]]);
  });

  it("are covered by a waitUntil that was called before the response", async () => {
    const gate = deferred();
    const { handle, session } = world(() => gate.promise);
    const ctx = new ExecutionContext();
    const response = await handle(endless(session).respond)(request(), {}, ctx);
    let settled = false;
    const waiting = ctx.settled().then(() => settled = true);
    await response.body.cancel();
    await tick();
    assertEquals([ctx.calls, settled], [1, false]);
    gate.resolve();
    await waiting;
  });
});

describe("pitfall 18, over HTTP: they are destroyed once", () => {
  it("when the client leaves half-way through the body", async () => {
    const { handle, session, destroyed } = world();
    const { respond, cancelledIn } = endless(session);
    await using server = await serveFetch(handle(respond));
    const client = call(server.url);
    const response = await client.response;
    await new Promise((resolve) => response.once("data", resolve));
    assertEquals(destroyed, []);
    client.abort();
    await until(() => destroyed.length > 0);
    assertEquals([cancelledIn, destroyed], [[1], [1]]);
  });

  it("when the client has left before there is a response, and nothing is logged", async () => {
    using logged = stub(console, "error");
    const errors = [];
    const { handle, session, made, destroyed } = world();
    const { respond, cancelledIn } = endless(session);
    const gate = deferred();
    await using server = await serveFetch(handle(() => gate.promise.then(respond)), {
      onError: (error) => errors.push(error),
    });
    const client = call(server.url);
    await until(() => made.length > 0);
    client.abort();
    await new Promise((resolve) => setTimeout(resolve, 50));
    assertEquals(destroyed, []);
    gate.resolve();
    await until(() => destroyed.length > 0);
    await tick();
    assertEquals([cancelledIn, destroyed, logged.calls, errors], [[1], [1], [], []]);
  });

  it("when the request is a HEAD", async () => {
    const { handle, session, destroyed } = world();
    const { respond, cancelledIn } = endless(session);
    await using server = await serveFetch(handle(respond));
    assertEquals((await exchange(server.url, "HEAD")).status, 200);
    await until(() => destroyed.length > 0);
    assertEquals([cancelledIn, destroyed], [[1], [1]]);
  });

  it("when the body fails half-way, and the client sees it cut short", async () => {
    const { handle, destroyed } = world();
    let controller;
    const start = (given) => (controller = given).enqueue(bytes("first"));
    await using server = await serveFetch(handle(() => new Response(lazy({ start }))));
    const chunks = (await call(server.url).response)[Symbol.asyncIterator]();
    await chunks.next();
    controller.error(new Error("a failure that this test asked for"));
    await assertRejects(() => chunks.next());
    assertEquals(destroyed, [1]);
  });
});
