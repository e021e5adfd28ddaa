import { nodeMiddleware, nodeRequest, nodeResponse } from "@locus/di/edge";
import { assertEquals, assertStrictEquals } from "@std/assert";
import express from "express";
import { Agent, request } from "node:http";
import { connect } from "node:net";
import { pipeline, Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { describe, it } from "node:test";
import { deferred, tick } from "../support/async.ts";
import { assertThrowsCode } from "../support/errors.ts";
import { call, exchange, serveNode, until } from "../support/http.ts";
import { world } from "./fixtures/world.ts";

/** An Express app in which every request uses its session. */
function appOf({ locator, session }, options?) {
  return express().use(nodeMiddleware(locator, options), (_req, _res, next) => (session(), next()));
}

const closing = (res) => new Promise((resolve) => res.on("close", resolve));

/** Posts JSON in two parts, so that the second arrives after the route has started. */
async function post(url, value, agent) {
  const outgoing = request(url, {
    method: "POST",
    agent,
    headers: { "content-type": "application/json" },
  });
  const response = new Promise((resolve) => outgoing.on("response", resolve));
  outgoing.write("[");
  await new Promise((resolve) => setTimeout(resolve, 10));
  outgoing.end(`${JSON.stringify(value)}]`);
  return text(await response);
}

/** Makes a request, and leaves once the server has it. */
async function leave(server, hasArrived) {
  const client = call(server.url);
  await until(hasArrived);
  client.abort();
}

describe("nodeMiddleware", () => {
  it("seeds req and res, and closes the scope after the listeners of res", async () => {
    const { locator, session, destroyed } = world();
    const scoped = nodeMiddleware(locator);
    const seen = [];
    await using server = await serveNode((req, res) =>
      scoped(req, res, () => {
        session();
        for (const event of ["finish", "close"]) res.on(event, () => seen.push(session().closed));
        res.end(`${locator.get(nodeRequest()) === req} ${locator.get(nodeResponse()) === res}`);
      })
    );
    assertEquals((await exchange(server.url)).body, "true true");
    await until(() => destroyed.length > 0);
    assertEquals([seen, destroyed], [[false, false], [1]]);
  });

  it("keeps each request's scope in body parsers and listeners, on one connection", async () => {
    const setting = world();
    const id = () => setting.session().id;
    const app = appOf(setting)
      .post("/parsed", express.json(), (req, res) => res.send(`${req.body} ${id()}`))
      .post("/raw", (req, res) => {
        const ids = new Set();
        req.on("data", () => ids.add(id())).on("end", () => res.send(`${[...ids]} ${id()}`));
      });
    await using server = await serveNode(app);
    const agent = new Agent({ keepAlive: true, maxSockets: 1 });
    const replies = [];
    for (const path of ["parsed", "raw", "raw", "parsed"]) {
      replies.push(await post(`${server.url}/${path}`, "x", agent));
    }
    agent.destroy();
    assertEquals(replies, ["x 1", "2 2", "3 3", "x 4"]);
    await until(() => setting.destroyed.length === 4);
  });

  it("opens one scope if it is mounted twice, and makes that current again", async () => {
    const setting = world();
    const waiting = [];
    const app = appOf(setting).use((_req, _res, next) => void waiting.push(next))
      .use(nodeMiddleware(setting.locator), (_req, res) => res.send(`${setting.session().id}`));
    await using server = await serveNode(app);
    const reply = exchange(server.url);
    await until(() => waiting.length > 0);
    waiting[0]();
    assertEquals([(await reply).body, setting.made], ["1", [1]]);
  });

  it("keeps the scope for Express's error handlers, and reports a failed clean-up", async () => {
    const errors = [];
    const setting = world(() => Promise.reject(new Error("cannot close")));
    const app = appOf(setting, { onError: (error) => errors.push(error.code) })
      .get("/", () => Promise.reject(new Error("no")))
      .use((error, _req, res, _next) => res.send(`${error.message} ${setting.session().closed}`));
    await using server = await serveNode(app);
    assertEquals((await exchange(server.url)).body, "no false");
    await until(() => errors.length > 0);
    assertEquals(errors, ["DESTROY_FAILED"]);
  });

  it("waits for the promise of next, and passes on what next throws", async () => {
    const { locator, session, destroyed } = world();
    const scoped = nodeMiddleware(locator);
    const [error, gate, closed, caught] = [new Error("no"), deferred(), deferred(), deferred()];
    await using server = await serveNode((req, res) =>
      scoped(req, res, async () => {
        session();
        closed.resolve(closing(res));
        res.end();
        await gate.promise;
        throw error;
      }).catch(caught.resolve)
    );
    await exchange(server.url);
    await closed.promise.then(tick);
    assertEquals(destroyed, []);
    gate.resolve();
    assertStrictEquals(await caught.promise, error);
    await until(() => destroyed.length === 1);
  });

  it("closes when the source of a pipeline fails", async () => {
    const setting = world();
    const source = new Readable({ read() {} });
    source.push("first");
    const app = appOf(setting).get("/", (_req, res) => void pipeline(source, res, () => {}));
    await using server = await serveNode(app);
    await call(server.url).response;
    source.destroy(new Error("broken"));
    await until(() => setting.destroyed.length > 0);
    assertEquals(setting.destroyed, [1]);
  });

  it("refuses bad arguments", () => {
    for (const options of [{ abortTimeout: -1 }, { abortTimeout: "1" }, { fromEnv: () => [] }]) {
      assertThrowsCode(() => nodeMiddleware([], options), "INVALID");
    }
    assertThrowsCode(() => nodeMiddleware([])({}, {}), "INVALID");
  });
});

describe("nodeMiddleware, when the client leaves", () => {
  for (const begun of [false, true]) {
    it(`keeps the scope until a route that has ${begun ? "" : "not "}written ends`, async () => {
      const setting = world();
      const seen = [];
      const app = appOf(setting).get("/", async (_req, res) => {
        if (begun) res.write("first");
        await closing(res).then(tick);
        seen.push({ ...setting.session() });
        res.end();
      });
      await using server = await serveNode(app);
      await leave(server, () => setting.made.length > 0);
      await until(() => setting.destroyed.length > 0);
      assertEquals([seen, setting.destroyed], [[{ id: 1, closed: false }], [1]]);
    });
  }

  it("still serves, and closes, if it left before the middleware ran", async () => {
    const setting = world();
    let arrived = false;
    const app = express().use((_req, res, next) => {
      arrived = true;
      closing(res).then(tick).then(next);
    }).use(appOf(setting).get("/", (_req, res) => tick().then(() => res.json(setting.session()))));
    await using server = await serveNode(app);
    await leave(server, () => arrived);
    await until(() => setting.destroyed.length > 0);
    assertEquals([setting.made, setting.destroyed], [[1], [1]]);
  });

  it("closes once the source of a pipeline has", async () => {
    const setting = world();
    const seen = [];
    async function* rows() {
      try {
        for (;;) yield await tick().then(() => "row");
      } finally {
        await tick();
        seen.push(setting.destroyed.length);
      }
    }
    const app = appOf(setting).get("/", (_req, res) => {
      pipeline(Readable.from(rows()), res, () => {});
    });
    await using server = await serveNode(app);
    await leave(server, () => setting.made.length > 0);
    await until(() => setting.destroyed.length > 0);
    assertEquals(seen, [0]);
  });

  it("closes once next has thrown, or its promise has settled", async () => {
    const { locator, session, made, destroyed } = world();
    const scoped = nodeMiddleware(locator);
    const routes = [() => session().missing.property, (res) => closing(res).then(session)];
    const errors = [];
    await using server = await serveNode((req, res) => {
      try {
        scoped(req, res, () => (session(), routes.shift()(res)));
      } catch (error) {
        errors.push(error.name);
      }
    });
    for (const count of [1, 2]) {
      await leave(server, () => made.length === count);
      await until(() => destroyed.length === count);
    }
    assertEquals(errors, ["TypeError"]);
  });

  it("closes after abortTimeout if the route never ends the response", async () => {
    const setting = world();
    await using server = await serveNode(appOf(setting, { abortTimeout: 5 }).get("/", () => {}));
    await leave(server, () => setting.made.length > 0);
    await until(() => setting.destroyed.length > 0);
    assertEquals(setting.destroyed, [1]);
  });

  it("reports a failed clean-up once, if the route ends after abortTimeout", async () => {
    const [errors, arrived] = [[], deferred()];
    const setting = world(() => Promise.reject(new Error("cannot close")));
    const app = appOf(setting, { abortTimeout: 5, onError: ({ code }) => errors.push(code) })
      .get("/", (_req, res) => arrived.resolve(res));
    await using server = await serveNode(app);
    await leave(server, () => setting.made.length > 0);
    await until(() => errors.length > 0);
    (await arrived.promise).end();
    await tick();
    assertEquals([errors, setting.destroyed], [["DESTROY_FAILED"], [1]]);
  });

  it("waits for the route of a pipelined request whose turn had come", async () => {
    const setting = world();
    const seen = [];
    const app = appOf(setting).get("/first", (_req, res) => tick().then(() => res.end()))
      .get("/second", async (_req, res) => {
        res.write("begun");
        await closing(res).then(tick);
        seen.push(setting.session().closed);
        res.end();
      });
    await using server = await serveNode(app);
    const socket = connect(Number(new URL(server.url).port), "127.0.0.1").on("error", () => {});
    let received = "";
    socket.on("data", (chunk) => received += chunk);
    const get = (path) => `GET ${path} HTTP/1.1\r\nHost: localhost\r\n\r\n`;
    socket.write(get("/first") + get("/second"));
    await until(() => received.includes("begun"));
    socket.destroy();
    await until(() => setting.destroyed.length === 2);
    assertEquals([seen, setting.destroyed], [[false], [1, 2]]);
  });

  it("closes the scopes of pipelined requests too", async () => {
    const setting = world();
    await using server = await serveNode(appOf(setting, { abortTimeout: 5 }).get("/", () => {}));
    const socket = connect(Number(new URL(server.url).port), "127.0.0.1").on("error", () => {});
    socket.write("GET / HTTP/1.1\r\nHost: localhost\r\n\r\n".repeat(3));
    await until(() => setting.made.length > 0);
    socket.destroy();
    await until(() => setting.destroyed.length === setting.made.length);
    assertEquals(setting.destroyed.toSorted(), setting.made);
  });
});
