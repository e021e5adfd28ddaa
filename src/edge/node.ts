import type { Opened } from "../kernel/open_scope.ts";
import type { ServiceLocator } from "../kernel/service_locator.ts";
import { isThenable } from "../kernel/steps.ts";
import { checkFunction } from "../model/checks.ts";
import { unexpected } from "../model/errors.ts";
import { ensure } from "../model/maps.ts";
import { enterScope } from "../scopes/current.ts";
import { type Emitter, Exchange, type NodeMessage, type NodeReply } from "./exchange.ts";
import { type EdgeOptions, Host, type Wiring } from "./host.ts";
import { NodeRequest, NodeResponse } from "./seeds.ts";
import { Turn } from "./turn.ts";

/** The options of {@linkcode nodeMiddleware}. */
export interface NodeOptions extends EdgeOptions {
  /**
   * The milliseconds for which a scope stays open after its client has gone, if nothing shows that
   * the route has finished. By default 30,000.
   */
  readonly abortTimeout?: number;
}

/** What {@linkcode nodeMiddleware} gives. */
export interface NodeMiddleware {
  /** Runs `next` in the request's scope. If that gives a promise, so does this. */
  (req: NodeMessage, res: NodeReply, next: () => unknown): void | Promise<void>;
  /** The locator that it serves from. Shut it down when the server stops. */
  readonly locator: ServiceLocator;
}

const ABORT_TIMEOUT = 30_000;

/** By locator, the exchange of each request that has one. */
const exchanges = new WeakMap<ServiceLocator, WeakMap<object, Exchange>>();

/**
 * Makes middleware for `node:http` and Express. Each request gets a scope, which is current in
 * what follows and in the listeners of `req` and `res`. It closes when the response has closed and
 * the route has finished, so a client that leaves takes nothing from a route that still works.
 *
 * @example
 * ```ts
 * import { createLocator, RequestScoped, Service } from "@locus/di";
 * import { nodeMiddleware, nodeRequest } from "@locus/di/edge";
 * import { createServer, type IncomingMessage } from "node:http";
 *
 * @Service({ scope: RequestScoped, inject: [nodeRequest<IncomingMessage>()] })
 * class Route {
 *   constructor(readonly req: IncomingMessage) {}
 * }
 *
 * const locator = createLocator([Route]);
 * const scoped = nodeMiddleware(locator);
 * createServer((req, res) => scoped(req, res, () => res.end(locator.get(Route).req.url)));
 * ```
 */
export function nodeMiddleware(wiring: Wiring, options: NodeOptions = {}): NodeMiddleware {
  const abortTimeout = checkAbortTimeout(options?.abortTimeout ?? ABORT_TIMEOUT);
  const host = new Host(wiring, options, "abortTimeout");
  const known = ensure(exchanges, host.locator, () => new WeakMap<object, Exchange>());

  function begin(req: NodeMessage, res: NodeReply): Exchange {
    const turn = new Turn(host, undefined, undefined);
    try {
      turn.open.seed(NodeRequest, req).seed(NodeResponse, res);
      emitWithin(turn.open, req);
      emitWithin(turn.open, res);
      const exchange = new Exchange(turn, req, res, abortTimeout);
      known.set(req, exchange);
      return exchange;
    } catch (error) {
      turn.close();
      throw error;
    }
  }

  function middleware(req: NodeMessage, res: NodeReply, next: () => unknown): void | Promise<void> {
    checkFunction("The middleware's third argument", next);
    const exchange = known.get(req) ?? begin(req, res);
    let result: unknown;
    try {
      result = enterScope(exchange.turn.open, next);
    } catch (error) {
      exchange.routeFinished();
      throw error;
    }
    if (isThenable(result)) {
      return enterScope(exchange.turn.open, () => exchange.awaitRoute(result));
    }
  }

  return Object.assign(middleware, { locator: host.locator });
}

/** Events come from the connection, whose async context is none, or that of another request. */
function emitWithin(open: Opened, emitter: Emitter): void {
  const { emit } = emitter;
  emitter.emit = function (this: unknown, ...args: never[]): boolean {
    return enterScope(open, () => Reflect.apply(emit, this, args));
  };
}

function checkAbortTimeout(limit: number): number {
  return typeof limit === "number" && limit >= 0 && limit < 2 ** 31
    ? limit
    : unexpected("The abortTimeout", limit, "milliseconds from 0 to below 2 ** 31");
}
