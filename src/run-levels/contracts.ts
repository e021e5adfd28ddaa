import type { ContractToken } from "../model/contract.ts";
import type { ActiveDescriptor } from "../model/descriptor.ts";
import { boundBy, systemContract } from "../model/system.ts";

/** Starts and stops the {@linkcode RunLevel} services of its own locator, a level at a time. */
export interface RunLevelController {
  /** The highest level that has started in full, and has not begun to stop. */
  readonly level: number;
  /** The job under way, if there is one. */
  readonly job: RunLevelJob | undefined;
  /** How many services of a level it starts at once: `Infinity` unless set. */
  concurrency: number;
  /** How many milliseconds a cancelled job waits for each thing that is stuck: 5,000 unless set. */
  cancelTimeout: number;
  /** Overrides the option `validating` of every service, unless it is `undefined`. */
  validating: boolean | undefined;
  /** Begins to move to a level. Throws `INVALID` while another job is under way. */
  proceedTo(level: number): RunLevelJob;
  /** Resolves once no job is under way. It never rejects. */
  idle(): Promise<void>;
}

/** The contract of the {@linkcode RunLevelController} that {@linkcode runLevels} binds. */
export const RunLevelController: ContractToken<RunLevelController> = /* @__PURE__ */ boundBy(
  "runLevels",
  "run-levels",
  /* @__PURE__ */ systemContract("RunLevelController"),
);

/** What can be read of a job, and done to it, both by its caller and by listeners. */
export interface RunLevelJobState {
  /** The level that it is heading for. */
  readonly target: number;
  /** Which way that lay when it was set. */
  readonly direction: "up" | "down" | "none";
  /** Whether it has been cancelled. */
  readonly cancelled: boolean;
  /**
   * Ends the job early. Going up, it lets the starts under way finish and undoes that level; going
   * down, it finishes the level. Returns `false` if the job has ended or was cancelled before.
   */
  cancel(): boolean;
}

/**
 * A move between levels, and a promise of the level reached; a cancelled job resolves too. It
 * rejects with `CREATION_FAILED` or `DESTROY_FAILED`, whose `errors` hold every failure, or with
 * `SHUT_DOWN`.
 */
export interface RunLevelJob extends Promise<number>, RunLevelJobState {}

/** A job as a listener sees it between levels. It is no promise: the job waits for the listener. */
export interface RunLevelProgress extends RunLevelJobState {
  /** The level that the job is at. */
  readonly level: number;
  /** Redirects the job, either way, and returns the old target. Valid until the callback settles. */
  changeTarget(level: number): number;
}

/** A service that failed to start or stop. */
export interface RunLevelFailure {
  /** What it failed to do. */
  readonly phase: "start" | "stop";
  /** The level that was being entered or left. */
  readonly level: number;
  /** The service. */
  readonly descriptor: ActiveDescriptor;
  /** For a start, the lookup's `LocusError`; for a stop, what the destroy hook threw. */
  readonly error: unknown;
  /**
   * What the job does next; listeners may set it. A start halts: the level is undone and the job
   * rejects, unless this becomes `"continue"`. A stop continues: `"halt"` ends the descent after
   * this level, and either way the job rejects at its end.
   */
  action: "halt" | "continue";
}

/** Hears of each job. A promise is awaited; a failure goes to the error services, and stops nothing. */
export interface RunLevelListener {
  /** The job is about to leave the level that it began at. */
  onProgressStarting?(progress: RunLevelProgress): unknown;
  /** The job has reached a level. */
  onProgress?(progress: RunLevelProgress): unknown;
  /** A service failed. No other starts or stops until the listeners have answered. */
  onError?(failure: RunLevelFailure): unknown;
  /** The job was cancelled, and ends at this level. */
  onCancelled?(level: number): unknown;
}

/** The contract of a {@linkcode RunLevelListener}. All that are bound hear, best first. */
export const RunLevelListener: ContractToken<RunLevelListener> = /* @__PURE__ */ systemContract(
  "RunLevelListener",
);

/** Chooses the order in which the services of a level start. */
export interface RunLevelSorter {
  /** Returns the same services in a new order, or `undefined` to leave them. */
  sort(
    services: readonly ActiveDescriptor[],
    level: number,
  ): readonly ActiveDescriptor[] | undefined | PromiseLike<readonly ActiveDescriptor[] | undefined>;
}

/** The contract of a {@linkcode RunLevelSorter}. Each gets the result of the one before, best first. */
export const RunLevelSorter: ContractToken<RunLevelSorter> = /* @__PURE__ */ systemContract(
  "RunLevelSorter",
);
