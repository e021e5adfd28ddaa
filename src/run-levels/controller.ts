import { type Binder, hasOwn } from "../declare/binder.ts";
import { Context } from "../kernel/context.ts";
import { type LifecycleEvent, LifecycleListener } from "../kernel/extension/lifecycle.ts";
import { hooks } from "../kernel/hooks.ts";
import type { Locator } from "../kernel/locator.ts";
import type { OpenScope } from "../kernel/open_scope.ts";
import { ServiceLocator } from "../kernel/service_locator.ts";
import { checkBoolean, checkConcurrency } from "../model/checks.ts";
import { invalid, unexpected } from "../model/errors.ts";
import type { Filter } from "../model/filter.ts";
import { Singleton } from "../model/scope.ts";
import { RunLevelController, type RunLevelJob } from "./contracts.ts";
import { Job, type Machine } from "./job.ts";
import { checkLevel, INITIAL_LEVEL, RunLevel } from "./placement.ts";
import { Roster } from "./roster.ts";
import { Schedule } from "./schedule.ts";

/**
 * A binder that enables {@linkcode RunLevel} for one locator, and not for its children. It binds the
 * {@linkcode RunLevelController}, and is harmless to install twice.
 */
export function runLevels(b: Binder): void {
  if (hasOwn(b, RunLevelController)) return;
  b.bindFactory((locator) => new Controller(locator as Locator), [ServiceLocator])
    .to(RunLevelController).to(Context).to(LifecycleListener)
    .in(Singleton).local();
}

class Controller implements RunLevelController, Context, LifecycleListener {
  readonly scope = RunLevel;
  readonly filter: Filter;
  readonly #machine: Machine;
  #validating: boolean | undefined;
  #job: RunLevelJob | undefined;
  /** Not the job itself, since a handler on that would hide a failure that no one awaits. */
  #ended: Promise<void> | undefined;

  constructor(locator: Locator) {
    this.filter = { matches: (each) => each.scope === RunLevel && each.locatorId === locator.id };
    this.#machine = {
      locator,
      schedule: new Schedule(locator),
      roster: new Roster(locator),
      level: INITIAL_LEVEL,
      concurrency: Infinity,
      cancelTimeout: 5000,
    };
  }

  get level(): number {
    return this.#machine.level;
  }

  get job(): RunLevelJob | undefined {
    return this.#job;
  }

  get concurrency(): number {
    return this.#machine.concurrency;
  }

  set concurrency(limit: number) {
    this.#machine.concurrency = checkConcurrency(limit);
  }

  get cancelTimeout(): number {
    return this.#machine.cancelTimeout;
  }

  set cancelTimeout(limit: number) {
    // Timers take a longer delay to mean none at all.
    if (!(typeof limit === "number" && limit >= 1 && (limit < 2 ** 31 || limit === Infinity))) {
      unexpected("The cancelTimeout", limit, "milliseconds from 1 to below 2 ** 31, or Infinity");
    }
    this.#machine.cancelTimeout = limit;
  }

  get validating(): boolean | undefined {
    return this.#validating;
  }

  set validating(flag: boolean | undefined) {
    this.#validating = flag === undefined ? flag : checkBoolean("The setting validating", flag);
  }

  proceedTo(level: number): RunLevelJob {
    const machine = this.#machine;
    const target = checkLevel("The target", level, INITIAL_LEVEL);
    machine.locator.checkOpen();
    if (this.#job) {
      invalid(
        `A job is already proceeding to run level ${this.#job.target}`,
        "await the controller's idle() first; in a listener, call changeTarget()",
      );
    }
    // Bad metadata is refused before anything starts, but must not keep anything from stopping.
    if (target > machine.level) machine.schedule.refresh();
    const job = new Job(machine, target);
    if (target === machine.level) return job.exposeOn(Promise.resolve(target));
    let end: () => void;
    this.#ended = new Promise((resolve) => end = resolve);
    const start = (): Promise<number> =>
      Promise.resolve().then(() => job.run()).finally(() => {
        this.#job = this.#ended = undefined;
        end();
      });
    // If a request asked for the job, the services and listeners must not see its scope.
    return this.#job = job.exposeOn(hooks.ambient?.within(undefined, start) ?? start());
  }

  async idle(): Promise<void> {
    while (this.#ended) await this.#ended;
  }

  current(): OpenScope {
    return this.#machine.roster.open;
  }

  preProduction({ descriptor }: LifecycleEvent): void {
    this.#machine.roster.admit(descriptor, this.#validating);
  }
}
