import type { Failure } from "../kernel/estate.ts";
import { describeThrown, failure, type LocusError } from "../model/errors.ts";

/** The failures that a job rejects with at its end. */
export class Failures {
  /** The level that could not be entered. */
  failedLevel: number | undefined;
  readonly #list: Failure[] = [];
  #closed = false;

  /** Notes a failure that keeps a level from being entered. */
  addStart(level: number, label: string, error: unknown): void {
    this.failedLevel = level;
    this.add(label, error);
  }

  add(label: string, error: unknown): void {
    if (this.#closed) console.error(error);
    else this.#list.push([label, error]);
  }

  /** What the job rejects with, if anything. Failures that come later are logged. */
  close(level: number, shutDown: boolean): LocusError | undefined {
    this.#closed = true;
    const errors = this.#list.map(([, error]) => error);
    if (errors.length === 0 && !shutDown) return undefined;
    const lines = this.#list
      .map(([label, error], i) => `\n  ${i + 1}. ${label}: ${describeThrown(error).split("\n")[0]}`)
      .join("");
    if (shutDown) {
      return failure(
        "SHUT_DOWN",
        `The locator was shut down during a job, at run level ${level}${lines}`,
        "cancel the job, and await the controller's idle() before shutdown()",
        { errors },
      );
    }
    const onlyStops = this.failedLevel === undefined;
    return failure(
      onlyStops ? "DESTROY_FAILED" : "CREATION_FAILED",
      (onlyStops ? "Stopping failed in part" : `Starting run level ${this.failedLevel} failed`) +
        lines,
      `see this error's errors; the run level is ${level}`,
      { errors, cause: errors[0] },
    );
  }
}
