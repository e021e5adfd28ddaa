import { HubListener } from "../config/hub_contracts.ts";
import {
  ConstructorInterceptor,
  InterceptorOrdering,
  MethodInterceptor,
} from "../interception/contracts.ts";
import type { Contract } from "../model/contract.ts";
import { RunLevelListener, RunLevelSorter } from "../run-levels/contracts.ts";
import { ImmediateErrorHandler } from "../scopes/immediate.ts";
import { TopicDistributor, TopicErrorHandler } from "../topics/contracts.ts";

const STEERING: readonly Contract[] = [
  ConstructorInterceptor,
  HubListener,
  ImmediateErrorHandler,
  InterceptorOrdering,
  MethodInterceptor,
  RunLevelListener,
  RunLevelSorter,
  TopicDistributor,
  TopicErrorHandler,
];

/**
 * Whether an extension calls the services of a contract by itself. A mirror of one would hand the
 * source the calls, messages or configuration of the locator that only meant to borrow from it.
 */
export function steers(contract: Contract): boolean {
  return STEERING.includes(contract);
}
