/** Turns a trace's data into Locus's terms, and records what is built and destroyed. */
import {
  all,
  contract,
  named,
  optional,
  PerLookup,
  PreDestroy,
  qualified,
  qualifier,
  Singleton,
} from "@locus/di";

const SCOPES = { singleton: Singleton, perLookup: PerLookup };
const MODES = { one: (dependency) => dependency, optional, all };

export const CONTRACTS = Object.fromEntries([..."ABCDE"].map((name) => [name, contract(name)]));
const QUALIFIERS = { P: qualifier("P"), Q: qualifier("Q") };

export function qualifiersOf({ quals = [] }) {
  return quals.map((name) => QUALIFIERS[name]);
}

export function dependencyOf(query, mode = query.mode) {
  let dependency = CONTRACTS[query.contract];
  if (query.name) dependency = named(dependency, query.name);
  if (query.quals) dependency = qualified(dependency, ...qualifiersOf(query));
  return MODES[mode](dependency);
}

export function filterOf(filter = {}) {
  return {
    ...filter.contract && { contract: CONTRACTS[filter.contract] },
    ...filter.name && { name: filter.name },
    ...filter.quals && { qualifiers: qualifiersOf(filter) },
    ...filter.impl && { matches: (descriptor) => descriptor.implementation === filter.impl },
  };
}

/** A service of a trace. Constants are such objects too, so destroying one would show. */
class Recorded {
  /** Its name in the trace. What a failed step builds never gets one. */
  id;

  constructor(world, label, dependencies) {
    this.world = world;
    this.label = label;
    this.dependencies = dependencies;
  }

  @PreDestroy
  destroy() {
    this.world.destroyed.push(this);
  }
}

/** Writes a result or an argument as the traces do. */
export function show(value) {
  if (Array.isArray(value)) return value.map(show);
  if (value instanceof Recorded) return value.id ?? `${value.label} of a failed step`;
  if (value === null) throw new Error('Locus gave null, but its word for "none" is undefined');
  return value ?? null;
}

/** Everything that one trace has made so far. */
export class World {
  locators = [];
  handles = [];
  descriptors = new Map();
  created = [];
  destroyed = [];

  descriptorOf(binding) {
    return {
      implementation: binding.label,
      contracts: binding.contracts.map((name) => CONTRACTS[name]),
      ...binding.name && { name: binding.name },
      ...binding.quals && { qualifiers: qualifiersOf(binding) },
      ...binding.rank && { rank: binding.rank },
      ...binding.local && { visibility: "local" },
      ...binding.kind === "constant" ? constantOf(this, binding) : classOf(this, binding),
    };
  }
}

function constantOf(world, { label }) {
  return { constant: Object.assign(new Recorded(world, label, []), { id: label }) };
}

function classOf(world, { label, scope, deps = [] }) {
  class Implementation extends Recorded {
    constructor(...dependencies) {
      super(world, label, dependencies);
      world.created.push(this);
    }
  }
  const inject = deps.map((query) => dependencyOf(query));
  return { class: Implementation, scope: SCOPES[scope], inject };
}
