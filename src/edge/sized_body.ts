/**
 * Bodies on workerd. It ignores a Content-Length header, and sends the length that the stream
 * itself knows: a fixed body's, a fetched one's or a `FixedLengthStream`'s. These three look alike
 * until they are read, and only a `FixedLengthStream` can pass a length on.
 */
import { ignore } from "../kernel/steps.ts";
import type { Read, Source } from "./relay.ts";

declare const FixedLengthStream: new (length: number) => TransformStream<Uint8Array, Uint8Array>;

/** The largest body that is read ahead in the hope of having it whole. */
const MAX_WHOLE = 1024 * 1024;
const CHUNK = 64 * 1024;

/** The getter that workerd keeps for `console.log`. */
let lengthKey: symbol | undefined;

/** The length that workerd would send for this body, if any. */
export function lengthOf(body: ReadableStream): number | undefined {
  lengthKey ??= Object.getOwnPropertySymbols(ReadableStream.prototype)
    .find((key) => key.description === "length") ?? Symbol();
  const length = (body as unknown as Record<symbol, unknown>)[lengthKey];
  return typeof length === "bigint" ? Number(length) : undefined;
}

/** Gives all the bytes of a body if they are there at once, and otherwise the body, locked. */
export async function readIfWhole(
  body: ReadableStream<Uint8Array>,
  length: number,
): Promise<Uint8Array | Source> {
  const reader = body.getReader({ mode: "byob" });
  const source: Source = { reader, read: () => reader.read(new Uint8Array(CHUNK)) as Read };
  if (length > MAX_WHOLE) return source;
  const ahead = source.ahead = reader.read(new Uint8Array(length)) as Read;
  // Even a read from memory takes a turn of the event loop, but it beats any timer.
  const bytes = await new Promise<Uint8Array | void>((resolve) => {
    const timer = setTimeout(resolve, 0);
    ahead.then(({ value }) => value, ignore).then((value) => {
      clearTimeout(timer);
      resolve(value);
    });
  });
  return bytes && bytes.length === length ? bytes : source;
}

/** The same stream, for which workerd will send this Content-Length. */
export function withLength(stream: ReadableStream<Uint8Array>, length: number): ReadableStream {
  const { readable, writable } = new FixedLengthStream(length);
  // A failure on either side is passed to the other.
  stream.pipeTo(writable).catch(ignore);
  return readable;
}
