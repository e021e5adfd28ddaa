import { bindingOf } from "../kernel/active_descriptor.ts";
import { isClosed } from "../kernel/estate.ts";
import type { Locator } from "../kernel/locator.ts";
import { lineage } from "../kernel/narrowing.ts";
import type { Opened } from "../kernel/open_scope.ts";
import type { ActiveDescriptor } from "../model/descriptor.ts";
import { ensure } from "../model/maps.ts";
import { isLasting, PerLookup, type Scope } from "../model/scope.ts";
import { sideTable } from "../model/side_table.ts";
import type { Origin } from "./origin.ts";
import { type Address, hears, type Receiver } from "./subscribe.ts";
import type { Subject } from "./topic.ts";

/** One instance with subscribing methods. */
interface Subscriber {
  readonly descriptor: ActiveDescriptor;
  /** The locator that it lives in. For a per-lookup object, that may be below its binding. */
  readonly locator: Locator;
  /** The open scope that it lives in. */
  readonly home: Opened | undefined;
  readonly roster: Roster;
  readonly reference: { deref(): object | undefined };
  /** None once it has ended. */
  subscriptions: readonly Subscription[];
  muted?: boolean;
}

/** One method of one instance. */
export interface Subscription {
  readonly subscriber: Subscriber;
  readonly receiver: Receiver;
  /** Higher for one made later. */
  readonly order: number;
}

/** The subscriptions of one locator's services that live in one open scope, or in none. */
class Roster extends Map<Subject, Set<Subscription>> {
  /** The roster's own, since a shared one would keep the roster and its locator alive. */
  sweeper: FinalizationRegistry<Subscriber> | undefined;
}

/** A locator's subscribers. It lists no open scope, so one that is dropped can be collected. */
interface Directory {
  readonly unscoped: Roster;
  /** The scopes in which each topic has had a subscriber. Weak, as topics may come and go. */
  readonly scopes: WeakMap<Subject, Set<Scope>>;
}

const directories = /* @__PURE__ */ sideTable<Locator, Directory>();
/** Weak, as a lasting scope outlives the children whose services it holds. */
const rostersOfScopes = /* @__PURE__ */ sideTable<Opened, WeakMap<Locator, Roster>>();
const subscribers = /* @__PURE__ */ sideTable<object, Subscriber>();
let lastOrder = 0;

/** Starts the subscriptions of an instance, unless it has them. */
export function subscribe(
  instance: object,
  receivers: readonly Receiver[],
  descriptor: ActiveDescriptor,
  locator: Locator,
  home: Opened | undefined,
): void {
  if (subscribers.get(instance)) return;
  const { unscoped, scopes } = ensure(directories, locator, emptyDirectory);
  const roster = home
    ? ensure(ensure(rostersOfScopes, home, () => new WeakMap()), locator, () => new Roster())
    : unscoped;
  // Its caller may drop it without destroying it, and no scope is about to end and take it along.
  const isWeak = descriptor.scope === PerLookup && (!home || isLasting(home.scope));
  const reference = isWeak ? new WeakRef(instance) : holding(instance);
  const subscriber: Subscriber = {
    descriptor,
    locator,
    home,
    roster,
    reference,
    subscriptions: [],
  };
  if (isWeak) (roster.sweeper ??= new FinalizationRegistry(end)).register(instance, subscriber);
  subscriber.subscriptions = receivers.map((receiver) => {
    const subscription = { subscriber, receiver, order: ++lastOrder };
    ensure(roster, receiver.topic, () => new Set<Subscription>()).add(subscription);
    if (home) ensure(scopes, receiver.topic, () => new Set<Scope>()).add(home.scope);
    return subscription;
  });
  subscribers.set(instance, subscriber);
}

export function unsubscribe(instance: object): void {
  const subscriber = subscribers.get(instance);
  if (subscriber === undefined) return;
  end(subscriber);
  subscribers.set(instance, undefined);
}

/** Silences a subscriber that a test's override has set aside, or has it hear again. */
export function mute(instance: unknown, muted: boolean): void {
  const subscriber = Object(instance) === instance && subscribers.get(instance as object);
  if (subscriber) subscriber.muted = muted;
}

/** The subscriptions that hear a message from a publisher of `locator`, oldest first. */
export function audienceOf(address: Address, locator: Locator, origin: Origin): Subscription[] {
  const audience: Subscription[] = [];
  for (const owner of lineage(origin.locator)) {
    const directory = directories.get(owner);
    if (directory === undefined) continue;
    const seesLocal = owner === locator || owner === origin.locator;
    for (const topic of address.topic.lineage) {
      for (const roster of rostersIn(directory, topic, owner, origin)) {
        for (const subscription of roster?.get(topic) ?? []) {
          const isSeen = seesLocal || subscription.subscriber.descriptor.visibility !== "local";
          if (isSeen && hears(subscription.receiver, address)) audience.push(subscription);
        }
      }
    }
  }
  return audience.sort((a, b) => a.order - b.order);
}

/** The instance, if its subscriptions have not ended. */
export function instanceOf({ subscriber }: Subscription): object | undefined {
  const { subscriptions, descriptor, locator, home, reference } = subscriber;
  const isLive = subscriptions.length > 0 && !subscriber.muted && bindingOf(descriptor)!.bound &&
    !locator.isShutdown &&
    !(home && isClosed(home));
  return isLive ? reference.deref() : undefined;
}

function rostersIn(
  { unscoped, scopes }: Directory,
  topic: Subject,
  owner: Locator,
  origin: Origin,
): (Roster | undefined)[] {
  const rosters: (Roster | undefined)[] = [unscoped];
  for (const scope of scopes.get(topic) ?? []) {
    const open = origin.turnOf(scope, owner);
    if (open) rosters.push(rostersOfScopes.get(open)?.get(owner));
  }
  const foreign = origin.requestForeignTo(owner);
  if (foreign) rosters.push(rostersOfScopes.get(foreign)?.get(owner));
  return rosters;
}

function end(subscriber: Subscriber): void {
  const { roster, subscriptions } = subscriber;
  for (const subscription of subscriptions) {
    const { topic } = subscription.receiver;
    const others = roster.get(topic)!;
    others.delete(subscription);
    if (others.size === 0) roster.delete(topic);
  }
  subscriber.subscriptions = [];
}

function emptyDirectory(): Directory {
  return { unscoped: new Roster(), scopes: new WeakMap() };
}

/** A function of its own, so that no other closure shares this one's hold on the instance. */
function holding(instance: object): Subscriber["reference"] {
  return { deref: () => instance };
}
