import {
  contract,
  createLocator,
  PostConstruct,
  RequestScoped,
  Singleton,
  ValidationService,
} from "@locus/di";
import { fetchHandler, HttpRequest, platformContext, platformEnv } from "@locus/di/edge";
import { assertEquals, assertRejects, assertStrictEquals } from "@std/assert";
import { assertSpyCalls, spy, stub } from "@std/testing/mock";
import { describe, it } from "node:test";
import { deferred, tick } from "../support/async.ts";
import { assertRejectsCode, assertThrowsCode } from "../support/errors.ts";
import { exchange, serveFetch } from "../support/http.ts";
import { ExecutionContext, lazy, request, world } from "./fixtures/world.ts";

const App = contract("App");
const Secret = contract("Secret");
const ok = () => new Response("ok");
const textOf = async (response) => (await response).text();
const echoing = (dependency) => (b) =>
  b.bindFactory((value) => ({ fetch: () => new Response(value) }), [dependency]).to(App);

describe("fetchHandler", () => {
  it("seeds the request, env and ctx, and passes them to fetch", async () => {
    const seen = [];
    const seeds = [HttpRequest, platformEnv(), platformContext()];
    const app = (...injected) => ({ fetch: (...passed) => (seen.push(injected, passed), ok()) });
    const args = [request(), {}, {}];
    await fetchHandler([(b) => b.bindFactory(app, seeds).to(App)], App)(...args);
    assertEquals(seen.map((list) => list.map((value) => args.indexOf(value))), [
      [0, 1, 2],
      [0, 1, 2],
    ]);
  });

  it("keeps overlapping requests apart", async () => {
    const { handle, session, locator, made, destroyed } = world();
    const all = deferred();
    await using server = await serveFetch(handle(async () => {
      const mine = session();
      if (made.length === 20) all.resolve();
      await all.promise;
      return new Response(`${locator.get(HttpRequest).url.split("?")[1]} ${mine === session()}`);
    }));
    const ids = Array.from({ length: 20 }, (_, i) => i);
    const replies = await Promise.all(ids.map((id) => exchange(`${server.url}/?${id}`)));
    assertEquals(replies.map(({ body }) => body), ids.map((id) => `${id} true`));
    assertEquals(destroyed.toSorted(), made.toSorted());
  });

  it("throws on what the service throws, and leaves slow clean-up to waitUntil", async () => {
    const error = new Error("no");
    const throwing = () => {
      throw error;
    };
    for (const fetch of [throwing, () => Promise.reject(error)]) {
      let finished = 0;
      const handler = world(() => tick().then(() => finished++)).handle(fetch);
      for (const count of [1, 2]) {
        const ctx = new ExecutionContext();
        assertStrictEquals(await assertRejects(() => handler(request(), {}, ctx)), error);
        assertEquals(finished, count - 1);
        await ctx.settled();
        assertEquals(finished, count);
      }
    }
  });

  it("rejects after shutdown, and for a service that is missing or has no fetch", async () => {
    await assertRejectsCode(() => fetchHandler([], App)(request()), "UNSATISFIED");
    const handler = fetchHandler([(b) => b.bindConstant({}).to(App)], App, { name: "shop" });
    assertEquals(handler.locator.name, "shop");
    await assertRejectsCode(() => handler(request()), "INVALID");
    await handler.locator.shutdown();
    await assertRejectsCode(() => handler(request()), "SHUT_DOWN");
  });

  it("refuses bad arguments at once", () => {
    for (
      const args of [
        [undefined, App],
        [[], undefined],
        [[], App, null],
        [[], App, { onerror() {} }],
        [[], App, { onError: true }],
        [[], App, { fromEnv: [] }],
        [[], App, { creationTimeout: 0 }],
        [createLocator(), App, { creationTimeout: 5 }],
      ]
    ) assertThrowsCode(() => fetchHandler(...args), "INVALID");
  });
});

