import { isClosing } from "../kernel/estate.ts";
import type { Opened } from "../kernel/open_scope.ts";
import { started } from "../kernel/steps.ts";
import { checkFunction } from "../model/checks.ts";
import type { Selector } from "../model/dependency.ts";
import { failure, invalid } from "../model/errors.ts";
import type { Scope } from "../model/scope.ts";
import { attached, type Attachment, attachmentTo, makeSuspendable } from "./attachments.ts";
import { enterScope } from "./current.ts";

/** A unit of work that keeps its services while it is put aside and taken up again. */
export interface Operation<Data = unknown> extends AsyncDisposable {
  /** Different for each operation. */
  readonly id: number;
  /** The scope whose services it holds. */
  readonly scope: Scope;
  /** `"active"` while any flow is attached to it. */
  readonly state: "suspended" | "active" | "closed";
  /** A slot for the user. */
  data: Data | undefined;
  /** Hands over, once, a value that `bindSeed` declared. */
  seed<T>(contract: Selector<T>, value: NoInfer<T>): this;
  /**
   * Attaches `work`, and all that it awaits, to this operation until its result settles. Several
   * flows may be attached at once; one flow has at most one operation of each scope.
   */
  resume<T>(work: (operation: this) => T): Promise<Awaited<T>>;
  /** Detaches the calling flow before its result settles. If it is not attached, nothing happens. */
  suspend(): void;
  /** Detaches every flow, and destroys the operation's services, newest first. */
  close(): Promise<void>;
}

export class Resumable<Data> implements Operation<Data> {
  readonly id: number;
  readonly scope: Scope;
  data: Data | undefined;
  readonly #open: Opened;
  readonly #current: () => Operation | undefined;
  #flows = 0;
  /** The scope itself may close later, if it is a lasting one. */
  #closed = false;

  /** `current` gives the calling flow's operation of the same scope. */
  constructor(open: Opened, current: () => Operation | undefined) {
    this.id = open.id;
    this.scope = open.scope;
    this.#open = open;
    this.#current = current;
    makeSuspendable(open);
  }

  get state(): Operation["state"] {
    if (this.#closed || isClosing(this.#open)) return "closed";
    return this.#flows > 0 ? "active" : "suspended";
  }

  seed<T>(contract: Selector<T>, value: T): this {
    this.#open.seed(contract, value);
    return this;
  }

  async resume<T>(work: (operation: this) => T): Promise<Awaited<T>> {
    checkFunction("The work", work);
    if (this.state === "closed") {
      throw failure(
        "SCOPE_INACTIVE",
        `This ${this.scope.name} operation has closed`,
        "create another",
      );
    }
    const current = this.#current();
    if (current !== undefined && current !== this) {
      invalid(
        `This flow already has another ${this.scope.name} operation`,
        "suspend() that one first, or resume this one inside runFlow()",
      );
    }
    const attachment = { open: this.#open, live: true };
    this.#flows++;
    try {
      return await attached(
        attachment,
        () => enterScope(this.#open, () => started(work(this))),
      ) as Awaited<T>;
    } finally {
      this.#detach(attachment);
    }
  }

  suspend(): void {
    if (this.#current() === this) this.#detach(attachmentTo(this.#open));
  }

  close(): Promise<void> {
    this.#closed = true;
    return this.#open.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #detach(attachment: Attachment | undefined): void {
    if (!attachment?.live) return;
    attachment.live = false;
    this.#flows--;
  }
}
