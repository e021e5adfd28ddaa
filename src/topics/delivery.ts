import { bindingOf } from "../kernel/active_descriptor.ts";
import { Handle } from "../kernel/handle.ts";
import type { Locator } from "../kernel/locator.ts";
import { lookUp } from "../kernel/lookup.ts";
import { surface } from "../kernel/surface.ts";
import type { Contract } from "../model/contract.ts";
import type { ActiveDescriptor } from "../model/descriptor.ts";
import { describeThrown, failure, type LocusError } from "../model/errors.ts";
import { closeAfter } from "./closing.ts";
import { type Publication, TopicDistributor, TopicErrorHandler } from "./contracts.ts";
import type { Origin } from "./origin.ts";
import { parametersOf } from "./parameters.ts";
import type { Address } from "./subscribe.ts";
import { audienceOf, instanceOf, type Subscription } from "./subscriptions.ts";

type Failure = readonly [subscription: Subscription, error: unknown];
type Fail = (error: unknown) => void;

/** One message on its way. It is made and started within its origin. */
export class Delivery {
  readonly #publication: Publication;
  readonly #locator: Locator;
  readonly #origin: Origin;
  readonly #audience: readonly Subscription[];
  /** Gathers the failures while a caller is waiting to hear of them. */
  #awaited: Failure[] | undefined;

  constructor(address: Address, message: unknown, locator: Locator, origin: Origin) {
    const { topic, name, qualifiers } = address;
    this.#publication = { topic, name, qualifiers, message, locator };
    this.#locator = locator;
    this.#origin = origin;
    this.#audience = audienceOf(address, locator, origin);
  }

  /** Throws what the distributor throws. If work remains, it returns a promise that never rejects. */
  start(): Promise<void> | undefined {
    let thrown: [unknown] | undefined;
    let isCalling = true;
    const rest = this.#distribute((error) =>
      isCalling ? thrown = [error] : surface(this.#locator, error)
    );
    isCalling = false;
    if (thrown) throw thrown[0];
    return rest;
  }

  /** Waits for the distributor, and rejects if anything has failed by then. */
  async complete(): Promise<void> {
    const failures: Failure[] = this.#awaited = [];
    const errors: unknown[] = [];
    await this.#distribute((error) => errors.push(error));
    this.#awaited = undefined;
    if (failures.length > 0) errors.push(this.#errorFor(failures));
    // A promise has one reason, and the others must not vanish.
    for (const error of errors.slice(1)) surface(this.#locator, error);
    if (errors.length > 0) throw errors[0];
  }

  #distribute(fail: Fail): Promise<void> | undefined {
    const best = this.#locator.getBestDescriptor({ contract: TopicDistributor });
    if (best === undefined) return this.#deliver();
    const deliver = (): Promise<void> => Promise.resolve(this.#origin.run(() => this.#deliver()));
    return this.#use(
      best,
      TopicDistributor,
      (it) => it.distribute(this.#publication, deliver),
      fail,
    );
  }

  #deliver(): Promise<void> | undefined {
    let failures: Failure[] | undefined = [];
    const pending: Promise<void>[] = [];
    for (const subscription of this.#audience) {
      const rest = this.#call(subscription, (error) => {
        if (failures) failures.push([subscription, error]);
        else this.#report([[subscription, error]]);
      });
      if (rest) pending.push(rest);
    }
    const together = failures;
    failures = undefined;
    if (together.length > 0) this.#report(together);
    return pending.length > 0 ? Promise.all(pending).then(() => {}) : undefined;
  }

  #call(subscription: Subscription, fail: Fail): Promise<void> | undefined {
    const instance = instanceOf(subscription);
    if (instance === undefined) return undefined;
    const { receiver } = subscription;
    const binding = bindingOf(subscription.subscriber.descriptor)!;
    const keeper = new Handle(binding.owner, binding);
    return closeAfter(keeper, () => {
      const values = parametersOf(binding, receiver).map((dependency) =>
        lookUp(binding.owner, dependency, this.#origin.open, keeper)
      );
      return receiver.member.apply(instance, [this.#publication.message, ...values]);
    }, fail);
  }

  #report(failures: readonly Failure[]): void {
    const locator = this.#locator;
    const error = this.#errorFor(failures);
    const handlers = locator.isShutdown
      ? []
      : locator.getDescriptors({ contract: TopicErrorHandler });
    this.#awaited?.push(...failures);
    let listening = handlers.length + (this.#awaited ? 1 : 0);
    if (listening === 0) surface(locator, error, error.descriptor);
    for (const handler of handlers) {
      const tell = (it: TopicErrorHandler): unknown => it.deliveryFailed(this.#publication, error);
      this.#use(handler, TopicErrorHandler, tell, (thrown) => {
        surface(locator, thrown, handler);
        if (--listening === 0) surface(locator, error, error.descriptor);
      });
    }
  }

  /** Calls a service as the origin sees it. */
  #use<T>(
    descriptor: ActiveDescriptor,
    contract: Contract<T>,
    work: (service: T) => unknown,
    fail: Fail,
  ): Promise<void> | undefined {
    const handle = new Handle<T>(
      this.#locator,
      bindingOf(descriptor)!,
      contract,
      this.#origin.open,
    );
    return closeAfter(handle, () => work(handle.getService()), fail);
  }

  /** It leaves the message out, which may be a secret. */
  #errorFor(failures: readonly Failure[]): LocusError {
    const lines = failures.map(([{ subscriber, receiver }, error], i) =>
      `\n  ${i + 1}. ${subscriber.descriptor.implementation}.${String(receiver.member.name)}: ` +
      describeThrown(error)
    );
    return failure(
      "REJECTED",
      `Delivering a message of ${this.#publication.topic.name} failed in part${lines.join("")}`,
      "see this error's errors; the other subscribers were still called",
      {
        errors: failures.map(([, error]) => error),
        descriptor: failures[0][0].subscriber.descriptor,
      },
    );
  }
}
