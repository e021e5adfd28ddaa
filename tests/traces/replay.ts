/** Performs a trace's steps and asserts that each gives HK2's answer. See README.md. */
import { createLocator, LocusError } from "@locus/di";
import { assert, assertEquals } from "@std/assert";
import { CONTRACTS, dependencyOf, filterOf, qualifiersOf, show, World } from "./world.ts";

const CODES = {
  unsatisfied: "UNSATISFIED",
  duplicate: "DUPLICATE",
  shutdown: "SHUT_DOWN",
  handle: "INVALID",
};

const argumentsOf = (query) => [
  CONTRACTS[query.contract],
  ...query.name ? [query.name] : [],
  ...qualifiersOf(query),
];

/** The two ways to look a service up, which must agree. */
export const LOOKUPS = {
  "HK2's methods": {
    get: ({ locators }, step) => locators[step.at].getService(...argumentsOf(step)),
    getAll: ({ locators }, step) =>
      locators[step.at].getAllServices(...step.name ? [filterOf(step)] : argumentsOf(step)),
  },
  "dependency forms": {
    get: ({ locators }, step) => locators[step.at].get(dependencyOf(step, "optional")),
    getAll: ({ locators }, step) => locators[step.at].get(dependencyOf(step, "all")),
  },
};

const OPERATIONS = {
  locator({ locators }, { at, parent }) {
    locators[at] = parent === undefined ? createLocator() : locators[parent].createChild();
  },
  commit(world, { at, idempotent = [], unbind = [], bind = [] }) {
    const configuration = world.locators[at].createDynamicConfiguration();
    for (const filter of idempotent) configuration.addIdempotentFilter(filterOf(filter));
    for (const filter of unbind) configuration.addUnbindFilter(filterOf(filter));
    for (const binding of bind) {
      world.descriptors.set(binding.label, configuration.bind(world.descriptorOf(binding)));
    }
    configuration.commit();
  },
  descriptors: ({ locators }, { at, filter }) =>
    locators[at].getDescriptors(filterOf(filter)).map((found) => found.implementation),
  best: ({ locators }, { at, filter }) =>
    locators[at].getBestDescriptor(filterOf(filter))?.implementation,
  setRanking: ({ descriptors }, { label, rank = 0 }) => descriptors.get(label).setRanking(rank),
  handle({ locators, handles }, step) {
    handles[step.h] = locators[step.at].getServiceHandle(...argumentsOf(step));
    return handles[step.h]?.descriptor.implementation;
  },
  handleGet: ({ handles }, { h }) => handles[h].getService(),
  handleActive: ({ handles }, { h }) => handles[h].isActive,
  handleClose: ({ handles }, { h }) => handles[h].destroy(),
  shutdown: ({ locators }, { at }) => locators[at].shutdown(),
};

/** Replays `steps` from nothing. Rejects at the first difference, naming the step. */
export async function replay(steps, lookups) {
  const operations = { ...OPERATIONS, ...lookups };
  const world = new World();
  const mayBeDestroyed = new Set();
  const everDestroyed = new Set();
  let serial = 0;

  for (const [index, step] of steps.entries()) {
    const where = (field) => `"${field}" of step ${index}, ${JSON.stringify(step)}`;
    let out, failure;
    try {
      out = await operations[step.op](world, step);
    } catch (error) {
      if (!(error instanceof LocusError)) throw new Error(where("op"), { cause: error });
      failure = error;
    }
    const created = world.created.splice(0);
    const destroyed = world.destroyed.splice(0);

    assertEquals(failure?.code, CODES[step.err], `${where("err")}\n${failure?.message ?? ""}`);
    if (!failure) {
      for (const instance of created) instance.id = `${instance.label}#${++serial}`;
      assertEquals(show(out), step.out ?? null, where("out"));
      const events = created.map((instance) => show([instance, ...instance.dependencies]));
      assertEquals(events, step.new ?? [], where("new"));
    }

    for (const instance of destroyed) {
      assert(!everDestroyed.has(instance), `${show(instance)} destroyed twice: ${where("gone")}`);
      everDestroyed.add(instance);
    }
    for (const id of step.may ?? []) mayBeDestroyed.add(id);
    const gone = destroyed.map(({ id }) => id).filter((id) => id && !mayBeDestroyed.has(id));
    assertChains(gone, step.gone ?? [], where("gone"));
  }
}

function assertChains(actual, chains, where) {
  assertEquals(actual.toSorted(), chains.flat().toSorted(), where);
  for (const chain of chains) assertEquals(actual.filter((id) => chain.includes(id)), chain, where);
}
