import { within } from "../kernel/steps.ts";
import { failure } from "../model/errors.ts";

/** Whether a job has been cancelled, and how long it then waits for others. */
export class Cancellation {
  requested = false;
  readonly #settings: { readonly cancelTimeout: number };
  /** A job waits for one thing at a time. */
  #interrupt: (() => void) | undefined;

  constructor(settings: { readonly cancelTimeout: number }) {
    this.#settings = settings;
  }

  request(): void {
    this.requested = true;
    this.#interrupt?.();
  }

  /** Waits for work that never rejects, or for a cancel. */
  race(work: Promise<unknown>): Promise<unknown> {
    return new Promise<unknown>((resolve) => {
      this.#interrupt = () => resolve(undefined);
      if (this.requested) this.#interrupt();
      work.then(resolve);
    });
  }

  /** Waits for work that never rejects; once cancelled, only so long. Says whether it finished. */
  async wait(work: Promise<unknown>): Promise<boolean> {
    let finished = false;
    const watched = work.then(() => finished = true);
    await this.race(watched);
    if (!finished) await within(this.#settings.cancelTimeout, watched);
    return finished;
  }
}

/** The job does not fail for this, and nothing else would show what was stuck. */
export function logAbandoned(what: string): void {
  console.error(failure(
    "LIMIT",
    `${what} was stuck, and has been abandoned`,
    "find what it waits for, or raise the timeout",
  ));
}
