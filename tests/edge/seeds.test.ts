import { contract, createLocator, RequestScoped, Singleton } from "@locus/di";
import {
  eventHandler,
  fetchHandler,
  HttpRequest,
  nodeMiddleware,
  nodeRequest,
  OpenRequest,
  platformEnv,
  platformEvent,
  requestSeeds,
} from "@locus/di/edge";
import { assertEquals } from "@std/assert";
import { EventEmitter } from "node:events";
import { describe, it } from "node:test";
import { assertRejectsCode } from "../support/errors.ts";
import { assertNoScopeOpen } from "../scopes/fixtures/left_open.ts";
import { request, world } from "./fixtures/world.ts";

const App = contract("App");
const proxied = (b) => b.bindSeed(HttpRequest).in(RequestScoped).proxy();
const app = (scope) => (b) =>
  b.bindFactory((seed) => ({ fetch: () => new Response(seed.url) }), [HttpRequest])
    .to(App).in(scope);

async function assertServes(handler) {
  for (const path of ["/a", "/b"]) {
    assertEquals(await (await handler(request(path))).text(), `http://localhost${path}`);
  }
}

describe("the seeds", () => {
  it("are declared once, however often they are installed", async () => {
    const { locator } = fetchHandler([requestSeeds, app(RequestScoped)], App);
    locator.install([requestSeeds]);
    await assertServes(fetchHandler(locator, App));
    assertEquals(locator.getDescriptors(HttpRequest).length, 1);
  });

  const orders = {
    "alone": [proxied],
    "before requestSeeds": [proxied, requestSeeds],
    "after requestSeeds": [requestSeeds, proxied],
  };
  for (const [order, binders] of Object.entries(orders)) {
    it(`give way to a proxied one that is listed ${order}`, () =>
      assertServes(fetchHandler([...binders, app(Singleton)], App)));
  }

  it("give way to one that is installed later, or in a parent", async () => {
    const handler = fetchHandler([app(Singleton)], App);
    handler.locator.install([proxied]);
    await assertServes(handler);
    const child = createLocator([proxied]).createChild([requestSeeds, app(Singleton)]);
    await assertServes(fetchHandler(child, App));
  });

  it("give way to a constant, as in a test", async () => {
    const fake = (b) => b.bindConstant({ url: "fake" }).to(HttpRequest);
    const handler = fetchHandler([fake, app(RequestScoped)], App);
    assertEquals(await (await handler(request())).text(), "fake");
  });

  it("can be joined by the user's own, through OpenRequest", async () => {
    const User = contract("User");
    const { handle, locator } = world();
    locator.install([(b) => b.bindSeed(User).in(RequestScoped)]);
    const handler = handle(() => {
      locator.get(OpenRequest).seed(User, "ada");
      return new Response(locator.get(User));
    });
    assertEquals(await (await handler(request())).text(), "ada");
  });

  const callers = [
    [platformEnv(), (locator) => fetchHandler(locator, App), () => [request()]],
    [HttpRequest, (locator) => fetchHandler(locator, App), () => [request()]],
    [platformEvent(), (locator) => eventHandler(locator, App), () => [{}]],
    [nodeRequest(), nodeMiddleware, () => [new EventEmitter(), new EventEmitter(), () => {}]],
  ];
  for (const [seed, wrap, args] of callers) {
    it(`fail a request, and leave no scope open, once ${seed.name} is unbound`, async () => {
      const handler = wrap(createLocator([app(RequestScoped)]));
      handler.locator.install([(b) => b.unbind(seed)]);
      await assertRejectsCode(async () => await handler(...args()), "INVALID", "is not a seed");
      await assertNoScopeOpen(handler.locator);
    });
  }

  it("of another wrapper are not given", async () => {
    const { handle, locator } = world();
    const handler = handle(() => locator.get(nodeRequest()));
    await assertRejectsCode(() => handler(request()), "SCOPE_INACTIVE");
  });
});
