/**
 * A scope for each request or event, on Deno, Bun, Node, Workers and Lambda. No framework is
 * imported. See `docs/edge.md` for a recipe for each platform.
 *
 * @example
 * ```ts
 * import { RequestScoped, Service } from "@locus/di";
 * import { fetchHandler } from "@locus/di/edge";
 * import { assertEquals } from "@std/assert";
 *
 * @Service({ scope: RequestScoped })
 * class App {
 *   fetch(request: Request) {
 *     return new Response(new URL(request.url).pathname);
 *   }
 * }
 *
 * // Pass it to Deno.serve, or as the `fetch` of Bun.serve or of a Worker.
 * const fetch = fetchHandler([App], App);
 * assertEquals(await (await fetch(new Request("https://localhost/orders"))).text(), "/orders");
 * ```
 *
 * @module
 */

export { type EventHandler, eventHandler, type EventService } from "./event_handler.ts";
export type { Emitter, NodeMessage, NodeReply } from "./exchange.ts";
export { type FetchHandler, fetchHandler, type FetchService } from "./fetch_handler.ts";
export { type HonoLike, type HonoMiddleware, honoMiddleware } from "./hono.ts";
export type { EdgeOptions, EnvOptions, Wiring } from "./host.ts";
export { type NodeMiddleware, nodeMiddleware, type NodeOptions } from "./node.ts";
export {
  honoContext,
  HttpRequest,
  nodeRequest,
  nodeResponse,
  OpenRequest,
  platformContext,
  platformEnv,
  platformEvent,
  requestSeeds,
} from "./seeds.ts";
