import type { Holding } from "../kernel/holding.ts";
import type { ServiceLocator } from "../kernel/service_locator.ts";
import { rowsOf } from "../kernel/table.ts";
import { RequestScoped } from "../model/scope.ts";
import { enterScope } from "../scopes/current.ts";
import { currentView } from "../scopes/view.ts";
import { type EnvOptions, Host, type Wiring } from "./host.ts";
import { respond } from "./respond.ts";
import { HonoContext, HttpRequest } from "./seeds.ts";
import { Turn } from "./turn.ts";

/** The part of Hono's `Context` that {@linkcode honoMiddleware} uses. */
export interface HonoLike {
  /** Holds the request. */
  readonly req: { readonly raw: Request };
  /** The platform's second argument. */
  readonly env: unknown;
  /** The platform's third argument. */
  readonly executionCtx: unknown;
  /** Whether there is a response yet. */
  readonly finalized: boolean;
  /** The response. */
  res: Response | undefined;
}

/** What {@linkcode honoMiddleware} gives. */
export interface HonoMiddleware {
  /** Runs `next` in the request's scope. */
  (c: HonoLike, next: () => Promise<void>): Promise<void>;
  /** The locator that it serves from. Shut it down when the server stops. */
  readonly locator: ServiceLocator;
}

/**
 * Makes middleware for Hono. Each request gets a scope, which is current in all that follows, the
 * app's `onError` included, and closes as that of {@linkcode fetchHandler} does. Mount it first:
 * if an outer middleware drops a streamed response without cancelling it, the scope stays open.
 *
 * @example
 * ```ts
 * import { createLocator, RequestScoped, Service } from "@locus/di";
 * import { honoContext, honoMiddleware } from "@locus/di/edge";
 * import { assertEquals } from "@std/assert";
 * import { type Context, Hono } from "hono";
 *
 * @Service({ scope: RequestScoped, inject: [honoContext<Context>()] })
 * class Greeter {
 *   constructor(readonly c: Context) {}
 *   greet() {
 *     return this.c.text(`Hello, ${this.c.req.param("name")}`);
 *   }
 * }
 *
 * await using locator = createLocator([Greeter]);
 * const app = new Hono().use(honoMiddleware(locator));
 * app.get("/:name", () => locator.get(Greeter).greet());
 * assertEquals(await (await app.request("/Ada")).text(), "Hello, Ada");
 * ```
 */
export function honoMiddleware<Env = unknown>(
  wiring: Wiring,
  options: EnvOptions<Env> = {},
): HonoMiddleware {
  const host = new Host(wiring, options, "fromEnv");
  const executionContextOf = contextReader();

  async function serve(turn: Turn, c: HonoLike, next: () => Promise<void>): Promise<void> {
    const request = c.req.raw;
    try {
      turn.open.seed(HttpRequest, request).seed(HonoContext, c);
      await next();
      if (!c.finalized) return void turn.close();
      const original = c.res!;
      const result = respond(turn, request, original);
      const response = result instanceof Promise ? await result : result;
      if (response === original) return;
      // Set over another, a response is copied and has the other's headers merged into it.
      c.res = undefined;
      c.res = response;
    } catch (error) {
      turn.close();
      throw error;
    }
  }

  function middleware(c: HonoLike, next: () => Promise<void>): Promise<void> {
    if (join(host, c)) return next();
    const turn = new Turn(host, c.env, executionContextOf(c));
    return enterScope(turn.open, () => serve(turn, c, next));
  }

  return Object.assign(middleware, { locator: host.locator });
}

/** Uses the scope that an earlier mount, or a `fetchHandler`, has opened for this very request. */
function join(host: Host<never>, c: HonoLike): boolean {
  const open = currentView()?.find(({ locator, scope }) =>
    locator === host.locator && scope === RequestScoped
  );
  if (open?.state !== "open") return false;
  const seeds = rowsOf<Holding>(open).filter(({ key }) => key!.kind === "seed");
  if (!seeds.some(({ value }) => value === c || value === c.req.raw)) return false;
  host.configure(c.env as never);
  if (!seeds.some(({ key }) => key!.offers(HonoContext))) open.seed(HonoContext, c);
  return true;
}

/**
 * Makes a reader of `c.executionCtx`, which throws where there is none. That costs many times the
 * rest of a request, so the servers of Deno, Bun and Node are asked only until it has thrown once.
 */
function contextReader(): (c: HonoLike) => unknown {
  let serverHasNone = false;
  return (c) => {
    if (serverHasNone && isFromServer(c.env)) return undefined;
    try {
      return c.executionCtx;
    } catch {
      serverHasNone ||= isFromServer(c.env);
      return undefined;
    }
  };
}

function isFromServer(env: unknown): boolean {
  return typeof env === "object" && env !== null &&
    ("remoteAddr" in env || "requestIP" in env || "incoming" in env);
}