describe("the handler's service", () => {
  it("may be proxied and async", async () => {
    const app = () => Promise.resolve({ fetch: ok });
    const binder = (b) => b.bindAsyncFactory(app).to(App).in(RequestScoped).proxy();
    const handler = fetchHandler([binder], App);
    for (const _ of [1, 2]) assertEquals(await textOf(handler(request())), "ok");
  });

  it("is called without waiting once its graph is warm and synchronous", async () => {
    const fetch = spy(ok);
    const handler = fetchHandler([(b) => {
      b.bindAsyncFactory(() => Promise.resolve("s")).to(Secret).in(Singleton);
      b.bindFactory(() => ({ fetch }), [Secret]).to(App).in(RequestScoped);
    }], App);
    await handler(request());
    const second = handler(request());
    assertSpyCalls(fetch, 2);
    await second;
  });

  it("has 10 seconds to be made, by default", async () => {
    using timers = spy(globalThis, "setTimeout");
    const make = () => tick().then(() => ({ fetch: ok }));
    await fetchHandler([(b) => b.bindAsyncFactory(make).to(App).in(Singleton)], App)(request());
    assertEquals(Math.max(...timers.calls.map(({ args }) => args[1])), 10_000);
  });

  it("may be lazy", async () => {
    class Lazy {
      fetch = ok;
    }
    const binder = (b) => b.bindLazy(() => Promise.resolve(Lazy)).to(App).in(RequestScoped);
    const handler = fetchHandler([binder], App);
    for (let i = 0; i < 3; i++) assertEquals(await textOf(handler(request())), "ok");
  });

  it("is made once a request, even if its hook is only sometimes async", async () => {
    let made = 0;
    class Moody {
      fetch = ok;
      @PostConstruct
      start() {
        return ++made % 3 === 0 ? tick() : undefined;
      }
    }
    const handler = fetchHandler([(b) => b.bind(Moody)], Moody);
    for (let i = 0; i < 7; i++) await handler(request());
    assertEquals(made, 7);
  });

  it("may turn async, by a commit or because a handle destroyed a singleton", async () => {
    const constant = (b) => b.bindConstant("0").to(Secret);
    const handler = fetchHandler([echoing(Secret), constant], App);
    const twice = async () => await textOf(handler(request())) + await textOf(handler(request()));
    assertEquals(await twice(), "00");
    let made = 0;
    handler.locator.install([(b) => {
      b.bindAsyncFactory(() => Promise.resolve(`${++made}`)).to(Secret).in(Singleton).ranked(1);
    }]);
    assertEquals(await twice(), "11");
    await handler.locator.getServiceHandle(Secret).destroy();
    assertEquals(await twice(), "22");
  });

  it("may turn async with no commit, because a validator changes its mind", async () => {
    let hidden;
    const handler = fetchHandler([echoing(Secret), (b) => {
      b.bindConstant("now").to(Secret).ranked(1);
      b.bindAsyncFactory(() => Promise.resolve("later")).to(Secret).in(RequestScoped);
      b.provide(ValidationService)
        .constant({ lookupFilter: Secret, allowsLookup: ({ rank }) => !hidden || rank === 0 });
    }], App);
    const replies = [];
    for (hidden of [false, false, true, true, false]) {
      replies.push(await textOf(handler(request())));
    }
    assertEquals(replies, ["now", "now", "later", "later", "now"]);
  });

  it("fails one request, and is made once for it, if it throws when warm", async () => {
    let made = 0;
    const make = () => ++made === 2 ? JSON.parse("{") : { fetch: ok };
    const handler = fetchHandler([(b) => b.bindFactory(make).to(App)], App);
    await handler(request());
    await assertRejectsCode(() => handler(request()), "CREATION_FAILED");
    assertEquals([made, await textOf(handler(request()))], [2, "ok"]);
  });
});

