import { bodyOf, describeThrown, failure, LocusError } from "../model/errors.ts";

/** Past this many, a file is probably something else, and more errors would only cost time. */
const MOST = 100;

/** The faults of one operation, kept so that one run shows them all. */
export class Problems {
  readonly #errors: LocusError[] = [];
  readonly #action: string;

  /** `action` completes "Cannot ...". */
  constructor(action: string) {
    this.#action = action;
  }

  get count(): number {
    return this.#errors.length;
  }

  /** Keeps an error. At the limit, it throws them all. */
  add(error: LocusError): void {
    if (this.#errors.push(error) >= MOST) this.throwIfAny();
  }

  /** Keeps what was thrown, led by `lead`, which says where. */
  addThrown(lead: string, thrown: unknown): void {
    const options = { cause: thrown };
    this.add(
      thrown instanceof LocusError
        ? new LocusError(thrown.code, `${lead}: ${bodyOf(thrown)}`, options)
        : failure("INVALID", `${lead}: ${describeThrown(thrown)}`, "see the cause", options),
    );
  }

  /** Gives what `work` does, or keeps what it throws. `work` must not add problems itself. */
  attempt<T>(lead: string, work: () => T): T | undefined {
    try {
      return work();
    } catch (thrown) {
      return void this.addThrown(lead, thrown);
    }
  }

  throwIfAny(): void {
    const errors = this.#errors;
    if (errors.length === 0) return;
    const count = `${errors.length < MOST ? "" : "at least "}${errors.length}`;
    const heading = `Cannot ${this.#action}: ${count} problem${errors.length > 1 ? "s" : ""}`;
    const list = errors.map((error, i) => `${i + 1}. ${bodyOf(error)}`.replaceAll("\n", "\n   "));
    throw new LocusError("INVALID", [heading, ...list].join("\n  "), { errors });
  }
}

/** A name from a file, made safe and short enough for a message. */
export function quote(name: string): string {
  return JSON.stringify(name.length > 200 ? `${name.slice(0, 200)}…` : name);
}
