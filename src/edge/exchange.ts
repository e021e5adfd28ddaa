import type { Turn } from "./turn.ts";

/** The part of Node's `EventEmitter` that {@linkcode nodeMiddleware} uses. */
export interface Emitter {
  /** Adds a listener. */
  on(event: string, listener: (source: Emitter) => void): unknown;
  /** Calls the listeners. */
  emit(...args: never[]): boolean;
}

/** The part of Node's `IncomingMessage` that {@linkcode nodeMiddleware} uses. */
export interface NodeMessage extends Emitter {
  /** The connection. */
  readonly socket?: (Emitter & { readonly destroyed: boolean }) | null;
}

/** The part of Node's `ServerResponse` that {@linkcode nodeMiddleware} uses. */
export interface NodeReply extends Emitter {
  /** The connection, once it is this response's turn to use it. */
  readonly socket?: unknown;
  /** Whether it has closed. */
  readonly destroyed?: boolean;
  /** Whether `end` has been called. */
  readonly writableEnded: boolean;
  /** Ends the response. */
  end(...args: never[]): unknown;
}

/** By connection, what to tell when it closes. One listener each would have Node warn of a leak. */
const queued = new WeakMap<object, Set<() => void>>();

/**
 * Decides when the scope of a Node request closes. Express does not say when a route has finished,
 * so a response that closes is not enough: the client may have left while the route still works.
 */
export class Exchange {
  readonly #res: NodeReply;
  readonly #abortTimeout: number;
  #isClosed = false;
  /** Whether the route has thrown, settled its promise, or ended a response that had closed. */
  #hasFinished = false;
  /** The promises of `next` that have not settled. */
  #routes = 0;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(readonly turn: Turn, req: NodeMessage, res: NodeReply, abortTimeout: number) {
    this.#res = res;
    this.#abortTimeout = abortTimeout;
    // When either side fails, `pipeline` destroys the other and never ends the response.
    res.on("pipe", (source) => {
      source.on("close", () => (this.#isClosed || res.destroyed) && this.routeFinished());
    });
    const closed = (): void => this.#closed();
    const { socket } = req;
    if (res.destroyed || socket?.destroyed) closed();
    else res.on("close", closed);
    // A pipelined response that still waits for the connection is not told that it has closed.
    if (res.socket === null && socket && !this.#isClosed) watchQueued(socket, res, closed);
  }

  routeFinished(): void {
    this.#hasFinished = true;
    this.#review();
  }

  async awaitRoute(route: PromiseLike<unknown>): Promise<void> {
    this.#routes++;
    try {
      await route;
    } finally {
      this.#routes--;
      this.routeFinished();
    }
  }

  #closed(): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    const res = this.#res;
    if (res.writableEnded || this.#hasFinished) return this.routeFinished();
    // A closed response emits nothing when it is ended.
    const { end } = res;
    res.end = (...args) => {
      this.routeFinished();
      return Reflect.apply(end, res, args);
    };
    this.#timer = setTimeout(() => this.routeFinished(), this.#abortTimeout);
    (this.#timer as { unref?(): void }).unref?.();
  }

  #review(): void {
    if (!this.#isClosed || this.#routes > 0) return;
    clearTimeout(this.#timer);
    // After the other listeners of this event, and the statements that follow `end`.
    queueMicrotask(() => this.#routes === 0 && this.turn.close());
  }
}

function watchQueued(socket: Emitter, res: NodeReply, closed: () => void): void {
  const waiting = queued.get(socket) ?? new Set();
  if (!queued.has(socket)) socket.on("close", () => waiting.forEach((each) => each()));
  queued.set(socket, waiting.add(closed));
  res.on("close", () => waiting.delete(closed));
}
