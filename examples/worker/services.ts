import { PreDestroy, RequestScoped, Service } from "@locus/di";
import { HttpRequest } from "@locus/di/edge";
import { AdminToken, Store } from "./contracts.ts";

/** Gathers what one request did, and prints it as one line when the request is over. */
@Service({ scope: RequestScoped, proxy: true, inject: [HttpRequest] })
export class RequestLog {
  readonly #notes: string[] = [];

  constructor(private readonly request: Request) {}

  note(text: string) {
    this.#notes.push(text);
  }

  @PreDestroy
  flush() {
    const { method, url } = this.request;
    console.log(`${method} ${new URL(url).pathname}: ${this.#notes.join(", ")}`);
  }
}

/** Who is asking. */
@Service({ scope: RequestScoped, inject: [HttpRequest, AdminToken] })
export class Caller {
  constructor(private readonly request: Request, private readonly token: string) {}

  /** Compares digests, so that the time taken tells nothing of the token. */
  async isAdmin(): Promise<boolean> {
    const given = this.request.headers.get("authorization") ?? "";
    return await digest(given) === await digest(`Bearer ${this.token}`);
  }
}

async function digest(text: string): Promise<string> {
  const bytes = new TextEncoder().encode(text);
  return new Uint8Array(await crypto.subtle.digest("SHA-256", bytes)).join();
}

/**
 * A singleton, which a KV binding allows; whatever holds a socket must be request-scoped on Workers.
 * Its log is a proxy, so each note goes to the calling request's.
 */
@Service({ inject: [Store, RequestLog] })
export class Links {
  constructor(private readonly store: Store, private readonly log: RequestLog) {}

  async find(slug: string): Promise<string | null> {
    const target = await this.store.get(slug);
    this.log.note(`${target === null ? "missed" : "found"} ${slug}`);
    return target;
  }

  async save(slug: string, target: string): Promise<void> {
    await this.store.put(slug, target);
    this.log.note(`saved ${slug}`);
  }

  async *slugs(): AsyncGenerator<string> {
    let cursor: string | undefined;
    do {
      const page = await this.store.list({ cursor });
      for (const { name } of page.keys) yield name;
      cursor = page.cursor;
    } while (cursor);
  }
}
