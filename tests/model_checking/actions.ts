/**
 * What each step of a program does. An action names its targets, for the oracle to read, and its
 * `run` calls the public API. A step with nothing to act on gives no action.
 */
import { Singleton } from "@locus/di";
import { assertEquals } from "@std/assert";
import { commit } from "./commits.ts";
import { isOpen, isShut, lineage, matches } from "./registry_model.ts";
import { CONTRACTS, dependencyOf, descriptorOf, filterOf, SCOPES } from "./services.ts";

/** Mostly one that is still in use, since the others can only refuse. */
function pick(list, n, isInUse = () => true) {
  const inUse = list.filter(isInUse);
  const from = n < 11 && inUse.length > 0 ? inUse : list;
  return from[from.length - 1 - n % from.length];
}

const locatorOf = ({ locators }, n) => pick(locators, n, (each) => !isShut(each));
const scopeOf = ({ scopes }, n) => pick(scopes, n, isOpen);
const handleOf = ({ handles }, n) => pick(handles, n, ({ closed }) => !closed);
const bindingOf = ({ locators }, n) =>
  pick(locators.filter((each) => !isShut(each)).flatMap(({ bindings }) => bindings), n);

export function activeDescriptorOf({ owner, label }) {
  return owner.real.getBestDescriptor({ matches: (each) => each.implementation === label });
}

function lookup(source, { query, async }, targets) {
  const run = () => source[async ? "getAsync" : "get"](dependencyOf(query));
  return { op: "get", type: "lookup", query, async, keeper: "caller", ...targets, run };
}

function seed(scope, contract) {
  const binding = matches(scope.locator, { contract, selector: "any" })
    .find((each) => each.kind === "seed" && each.scope === scope.kind);
  const run = () => {
    const instance = { binding, given: true };
    scope.real.seed(CONTRACTS[contract], { instance });
    scope.seeds.push(instance);
  };
  return { type: "seed", scope, binding, run };
}

function closing(world, targets, begin) {
  const run = () => {
    const { ledger, life } = world;
    const { scope, locator } = targets;
    const isFirst = scope ? !scope.closed : locator && !locator.shut;
    if (isFirst && life.creating > 0) ledger.interrupt();
    return begin();
  };
  return { type: "close", async: true, ...targets, run };
}

export const closeScope = (world, scope) =>
  closing(world, { op: "close", scope }, () => {
    scope.closed = true;
    return scope.real.close();
  });

export function closeHandle(world, handle, destroy) {
  const evicts = destroy && !handle.closed ? handle.binding : undefined;
  return closing(world, { op: destroy ? "destroy handle" : "close handle", handle, evicts }, () => {
    if (evicts) evicts.evicted = true;
    handle.closed = true;
    return destroy ? handle.real.destroy() : handle.real.close();
  });
}

export const shutDown = (world, locator) =>
  closing(world, { op: "shutdown", locator }, () => {
    locator.shut = true;
    for (const each of world.locators) if (isShut(each)) each.shutAt ??= world.ledger.now;
    return locator.real.shutdown();
  });

export const getFrom = (locator, step) => lookup(locator.real, step, { locator });

export const getWithin = (scope, step) =>
  lookup(scope.real, step, { locator: scope.locator, scope, keeper: scope });

export function openScope(world, locator, outer, seeded) {
  const run = () => {
    const kind = outer ? "Step" : "Request";
    const real = (outer ?? locator).real.openScope(SCOPES[kind]);
    const scope = { real, label: `${kind}${world.scopes.length}`, kind, locator, outer, seeds: [] };
    world.scopes.push(scope);
    const seeds = seeded ? CONTRACTS.map((_, contract) => seed(scope, contract)) : [];
    for (const { binding, run } of seeds) if (binding) run();
  };
  return { op: "open", type: "plain", locator, scope: outer, run };
}

