import { stub } from "@std/testing/mock";
import { setImmediate } from "node:timers";

/** Resolves once every promise callback has run; far sooner than a timer would. */
export function drained(): Promise<void> {
  return new Promise((resolve) => setImmediate(resolve));
}

interface Timer {
  run(): void;
  due: number;
}

/** Takes the place of the timers until it is disposed of, so that a test says how time passes. */
export class Clock implements Disposable {
  #now = 0;
  readonly #timers = new Set<Timer>();
  readonly #stubs = [
    stub(globalThis, "setTimeout", ((run: () => void, ms: number) => this.#set(run, ms)) as never),
    stub(globalThis, "clearTimeout", ((timer: Timer) => this.#timers.delete(timer)) as never),
  ];

  sleep(delay: number): Promise<void> {
    return new Promise((resolve) => this.#set(resolve, delay));
  }

  /** Fires the timers in order, until none is left or the time is `end`. */
  async runUntil(end: number): Promise<void> {
    for (await drained(); this.#timers.size > 0 && this.#now < end; await drained()) {
      const next = [...this.#timers].reduce((a, b) => b.due < a.due ? b : a);
      this.#timers.delete(next);
      this.#now = next.due;
      next.run();
    }
  }

  /** Drops the timers that have been set, as Workers does with those of an aborted request. */
  async loseTimers(): Promise<void> {
    await drained();
    this.#timers.clear();
  }

  [Symbol.dispose](): void {
    for (const each of this.#stubs) each.restore();
  }

  #set(run: () => void, delay: number): Timer {
    const timer = { run, due: this.#now + delay };
    this.#timers.add(timer);
    return timer;
  }
}
