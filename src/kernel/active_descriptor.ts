import { labelOf } from "../declare/draft.ts";
import { checkRank } from "../declare/options.ts";
import type { ActiveDescriptor } from "../model/descriptor.ts";
import type { Lifetime } from "../model/scope.ts";
import { sideTable } from "../model/side_table.ts";
import type { Binding } from "./binding.ts";
import { hooks } from "./hooks.ts";
import { register, unregister } from "./registry.ts";

const bindings = /* @__PURE__ */ sideTable<object, Binding>();

/** The binding behind a value, if that is an active descriptor. */
export function bindingOf(value: unknown): Binding | undefined {
  return Object(value) === value ? bindings.get(value as object) : undefined;
}

// One pair of getters for all: an object with getters of its own takes several times as long to make.
// They find the binding by way of `setRanking`, which a Proxy or an heir of the descriptor has too.
const ranked = /* @__PURE__ */ sideTable<object, Binding>();
const CONTRACTS: PropertyDescriptor = {
  enumerable: true,
  get(this: ActiveDescriptor): unknown {
    return frozen(ranked.get(this.setRanking)!.contracts);
  },
};
const RANK: PropertyDescriptor = {
  enumerable: true,
  get(this: ActiveDescriptor): unknown {
    return ranked.get(this.setRanking)!.rank;
  },
};
const NO_ITEMS = /* @__PURE__ */ Object.freeze([]);
const NO_METADATA = /* @__PURE__ */ Object.freeze({});

/** The public face of a binding. Most are never asked for one, so it is made on demand. */
export function descriptorOf(binding: Binding): ActiveDescriptor {
  if (binding.descriptor) return binding.descriptor;
  const { kind, metadata, analyzer } = binding;
  const descriptor: Record<string, unknown> = {
    implementation: labelOf(binding),
    inject: frozen(binding.inject),
    scope: binding.scope,
    name: binding.name,
    qualifiers: frozen(binding.qualifiers),
    metadata: metadata ? Object.freeze({ ...metadata }) : NO_METADATA,
    visibility: binding.visibility ?? "normal",
    proxy: binding.proxy === true,
    proxyForSameScope: proxiesForSameScope(binding),
    serviceId: binding.serviceId,
    locatorId: binding.owner.id,
    setRanking: (rank: number) => setRanking(binding, checkRank(rank)),
  };
  descriptor[kind] = binding.source;
  if (kind === "factory") {
    descriptor.async = binding.async;
    descriptor.dispose = binding.dispose;
  }
  if (analyzer) descriptor.analyzer = analyzer;
  Object.defineProperty(descriptor, "contracts", CONTRACTS);
  Object.defineProperty(descriptor, "rank", RANK);
  bindings.set(descriptor, binding);
  ranked.set(descriptor.setRanking as object, binding);
  return binding.descriptor = Object.freeze(descriptor) as unknown as ActiveDescriptor;
}

/** How the metadata of an alias or a mirror names a binding. */
export function idOf({ locatorId, serviceId }: ActiveDescriptor): string {
  return `${locatorId}.${serviceId}`;
}

export function frozen<T>(list: readonly T[]): readonly T[] {
  return list.length === 0 ? NO_ITEMS : Object.freeze([...list]);
}

export function proxiesForSameScope({ proxyForSameScope, scope }: Binding): boolean {
  return proxyForSameScope ?? (scope as Lifetime).proxyForSameScope;
}

function setRanking(binding: Binding, rank: number): number {
  const old = binding.rank;
  const listed = binding.bound && binding.serviceId > 0 && !binding.owner.isShutdown;
  if (listed) unregister(binding);
  binding.rank = rank;
  if (listed) register(binding);
  binding.owner.touch();
  if (listed && rank !== old) hooks.reranked?.(binding);
  return old;
}
