import type { ServiceLocator } from "../kernel/service_locator.ts";
import type { Dependency } from "../model/dependency.ts";
import { enterScope } from "../scopes/current.ts";
import { Dispatcher } from "./dispatch.ts";
import { type EnvOptions, Host, type Wiring } from "./host.ts";
import { PlatformEvent } from "./seeds.ts";
import { Turn } from "./turn.ts";

/** A service that handles events. */
export interface EventService<Event = unknown, Result = unknown> {
  /** Is also passed Lambda's `context`, or a Worker's `ctx`. */
  handle(event: Event, context: never): Result;
}

/** What {@linkcode eventHandler} gives. */
export interface EventHandler<Event = unknown, Result = unknown> {
  /** Handles one event in a scope of its own. It takes `(event, context)` or `(event, env, ctx)`. */
  (event: Event, ...platform: unknown[]): Promise<Result>;
  /** The locator that it serves from. */
  readonly locator: ServiceLocator;
}

/**
 * Makes a handler for AWS Lambda, a queue consumer, or a Worker's `queue` or `scheduled`. Each event
 * gets a scope. Unless the context has `waitUntil`, that has closed before the result is returned,
 * since the platform may then freeze the process.
 *
 * @example
 * ```ts
 * import { RequestScoped, Service } from "@locus/di";
 * import { eventHandler, platformContext } from "@locus/di/edge";
 * import { assertEquals } from "@std/assert";
 *
 * type Context = { awsRequestId: string };
 *
 * @Service({ scope: RequestScoped, inject: [platformContext<Context>()] })
 * class Resize {
 *   constructor(readonly context: Context) {}
 *   handle(event: { key: string }) {
 *     return `${this.context.awsRequestId}: ${event.key}`;
 *   }
 * }
 *
 * const handler = eventHandler([Resize], Resize);
 * assertEquals(await handler({ key: "a.png" }, { awsRequestId: "7" }), "7: a.png");
 * ```
 */
export function eventHandler<Event, Result, Env = unknown>(
  wiring: Wiring,
  handler: Dependency<EventService<Event, Result>>,
  options: EnvOptions<Env> = {},
): EventHandler<Event, Awaited<Result>> {
  const dispatcher = new Dispatcher(handler, "handle");
  const host = new Host(wiring, options, "fromEnv");

  // A rest parameter, as Lambda may take a third named one for a wish to be given a callback.
  async function handle(event: Event, ...[second, third]: unknown[]): Promise<Awaited<Result>> {
    // Where Lambda passes a third argument, it is that callback.
    const hasEnv = typeof third === "object" && third !== null;
    const context = hasEnv ? third : second;
    const turn = new Turn(host, hasEnv ? second : undefined, context);
    const { open } = turn;
    try {
      open.seed(PlatformEvent, event);
      // Awaited within the scope too, as a query builder does its work in `then`.
      return await enterScope(
        open,
        async () => await dispatcher.call(open, event, context),
      ) as Awaited<Result>;
    } finally {
      const closing = turn.close();
      if (!turn.isAwaited) await closing;
    }
  }

  return Object.assign(handle, { locator: host.locator });
}
