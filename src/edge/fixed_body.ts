/**
 * Tells a fixed body (text, bytes, a blob, a file) from a stream. No standard does, and it matters:
 * passed on as a stream, a fixed body loses its Content-Length, and on Bun its Content-Type. Each
 * test here says yes only when it is sure, so a runtime that changes falls back to streaming.
 */
import { ignore } from "../kernel/steps.ts";
import { lock, type Source } from "./relay.ts";

type Slots = Record<symbol, unknown>;
type Inner = { body?: { source?: unknown } | null; bodyDecoded?: boolean } | undefined;

const UNKNOWN = Symbol();

/** How many microtasks a fixed body is given to show itself: several times what it needs. */
const MAX_MICROTASKS = 16;

/** The private symbols of responses, by description, each learnt from the first that has it. */
const keys = {
  /** Deno: text that has not been made a body yet. */
  "lazy static body": UNKNOWN,
  /** Deno: the specification's record, in which only a fixed body has a source. */
  response: UNKNOWN,
  /** Node's undici, up to version 6: the same. */
  state: UNKNOWN,
  /** `@hono/node-server`'s own Response: `[status, body, headers]`, until it is looked into. */
  cache: UNKNOWN,
  /** The native response that it then makes. */
  responseCache: UNKNOWN,
} as Record<string, symbol>;

/**
 * Whether the response's own records show that it has a fixed body. It leaves `.body` alone:
 * touching that costs Deno and `@hono/node-server` microseconds, and their fast paths.
 */
export function showsFixedBody(response: Response): boolean {
  return hasSource(response) || hasSource(learnKeys(response));
}

/** Whether Deno's `fetch` has decoded the body. Deno.serve then drops the headers that deny it. */
export function wasDecoded(response: Response): boolean {
  return ((response as unknown as Slots)[keys.response] as Inner)?.bodyDecoded === true;
}

function hasSource(response: Response): boolean {
  const slots = response as unknown as Slots;
  if (slots[keys["lazy static body"]] != null) return true;
  const cache = slots[keys.cache];
  if (Array.isArray(cache)) return typeof cache[1]?.getReader === "undefined";
  const native = (slots[keys.responseCache] ?? slots) as Slots;
  return ((native[keys.response] ?? native[keys.state]) as Inner)?.body?.source != null;
}

function learnKeys(response: Response): Response {
  for (const key of Object.getOwnPropertySymbols(response)) {
    if (Object.hasOwn(keys, key.description ?? "")) keys[key.description!] = key;
  }
  const native = (response as unknown as Slots)[keys.responseCache];
  if (native) learnKeys(native as Response);
  return response;
}

/**
 * The test for Bun, whose responses show nothing. It copies a fixed body to clone it, even one
 * taken from another response, and cancelling the copy is then done at once. It tees a stream, and
 * cancelling one branch waits for the other. The price is that the tee reads one chunk ahead.
 */
export async function clonesAsFixed(response: Response): Promise<boolean> {
  let cancelled = false;
  try {
    const copy = response.clone().body;
    if (copy === null) return true;
    copy.cancel().then(() => cancelled = true, ignore);
  } catch {
    // It is locked or spent.
    return false;
  }
  for (let i = 0; i < MAX_MICROTASKS && !cancelled; i++) await undefined;
  return cancelled;
}

/**
 * The last test for Node, which hides a body's source in version 24, and forgets it when a
 * middleware copies the response. There, a fixed body is a byte stream that ends with its first
 * chunk. This gives that chunk, or else the body, locked. Other kinds of stream are not read.
 */
export async function readIfFixed(body: ReadableStream<Uint8Array>): Promise<Uint8Array | Source> {
  if (!isByteStream(body)) return lock(body);
  const source = lock(body);
  const ahead = source.ahead = source.read();
  let whole: Uint8Array | undefined;
  Promise.all([ahead, source.reader.closed])
    .then(([{ value }]) => whole = value ?? new Uint8Array(), ignore);
  for (let i = 0; i < MAX_MICROTASKS && whole === undefined; i++) await undefined;
  return whole ?? source;
}

function isByteStream(body: ReadableStream): boolean {
  try {
    body.getReader({ mode: "byob" }).releaseLock();
    return true;
  } catch {
    return false;
  }
}
