import { ignore, within } from "../kernel/steps.ts";
import { enterScope } from "../scopes/current.ts";
import type { Turn } from "./turn.ts";

export type Read = Promise<ReadableStreamReadResult<Uint8Array>>;

/**
 * How long a body's cancel may keep the scope open. A generator hears of it only at its next
 * `yield`, and what it waits for may be ended by nothing but a destroy hook.
 */
const CANCEL_TIMEOUT = 1000;

/** A locked body. */
export interface Source {
  readonly reader: ReadableStreamGenericReader;
  read(): Read;
  /** A read that has already begun. */
  ahead?: Read;
}

export function lock(body: ReadableStream<Uint8Array>): Source {
  const reader = body.getReader();
  return { reader, read: () => reader.read() };
}

/** Waits for a turn of the event loop. */
export function pause(): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, 0));
}

/**
 * Passes a body on, a chunk for each that is asked for, with the scope current. It closes the scope
 * once the body has ended or failed, or its cancelling has finished.
 */
export class Relay {
  readonly stream: ReadableStream<Uint8Array>;
  readonly #turn: Turn;
  readonly #source: Source;
  #state: "open" | "ended" | "cancelled" | "abandoned" = "open";
  #reason: unknown;
  #unwatch: () => void = ignore;

  constructor(turn: Turn, source: Source) {
    this.#turn = turn;
    this.#source = source;
    this.stream = new ReadableStream({
      pull: (controller) => this.#pull(controller),
      cancel: (reason) => this.#cancel("cancelled", reason),
    }, { highWaterMark: 0 });
    const end = (): void => this.#end();
    source.reader.closed.then(end, end);
  }

  /** Cancels the body, as nobody will read it. A reader that comes after all gets `reason`. */
  abandon(reason: unknown): void {
    if (this.#state !== "open") return;
    this.#reason = reason;
    this.#cancel("abandoned", reason);
  }

  /** Abandons the body when the client has gone, which not every server tells a stream. */
  watch(request: Request): void {
    const completed = completionOf(this.#turn.env);
    if (completed !== undefined) {
      const abandon = (reason: unknown): void => this.abandon(reason);
      return void completed.then(abandon, abandon);
    }
    const { signal } = request;
    const abandon = (): void => this.abandon(signal.reason);
    if (signal.aborted) return abandon();
    signal.addEventListener("abort", abandon);
    this.#unwatch = () => signal.removeEventListener("abort", abandon);
  }

  #pull(controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> {
    const source = this.#source;
    const read = source.ahead ?? enterScope(this.#turn.open, source.read);
    source.ahead = undefined;
    return read.then(({ done, value }) => {
      if (this.#state === "cancelled") return;
      // Closing would pass a part of the body off as the whole. The pause lets a server cancel
      // first, as it would log the error.
      if (this.#state === "abandoned") return pause().then(() => controller.error(this.#reason));
      if (!done) return controller.enqueue(value);
      this.#end();
      controller.close();
    });
  }

  #end(): void {
    if (this.#state !== "open") return;
    this.#state = "ended";
    this.#unwatch();
    this.#turn.close();
  }

  async #cancel(state: "cancelled" | "abandoned", reason: unknown): Promise<void> {
    const wasOpen = this.#state === "open";
    this.#state = state;
    if (!wasOpen) return;
    this.#unwatch();
    const cancelling = enterScope(this.#turn.open, () => this.#source.reader.cancel(reason))
      // Servers drop what a cancel rejects with. A body that the same abort failed is no news.
      .catch((error) => error === reason ? undefined : this.#turn.host.report(error));
    await within(CANCEL_TIMEOUT, cancelling);
    this.#turn.close();
  }
}

/** Deno.serve warns whoever uses a request's signal, and offers this promise in its place. */
function completionOf(info: unknown): Promise<unknown> | undefined {
  if (!("Deno" in globalThis)) return undefined;
  const completed = (info as { completed?: unknown } | undefined)?.completed;
  return completed instanceof Promise ? completed : undefined;
}
