import { contract, createLocator, named, RequestScoped, Service } from "@locus/di";
import {
  eventHandler,
  fetchHandler,
  honoContext,
  honoMiddleware,
  HttpRequest,
  nodeMiddleware,
  nodeRequest,
  nodeResponse,
  platformContext,
  platformEnv,
  platformEvent,
} from "@locus/di/edge";
import { assertType, type IsExact } from "@std/testing/types";
import { type Context, Hono, type MiddlewareHandler } from "hono";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";

interface Env {
  SECRET: string;
}
interface ExecutionContext {
  waitUntil(work: Promise<unknown>): void;
}
interface Batch {
  messages: string[];
}

/** The shapes that Cloudflare's and Bun's own types give these. */
interface ExportedHandler {
  fetch?(request: Request, env: Env, ctx: ExecutionContext): Response | Promise<Response>;
  queue?: (batch: Batch, env: Env, ctx: ExecutionContext) => void | Promise<void>;
}
interface BunServer {
  upgrade(request: Request): boolean;
}
type BunFetch<R> = (this: BunServer, request: Request, server: BunServer) => R | Promise<R>;

const locator = createLocator();

@Service({ scope: RequestScoped, inject: [HttpRequest, platformEnv<Env>()] })
class App {
  constructor(readonly request: Request, readonly env: Env) {}
  fetch(_request: Request, _env: Env, _ctx: ExecutionContext) {
    return Promise.resolve(new Response());
  }
}

class Upgrader {
  fetch(request: Request, server: BunServer) {
    return server.upgrade(request) ? undefined : new Response();
  }
}

class Consumer {
  async handle(_batch: Batch) {}
}

export function fetchHandlers() {
  const handler = fetchHandler([App], App);
  assertType<IsExact<ReturnType<typeof handler>, Promise<Response>>>(true);
  Deno.serve(handler);
  handler satisfies BunFetch<Response>;
  ({ fetch: handler, queue: eventHandler(handler.locator, Consumer) }) satisfies ExportedHandler;
  fetchHandler([], named(contract<Hono<{ Bindings: Env }>>("Routes"), "public"));

  const upgrading = fetchHandler([], Upgrader);
  upgrading satisfies BunFetch<Response | undefined>;
  // @ts-expect-error: Deno needs a response.
  Deno.serve(upgrading);

  const typed = fetchHandler([], App, { fromEnv: (_env: Env) => [] });
  ({ fetch: typed }) satisfies ExportedHandler;
  // @ts-expect-error: not the env that fromEnv takes.
  typed(new Request("https://localhost/"), { SECRET: 1 });
  // @ts-expect-error: it has no fetch.
  fetchHandler([], Consumer);
  // @ts-expect-error: it gives no response.
  fetchHandler([], contract<{ fetch(): string }>("Text"));
  // @ts-expect-error: binders are synchronous.
  fetchHandler([], App, { fromEnv: () => Promise.resolve([]) });
}

export function eventHandlers() {
  const handler = eventHandler([], contract<{ handle(event: Batch): Promise<number> }>("Counter"));
  assertType<IsExact<ReturnType<typeof handler>, Promise<number>>>(true);
  handler satisfies (event: Batch, context: object, callback: () => void) => Promise<number>;
  // @ts-expect-error: not its event.
  handler("batch");
  // @ts-expect-error: it has no handle.
  eventHandler([], App);
}

export function middleware() {
  honoMiddleware(locator) satisfies MiddlewareHandler;
  new Hono().use(honoMiddleware(locator)).get("/", (c) => c.text("ok"));
  new Hono<{ Bindings: Env; Variables: { user: string } }>()
    .use("/api/*", honoMiddleware([App], { fromEnv: (_env: Env) => [] }))
    .get("/", (c) => c.text(c.env.SECRET + c.var.user));

  const scoped = nodeMiddleware(locator, { abortTimeout: 1000 });
  createServer((req, res) => scoped(req, res, () => res.end()));
  scoped satisfies (req: IncomingMessage, res: ServerResponse, next: (e?: unknown) => void) => void;
  // @ts-expect-error: Node has no env.
  nodeMiddleware(locator, { fromEnv: () => [] });
}

export function seeds() {
  const values = [
    locator.get(platformContext<ExecutionContext>()),
    locator.get(platformEvent<Batch>()),
    locator.get(nodeRequest<IncomingMessage>()),
    locator.get(nodeResponse<ServerResponse>()),
    locator.get(honoContext<Context>()),
    locator.get(platformEnv()),
  ] as const;
  type Expected = [ExecutionContext, Batch, IncomingMessage, ServerResponse, Context, unknown];
  assertType<IsExact<typeof values, Readonly<Expected>>>(true);
}
