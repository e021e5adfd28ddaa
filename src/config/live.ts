import type { Member } from "../declare/class_info.ts";
import { bindingOf } from "../kernel/active_descriptor.ts";
import { classOf } from "../kernel/extension/loading.ts";
import type { ServiceLocator } from "../kernel/service_locator.ts";
import { guarded } from "../kernel/surface.ts";
import type { ActiveDescriptor } from "../model/descriptor.ts";
import { groupBy } from "../model/maps.ts";
import { isLasting } from "../model/scope.ts";
import { idOf, instanceAt, type Place } from "./address.ts";
import { compareBeans, isObject, same } from "./beans.ts";
import { type Hook, hooksOf, type Moment } from "./change_hooks.ts";
import { demand, originOf } from "./demand.ts";
import type { HubChange, PropertyChange } from "./hub_contracts.ts";
import { type Point, pointOf } from "./points.ts";
import { homeOf, pointsOf } from "./readers.ts";
import { rawValue, type View } from "./reading.ts";

/** A field or method with a dynamic point, and the values that it was last given. */
interface Slot {
  readonly member: Member;
  values: readonly unknown[];
}

/** The steps of a commit, by the instance that they change. */
type Steps = ReadonlyMap<string, readonly HubChange[]>;

export function byInstance(changes: readonly HubChange[]): Steps {
  const steps = changes.filter((change) => "key" in change);
  return groupBy(steps, ({ type, key }) => idOf({ type, instance: key }));
}

/** Whether the instances of a binding are told of changes. A request keeps what it began with. */
export function follows(descriptor: ActiveDescriptor): boolean {
  return isLasting(descriptor.scope) &&
    (hooksOf(classOf(descriptor)).length > 0 || pointsOf(descriptor).some(isDynamic));
}

function isDynamic(point: Point | undefined): point is Point {
  return point?.dynamic === true;
}

/** An instance that follows the hub. */
export class Live {
  readonly #locator: ServiceLocator;
  readonly #descriptor: ActiveDescriptor;
  readonly #instance: object;
  readonly #home: Place | undefined;
  readonly #changeHooks: readonly Hook[];
  readonly #slots: Slot[] = [];
  #ended = false;
  /** The view that it last caught up with. If that is a commit's own, the commit is no news. */
  #seen: View | undefined;

  /** `values` are those of the arguments, then of the fields, then of the methods. */
  constructor(
    locator: ServiceLocator,
    descriptor: ActiveDescriptor,
    instance: object,
    values: readonly unknown[],
  ) {
    this.#locator = locator;
    this.#descriptor = descriptor;
    this.#instance = instance;
    this.#home = homeOf(descriptor);
    this.#changeHooks = hooksOf(classOf(descriptor));
    const { info, inject } = bindingOf(descriptor)!;
    let next = inject.length;
    for (const member of [...info!.fields, ...info!.methods]) {
      const own = values.slice(next, next += member.dependencies.length);
      if (member.dependencies.map(pointOf).some(isDynamic)) {
        this.#slots.push({ member, values: own });
      }
    }
  }

  hubChanged(steps: Steps, before: View, after: View): void {
    if (!this.#isInUse() || this.#seen === after) return;
    this.#seen = undefined;
    const own = this.#home && steps.get(idOf(this.#home));
    if (this.#home && !own) return;
    const changes = own
      ? this.#changesAtHome(own, before, after)
      : this.#changesOfKeys(before, after);
    if (changes.length > 0) this.#update(changes, this.#due(after));
    else if (own) this.catchUp(after);
  }

  /** Gives it the values that changed unseen, as while it was being created. */
  catchUp(view: View): void {
    if (!this.#isInUse()) return;
    this.#seen = view;
    const due = this.#due(view);
    if (due.size > 0) this.#update([], due);
  }

  end(): void {
    this.#ended = true;
  }

  /** An unbound service lives on until the requests that may use it have ended. */
  #isInUse(): boolean {
    return !this.#ended && bindingOf(this.#descriptor)!.bound;
  }

  #update(changes: PropertyChange[], due: Map<Slot, readonly unknown[]>): void {
    Object.freeze(changes);
    if (this.#hooks("PreDynamicChange").some((hook) => this.#call(hook, [changes]) === false)) {
      return;
    }
    for (const change of changes) {
      for (const hook of this.#hooks("OnPropertyChange")) this.#call(hook, [change]);
    }
    for (const [slot, values] of due) this.#call(slot.member, slot.values = values);
    for (const hook of this.#hooks("PostDynamicChange")) this.#call(hook, [changes]);
  }

  /** The new values of each slot that is out of date. What is not dynamic is given as it was. */
  #due(view: View): Map<Slot, readonly unknown[]> {
    const due = new Map<Slot, readonly unknown[]>();
    for (const slot of this.#slots) {
      const values = slot.member.dependencies.map(pointOf).map((point, i) =>
        isDynamic(point) ? this.#renew(view, point, slot.values[i]) : slot.values[i]
      );
      if (values.some((value, i) => !Object.is(value, slot.values[i]))) due.set(slot, values);
    }
    return due;
  }

  #renew(view: View, point: Point, held: unknown): unknown {
    // A conversion makes a new object each time, so the raw values are compared.
    const isCurrent = isObject(held) &&
      same(originOf(point, held), rawValue(view, point, this.#home));
    return isCurrent ? held : demand(view, point, this.#home);
  }

  #changesOfKeys(before: View, after: View): PropertyChange[] {
    const points = pointsOf(this.#descriptor);
    const valuesIn = (view: View): object =>
      new Map(points.map((point) => [point.key, rawValue(view, point, undefined)]));
    return compareBeans(valuesIn(before), valuesIn(after));
  }

  #changesAtHome(steps: readonly HubChange[], before: View, after: View): PropertyChange[] {
    if (steps.every((step) => step.kind === "modifyInstance")) {
      return steps.flatMap(({ properties }) => properties);
    }
    const beanIn = ({ snapshot }: View): object => instanceAt(snapshot, this.#home!)?.bean ?? {};
    return compareBeans(beanIn(before), beanIn(after));
  }

  #hooks(moment: Moment): Member[] {
    return this.#changeHooks.filter((hook) => hook.moment === moment);
  }

  #call(member: Member, values: readonly unknown[]): unknown {
    let result: unknown;
    guarded(this.#locator, () => {
      result = member.apply(this.#instance, values);
      // What a field is set to is no work of the service's, even if it is a promise.
      return member.role === "field" ? undefined : result;
    }, this.#descriptor);
    return result;
  }
}
