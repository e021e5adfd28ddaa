/**
 * Ordered, asynchronous start and stop. Each service states a level, and a controller starts the
 * levels going up and stops them going down.
 *
 * @example
 * ```ts
 * import { createLocator, PostConstruct, PreDestroy, Service } from "@locus/di";
 * import { INITIAL_LEVEL, runLevel, RunLevelController, runLevels } from "@locus/di/run-levels";
 * import { assertEquals } from "@std/assert";
 *
 * const log: string[] = [];
 *
 * @Service(runLevel(1))
 * class Store {
 *   @PostConstruct
 *   open() {
 *     log.push("open");
 *   }
 *   @PreDestroy
 *   close() {
 *     log.push("close");
 *   }
 * }
 *
 * await using locator = createLocator([runLevels, Store]);
 * const controller = locator.get(RunLevelController);
 * await controller.proceedTo(1);
 * await controller.proceedTo(INITIAL_LEVEL);
 * assertEquals(log, ["open", "close"]);
 * ```
 *
 * @module
 */

export { RunLevelController, RunLevelListener, RunLevelSorter } from "./contracts.ts";
export type {
  RunLevelFailure,
  RunLevelJob,
  RunLevelJobState,
  RunLevelProgress,
} from "./contracts.ts";
export { runLevels } from "./controller.ts";
export { INITIAL_LEVEL, inRunLevel, RunLevel, runLevel } from "./placement.ts";
export type { RunLevelOptions } from "./placement.ts";
