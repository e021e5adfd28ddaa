import { clonesAsFixed, readIfFixed, showsFixedBody, wasDecoded } from "./fixed_body.ts";
import { lock, pause, Relay, type Source } from "./relay.ts";
import { lengthOf, readIfWhole, withLength } from "./sized_body.ts";
import type { Turn } from "./turn.ts";

type Responder = (turn: Turn, request: Request, response: Response) => Response | Promise<Response>;

const respondHere: Responder = "Deno" in globalThis
  ? respondOnDeno
  : "Bun" in globalThis
  ? respondOnBun
  : "FixedLengthStream" in globalThis
  ? respondOnWorkerd
  : respondOnNode;

/**
 * Gives the response to send, and sees to it that the scope closes: now, or with a streamed body.
 * Call it with the scope current. If it fails, the caller must close the scope.
 */
export function respond(
  turn: Turn,
  request: Request,
  response: Response,
): Response | Promise<Response> {
  // After Bun's `server.upgrade`, there is no response. Any other mistake is for the server to name.
  return typeof response === "object" && response !== null
    ? respondHere(turn, request, response)
    : closed(turn, response);
}

function respondOnDeno(turn: Turn, request: Request, response: Response): Response {
  if (showsFixedBody(response) || !canRelay(response)) return closed(turn, response);
  const copy = relayed(turn, request, response);
  if (wasDecoded(response)) {
    copy.headers.delete("content-encoding");
    copy.headers.delete("content-length");
  }
  return copy;
}

async function respondOnBun(turn: Turn, request: Request, response: Response): Promise<Response> {
  return await clonesAsFixed(response) || !canRelay(response)
    ? closed(turn, response)
    : relayed(turn, request, response);
}

function respondOnNode(turn: Turn, request: Request, response: Response): ReturnType<Responder> {
  // Asked twice, as some of @hono/node-server's responses have no records until `.body` is read.
  if (showsFixedBody(response) || !canRelay(response) || showsFixedBody(response)) {
    return closed(turn, response);
  }
  if (response.url !== "") return relayed(turn, request, response);
  return readIfFixed(response.body!).then((body) =>
    body instanceof Uint8Array
      ? closed(turn, withBody(response, body))
      : withBody(response, relay(turn, request, body))
  );
}

function respondOnWorkerd(turn: Turn, request: Request, response: Response): ReturnType<Responder> {
  if (!canRelay(response)) return closed(turn, response);
  const length = lengthOf(response.body!);
  if (length === undefined) return relayed(turn, request, response);
  if (length === 0) return closed(turn, response);
  return readIfWhole(response.body!, length).then((body) =>
    body instanceof Uint8Array
      ? closed(turn, withBody(response, body))
      : withBody(response, withLength(relay(turn, request, body), length))
  );
}

/** A fetched response may have a status that `new Response` refuses. */
function canRelay({ body, bodyUsed, status }: Response): boolean {
  return body?.locked === false && !bodyUsed && status < 600;
}

function closed(turn: Turn, response: Response): Response {
  turn.close();
  return response;
}

function relayed(turn: Turn, request: Request, response: Response): Response {
  return withBody(response, relay(turn, request, lock(response.body!)));
}

/** Only a whole response as the options carries a Worker's `encodeBody` over: it has no getter. */
function withBody(response: Response, body: Uint8Array | ReadableStream): Response {
  return new Response(body as BodyInit, response);
}

function relay(turn: Turn, request: Request, source: Source): ReadableStream<Uint8Array> {
  const relay = new Relay(turn, source);
  if (request.method !== "HEAD") {
    relay.watch(request);
    return relay.stream;
  }
  relay.abandon(undefined);
  // For no body, or one that ends at once, servers would claim a Content-Length of 0.
  return new ReadableStream({
    pull: (controller) => pause().then(() => controller.close()),
  }, { highWaterMark: 0 });
}
