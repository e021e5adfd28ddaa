/** Servers on loopback, and a client that shows just what they sent. */
import { getRequestListener } from "@hono/node-server";
import { Buffer } from "node:buffer";
import { createServer, type IncomingMessage, request, type RequestListener } from "node:http";
import type { AddressInfo } from "node:net";
import { RUNTIME } from "./subprocess.ts";

const HOST = "127.0.0.1";

/** A server that is listening. Disposing of it drops its connections. */
export interface TestServer extends AsyncDisposable {
  /** Such as `http://127.0.0.1:4321`, with no slash at the end. */
  readonly url: string;
}

type Fetch = (request: Request, env: never) => Response | undefined | Promise<Response | undefined>;

/** How to serve a fetch handler. */
export interface ServeOptions {
  /** On Node, lets `@hono/node-server` replace `Request` and `Response`, as it does by default. */
  overrideGlobals?: boolean;
  /** On Bun, the `websocket` option of `Bun.serve`. */
  websocket?: object;
  /** Hears of what the handler throws. The client gets a 500. */
  onError?: (error: unknown) => void;
}

declare const Bun: { serve(options: object): { port: number; stop(force: boolean): unknown } };

/** Serves a fetch handler with `Deno.serve`, `Bun.serve` or, on Node, `@hono/node-server`. */
export async function serveFetch(fetch: Fetch, options: ServeOptions = {}): Promise<TestServer> {
  const { overrideGlobals = true, websocket } = options;
  const onError = (error: unknown): Response => {
    options.onError?.(error);
    return new Response("failed", { status: 500 });
  };
  if (RUNTIME === "deno") {
    const stop = new AbortController();
    const server = Deno.serve(
      { hostname: HOST, port: 0, signal: stop.signal, onListen() {}, onError },
      fetch as Deno.ServeHandler,
    );
    return listening(server.addr.port, () => (stop.abort(), server.finished));
  }
  if (RUNTIME === "bun") {
    const common = { hostname: HOST, port: 0, idleTimeout: 0, development: false };
    const server = Bun.serve({ ...common, fetch, websocket, error: onError });
    return listening(server.port, () => void server.stop(true));
  }
  const { Request, Response: NativeResponse } = globalThis;
  const server = await serveNode(getRequestListener(fetch as (request: Request) => Response, {
    overrideGlobalObjects: overrideGlobals,
    errorHandler: onError,
  }));
  return {
    url: server.url,
    async [Symbol.asyncDispose]() {
      await server[Symbol.asyncDispose]();
      Object.defineProperty(globalThis, "Request", { value: Request });
      Object.defineProperty(globalThis, "Response", { value: NativeResponse });
    },
  };
}

/** Serves a `(req, res)` listener, such as an Express app, with this runtime's `node:http`. */
export async function serveNode(listener: RequestListener): Promise<TestServer> {
  const server = createServer(listener);
  await new Promise<void>((resolve) =>
    server.listen({ host: HOST, port: 0, backlog: 4096 }, resolve)
  );
  return listening((server.address() as AddressInfo).port, () =>
    new Promise((resolve) => {
      server.close(resolve);
      server.closeAllConnections();
    }));
}

function listening(port: number, stop: () => unknown): TestServer {
  return { url: `http://${HOST}:${port}`, [Symbol.asyncDispose]: async () => void await stop() };
}

/** A request under way, on a connection of its own. Unlike `fetch`, it decodes and follows nothing. */
export interface Call {
  /** The head of the response, whose body has not been read. */
  readonly response: Promise<IncomingMessage>;
  /** Closes the connection. */
  abort(): void;
  /** Resets it. Until it next writes, workerd takes a closed connection for a half-closed one. */
  reset(): void;
}

/** Starts a request. */
export function call(url: string, method = "GET"): Call {
  const outgoing = request(url, { method, agent: false });
  const response = new Promise<IncomingMessage>((resolve, reject) => {
    outgoing.on("response", (head) => resolve(head.on("error", () => {}))).on("error", reject);
  });
  // A test that aborts need not look at the outcome.
  response.catch(() => {});
  outgoing.end();
  return {
    response,
    abort: () => void outgoing.destroy(),
    reset: () => void outgoing.socket!.resetAndDestroy(),
  };
}

/** Makes a request, and gives the response as it was sent, less the date. */
export async function exchange(url: string, method = "GET") {
  const response = await call(url, method).response;
  const chunks: Buffer[] = [];
  for await (const chunk of response) chunks.push(chunk);
  const { date: _, ...headers } = response.headers;
  const { statusCode: status, statusMessage: statusText } = response;
  return { status, statusText, headers, body: Buffer.concat(chunks).toString("latin1") };
}

/** Waits for something that another process or a socket brings about. Fails after 10 seconds. */
export async function until(holds: () => unknown): Promise<void> {
  const deadline = Date.now() + 10_000;
  while (!await holds()) {
    if (Date.now() > deadline) throw new Error(`This never came to hold: ${holds}`);
    await new Promise((resolve) => setTimeout(resolve, 2));
  }
}