describe("fromEnv", () => {
  const secretOf = (env) => [(b) => b.bindConstant(env.secret).to(Secret)];

  it("is installed once, even by two wrappers of one locator", async () => {
    const fromEnv = spy(secretOf);
    const first = fetchHandler([echoing(Secret)], App, { fromEnv });
    const second = fetchHandler(first.locator, App, { fromEnv });
    assertSpyCalls(fromEnv, 0);
    const replies = [first, first, second].map((each, i) => each(request(), { secret: `${i}` }));
    assertEquals(await Promise.all(replies.map(textOf)), ["0", "0", "0"]);
    assertSpyCalls(fromEnv, 1);
  });

  it("binds nothing if it fails, and is tried again", async () => {
    const check = (env) => () => void env.url.length;
    const handler = fetchHandler([echoing(Secret)], App, {
      fromEnv: (env) => [...secretOf(env), check(env)],
    });
    await assertRejects(() => handler(request(), { secret: "a" }), TypeError);
    assertEquals(handler.locator.getDescriptors(Secret), []);
    assertEquals(await textOf(handler(request(), { secret: "b", url: "" })), "b");
  });

  it("must be synchronous", async () => {
    const handler = fetchHandler([], App, { fromEnv: () => Promise.reject(new Error("late")) });
    await assertRejectsCode(() => handler(request()), "INVALID");
  });
});

describe("clean-up", () => {
  const error = new Error("cannot close");
  const failing = () => Promise.reject(error);

  it("never delays the response, and goes to waitUntil", async () => {
    const [gate, ctx, order] = [deferred(), new ExecutionContext(), []];
    const { handle } = world(() => gate.promise.then(() => order.push("closed")));
    await handle(ok)(request());
    await handle(ok)(request(), {}, ctx);
    const waiting = ctx.settled().then(() => order.push("released"));
    await tick();
    gate.resolve();
    await waiting;
    assertEquals(order, ["closed", "closed", "released"]);
  });

  it("releases waitUntil when there is nothing to destroy, or the lookup fails", async () => {
    const ctx = new ExecutionContext();
    await fetchHandler([(b) => b.bindConstant({ fetch: ok }).to(App)], App)(request(), {}, ctx);
    await assertRejects(() => fetchHandler([], App)(request(), {}, ctx));
    assertEquals((await ctx.settled()).length, 2);
  });

  it("has the scope current, so that hooks can look services up", async () => {
    let path;
    const { handle, locator } = world(() => tick().then(() => path = locator.get(HttpRequest).url));
    const ctx = new ExecutionContext();
    await handle(ok)(request("/mine"), {}, ctx);
    await ctx.settled();
    assertEquals(path, "http://localhost/mine");
  });

  it("reports a failure to onError, which waitUntil also waits for", async () => {
    const [ctx, errors] = [new ExecutionContext(), []];
    const onError = (each) => tick().then(() => errors.push([each.code, each.errors]));
    assertEquals(await textOf(world(failing).handle(ok, { onError })(request(), {}, ctx)), "ok");
    await ctx.settled();
    assertEquals(errors, [["DESTROY_FAILED", [error]]]);
  });

  it("does not hide what the service threw", async () => {
    const [own, onError] = [new Error("own"), spy()];
    const handler = world(failing).handle(() => Promise.reject(own), { onError });
    assertStrictEquals(await assertRejects(() => handler(request())), own);
    await tick();
    assertSpyCalls(onError, 1);
  });

  it("logs a failure if there is no onError, and both if that fails too", async () => {
    using logged = stub(console, "error");
    const worse = new Error("cannot report");
    await world(failing).handle(ok)(request());
    await tick();
    await world(failing).handle(ok, { onError: () => Promise.reject(worse) })(request());
    await tick();
    const [plain, both] = logged.calls.map(({ args }) => args[0]);
    assertEquals([plain.errors, both.errors[0].errors, both.errors[1]], [[error], [error], worse]);
  });

  it("cancels a body once, if the server cancels it after its client has left", async () => {
    const [client, cancel] = [new AbortController(), spy()];
    const { handle, destroyed } = world();
    const sent = request("/", { signal: client.signal });
    const response = await handle(() => new Response(lazy({ cancel })))(sent);
    client.abort();
    await response.body.cancel().then(tick);
    assertEquals([cancel.calls.length, destroyed], [1, [1]]);
  });

  it("goes on if waitUntil throws, which is reported", async () => {
    const { handle, destroyed } = world();
    const errors = [];
    const waitUntil = () => {
      throw error;
    };
    await handle(ok, { onError: (each) => errors.push(each) })(request(), {}, { waitUntil });
    assertEquals([errors, destroyed], [[error], [1]]);
  });
});
