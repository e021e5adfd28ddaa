import { assertEquals } from "@std/assert";
import { Buffer } from "node:buffer";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { after, before, describe, it } from "node:test";
import { gunzipSync } from "node:zlib";
import { call, exchange, until } from "../support/http.ts";
import { startWorker } from "../support/workerd.ts";
import { RESPONSES } from "./fixtures/responses.ts";

const ENTRY = new URL("./fixtures/worker.ts", import.meta.url);
const ONLY_THERE = ["fixedLength", "identity", "staleLength", "compressed", "encodedStream"];
const KINDS = new Set([...Object.keys(RESPONSES), ...ONLY_THERE]);
for (const kind of ["file", "generator", "direct", "fetchedEncoded"]) KINDS.delete(kind);

/** Starts the Worker for a group of tests, and gives the means to drive it. */
function useWorker(compatibilityFlags = []) {
  let worker;
  before(async () => {
    worker = await startWorker(ENTRY, { bindings: { SECRET: "s" }, compatibilityFlags });
  });
  after(() => worker[Symbol.asyncDispose]());
  const get = (path, method?) => exchange(worker.url + path, method);
  const log = async () => JSON.parse((await get("/log")).body);
  return {
    get,
    log,
    start: (path) => call(worker.url + path),
    miniflare: () => worker.miniflare,
    /** A test that starts with an empty log and a closed gate. */
    test: (name, body) => it(name, () => get("/reset").then(body)),
    async logged(...expected) {
      await until(async () => (await log()).length >= expected.length);
      assertEquals(await log(), expected);
    },
  };
}

describe("workerd sends the same with fetchHandler as without", () => {
  const { test, get, logged } = useWorker();
  for (const kind of KINDS) {
    for (const method of ["GET", "HEAD"]) {
      test(`${method} ${kind}`, async () => {
        assertEquals(await get(`/locus/${kind}`, method), await get(`/bare/${kind}`, method));
        await logged("destroyed locus");
      });
    }
  }

  test("but for a fetched body that is compressed, which it compresses anew", async () => {
    const { headers, body } = await get("/locus/fetchedEncoded");
    assertEquals(headers["content-encoding"], "gzip");
    assertEquals(gunzipSync(Buffer.from(body, "latin1")).toString(), "hello");
    await logged("destroyed locus");
  });
});

describe("in workerd", () => {
  const { test, get, start, log, logged, miniflare } = useWorker();

  test("fromEnv and platformEnv give the bindings", async () => {
    assertEquals((await get("/secret")).body, "s s");
    await logged("destroyed secret");
  });

  test("a slow destroy hook finishes after the response", async () => {
    assertEquals([(await get("/slowHook")).body, await log()], ["ok", []]);
    await get("/open");
    await logged("destroyed slowHook");
  });

  test("a failing one is reported", async () => {
    assertEquals((await get("/failingHook")).body, "ok");
    await logged("destroyed failingHook", "DESTROY_FAILED");
  });

  test("a plain response closes its scope unread", async () => {
    await get("/unread");
    await logged("destroyed locus");
  });

  test("a response keeps its cf", async () => {
    assertEquals(JSON.parse((await get("/cf")).body), ["fixed", "stream"]);
    await logged("destroyed cf", "destroyed cfStream");
  });

  const BODIES = { gated: "false", gatedLength: "false", hono: "data: false\n\n" };
  for (const [route, body] of Object.entries(BODIES)) {
    test(`the scope lasts until the body of ${route} ends`, async () => {
      const response = await start(`/${route}`).response;
      assertEquals(await log(), []);
      await get("/open");
      assertEquals(await text(response), body);
      await logged(`destroyed ${route}`);
    });
  }

  for (const route of ["ticking", "tickingLength"]) {
    test(`the scope closes when the client leaves the body of ${route}`, async () => {
      const client = start(`/${route}`);
      await once(await client.response, "data");
      client.reset();
      await until(async () => (await log()).includes(`destroyed ${route}`));
    });
  }

  test("a handler whose client has left finishes, and its scope closes", async () => {
    const client = start("/slowHandler");
    await logged("started");
    client.reset();
    await new Promise((resolve) => setTimeout(resolve, 50));
    await get("/open");
    await logged("started", "finished false", "destroyed slowHandler");
  });

  test("a WebSocket upgrade passes through", async () => {
    const { WebSocket } = "WebSocket" in globalThis ? globalThis : {};
    const url = new URL("/socket", await miniflare().ready);
    const socket = WebSocket
      ? new WebSocket(url.href.replace("http", "ws"))
      : (await miniflare().dispatchFetch(url, { headers: { upgrade: "websocket" } })).webSocket;
    const reply = new Promise((resolve) => socket.addEventListener("message", resolve));
    if (WebSocket) await new Promise((resolve) => socket.onopen = resolve);
    else socket.accept();
    socket.send("hello");
    assertEquals((await reply).data, "hello!");
    socket.close();
    await logged("destroyed socket");
  });
});

describe("in workerd, with enable_request_signal", () => {
  const { test, start, logged } = useWorker(["enable_request_signal"]);

  test("the scope closes when the client leaves a body that has gone quiet", async () => {
    const client = start("/idle");
    await once(await client.response, "data");
    client.reset();
    await logged("cancelled idle", "destroyed idle");
  });
});

describe("in workerd, eventHandler", () => {
  const { test, logged, miniflare } = useWorker(["service_binding_extra_handlers"]);

  test("consumes a queue's batch", async () => {
    const message = { id: "1", timestamp: new Date(0), attempts: 1, body: "job" };
    const { outcome } = await (await miniflare().getWorker()).queue("jobs", [message]);
    assertEquals(outcome, "ok");
    await logged("job s", "destroyed event");
  });

  test("runs on a schedule", async () => {
    const { outcome } = await (await miniflare().getWorker()).scheduled({ cron: "0 * * * *" });
    assertEquals(outcome, "ok");
    await logged("0 * * * * s", "destroyed event");
  });
});
