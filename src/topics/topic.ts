import { checkKeys, checkList, checkName } from "../model/checks.ts";
import { Branded, refuse } from "../model/form.ts";

/** A kind of message, made by {@linkcode topic}. */
export interface Topic<T = unknown> {
  /** What messages call it. */
  readonly name: string;
  /** For the type checker only. */
  readonly "~topic": { readonly gives: T; readonly takes: (message: T) => void };
}

/** A topic whose subscribers can take a `T`. With no type given, any topic. */
export interface TopicFor<T = never> {
  /** What messages call it. */
  readonly name: string;
  /** For the type checker only. */
  readonly "~topic": { readonly takes: (message: T) => void };
}

/** The options of {@linkcode topic}. */
export interface TopicOptions<T> {
  /** The wider topics, whose subscribers hear this one's messages too. */
  readonly extends?: readonly TopicFor<T>[];
}

export class Subject extends Branded implements TopicFor {
  declare readonly "~topic": never;
  /** Itself and all that it extends, at any remove, each once. */
  readonly lineage: readonly Subject[];

  constructor(readonly name: string, parents: readonly Subject[]) {
    super();
    this.lineage = [...new Set([this, ...parents.flatMap(({ lineage }) => lineage)])];
  }
}

/**
 * Makes a topic whose messages are of type `T`. Each call makes a different topic, whatever its name.
 *
 * @example
 * ```ts
 * import { topic } from "@locus/di/topics";
 *
 * const OrderEvent = topic<{ id: number }>("OrderEvent");
 * const OrderPaid = topic<{ id: number; cents: number }>("OrderPaid", { extends: [OrderEvent] });
 * ```
 */
export function topic<T extends NonNullable<unknown>>(
  name: string,
  options: TopicOptions<NoInfer<T>> = {},
): Topic<T> {
  checkKeys("The options of a topic", options, "extends");
  return new Subject(checkName(name), checkTopics(options.extends ?? []));
}

export function checkTopic(value: unknown): Subject {
  return value instanceof Subject ? value : refuse("The topic", value, "a topic()");
}

export function checkTopics(list: unknown): Subject[] {
  return checkList("The list of topics", list, checkTopic);
}
