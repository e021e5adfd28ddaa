import type { ServiceLocator } from "../kernel/service_locator.ts";
import { isThenable } from "../kernel/steps.ts";
import type { Dependency } from "../model/dependency.ts";
import { enterScope } from "../scopes/current.ts";
import { Dispatcher } from "./dispatch.ts";
import { type EnvOptions, Host, type Wiring } from "./host.ts";
import { respond } from "./respond.ts";
import { HttpRequest } from "./seeds.ts";
import { Turn } from "./turn.ts";

/** A service that answers requests. A Hono app is one. */
export interface FetchService<Result = Response> {
  /** Is also passed the platform's other two arguments. */
  fetch(request: Request, env: never, ctx: never): Result | PromiseLike<Result>;
}

/** What {@linkcode fetchHandler} gives. */
export interface FetchHandler<Env = unknown, Result = Response> {
  /** Serves one request in a scope of its own. */
  (request: Request, env?: Env, ctx?: unknown): Promise<Result>;
  /** The locator that it serves from. Shut it down when the server stops. */
  readonly locator: ServiceLocator;
}

/**
 * Makes a handler for `Deno.serve`, `Bun.serve` or a Worker's `fetch`. Each request gets a scope,
 * which is current while the service works, and closes once it has answered or, if the body is a
 * stream, once that ends, fails or is cancelled. What the service throws is thrown on.
 *
 * @example
 * ```ts
 * import { RequestScoped, Service } from "@locus/di";
 * import { fetchHandler, HttpRequest } from "@locus/di/edge";
 * import { assertEquals } from "@std/assert";
 *
 * @Service({ scope: RequestScoped, inject: [HttpRequest] })
 * class Visitor {
 *   readonly name: string;
 *   constructor(request: Request) {
 *     this.name = new URL(request.url).searchParams.get("name") ?? "stranger";
 *   }
 * }
 *
 * @Service({ scope: RequestScoped, inject: [Visitor] })
 * class App {
 *   constructor(readonly visitor: Visitor) {}
 *   fetch() {
 *     return new Response(`Hello, ${this.visitor.name}`);
 *   }
 * }
 *
 * const handler = fetchHandler([Visitor, App], App);
 * const response = await handler(new Request("https://localhost/?name=Ada"));
 * assertEquals(await response.text(), "Hello, Ada");
 * ```
 */
export function fetchHandler<Env = unknown>(
  wiring: Wiring,
  handler: Dependency<FetchService>,
  options?: EnvOptions<Env>,
): FetchHandler<Env>;
/** The same, for a service that gives no response after Bun's `server.upgrade`. */
export function fetchHandler<Env = unknown>(
  wiring: Wiring,
  handler: Dependency<FetchService<Response | undefined>>,
  options?: EnvOptions<Env>,
): FetchHandler<Env, Response | undefined>;
export function fetchHandler<Env>(
  wiring: Wiring,
  handler: Dependency,
  options: EnvOptions<Env> = {},
): FetchHandler<Env> {
  const dispatcher = new Dispatcher(handler, "fetch");
  const host = new Host(wiring, options, "fromEnv");

  async function serve(turn: Turn, request: Request, ctx: unknown): Promise<Response> {
    try {
      turn.open.seed(HttpRequest, request);
      const result = dispatcher.call(turn.open, request, turn.env, ctx);
      const response = isThenable(result) ? await result : result;
      const sent = respond(turn, request, response as Response);
      return sent instanceof Promise ? await sent : sent;
    } catch (error) {
      turn.close();
      throw error;
    }
  }

  function fetch(request: Request, env?: Env, ctx?: unknown): Promise<Response> {
    try {
      const turn = new Turn(host, env, ctx);
      return enterScope(turn.open, () => serve(turn, request, ctx));
    } catch (error) {
      return Promise.reject(error);
    }
  }

  return Object.assign(fetch, { locator: host.locator });
}
