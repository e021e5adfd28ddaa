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

/** The public face of a binding. Most are never asked for one, so it is made on demand. */
export function descriptorOf(binding: Binding): ActiveDescriptor {
  if (binding.descriptor) return binding.descriptor;
  const descriptor: ActiveDescriptor = {
    implementation: labelOf(binding),
    [binding.kind]: binding.source,
    ...binding.kind === "factory" && { async: binding.async, dispose: binding.dispose },
    inject: Object.freeze([...binding.inject]),
    ...binding.analyzer && { analyzer: binding.analyzer },
    get contracts() {
      return Object.freeze([...binding.contracts]);
    },
    scope: binding.scope,
    name: binding.name,
    qualifiers: Object.freeze([...binding.qualifiers]),
    get rank() {
      return binding.rank;
    },
    metadata: Object.freeze({ ...binding.metadata }),
    visibility: binding.visibility ?? "normal",
    proxy: binding.proxy === true,
    proxyForSameScope: proxiesForSameScope(binding),
    serviceId: binding.serviceId,
    locatorId: binding.owner.id,
    setRanking: (rank: number) => setRanking(binding, checkRank(rank)),
  };
  bindings.set(descriptor, binding);
  return binding.descriptor = Object.freeze(descriptor);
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
