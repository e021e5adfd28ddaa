import { planFor } from "../kernel/answers.ts";
import { type Binding, STALE } from "../kernel/binding.ts";
import type { Opened } from "../kernel/open_scope.ts";
import { isProxy, unproxyAsync } from "../kernel/proxy.ts";
import type { Entry } from "../kernel/registry.ts";
import { findRow } from "../kernel/table.ts";
import { checkDependency, type Dependency } from "../model/dependency.ts";
import { invalid, LocusError } from "../model/errors.ts";

/**
 * Looks a handler up and calls one of its methods. `getAsync` would always do, but its promises
 * cost more than the rest of a request; and trying `get` first could start an async hook twice.
 * So `get` takes over once the plan shows that nothing can have to wait.
 */
export class Dispatcher {
  readonly #handler: Dependency;
  readonly #method: string;
  /** The generation of the locator at which `get` was found to be enough. */
  #syncAt = STALE;
  /** The generation at which `get` was tried, and threw `ASYNC` all the same. */
  #refutedAt = STALE;

  constructor(handler: Dependency, method: string) {
    this.#handler = checkDependency(handler);
    this.#method = method;
  }

  call(open: Opened, subject: unknown, second: unknown, third?: unknown): unknown {
    if (this.#syncAt !== open.locator.generation) {
      return this.#callLater(open, subject, second, third);
    }
    let service: unknown;
    try {
      service = open.get(this.#handler);
    } catch (error) {
      // A handle has destroyed an async singleton, say.
      if (!(error instanceof LocusError && error.code === "ASYNC")) throw error;
      this.#refutedAt = this.#syncAt;
      this.#syncAt = STALE;
      return this.#callLater(open, subject, second, third);
    }
    return this.#invoke(service, subject, second, third);
  }

  async #callLater(open: Opened, ...args: [unknown, unknown, unknown]): Promise<unknown> {
    const { locator } = open;
    const { generation } = locator;
    const service = await open.getAsync(this.#handler);
    // The plan does not show what lies behind a proxy.
    if (isProxy(service)) return this.#invoke(await unproxyAsync(service), ...args);
    if (generation === locator.generation && generation !== this.#refutedAt) {
      const plan = planFor(locator, this.#handler, findRow<Entry>(locator, this.#handler));
      if (!mayWait(plan)) this.#syncAt = generation;
    }
    return this.#invoke(service, ...args);
  }

  #invoke(service: unknown, subject: unknown, second: unknown, third: unknown): unknown {
    const method = (service as Record<string, unknown> | undefined)?.[this.#method];
    if (typeof method === "function") return method.call(service, subject, second, third);
    return invalid(
      `The handler has no ${this.#method} method`,
      `name a service that has ${this.#method}()`,
    );
  }
}

function mayWait(plan: Binding): boolean {
  const nodes = new Set([plan]);
  for (const { ready, async, kind, info, args } of nodes) {
    if (ready) continue;
    if (async || kind === "load" || info?.postConstruct.length) return true;
    for (const arg of args) nodes.add(arg);
  }
  return false;
}
