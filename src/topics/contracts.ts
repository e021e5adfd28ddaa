import type { ServiceLocator } from "../kernel/service_locator.ts";
import type { ContractToken } from "../model/contract.ts";
import type { LocusError } from "../model/errors.ts";
import type { Qualifier } from "../model/qualifier.ts";
import { systemContract } from "../model/system.ts";
import type { TopicFor } from "./topic.ts";

/** A message, with what its publisher says about it. */
export interface Publication {
  /** The topic that it was published to, which may extend that of a subscriber. */
  readonly topic: TopicFor;
  /** The publisher's name, if it has one. */
  readonly name: string | undefined;
  /** The publisher's qualifiers. */
  readonly qualifiers: readonly Qualifier[];
  /** What was published. */
  readonly message: unknown;
  /** The locator that the publisher came from. */
  readonly locator: ServiceLocator;
}

/** Decides whether and when messages reach their subscribers, and where else they go. */
export interface TopicDistributor {
  /**
   * Takes a message. `deliver` calls the subscribers that it had when it was published, in the scope
   * that it was published in, and resolves once they have all settled; it never rejects.
   * `publishAsync` waits for what this returns.
   */
  distribute(publication: Publication, deliver: () => Promise<void>): unknown;
}

/**
 * The contract of a {@linkcode TopicDistributor}. The best one that the publisher's locator sees
 * gets each message. With none, messages are delivered at once.
 *
 * @example
 * ```ts
 * import { createLocator } from "@locus/di";
 * import { publisher, topic, TopicDistributor, topics } from "@locus/di/topics";
 * import { assertEquals } from "@std/assert";
 *
 * const seen: unknown[] = [];
 * const locator = createLocator([topics, (b) => {
 *   b.provide(TopicDistributor).constant({
 *     distribute({ message }, deliver) {
 *       seen.push(message);
 *       return deliver();
 *     },
 *   });
 * }]);
 * locator.get(publisher(topic<number>("Tick"))).publish(1);
 * assertEquals(seen, [1]);
 * ```
 */
export const TopicDistributor: ContractToken<TopicDistributor> = /* @__PURE__ */ systemContract(
  "TopicDistributor",
);

/** Hears of the failures of subscribers. */
export interface TopicErrorHandler {
  /**
   * `error.errors` holds what they threw. It is called once for all that failed during the delivery,
   * and once for each that fails later.
   */
  deliveryFailed(publication: Publication, error: LocusError): unknown;
}

/**
 * The contract of a {@linkcode TopicErrorHandler}. With none, a failure that no `publishAsync` is
 * waiting for goes to the locator's error services, or else to `console.error`.
 */
export const TopicErrorHandler: ContractToken<TopicErrorHandler> = /* @__PURE__ */ systemContract(
  "TopicErrorHandler",
);
