import { describeThrown, failure, type LocusError } from "../model/errors.ts";
import { type Estate, type Failure, windUp } from "./estate.ts";
import { drive } from "./steps.ts";

// A close with nothing to wait for is the common case, and a promise would double its cost.
const DONE = Promise.resolve();

let lastId = 0;

/** A number above the id of every owner made so far. */
export function nextId(): number {
  return ++lastId;
}

/** What destroys the things it holds when it closes: a locator, an open scope or a handle. */
export abstract class Owner {
  readonly id: number = nextId();
  state: "open" | "closing" | "closed" = "open";
  /** Made when there is first something to look after. */
  estate: Estate | undefined;
  /** What closes this one too, if this one holds anything by then. */
  abstract readonly parent: Owner | undefined;

  /** What messages call it. */
  abstract get title(): string;

  /** Called once everything has been destroyed. */
  abstract closed(): void;

  /** Starts to close, or joins a close under way. The promise, if work remains, never rejects. */
  end(failures: Failure[]): Promise<void> | undefined {
    if (this.state === "open") {
      this.state = "closing";
      if (this.estate === undefined) this.#finish();
      else this.estate.closing = drive(this.#windUp(this.estate, failures));
    }
    return this.state === "closed" ? undefined : this.estate!.closing ?? DONE;
  }

  close(): Promise<void> {
    if (this.estate === undefined) return this.end([]) ?? DONE;
    const failures: Failure[] = [];
    const report = (): Promise<void> =>
      failures.length > 0 ? Promise.reject(this.#failed(failures)) : DONE;
    return this.end(failures)?.then(report) ?? report();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  [Symbol.dispose](): void {
    const failures: Failure[] = [];
    const rest = this.end(failures);
    const thrown = failures.splice(0);
    // No caller is left to hear of what fails from here on.
    rest?.then(() => failures.length > 0 && console.error(this.#failed(failures)));
    if (thrown.length > 0) throw this.#failed(thrown);
    if (rest) {
      throw failure("ASYNC", `Closing ${this.title} goes on asynchronously`, "write `await using`");
    }
  }

  *#windUp(estate: Estate, failures: Failure[]): Generator<unknown, void> {
    // So that a parent that closes meanwhile waits for this.
    estate.retain();
    yield* windUp(estate, failures);
    estate.release();
    this.#finish();
  }

  #finish(): void {
    this.state = "closed";
    this.closed();
  }

  #failed(failures: readonly Failure[]): LocusError {
    const lines = failures.map(([label, error], i) =>
      `\n  ${i + 1}. ${label}: ${describeThrown(error)}`
    );
    return failure(
      "DESTROY_FAILED",
      `Closing ${this.title} failed in part${lines.join("")}`,
      "see this error's errors; everything else was destroyed",
      { errors: failures.map(([, error]) => error) },
    );
  }
}
