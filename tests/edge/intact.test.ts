import { assertEquals, assertStrictEquals } from "@std/assert";
import process from "node:process";
import { after, before, describe, it } from "node:test";
import { exchange, serveFetch, until } from "../support/http.ts";
import { RUNTIME } from "../support/subprocess.ts";
import { answer, FIXED, RESPONSES, sideBySide } from "./fixtures/responses.ts";
import { request, world } from "./fixtures/world.ts";

const HIDES_SOURCES = RUNTIME === "node" && parseInt(process.versions.node) >= 24 &&
  "Node 24 hides what a body was made from";
const skipFor = (kind) => ({ skip: /blob/i.test(kind) && HIDES_SOURCES });

for (const overrideGlobals of RUNTIME === "node" ? [false, true] : [false]) {
  const server = overrideGlobals ? "a server with its own Response" : "the runtime's server";

  describe(`${server} sends the same with fetchHandler as without`, () => {
    const { handle, made, destroyed } = world();
    let running;
    before(async () => {
      running = await serveFetch(sideBySide(handle(answer)), { overrideGlobals });
    });
    after(() => running[Symbol.asyncDispose]());

    for (const kind of Object.keys(RESPONSES)) {
      for (const method of ["GET", "HEAD"]) {
        it(`${method} ${kind}`, method === "HEAD" ? skipFor(kind) : {}, async () => {
          const bare = await exchange(`${running.url}/bare/${kind}`, method);
          assertEquals(await exchange(`${running.url}/locus/${kind}`, method), bare);
          await until(() => destroyed.length >= made.length);
          assertEquals(destroyed, made);
        });
      }
    }
  });
}

describe("a plain response closes its scope unread", () => {
  for (const [kind, make] of Object.entries(FIXED)) {
    it(kind, skipFor(kind), async () => {
      const { handle, destroyed } = world();
      const response = await handle(make)(request());
      assertEquals(destroyed, [1]);
      assertEquals(await response.text(), await make().text());
    });
  }

  it("and is the very object that the service gave", { skip: HIDES_SOURCES }, async () => {
    for (const response of [new Response("hello"), Response.json(1), Response.error()]) {
      const { handle, destroyed } = world();
      assertStrictEquals(await handle(() => response)(request()), response);
      assertEquals(destroyed, [1]);
    }
  });

  it("even if its body is spent or locked, which is for the server to refuse", async () => {
    const [spent, locked] = [new Response("a"), new Response(new ReadableStream())];
    await spent.text();
    locked.body.getReader();
    for (const response of [spent, locked]) {
      const { handle, destroyed } = world();
      assertStrictEquals(await handle(() => response)(request()), response);
      assertEquals(destroyed, [1]);
    }
  });
});

describe("a WebSocket upgrade", () => {
  it("passes through, and closes its scope", {
    skip: RUNTIME === "node" && "Node has no upgrade for fetch handlers",
  }, async () => {
    const { handle, destroyed } = world();
    const handler = handle((request, server) => {
      if (RUNTIME === "bun") return void server.upgrade(request);
      const { socket, response } = Deno.upgradeWebSocket(request);
      socket.onmessage = ({ data }) => socket.send(`${data}!`);
      return response;
    });
    await using server = await serveFetch(handler, {
      websocket: { message: (socket, data) => socket.send(`${data}!`) },
    });
    const socket = new WebSocket(server.url.replace("http", "ws"));
    socket.onopen = () => socket.send("hello");
    const { data } = await new Promise((resolve, reject) => {
      socket.onmessage = resolve;
      socket.onerror = reject;
    });
    assertEquals([data, destroyed], ["hello!", [1]]);
    await new Promise((resolve) => {
      socket.onclose = resolve;
      socket.close();
    });
  });
});
