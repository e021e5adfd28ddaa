/**
 * Typed publish and subscribe between services. A message never leaves its request or its tenant.
 *
 * @example
 * ```ts
 * import { createLocator, Service } from "@locus/di";
 * import { publisher, Subscribe, topic, topics } from "@locus/di/topics";
 * import { assertEquals } from "@std/assert";
 *
 * const Sold = topic<{ cents: number }>("Sold");
 *
 * @Service()
 * class Till {
 *   total = 0;
 *   @Subscribe(Sold)
 *   add(sale: { cents: number }) {
 *     this.total += sale.cents;
 *   }
 * }
 *
 * await using locator = createLocator([topics, Till]);
 * const till = locator.get(Till);
 * locator.get(publisher(Sold)).publish({ cents: 250 });
 * assertEquals(till.total, 250);
 * ```
 *
 * @module
 */

export { topics } from "./binder.ts";
export { type Publication, TopicDistributor, TopicErrorHandler } from "./contracts.ts";
export { type Publisher, publisher, type PublisherOptions } from "./publisher.ts";
export { MessageReceiver, Subscribe, type SubscribeOptions } from "./subscribe.ts";
export { type Topic, topic, type TopicFor, type TopicOptions } from "./topic.ts";
