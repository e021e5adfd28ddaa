/** Judges steps that run one at a time: each answer, each error, and all that is destroyed. */
import { assert, assertEquals } from "@std/assert";
import { creationFailures, scopeWithin, seedsFor, wiringFailures } from "./failures_model.ts";
import { isDisposable, isPerLookup, nameOf, partsOf } from "./ledger.ts";
import { chosen, isBound, isOpen, isShut, lineage, matches } from "./registry_model.ts";
import { instancesIn, isProvider } from "./services.ts";

export class Oracle {
  #world;
  /** The singletons and scoped services that lookups get. */
  #live;
  /** Unbound singletons, each with the scopes that were open at its commit. */
  #retired = new Map();
  /** Those that a handle has destroyed, whatever was built on them. */
  #evicted = new Set();

  constructor(world, liveSingletons = []) {
    this.#world = world;
    this.#live = liveSingletons;
    world.onChange = () => this.#retireUnbound();
  }

  #liveOf = (binding, scope) =>
    this.#live.find((each) => each.binding === binding && each.madeIn === scope);

  /** Runs an action to its end, and compares. */
  async judge(action) {
    const world = this.#world;
    const { instances } = world.ledger;
    const known = instances.length;
    const { codes, createsNothing } = this.#predict(action);
    const evicted = action.evicts && this.#liveOf(action.evicts);
    const { value, error } = await settled(world, world.attempt(action));
    const fresh = instances.slice(known);
    if (codes?.length === 0) assert(!error, error?.message);
    else if (codes) assert(codes.includes(error?.code), `not ${codes}, but: ${error?.message}`);
    if (createsNothing) assertEquals(fresh.map(nameOf), [], "these were made needlessly");
    this.#adopt(fresh, action.scope);
    if (action.type === "lookup" && !error) this.#checkAnswer(action, value, fresh);
    if (evicted) {
      this.#evicted.add(evicted);
      this.#live = this.#live.filter((each) => each !== evicted);
    }
  }

