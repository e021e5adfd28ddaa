import { PostConstruct, PreDestroy, Service } from "@locus/di";
import { runLevel } from "@locus/di/run-levels";
import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { Store } from "./store.ts";

export const SERVING = 2;

/** Saves the body of each request as a note. It is the last to start and the first to stop. */
@Service({ ...runLevel(SERVING), inject: [Store] })
export class Listener {
  readonly #inFlight = new Set<Promise<void>>();
  readonly #server = createServer((request, response) => {
    const work = this.#answer(request, response).finally(() => this.#inFlight.delete(work));
    this.#inFlight.add(work);
  });
  #draining = false;

  constructor(private readonly store: Store) {}

  @PostConstruct
  async listen() {
    await once(this.#server.listen(0, "127.0.0.1"), "listening");
    const { port } = this.#server.address() as AddressInfo;
    console.log(`listener: accepting on http://127.0.0.1:${port}`);
  }

  @PreDestroy
  async drain() {
    this.#draining = true;
    this.#server.close();
    console.log(`listener: not accepting, ${this.#inFlight.size} in flight`);
    while (this.#inFlight.size > 0) await Promise.all(this.#inFlight);
    // What is left has no request, and would keep the process alive.
    this.#server.closeAllConnections();
    console.log("listener: drained");
  }

  async #answer(request: IncomingMessage, response: ServerResponse) {
    const closed = new Promise((resolve) => response.once("close", resolve));
    console.log("listener: a request began");
    try {
      await this.store.add(await text(request));
      response.statusCode = 201;
    } catch (error) {
      console.error(error);
      response.statusCode = 500;
    }
    if (this.#draining) response.setHeader("connection", "close");
    response.end(response.statusCode === 201 ? "saved\n" : "failed\n");
    await closed;
  }
}
