import { type Binder, hasOwn } from "../declare/binder.ts";
import type { OpenScope } from "../kernel/open_scope.ts";
import type { ServiceLocator } from "../kernel/service_locator.ts";
import type { ContractToken } from "../model/contract.ts";
import { RequestScoped } from "../model/scope.ts";
import { boundBy, systemContract } from "../model/system.ts";

/** The `Request` being served. {@linkcode fetchHandler} and {@linkcode honoMiddleware} seed it. */
export const HttpRequest: ContractToken<Request> = seedContract("HttpRequest");

/**
 * The open scope of the request or event being served, for a route to add seeds of its own to.
 * Every wrapper seeds it.
 *
 * @example
 * ```ts
 * import { contract, createLocator, RequestScoped } from "@locus/di";
 * import { honoMiddleware, OpenRequest } from "@locus/di/edge";
 * import { assertEquals } from "@std/assert";
 * import { Hono } from "hono";
 *
 * const User = contract<string>("User");
 * await using locator = createLocator([(b) => b.bindSeed(User).in(RequestScoped)]);
 *
 * const app = new Hono().use(honoMiddleware(locator));
 * app.use((_c, next) => {
 *   locator.get(OpenRequest).seed(User, "ada");
 *   return next();
 * });
 * app.get("/", (c) => c.text(locator.get(User)));
 * assertEquals(await (await app.request("/")).text(), "ada");
 * ```
 */
export const OpenRequest: ContractToken<OpenScope> = seedContract("OpenRequest");

export const PlatformEnv: ContractToken = seedContract("platformEnv");
export const PlatformContext: ContractToken = seedContract("platformContext");
export const PlatformEvent: ContractToken = seedContract("platformEvent");
export const NodeRequest: ContractToken = seedContract("nodeRequest");
export const NodeResponse: ContractToken = seedContract("nodeResponse");
export const HonoContext: ContractToken = seedContract("honoContext");

/**
 * The seed for what follows the request among a handler's arguments: a Worker's bindings, Deno's
 * connection info or Bun's server. Each call gives the same contract, with the type that you state.
 */
export function platformEnv<Env = unknown>(): ContractToken<Env> {
  return PlatformEnv as ContractToken<Env>;
}

/** The seed for a Worker's `ctx` or Lambda's `context`. It is `undefined` where there is none. */
export function platformContext<Context = unknown>(): ContractToken<Context> {
  return PlatformContext as ContractToken<Context>;
}

/** The seed for the event or batch that an {@linkcode eventHandler} was called with. */
export function platformEvent<Event = unknown>(): ContractToken<Event> {
  return PlatformEvent as ContractToken<Event>;
}

/** The seed for the `req` of {@linkcode nodeMiddleware}. */
export function nodeRequest<Req = unknown>(): ContractToken<Req> {
  return NodeRequest as ContractToken<Req>;
}

/** The seed for the `res` of {@linkcode nodeMiddleware}. */
export function nodeResponse<Res = unknown>(): ContractToken<Res> {
  return NodeResponse as ContractToken<Res>;
}

/** The seed for the `c` of {@linkcode honoMiddleware}. */
export function honoContext<Context = unknown>(): ContractToken<Context> {
  return HonoContext as ContractToken<Context>;
}

const SEEDS: readonly ContractToken[] = [
  HttpRequest,
  OpenRequest,
  PlatformEnv,
  PlatformContext,
  PlatformEvent,
  NodeRequest,
  NodeResponse,
  HonoContext,
];

/**
 * Declares every seed of this module. The wrappers do that themselves, so list it only where a
 * locator is used without one: in a test, or for `verify`. It is harmless to install twice, and a
 * declaration of your own, a proxied one say, outranks it.
 *
 * @example
 * ```ts
 * import { createLocator, RequestScoped, Service } from "@locus/di";
 * import { HttpRequest, requestSeeds } from "@locus/di/edge";
 * import { assertEquals } from "@std/assert";
 *
 * @Service({ scope: RequestScoped, inject: [HttpRequest] })
 * class Route {
 *   constructor(readonly request: Request) {}
 * }
 *
 * await using scope = createLocator([requestSeeds, Route]).openScope(RequestScoped);
 * scope.seed(HttpRequest, new Request("https://localhost/", { method: "PUT" }));
 * assertEquals(scope.get(Route).request.method, "PUT");
 * ```
 */
export function requestSeeds(binder: Binder): void {
  for (const seed of SEEDS) if (!hasOwn(binder, seed)) declare(binder, seed);
}

/** Declares the seeds that a locator neither has nor inherits. */
export function completeSeeds(locator: ServiceLocator): void {
  const missing = SEEDS.filter((contract) =>
    !locator.getDescriptors(contract).some((each) => "seed" in each && each.scope === RequestScoped)
  );
  if (missing.length > 0) locator.install([(b) => missing.forEach((seed) => declare(b, seed))]);
}

function seedContract<T>(name: string): ContractToken<T> {
  return boundBy("requestSeeds", "edge", systemContract(name));
}

function declare(binder: Binder, seed: ContractToken): void {
  // So that the user's own declaration wins, even one that is bound later.
  binder.bindSeed(seed).in(RequestScoped).ranked(Number.MIN_SAFE_INTEGER);
}