  /** Commits check their own outcome, and the ledger that of a close. */
  #predict(action) {
    const { type, scope, binding, holder } = action;
    const refuse = (...codes) => ({ codes, createsNothing: true });
    const locator = action.locator ?? scope?.locator;
    if (type === "commit" || type === "close") return { createsNothing: true };
    if (locator && isShut(locator)) return refuse("SHUT_DOWN");
    if (scope && !holder && !isOpen(scope)) return refuse("SCOPE_INACTIVE");
    if (type === "lookup") return this.#predictLookup(action, refuse);
    const isBadSeed = type === "seed" &&
      (!binding || scope.seeds.some((each) => each.binding === binding));
    return isBadSeed ? refuse("INVALID") : refuse();
  }

  #predictLookup(action, refuse) {
    const { locator, query, handle, scope } = action;
    if (handle && (handle.closed || !isBound(handle.binding))) return refuse("INVALID");
    if (handle?.isJudged) return refuse();
    const bindings = handle ? [handle.binding] : chosen(locator, query);
    if (bindings.length === 0 && query.quantity === "one") return refuse("UNSATISFIED");
    const miswired = wiringFailures(bindings, this.#liveOf, { scope, loads: false });
    if (miswired.length > 0) return refuse(...miswired);
    // A provider outlives its scope, but a lookup of a closed scope that has to wait is refused.
    const waits = creationFailures(bindings, this.#liveOf, { scope }, false).includes("ASYNC");
    return {
      codes: [
        ...waits && scope && !isOpen(scope) ? ["SCOPE_INACTIVE"] : [],
        ...wiringFailures(bindings, this.#liveOf, { scope, loads: true }),
        ...creationFailures(bindings, this.#liveOf, action, this.#world.faults),
      ],
    };
  }

  /** A shared service that was finished stays, even if the lookup that it was made for failed. */
  #adopt(fresh, scope) {
    for (const instance of fresh.toReversed()) {
      const { binding, consumer, made } = instance;
      instance.madeIn = scopeWithin(binding, consumer ? consumer.madeIn : scope);
      if (!made || isPerLookup(instance)) continue;
      assert(!this.#liveOf(binding, instance.madeIn), `${nameOf(instance)} was live already`);
      this.#live.push(instance);
    }
    // One whose consumer was never made may have been meant for any scope.
    this.#world.providers = this.#world.providers.filter(({ holder }) => this.#isPlaced(holder));
  }

  #isPlaced(instance) {
    if (instance.consumer) return this.#isPlaced(instance.consumer);
    return !isPerLookup(instance) || instance.keeper !== undefined;
  }

  #checkAnswer({ locator, query, handle, scope }, value, fresh) {
    if (handle?.isJudged) return;
    if (handle) handle.isJudged = true;
    const unused = new Set(fresh);
    const checkInstance = (instance, binding, around) => {
      const within = scopeWithin(binding, around);
      const allowed = binding.kind === "constant"
        ? [binding.constant]
        : binding.kind === "seed"
        ? seedsFor(binding, within)
        : binding.scope === "PerLookup"
        ? [...unused].filter((each) => each.binding === binding)
        : [this.#liveOf(binding, within)];
      assert(allowed.includes(instance), `${nameOf(instance)} is not what ${binding.label} gives`);
      if (!unused.delete(instance)) return;
      binding.needs.forEach((need, i) => checkValue(instance.args[i], binding.owner, need, within));
    };
    const checkValue = (given, asked, wanted, around) => {
      assertEquals(isProvider(given), wanted.quantity === "provider");
      if (isProvider(given)) assertEquals(given.size, matches(asked, wanted).length);
      const [instances, bindings] = [instancesIn(given), chosen(asked, wanted)];
      assertEquals(instances.length, bindings.length);
      instances.forEach((each, i) => checkInstance(each, bindings[i], around));
    };
    if (handle) checkInstance(value.instance, handle.binding, undefined);
    else checkValue(value, locator, query, scope);
    assertEquals([...unused].map(nameOf), [], "these were made needlessly");
  }

  #retireUnbound() {
    for (const instance of this.#live) {
      const { binding } = instance;
      if (binding.scope !== "Singleton" || isBound(binding) || this.#retired.has(instance)) {
        continue;
      }
      const isUnder = ({ locator }) => lineage(locator).includes(binding.owner);
      this.#retired.set(instance, this.#world.scopes.filter(isUnder).filter(isOpen));
    }
    this.#live = this.#live.filter((each) => !this.#retired.has(each));
  }

  /** Just those instances have been destroyed that nothing keeps any more. */
  checkSurvivors() {
    const { instances } = this.#world.ledger;
    const kept = new Set();
    const keep = (instance, bySingleton) => {
      if (kept.has(instance) || this.#evicted.has(instance)) return;
      kept.add(instance);
      bySingleton ||= instance.binding.scope === "Singleton";
      for (const part of partsOf(instance)) {
        if (bySingleton || isPerLookup(part)) keep(part, bySingleton);
      }
    };
    for (const instance of this.#live) {
      const { binding, madeIn } = instance;
      if (madeIn ? isOpen(madeIn) : !isShut(binding.owner)) keep(instance);
    }
    for (const [instance, scopes] of this.#retired) if (scopes.some(isOpen)) keep(instance);
    for (const instance of instances) if (isKeeping(instance.keeper)) keep(instance);
    const watched = instances.filter((each) => each.made && isDisposable(each));
    assertEquals(
      watched.filter(({ destructions }) => destructions === 0).map(nameOf),
      watched.filter((each) => kept.has(each)).map(nameOf),
      "those not destroyed are not those in use",
    );
  }
}

/** A keeper is the caller, an open scope or a handle. */
function isKeeping(keeper) {
  if (keeper === undefined || keeper === "caller") return keeper === "caller";
  return keeper.kind ? isOpen(keeper) : !keeper.closed;
}

async function settled(world, outcome) {
  await world.settle();
  return outcome;
}
