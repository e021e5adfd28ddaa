/** The codes that a lookup may fail with, found by walking the model's graph. None: it succeeds. */
import { chosen, homeOf, isOpen, isScoped } from "./registry_model.ts";
import { hasStartHook, isSlow } from "./services.ts";

const SPAN = { Singleton: 3, Request: 2, Step: 1 };

const isUnloaded = ({ kind, loaded }) => kind === "lazy" && !loaded;

/**
 * What is wrong with the wiring under some bindings. A live singleton needs nothing. What a lazy
 * class needs is known only if the lookup `loads` it, and nothing is loaded for a live service.
 */
export function wiringFailures(bindings, liveOf, { scope: asker, loads }) {
  const codes = new Set();
  const visit = (binding, around, path, isLoading) => {
    if (binding.scope === "Singleton" && liveOf(binding)) return;
    const holder = path.findLast(({ scope }) => scope !== "PerLookup");
    if (SPAN[binding.scope] < SPAN[holder?.scope]) codes.add("SCOPE_MISMATCH");
    if (path.includes(binding)) return void codes.add("CYCLE");
    if (isUnloaded(binding) && !isLoading) return;
    const scope = scopeWithin(binding, around);
    const isMade = isLoading && !liveOf(binding, scope);
    for (const need of binding.needs) {
      const found = chosen(binding.owner, need);
      if (found.length === 0 && need.quantity === "one") codes.add("UNSATISFIED");
      found.forEach((each) => visit(each, scope, [...path, binding], isMade));
    }
  };
  bindings.forEach((each) => visit(each, asker, [], loads));
  return [...codes];
}

/** What goes wrong while their services are made. */
export function creationFailures(bindings, liveOf, { scope: asker, async }, faults) {
  const codes = new Set();
  const visit = (binding, around, path) => {
    const { kind, failsAt } = binding;
    const scope = scopeWithin(binding, around);
    if (kind === "constant" || path.includes(binding)) return;
    // Where an error service could skip it, a class is loaded before its scope is looked for.
    if (isUnloaded(binding) && !async) codes.add("ASYNC");
    if (isUnloaded(binding) && faults && failsAt === "load") codes.add("CREATION_FAILED");
    if (isScoped(binding) && !(scope && isOpen(scope))) return void codes.add("SCOPE_INACTIVE");
    if (kind === "seed") {
      if (seedsFor(binding, scope).length === 0) codes.add("SCOPE_INACTIVE");
      return;
    }
    if (liveOf(binding, scope)) return;
    if (!async && isSlow(binding)) codes.add("ASYNC");
    const starts = hasStartHook(binding) || kind === "async";
    if (faults && (failsAt === "make" || failsAt === "start" && starts)) {
      codes.add("CREATION_FAILED");
    }
    for (const need of binding.needs) {
      chosen(binding.owner, need).forEach((each) => visit(each, scope, [...path, binding]));
    }
  };
  bindings.forEach((each) => visit(each, asker, []));
  return [...codes];
}

/** The open scope that a service is made in, when its consumer is made in `around`. */
export function scopeWithin({ scope }, around) {
  return scope === "PerLookup" ? around : homeOf(scope, around);
}

/** Its own seed, or else those given for another binding that declares the same. */
export function seedsFor(binding, { seeds }) {
  const alike = seeds.filter((seed) =>
    ["contract", "name", "region"].every((key) => seed.binding[key] === binding[key])
  );
  const own = alike.filter((seed) => seed.binding === binding);
  return own.length > 0 ? own : alike;
}
