import type { Scope } from "../model/scope.ts";
import { type Binding, sharedUnder } from "./binding.ts";
import { type Failure, releaseAtClose, remember, track } from "./estate.ts";
import type { Holding } from "./holding.ts";
import type { Locator } from "./locator.ts";
import { Opened } from "./open_scope.ts";
import { hold } from "./pinning.ts";
import { inOrderOfCreation, postpone } from "./retirement.ts";
import { heldIn } from "./sharing.ts";

/**
 * An open turn of a lasting scope. It only lists its instances: their locators own them, so that
 * they and the singletons are destroyed in one order.
 */
export class Lasting extends Opened {
  #sweepAt = 64;
  #waiting = false;
  /** Whether a request has been pointed to it since its close was last put off. */
  #used = false;

  constructor(locator: Locator, scope: Scope) {
    super(locator, scope);
    this.index = new Map();
    releaseAtClose(this, "idle", () => this.#live());
  }

  add(holding: Holding): Holding {
    const index = this.index!;
    // It outlives bindings and children, and must not keep them.
    if (index.size > this.#sweepAt) {
      for (const { key } of index.values()) {
        if (!key!.bound || key!.owner.isShutdown) index.delete(key);
      }
      this.#sweepAt = 2 * index.size + 64;
    }
    index.set(holding.key, holding);
    return holding;
  }

  override use(): this {
    this.#used = true;
    return this;
  }

  /** No swap waits for this scope, so its per-lookup objects keep what they are built on. */
  override adopt(holding: Holding, node: Binding): void {
    for (const shared of sharedUnder(node)) {
      const held = shared.holding ?? heldIn(this, shared);
      if (held?.kept) holding.parts!.unshift(hold(held, this.locator));
    }
    super.adopt(holding, node);
  }

  override close(): Promise<void> {
    return this.#postpone() ? Promise.resolve() : super.close();
  }

  override [Symbol.dispose](): void {
    if (!this.#postpone()) super[Symbol.dispose]();
  }

  /** The caller does not wait: it may itself be one of the requests that are waited for. */
  #postpone(): boolean {
    const { locator } = this;
    if (this.state !== "open" || locator.isShutdown) return false;
    if (this.#waiting) return true;
    this.#used = false;
    return this.#waiting = postpone(locator, () => {
      this.#waiting = false;
      if (this.#used && this.#postpone()) return;
      const failures: Failure[] = [];
      const report = (): void => failures.forEach((failure) => remember(locator, failure));
      const rest = this.end(failures);
      if (rest) track(locator, rest.then(report));
      else report();
    });
  }

  /** Oldest first, and an ancestor's before a descendant's. */
  #live(): Holding[] {
    const live = [...this.index!.values()].filter(({ kept, state }) => kept && state === "ready");
    return [...new Set(live.map(({ key }) => key!.owner))]
      .sort((a, b) => a.id - b.id)
      .flatMap((owner) => inOrderOfCreation(owner, live));
  }
}
