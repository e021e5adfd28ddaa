import { bindingOf } from "../kernel/active_descriptor.ts";
import { isClosing } from "../kernel/estate.ts";
import type { Locator } from "../kernel/locator.ts";
import { surface } from "../kernel/surface.ts";
import type { Contract } from "../model/contract.ts";
import type { ActiveDescriptor } from "../model/descriptor.ts";
import { invalid } from "../model/errors.ts";
import { type Cancellation, logAbandoned } from "./cancellation.ts";
import { type RunLevelFailure, RunLevelListener, RunLevelSorter } from "./contracts.ts";
import { RunLevel } from "./placement.ts";

type Failed = (error: unknown, culprit: ActiveDescriptor) => void;

/** The listeners and sorters of one job. They are looked up for each call, and so follow commits. */
export class Audience {
  readonly #locator: Locator;
  readonly #cancellation: Cancellation;

  constructor(locator: Locator, cancellation: Cancellation) {
    this.#locator = locator;
    this.#cancellation = cancellation;
  }

  tell(call: (listener: RunLevelListener) => unknown): Promise<void> {
    return this.#consult(
      RunLevelListener,
      call,
      (error, listener) => surface(this.#locator, error, listener),
    );
  }

  /** Tells the listeners of a failure, and returns the action that they leave it with. */
  async decide(facts: Omit<RunLevelFailure, "action">): Promise<RunLevelFailure["action"]> {
    let action: RunLevelFailure["action"] = facts.phase === "start" ? "halt" : "continue";
    const failure: RunLevelFailure = Object.freeze({
      ...facts,
      get action() {
        return action;
      },
      set action(chosen) {
        action = chosen === "halt" || chosen === "continue"
          ? chosen
          : invalid("The action is unknown", 'set it to "halt" or "continue"');
      },
    });
    await this.tell((listener) => listener.onError?.(failure));
    return action;
  }

  async sort(
    services: readonly ActiveDescriptor[],
    level: number,
    failed: Failed,
  ): Promise<readonly ActiveDescriptor[]> {
    await this.#consult(RunLevelSorter, async (sorter) => {
      const sorted = await sorter.sort(Object.freeze([...services]), level);
      if (sorted != null) services = checkOrder(sorted, services);
    }, failed);
    return services;
  }

  async #consult<T>(
    contract: Contract<T>,
    call: (service: Awaited<T>) => unknown,
    failed: Failed,
  ): Promise<void> {
    if (isClosing(this.#locator)) return;
    for (const handle of this.#locator.getAllServiceHandles({ contract })) {
      const { descriptor } = handle;
      // One that has a level of its own takes part only while it is running.
      if (this.#isGone(descriptor) || descriptor.scope === RunLevel && !handle.isActive) continue;
      const work = handle.getServiceAsync()
        .then(call, (error) => this.#isGone(descriptor) || Promise.reject(error))
        .catch((error) => failed(error, descriptor))
        .then(() => handle.close().catch((error) => surface(this.#locator, error, descriptor)));
      if (!await this.#cancellation.wait(work)) logAbandoned(descriptor.implementation);
    }
  }

  /** One that went while it was being looked up has not failed. */
  #isGone(descriptor: ActiveDescriptor): boolean {
    return isClosing(this.#locator) || !bindingOf(descriptor)!.bound;
  }
}

/** A service that a sorter dropped would silently never start. */
function checkOrder(
  sorted: readonly ActiveDescriptor[],
  services: readonly ActiveDescriptor[],
): ActiveDescriptor[] {
  const left = new Set(services);
  if (!Array.isArray(sorted) || !sorted.every((each) => left.delete(each)) || left.size > 0) {
    invalid(
      "A sorter returned something else than the services it was given",
      "return an array with each of them once, or undefined",
    );
  }
  return [...sorted];
}
