import type { ServiceHandle } from "../kernel/handle.ts";
import type { ServiceLocator } from "../kernel/service_locator.ts";
import { guarded } from "../kernel/surface.ts";
import { checkPrepared } from "../kernel/two_phase.ts";
import { failure } from "../model/errors.ts";
import type { HubListener, HubUpdate } from "./hub_contracts.ts";

/** The listeners of one commit. Their messages may quote values, so none is copied into ours. */
export class Notices {
  readonly #locator: ServiceLocator;
  readonly #update: HubUpdate;
  readonly #prepared: HubListener[] = [];
  readonly #handles: readonly ServiceHandle<HubListener>[];

  constructor(
    locator: ServiceLocator,
    handles: readonly ServiceHandle<HubListener>[],
    update: HubUpdate,
  ) {
    this.#locator = locator;
    this.#update = update;
    this.#handles = handles;
  }

  prepare(): void {
    for (const handle of this.#handles) {
      try {
        const listener = handle.getService();
        const result: unknown = listener.prepare?.(this.#update);
        this.#prepared.push(listener);
        checkPrepared(result);
      } catch (cause) {
        throw failure(
          "REJECTED",
          `${handle.descriptor.implementation} refused the hub's commit`,
          "see this error's cause; nothing was changed",
          { cause, errors: [cause, ...this.tell("rollback")] },
        );
      }
    }
  }

  /** Tells all that were prepared, and returns what they threw. */
  tell(outcome: "commit" | "rollback"): unknown[] {
    const errors: unknown[] = [];
    for (const listener of this.#prepared) {
      try {
        const result = listener[outcome]?.(this.#update);
        guarded(this.#locator, () => result);
      } catch (error) {
        errors.push(error);
      }
    }
    for (const handle of this.#handles) guarded(this.#locator, () => handle.close());
    return errors;
  }
}
