import { contract } from "@locus/di";
import { fetchHandler, honoContext, honoMiddleware, HttpRequest } from "@locus/di/edge";
import { platformContext, platformEnv } from "@locus/di/edge";
import { assertEquals, assertRejects, assertStrictEquals } from "@std/assert";
import { Hono } from "hono";
import { setCookie } from "hono/cookie";
import { cors } from "hono/cors";
import { stream, streamSSE } from "hono/streaming";
import { describe, it } from "node:test";
import { deferred, tick } from "../support/async.ts";
import { call, exchange, serveFetch, until } from "../support/http.ts";
import { ExecutionContext, request, world } from "./fixtures/world.ts";

/** An app in which every request uses its session. */
function appOf({ locator, session }, options?) {
  return new Hono().use(honoMiddleware(locator, options), async (_c, next) => {
    session();
    await next();
  });
}

describe("honoMiddleware", () => {
  it("seeds the context, the request, env and ctx, with or without the last", async () => {
    const gate = deferred();
    const setting = world(() => gate.promise);
    const seen = [];
    const app = appOf(setting).get("/", (c) => {
      const [context, raw, ...rest] = [honoContext(), HttpRequest, platformEnv(), platformContext()]
        .map((seed) => setting.locator.get(seed));
      seen.push([context === c, raw === c.req.raw, ...rest]);
      return c.text("ok");
    });
    const ctx = new ExecutionContext();
    await app.fetch(request());
    await app.fetch(request(), { a: 1 }, ctx);
    assertEquals(seen, [[true, true, undefined, undefined], [true, true, { a: 1 }, ctx]]);
    assertEquals([setting.destroyed, ctx.calls], [[1, 2], 1]);
    gate.resolve();
    await ctx.settled();
  });

  it("installs fromEnv", async () => {
    const Secret = contract("Secret");
    const scoped = honoMiddleware([], {
      fromEnv: (env) => [(b) => b.bindConstant(env.secret).to(Secret)],
    });
    const app = new Hono().use(scoped).get("/", (c) => c.text(scoped.locator.get(Secret)));
    assertEquals(await (await app.fetch(request(), { secret: "s" })).text(), "s");
  });

  it("keeps the scope for onError, and shows destroy hooks c.error", async () => {
    const error = new Error("no");
    let seen;
    const setting = world(() => seen = setting.locator.get(honoContext()).error);
    const app = appOf(setting).get("/", () => Promise.reject(error))
      .onError((_error, c) => c.text(`${setting.session().closed}`, 500));
    const response = await app.fetch(request());
    assertEquals([response.status, await response.text()], [500, "false"]);
    assertStrictEquals(seen, error);
  });

  it("closes the scope when Hono does not catch what is thrown, or has no response", async () => {
    const setting = world();
    const app = appOf(setting).get("/thrown", () => Promise.reject("text")).get("/none", () => {})
      .onError((error, c) => c.text(error.message, 500));
    assertEquals(await assertRejects(() => app.fetch(request("/thrown"))), "text");
    assertEquals((await app.fetch(request("/none"))).status, 500);
    assertEquals((await app.fetch(request("/unknown"))).status, 404);
    assertEquals(setting.destroyed, [1, 2, 3]);
  });

  it("opens one scope if it is mounted twice, or inside fetchHandler", async () => {
    const setting = world();
    const { locator, made, destroyed } = setting;
    const route = (c) => c.text(`${setting.session().id} ${locator.get(honoContext()) === c}`);
    const app = appOf(setting).route("/inner", appOf(setting).get("/", route));
    assertEquals(await (await app.fetch(request("/inner"))).text(), "1 true");
    const App = contract("App");
    locator.install([(b) => b.bindFactory(() => (setting.session(), app)).to(App)]);
    assertEquals(await (await fetchHandler(locator, App)(request("/inner"))).text(), "2 true");
    assertEquals([made, destroyed], [[1, 2], [1, 2]]);
  });

  it("gives a request that a route makes to its own app another scope", async () => {
    const setting = world();
    const app = appOf(setting).get("/inner", (c) => c.text(`${setting.session().id}`));
    app.get("/", async (c) => {
      return c.text(await (await app.request("/inner")).text() + setting.session().id);
    });
    assertEquals(await (await app.request("/")).text(), "21");
  });
});

describe("honoMiddleware, over HTTP", () => {
  const routes = (app) =>
    app.use(async (c, next) => {
      setCookie(c, "before", "1");
      await next();
      setCookie(c, "after", "2");
    })
      .get("/text", (c) => c.text("hello"))
      .get("/json", (c) => c.json({ hello: 1 }, 201))
      .get("/redirect", (c) => c.redirect("/text"))
      .get("/stream", (c) => stream(c, (out) => out.sleep(20).then(() => out.write("hello"))))
      .get("/events", (c) =>
        streamSSE(c, (out) => out.sleep(20).then(() => out.writeSSE({ data: "hello" }))));

  it("uses a ctx that the app is given, among requests from a server that has none", async () => {
    const app = appOf(world()).get("/", (c) => c.text("ok"));
    await using server = await serveFetch(app.fetch);
    const ctx = new ExecutionContext();
    for (const calls of [1, 2]) {
      assertEquals((await exchange(server.url)).body, "ok");
      await app.fetch(request(), {}, ctx);
      assertEquals(ctx.calls, calls);
    }
  });

  it("sends what the app sends without it, each cookie once", async () => {
    const setting = world();
    const root = new Hono().use(cors())
      .route("/bare", routes(new Hono())).route("/locus", routes(appOf(setting)));
    await using server = await serveFetch(root.fetch);
    for (const path of ["text", "json", "redirect", "stream", "events"]) {
      const sent = await exchange(`${server.url}/locus/${path}`);
      assertEquals(sent, await exchange(`${server.url}/bare/${path}`));
      assertEquals(sent.headers["set-cookie"], ["before=1; Path=/", "after=2; Path=/"]);
    }
    assertEquals(setting.destroyed, [1, 2, 3, 4, 5]);
  });

  for (const helper of [stream, streamSSE]) {
    it(`keeps the scope until the callback of ${helper.name} ends`, async () => {
      const setting = world();
      const app = appOf(setting).get("/", (c) =>
        helper(c, async (out) => {
          for (let i = 0; i < 3; i++) {
            await tick();
            await out.write(`${setting.session().id}${setting.session().closed} `);
          }
        }));
      await using server = await serveFetch(app.fetch);
      assertEquals((await exchange(server.url)).body, "1false ".repeat(3));
      assertEquals(setting.destroyed, [1]);
    });

    it(`aborts ${helper.name} and closes the scope for a HEAD, or a client that leaves`, async () => {
      const setting = world();
      const aborted = [];
      const app = appOf(setting).get("/", (c) =>
        helper(c, (out) => {
          out.write("first");
          return new Promise((resolve) => out.onAbort(resolve))
            .then(() => aborted.push(c.req.method));
        }));
      await using server = await serveFetch(app.fetch);
      await exchange(server.url, "HEAD");
      const client = call(server.url);
      await client.response;
      assertEquals(setting.destroyed, [1]);
      client.abort();
      await until(() => setting.destroyed.length > 1);
      assertEquals([aborted, setting.destroyed], [["HEAD", "GET"], [1, 2]]);
    });
  }
});
