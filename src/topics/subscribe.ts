import type { Member } from "../declare/class_info.ts";
import type { MethodDecoratorFor } from "../declare/decorators.ts";
import { declarationsFor, memberOf } from "../declare/members.ts";
import { ensureMetadata, metadataDownTo } from "../declare/metadata.ts";
import { ifStated } from "../declare/options.ts";
import { METADATA } from "../declare/symbol_metadata.ts";
import { checkKeys, checkName } from "../model/checks.ts";
import type { Class } from "../model/contract.ts";
import { type Arguments, checkDependencies, type Dependency } from "../model/dependency.ts";
import { invalid } from "../model/errors.ts";
import { NONE } from "../model/form.ts";
import { checkQualifiers, type Qualifier, type QualifierType } from "../model/qualifier.ts";
import { answers, checkWanted } from "../model/query.ts";
import { checkTopic, checkTopics, type Subject, type Topic, type TopicFor } from "./topic.ts";

/** The options of {@linkcode Subscribe}. */
export interface SubscribeOptions<List extends readonly Dependency[] = readonly Dependency[]> {
  /** It hears only publishers with this name. */
  readonly name?: string;
  /** It hears only publishers with all of these qualifiers. */
  readonly qualifiers?: readonly (Qualifier | QualifierType)[];
  /** It hears no publisher with one of these; if the list is empty, none with any, or with a name. */
  readonly unqualified?: readonly (Qualifier | QualifierType)[];
  /** The arguments after the message, which are looked up for each call. */
  readonly inject?: List;
}

/** What a publisher says about its messages. */
export interface Address {
  readonly topic: Subject;
  readonly name: string | undefined;
  readonly qualifiers: readonly Qualifier[];
}

/** A method with `@Subscribe`, and the addresses that it hears. */
export interface Receiver extends Address {
  readonly member: Member;
  readonly excluded: readonly Qualifier[] | undefined;
  /** The list of its class's `@MessageReceiver`. */
  readonly limit: readonly Subject[];
}

/** What the decorators of one class, and not of its bases, said. */
interface Declared {
  readonly receivers: Omit<Receiver, "limit">[];
  limit?: readonly Subject[];
}

const DECLARED = /* @__PURE__ */ Symbol("subscriptions");

/**
 * Calls a method with each message of a topic, or of one that extends it, for as long as its service
 * lives. It needs the binder {@linkcode topics}.
 *
 * @example
 * ```ts
 * import { contract, createLocator, Service } from "@locus/di";
 * import { publisher, Subscribe, topic, topics } from "@locus/di/topics";
 * import { assertEquals } from "@std/assert";
 *
 * const Joined = topic<string>("Joined");
 * const Greeting = contract<string>("Greeting");
 *
 * @Service()
 * class Door {
 *   said = "";
 *   @Subscribe(Joined, { inject: [Greeting] })
 *   greet(user: string, greeting: string) {
 *     this.said = `${greeting}, ${user}`;
 *   }
 * }
 *
 * const locator = createLocator([topics, Door, (b) => b.bindConstant("Hello").to(Greeting)]);
 * const door = locator.get(Door);
 * locator.get(publisher(Joined)).publish("Ada");
 * assertEquals(door.said, "Hello, Ada");
 * ```
 */
export function Subscribe<T, const List extends readonly Dependency[] = []>(
  topic: Topic<T>,
  options: SubscribeOptions<List> = {},
): NoInfer<MethodDecoratorFor<[message: T, ...Arguments<List>]>> {
  const subject = checkTopic(topic);
  checkKeys("The options of @Subscribe", options, "name qualifiers unqualified inject");
  const dependencies = checkDependencies(options.inject ?? NONE);
  const wanted = {
    topic: subject,
    name: ifStated(options.name, checkName),
    qualifiers: checkWanted(options.qualifiers ?? NONE),
    excluded: ifStated(options.unqualified, checkQualifiers),
  };
  return (_method, context) => {
    const { receivers } = declaredFor("Subscribe", context, "method");
    const name = String((context as DecoratorContext).name);
    if (context.static) invalid(`@Subscribe is on the static method ${name}`, "remove `static`");
    const member = memberOf(context, "method", dependencies);
    if (receivers.some((other) => other.member.name === member.name)) {
      invalid(
        `${name} has @Subscribe twice`,
        "write a method for each topic, or have both extend one",
      );
    }
    receivers.push({ ...wanted, member });
  };
}

/**
 * Limits all the subscriptions of a class, inherited ones too, to these topics and those that extend
 * them. With no topics, it lifts the limit of a base class.
 */
export function MessageReceiver(
  ...topics: readonly TopicFor[]
): (target: unknown, context: ClassDecoratorContext) => void {
  const limit = checkTopics(topics);
  return (_target, context) => {
    const declared = declaredFor("MessageReceiver", context, "class");
    if (declared.limit) invalid(`${context.name} has @MessageReceiver twice`, "merge them");
    declared.limit = limit;
  };
}

const receiversByClass = /* @__PURE__ */ new WeakMap<Class, readonly Receiver[]>();

/** A base's first, and then in the order of the source. */
export function receiversOf(type: Class | undefined): readonly Receiver[] {
  if (type === undefined || !(METADATA in type)) return NONE;
  let known = receiversByClass.get(type);
  if (known === undefined) {
    const { receivers, limit = NONE } = metadataDownTo<Declared>(type, DECLARED)
      .reduce(extend, { receivers: [] });
    receiversByClass.set(type, known = receivers.map((each) => ({ ...each, limit })));
  }
  return known;
}

function extend(base: Declared, { receivers, limit = base.limit }: Declared): Declared {
  const kept = base.receivers.filter(({ member }) =>
    !receivers.some((override) => override.member.key === member.key)
  );
  return { receivers: [...kept, ...receivers], limit };
}

/** Whether a receiver of a topic, or of one that it extends, hears this address of it. */
export function hears(receiver: Receiver, address: Address): boolean {
  const { limit } = receiver;
  const isAllowed = limit.length === 0 ||
    limit.some((each) => address.topic.lineage.includes(each));
  return isAllowed && answers(address, receiver);
}

function declaredFor(decorator: string, context: object, kind: string): Declared {
  declarationsFor(decorator, context, kind);
  const { metadata } = context as DecoratorContext;
  return ensureMetadata<Declared>(metadata, DECLARED, () => ({ receivers: [] }));
}
