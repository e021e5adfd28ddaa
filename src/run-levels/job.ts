import { descriptorOf } from "../kernel/active_descriptor.ts";
import { isClosing } from "../kernel/estate.ts";
import type { Locator } from "../kernel/locator.ts";
import { invalid } from "../model/errors.ts";
import { Ascent } from "./ascent.ts";
import { Audience } from "./audience.ts";
import { Cancellation } from "./cancellation.ts";
import type { RunLevelJobState, RunLevelProgress } from "./contracts.ts";
import { Failures } from "./failures.ts";
import { checkLevel, INITIAL_LEVEL } from "./placement.ts";
import type { Roster } from "./roster.ts";
import type { Schedule } from "./schedule.ts";

/** A longer run of empty levels is crossed in one step, so that no target takes for ever. */
const MAX_EMPTY_LEVELS = 1000;

/** What a job works on: the state of a controller. */
export interface Machine {
  readonly locator: Locator;
  readonly schedule: Schedule;
  readonly roster: Roster;
  level: number;
  concurrency: number;
  cancelTimeout: number;
}

/** One move between levels. */
export class Job {
  readonly cancellation: Cancellation;
  readonly audience: Audience;
  readonly failures: Failures = new Failures();
  #target!: number;
  #direction!: RunLevelJobState["direction"];
  #ended: boolean;
  /** Whether a shutdown took over the stopping of a level. */
  #overtaken = false;

  constructor(readonly machine: Machine, target: number) {
    this.cancellation = new Cancellation(machine);
    this.audience = new Audience(machine.locator, this.cancellation);
    this.#aim(target);
    this.#ended = target === machine.level;
  }

  /** Whether it may start no more. */
  get interrupted(): boolean {
    return this.cancellation.requested || this.failures.failedLevel !== undefined ||
      isClosing(this.machine.locator);
  }

  /** Adds the public members of this job to an object: its promise, or what a listener gets. */
  exposeOn<T extends object>(face: T): T & RunLevelJobState {
    return Object.defineProperties(face, {
      target: { get: () => this.#target, enumerable: true },
      direction: { get: () => this.#direction, enumerable: true },
      cancelled: { get: () => this.cancellation.requested, enumerable: true },
      cancel: { value: () => this.#cancel() },
    }) as T & RunLevelJobState;
  }

  async run(): Promise<number> {
    const { machine } = this;
    await this.#announce("onProgressStarting");
    while (machine.level !== this.#target && !this.interrupted) {
      const moved = await (machine.level < this.#target ? this.#stepUp() : this.#stepDown());
      if (moved) await this.#announce("onProgress");
    }
    this.#ended = true;
    const { level } = machine;
    const cancelled = this.cancellation.requested;
    const unfinished = level !== this.#target || this.#overtaken;
    const cutShort = unfinished && !cancelled && isClosing(machine.locator);
    if (cancelled) await this.audience.tell((listener) => listener.onCancelled?.(level));
    const error = this.failures.close(level, cutShort);
    if (error) throw error;
    return level;
  }

  async #stepUp(): Promise<boolean> {
    const { machine } = this;
    const { roster, schedule } = machine;
    let level = machine.level + 1;
    try {
      if (this.#target - machine.level > MAX_EMPTY_LEVELS) {
        const lastEmpty = Math.min(this.#target, schedule.nextAbove(machine.level) - 1);
        if (lastEmpty - machine.level > MAX_EMPTY_LEVELS) level = lastEmpty;
      }
      roster.ceiling = level;
      await new Ascent(this, level).run();
    } catch (error) {
      // A commit during the job has bound something whose level cannot be read.
      this.failures.addStart(level, "A new binding", error);
    }
    if (this.interrupted) {
      await this.#stopAbove(machine.level, level);
      return false;
    }
    machine.level = level;
    return true;
  }

  async #stepDown(): Promise<boolean> {
    const { machine } = this;
    const left = machine.level;
    const lowest = Math.max(this.#target, machine.roster.highest());
    const level = left - lowest > MAX_EMPTY_LEVELS ? lowest : left - 1;
    // The level is lowered first, so that nothing is started on what is stopping.
    machine.level = level;
    if (await this.#stopAbove(level, left)) this.#target = level;
    return true;
  }

  /** Returns whether a listener asked to go no further down. */
  async #stopAbove(ceiling: number, level: number): Promise<boolean> {
    const { locator, roster } = this.machine;
    let halt = false;
    roster.ceiling = ceiling;
    for (const holding of await roster.due(this.cancellation)) {
      this.#overtaken = isClosing(locator);
      if (this.#overtaken) break;
      const descriptor = descriptorOf(holding.key!);
      for (const [label, error] of await roster.stop(holding, this.cancellation)) {
        this.failures.add(label, error);
        const action = await this.audience.decide({ phase: "stop", level, descriptor, error });
        halt ||= action === "halt";
      }
    }
    return halt;
  }

  #announce(event: "onProgressStarting" | "onProgress"): Promise<void> {
    const { level } = this.machine;
    return this.audience.tell(async (listener) => {
      let heeded = true;
      const changeTarget = (target: number): number => {
        if (!heeded || this.#ended) {
          invalid("changeTarget() came after its callback", "call it before the callback settles");
        }
        const old = this.#target;
        this.#aim(checkLevel("The target", target, INITIAL_LEVEL));
        return old;
      };
      try {
        await listener[event]?.(this.exposeOn({ level, changeTarget }) satisfies RunLevelProgress);
      } finally {
        heeded = false;
      }
    });
  }

  #aim(target: number): void {
    const { level } = this.machine;
    this.#target = target;
    this.#direction = target > level ? "up" : target < level ? "down" : "none";
  }

  #cancel(): boolean {
    if (this.#ended || this.cancellation.requested) return false;
    this.cancellation.request();
    return true;
  }
}