export const ACTIONS = {
  get: (world, step) => getFrom(locatorOf(world, step.locator), step),

  getInScope(world, step) {
    if (world.scopes.some(isOpen)) return getWithin(scopeOf(world, step.scope), step);
    return openScope(world, locatorOf(world, step.scope), undefined, true);
  },

  again: (world, step) => pick(world.lookups, step.lookup),

  provide(world, { provider: n, async }) {
    const provider = pick(world.providers, n);
    if (provider === undefined) return;
    const { real, locator, query, holder } = provider;
    return {
      type: "lookup",
      query: { ...query, quantity: "one" },
      async,
      locator,
      holder,
      scope: holder.madeIn,
      keeper: "caller",
      run: () => async ? real.getAsync() : real.get(),
    };
  },

  commit(world, step) {
    const locator = locatorOf(world, step.locator);
    return { type: "commit", locator, run: () => commit(world, locator, step) };
  },

  /** A replacement that is sure to match. */
  swap(world, step) {
    const original = bindingOf(world, step.binding);
    if (original === undefined) return;
    const { owner, contracts: [contract], name, region } = original;
    const needs = step.by.needs.filter((need) => need.contract < contract);
    const replaces = [{ ...step.by, contract, alias: undefined, name, region, needs }];
    return { type: "commit", run: () => commit(world, owner, { replaces }) };
  },

  listen(world, step) {
    const locator = locatorOf(world, step.locator);
    const [contract, listener] = world.life.listener(step);
    const bind = (b) => {
      if (step.needs === undefined) return b.bindConstant(listener).to(contract);
      const maker = { label: "the listener's factory", antics: step.antics };
      const make = () => (world.life.act(maker, "load"), listener);
      b.bindFactory(make, step.needs.map(dependencyOf)).to(contract).in(Singleton);
    };
    const run = () => {
      try {
        commit(world, locator, {}, bind);
      } catch (error) {
        // The singletons that the commit made for its listener go with it.
        for (const binding of step.needs ? locator.bindings : []) binding.evicted = true;
        throw error;
      }
    };
    return { op: `listen to ${step.kind}`, type: "commit", locator, run };
  },

  rank(world, { binding: n, rank }) {
    const binding = bindingOf(world, n);
    if (binding === undefined) return;
    const run = () => {
      const descriptor = activeDescriptorOf(binding);
      const old = binding.rank ?? 0;
      binding.rank = rank;
      world.changed();
      const returned = descriptor.setRanking(rank);
      world.verify(() => assertEquals(returned, old));
    };
    return { type: "plain", locator: binding.owner, binding, reranks: true, run };
  },

  child(world, step) {
    const parent = locatorOf(world, step.locator);
    if (lineage(parent).length > 3) return;
    const run = () => {
      const child = { parent, label: `L${world.locators.length}` };
      child.bindings = step.binds.map((spec) => world.draft(spec, child));
      child.real = parent.real.createChild(
        child.bindings.map((each) => (b) => b.bindDescriptor(descriptorOf(each, world.life))),
      );
      if (isShut(parent)) child.shutAt = world.ledger.now;
      world.locators.push(child);
    };
    return { type: "plain", locator: parent, run };
  },

  open(world, { locator, within, seeded }) {
    const requests = world.scopes.filter(({ kind }) => kind === "Request");
    const outer = within === undefined ? undefined : pick(requests, within, isOpen);
    return openScope(world, outer?.locator ?? locatorOf(world, locator), outer, seeded);
  },

  seed: (world, step) => seed(scopeOf(world, step.scope), step.contract),

  close: (world, step) => closeScope(world, scopeOf(world, step.scope)),

  handle(world, { locator: n, filter }) {
    const locator = locatorOf(world, n);
    const run = () => {
      const [real] = locator.real.getAllServiceHandles(filterOf(filter));
      const [binding] = matches(locator, filter);
      if (isShut(locator)) return;
      world.verify(() => assertEquals(real?.descriptor.implementation, binding?.label));
      if (real) world.handles.push({ real, locator, binding });
    };
    return { type: "plain", locator, run };
  },

  /** Such a handle is tied to the scope. */
  handleInScope(world, { scope: n, contract }) {
    const scope = scopeOf(world, n);
    const { locator } = scope;
    const run = () => {
      const query = { contract, selector: "any", quantity: "provider" };
      const real = scope.real.get(dependencyOf(query)).getHandle();
      const binding = world.bindings.find(({ label }) => label === real?.descriptor.implementation);
      if (real) world.handles.push({ real, locator, binding, scope });
    };
    return { type: "plain", locator, scope, run };
  },

  evict(world, step) {
    const binding = bindingOf(world, step.binding);
    const descriptor = binding && activeDescriptorOf(binding);
    if (descriptor === undefined) return;
    const real = binding.owner.real.getServiceHandle(descriptor);
    return closeHandle(world, { real, binding }, true);
  },

  use(world, { handle: n, async }) {
    const handle = handleOf(world, n);
    if (handle === undefined) return;
    const run = () => async ? handle.real.getServiceAsync() : handle.real.getService();
    const { locator, scope } = handle;
    return { type: "lookup", async, locator, scope, handle, keeper: handle, run };
  },

  release(world, { handle: n, destroy }) {
    const handle = handleOf(world, n);
    return handle && closeHandle(world, handle, destroy);
  },

  shutdown(world, step) {
    const locator = locatorOf(world, step.locator);
    return locator.parent || step.evenRoot ? shutDown(world, locator) : undefined;
  },

  faults: (world, { on }) => ({ type: "plain", run: () => void (world.faults = on) }),
};
