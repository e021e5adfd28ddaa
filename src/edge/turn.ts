import type { Opened } from "../kernel/open_scope.ts";
import { RequestScoped } from "../model/scope.ts";
import type { Host } from "./host.ts";
import { OpenRequest, PlatformContext, PlatformEnv } from "./seeds.ts";

interface Extensible {
  waitUntil(work: Promise<unknown>): void;
}

/** The scope of one request or event, with all that its closing owes to the platform. */
export class Turn {
  readonly open: Opened;
  readonly host: Host<never>;
  /** Settles the promise that `waitUntil` was given. */
  #release: (() => void) | undefined;
  #ended = false;
  #closing: Promise<void> | undefined;

  constructor(host: Host<never>, readonly env: unknown, context: unknown) {
    host.configure(env as never);
    this.host = host;
    this.open = host.locator.openScope(RequestScoped) as Opened;
    try {
      this.open.seed(OpenRequest, this.open).seed(PlatformEnv, env).seed(PlatformContext, context);
    } catch (error) {
      // A commit has unbound a seed. Left open, the scope would hold up every later swap.
      this.close();
      throw error;
    }
    if (typeof (context as Extensible | undefined)?.waitUntil === "function") {
      this.#extend(context as Extensible);
    }
  }

  /** Whether the platform will wait for the scope to close. */
  get isAwaited(): boolean {
    return this.#release !== undefined;
  }

  /** Closes the scope, once. Gives a promise, which never rejects, only if work may remain. */
  close(): Promise<void> | undefined {
    if (this.#ended) return this.#closing;
    this.#ended = true;
    const { open } = this;
    if (open.estate === undefined) {
      open.close();
      this.#release?.();
      return undefined;
    }
    return this.#closing = open.close().then(
      this.#release,
      (error) => this.host.report(error).then(this.#release),
    );
  }

  /**
   * Done before the handler runs. When its client leaves, a Worker drops a request wherever it
   * stands, unless it already has something to wait for; the scope would then never close.
   */
  #extend(context: Extensible): void {
    try {
      context.waitUntil(new Promise<void>((resolve) => this.#release = resolve));
    } catch (error) {
      this.#release = undefined;
      this.host.report(error);
    }
  }
}
