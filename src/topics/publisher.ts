import { ifStated } from "../declare/options.ts";
import {
  type InjectionResolver,
  resolvedBy,
  resolverContract,
} from "../kernel/extension/resolvers.ts";
import type { Locator } from "../kernel/locator.ts";
import type { Opened } from "../kernel/open_scope.ts";
import { checkKeys, checkName } from "../model/checks.ts";
import type { ContractToken } from "../model/contract.ts";
import type { DependencyForm } from "../model/dependency.ts";
import { failure, unexpected } from "../model/errors.ts";
import { checkQualifiers, type Qualifier } from "../model/qualifier.ts";
import { boundBy } from "../model/system.ts";
import { Delivery } from "./delivery.ts";
import { Origin } from "./origin.ts";
import type { Address } from "./subscribe.ts";
import { checkTopic, type Topic } from "./topic.ts";

/** Sends messages to the subscribers of a topic. */
export interface Publisher<T> {
  /**
   * Calls each subscriber before it returns, oldest first, and waits for none. Their failures stop
   * nothing, and go to each {@linkcode TopicErrorHandler}.
   */
  readonly publish: (message: T) => void;
  /**
   * As `publish`, and resolves once every subscriber has settled. If any failed, it then rejects
   * with `REJECTED`, whose `errors` are what they threw.
   */
  readonly publishAsync: (message: T) => Promise<void>;
  /** A publisher like this one, with this name in place of its own. */
  named(name: string): Publisher<T>;
  /** A publisher like this one, with these qualifiers too. */
  qualifiedWith(...qualifiers: Qualifier[]): Publisher<T>;
  /** A publisher like this one, of another topic. */
  ofType<Other>(topic: Topic<Other>): Publisher<Other>;
}

/** The options of {@linkcode publisher}: what subscribers can choose its messages by. */
export interface PublisherOptions {
  /** Its name. */
  readonly name?: string;
  /** Its qualifiers. */
  readonly qualifiers?: readonly Qualifier[];
}

/** Its name is what a locator without the binder says that it lacks. */
export const Publishers: ContractToken<InjectionResolver<Address, Publisher<never>>> =
  /* @__PURE__ */ boundBy(
    "topics",
    "topics",
    /* @__PURE__ */ resolverContract("PublisherResolver (install the binder `topics`)"),
  );

/**
 * A {@linkcode Publisher} of a topic. As a provider is, one that is injected into a scoped service is
 * tied to that open scope. It needs the binder {@linkcode topics}.
 *
 * @example
 * ```ts
 * import { createLocator, Service } from "@locus/di";
 * import { type Publisher, publisher, Subscribe, topic, topics } from "@locus/di/topics";
 * import { assertEquals } from "@std/assert";
 *
 * const Saved = topic<string>("Saved");
 *
 * @Service({ inject: [publisher(Saved)] })
 * class Editor {
 *   constructor(readonly saved: Publisher<string>) {}
 * }
 *
 * @Service()
 * class Index {
 *   readonly files: string[] = [];
 *   @Subscribe(Saved)
 *   async add(file: string) {
 *     this.files.push(await Promise.resolve(file));
 *   }
 * }
 *
 * const locator = createLocator([topics, Editor, Index]);
 * const index = locator.get(Index);
 * await locator.get(Editor).saved.publishAsync("notes.md");
 * assertEquals(index.files, ["notes.md"]);
 * ```
 */
export function publisher<T>(
  topic: Topic<T>,
  options: PublisherOptions = {},
): DependencyForm<Publisher<T>, Publisher<T>, "final"> {
  checkKeys("The options of a publisher", options, "name qualifiers");
  return resolvedBy(Publishers as ContractToken<InjectionResolver<Address, Publisher<T>>>, {
    topic: checkTopic(topic),
    name: ifStated(options.name, checkName),
    qualifiers: Object.freeze(checkQualifiers(options.qualifiers ?? [])),
  });
}

export class TiedPublisher<T> implements Publisher<T> {
  readonly #address: Address;
  readonly #locator: Locator;
  /** The scope that it was made in, so that it never speaks into another request. */
  readonly #open: Opened | undefined;

  constructor(address: Address, locator: Locator, open: Opened | undefined) {
    this.#address = address;
    this.#locator = locator;
    this.#open = open;
  }

  readonly publish = (message: T): void => void this.#send(message, (it) => it.start());

  readonly publishAsync = async (message: T): Promise<void> =>
    await this.#send(message, (it) => it.complete());

  named(name: string): Publisher<T> {
    return this.#with({ name: checkName(name) });
  }

  qualifiedWith(...qualifiers: Qualifier[]): Publisher<T> {
    const all = [...this.#address.qualifiers, ...checkQualifiers(qualifiers)];
    return this.#with({ qualifiers: Object.freeze(all) });
  }

  ofType<Other>(topic: Topic<Other>): Publisher<Other> {
    return this.#with({ topic: checkTopic(topic) });
  }

  #with<Other>(change: Partial<Address>): Publisher<Other> {
    return new TiedPublisher({ ...this.#address, ...change }, this.#locator, this.#open);
  }

  #send<Rest>(message: T, begin: (delivery: Delivery) => Rest): Rest {
    const address = this.#address;
    if (message == null) unexpected(`The message for ${address.topic.name}`, message, "a value");
    const origin = new Origin(this.#locator.checkRunning(), this.#open);
    return nested(
      address,
      () => origin.run(() => begin(new Delivery(address, message, this.#locator, origin))),
    );
  }
}

const MAX_NESTING = 100;
let depth = 0;
/** Failures stop nothing, so without this a loop with two subscribers would take 2^100 calls. */
let isRunaway = false;

function nested<T>({ topic }: Address, work: () => T): T {
  isRunaway ||= depth === MAX_NESTING;
  if (isRunaway) {
    throw failure(
      "LIMIT",
      `Publishing to ${topic.name} would nest deliveries more than ${MAX_NESTING} deep`,
      "look for a subscriber that publishes to its own topic, or for a loop of them",
    );
  }
  depth++;
  try {
    return work();
  } finally {
    if (--depth === 0) isRunaway = false;
  }
}
