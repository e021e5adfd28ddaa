/** The record of every instance in a run, and the rules that hold however the steps interleave. */
import { assert, assertEquals } from "@std/assert";
import { homeOf, isBound, isScoped, lineage } from "./registry_model.ts";
import { instancesIn } from "./services.ts";

/** What user code throws on purpose. */
export class Planted extends Error {}

export const nameOf = ({ binding, born }) => `${binding.label}#${born}`;
export const isPerLookup = ({ binding }) => binding.scope === "PerLookup";
export const isDisposable = ({ binding }) => binding.destroyedBy !== "nothing";

/** What was injected into an instance, other than constants and seeds. */
export function partsOf({ args }) {
  return args.flatMap(instancesIn).filter(({ given }) => !given);
}

export class Ledger {
  instances = [];
  now = 0;
  /** When a creation first closed something under itself. */
  #interrupted = Infinity;
  /** When the step began that is running now, if one is. */
  stepBegan;
  /** The instances that lifecycle listeners are being told of. */
  announcing = [];
  /** Whether a handle may keep objects that it never gave: it failed, or was asked by a hook. */
  handleHasStrays = false;
  #trace;
  #destroyFailures = [];
  #reported = new Set();

  constructor(trace) {
    this.#trace = trace;
  }

  begin(binding, args) {
    const instance = { binding, args, born: ++this.now, destructions: 0 };
    for (const part of partsOf(instance).filter(isPerLookup)) part.consumer = instance;
    this.instances.push(instance);
    this.#trace.note(`making ${nameOf(instance)}(${partsOf(instance).map(nameOf).join(", ")})`);
    return instance;
  }

  made(instance) {
    instance.made = ++this.now;
    this.#trace.note(`made ${nameOf(instance)}`);
  }

  /** Returns what to call when the hook has finished. */
  destroying(instance) {
    instance.destructions++;
    instance.begun = ++this.now;
    this.#trace.note(`destroying ${nameOf(instance)}`);
    return (error) => {
      this.#trace.note(`${error ? "failed to destroy" : "destroyed"} ${nameOf(instance)}`);
      instance.ended = ++this.now;
      if (error) this.#destroyFailures.push([instance, error]);
    };
  }

  /** Notes a close from inside a creation, which cannot wait for the lookup that it is part of. */
  interrupt() {
    this.#interrupted = Math.min(this.#interrupted, this.now);
    const parts = this.instances.filter((each) => isPerLookup(each) && each.born > this.stepBegan);
    for (const each of [...parts, ...this.announcing]) each.wasUnderWay ||= !each.delivered;
  }

  /** Notes what a lookup within `scope` gave. Its per-lookup objects belong to `keeper`. */
  delivered(value, keeper, scope, isScopeUnknown) {
    const instances = instancesIn(value).filter(({ given }) => !given);
    for (const instance of instances.filter(isPerLookup)) {
      instance.keeper = keeper;
      instance.delivered ??= ++this.now;
    }
    const visit = (instance) => {
      assert(instance.made, `${nameOf(instance)} was given out unfinished`);
      if (isScoped(instance.binding) && !isScopeUnknown) {
        const home = homeOf(instance.binding.scope, scope);
        assert(home && home === (instance.home ??= home), `${nameOf(instance)} left its scope`);
      }
      partsOf(instance).forEach(visit);
    };
    instances.forEach(visit);
  }

  /** Notes an error that a caller or the console got, with all that it carries. */
  reported(error) {
    if (!(error instanceof Error)) return;
    this.#reported.add(error);
    [error.cause, ...error.errors ?? []].forEach((each) => this.reported(each));
  }

  /** To be called once everything has closed. */
  check() {
    for (const instance of this.instances) {
      const isOwned = instance.made && rootOf(instance).keeper !== "caller";
      const expected = Number(Boolean(isOwned) && isDisposable(instance));
      assertEquals(instance.destructions, expected, `destructions of ${nameOf(instance)}`);
      if (expected === 0) continue;
      assert(instance.ended, `the destruction of ${nameOf(instance)} never ended`);
      assert(instance.made < instance.begun, `${nameOf(instance)} was destroyed unfinished`);
      this.#checkOrder(instance, instance);
      this.#checkInTime(instance);
    }
    this.#checkSharing();
    for (const [instance, error] of this.#destroyFailures) {
      assert(this.#reported.has(error), `no one heard that ${nameOf(instance)} failed to end`);
    }
  }

  /** A close resolves only once all that its owner had has been destroyed. */
  #checkInTime(instance) {
    const root = rootOf(instance);
    if (this.#mayBeInterrupted(root)) return;
    const scope = root.home ?? (root.keeper?.kind && root.keeper);
    const locator = scope?.locator ?? (isPerLookup(root) ? undefined : root.binding.owner);
    // Of a scoped service that no lookup gave, all that is known is the tree that it was in.
    const locators = lineage(locator).slice(!scope && isScoped(root.binding) ? -1 : 0);
    for (const owner of [scope, scope?.outer, ...locators]) {
      const late = `${nameOf(instance)} was destroyed after ${owner?.label} had closed`;
      assert(!(owner?.doneAt < instance.ended), late);
    }
  }

  #checkOrder(consumer, holder) {
    for (const part of partsOf(holder)) {
      if (!isPerLookup(part) && !this.#waitsFor(part, rootOf(consumer))) continue;
      if (!isDisposable(part)) this.#checkOrder(consumer, part);
      else {
        const order = `${nameOf(part)} was destroyed before its consumer ${nameOf(consumer)}`;
        assert(consumer.ended < part.begun, order);
      }
    }
  }

  /** Whether a shared service has to outlive `root` and its per-lookup parts. */
  #waitsFor(shared, root) {
    // A handle's destroy() does not wait, and neither can a close from inside a creation.
    if (shared.binding.evicted || this.#mayBeInterrupted(root)) {
      return false;
    }
    if (!isPerLookup(root)) return true;
    // What a handle keeps holds nothing up, and what a failed lookup leaves holds up no commit.
    if (root.keeper) return root.keeper.kind !== undefined;
    return !this.handleHasStrays && isBound(shared.binding);
  }

  #mayBeInterrupted({ delivered, made, wasUnderWay }) {
    return wasUnderWay || this.#interrupted < (delivered ?? made ?? Infinity);
  }

  #checkSharing() {
    const seen = [];
    for (const instance of this.instances) {
      const { binding, made, refused, home } = instance;
      if (!made || refused || binding.evicted || !home && binding.scope !== "Singleton") continue;
      const twin = seen.findLast((each) => each.binding === binding && each.home === home);
      // A destroy hook may ask for a singleton that the shutdown has already taken.
      const isRemade = !home && instance.born > binding.owner.shutAt;
      assert(!twin || isRemade, `${nameOf(instance)} is a second instance of a shared service`);
      seen.push(instance);
    }
  }
}

/** The instance whose destruction takes a per-lookup object with it. */
function rootOf(instance) {
  return instance.consumer ? rootOf(instance.consumer) : instance;
}
