import type { Contract } from "../model/contract.ts";
import { isOpenable } from "../model/scope.ts";
import { proxiesForSameScope } from "./active_descriptor.ts";
import { assembledNode, type Binding } from "./binding.ts";
import { lookUpSharedAsync } from "./lookup.ts";
import type { Opened } from "./open_scope.ts";
import { Traps } from "./proxy_traps.ts";

/** The nodes that give the proxies of a binding, by the contract that was asked for. */
const faces = new WeakMap<Binding, Map<Contract | undefined, Binding>>();

const trapsOf = new WeakMap<object, Traps>();

/** The node that gives a binding to `consumer`: itself, or one that gives its proxy. */
export function faceOf<B extends Binding | undefined>(
  binding: B,
  contract?: Contract,
  consumer?: Binding,
): B {
  if (binding === undefined || binding.proxy !== true) return binding;
  if (consumer?.scope === binding.scope && !proxiesForSameScope(binding)) return binding;
  if (binding.contracts.length === 1) contract = binding.contracts[0];
  const known = faces.get(binding) ?? new Map<Contract | undefined, Binding>();
  if (!known.has(contract)) faces.set(binding, known.set(contract, proxyNode(binding, contract)));
  return known.get(contract) as B;
}

/** It has no arguments, so a proxy breaks a cycle and is no mismatch. */
function proxyNode(binding: Binding, contract: Contract | undefined): Binding {
  // Consoles look past the traps, at this.
  const shell = { [Symbol.for("nodejs.util.inspect.custom")]: () => `[proxy of ${binding.label}]` };
  const make = (open?: Opened): object => {
    const traps = new Traps(binding, contract, open);
    const proxy = new Proxy(shell, traps);
    trapsOf.set(proxy, traps);
    return proxy;
  };
  const free = make();
  const tied = new WeakMap<Opened, object>();
  const node = assembledNode(binding.owner, [], (_, into) => {
    const open = into?.open;
    if (open === undefined || !isOpenable(binding.scope)) return free;
    return tied.get(open) ?? tied.set(open, make(open)).get(open);
  });
  node.bound = true;
  node.defers = binding;
  return node;
}

/**
 * Whether a value is a proxy that Locus made. It creates nothing.
 *
 * @example
 * ```ts
 * import { createLocator, isProxy, Service, unproxy } from "@locus/di";
 * import { assert } from "@std/assert";
 *
 * @Service({ proxy: true })
 * class Index {}
 *
 * const index = createLocator([Index]).get(Index);
 * assert(isProxy(index));
 * assert(!isProxy(unproxy(index)));
 * ```
 */
export function isProxy(value: unknown): boolean {
  return trapsOf.has(value as object);
}

/**
 * The instance that a proxy stands for now, created if need be; any other value as it is. Use it to
 * compare, or to pass to a built-in that checks its argument's type. Do not keep the result.
 */
export function unproxy<T>(value: T): T {
  const traps = trapsOf.get(value as object);
  return traps === undefined ? value : unproxy(traps.target() as T);
}

/** As {@linkcode unproxy}, and waits for what is not ready. The proxy then works too. */
export async function unproxyAsync<T>(value: T): Promise<Awaited<T>> {
  const traps = trapsOf.get(value as object);
  if (traps === undefined) return value as Awaited<T>;
  await lookUpSharedAsync(traps.choose(), traps.open);
  return unproxyAsync(traps.target() as T);
}
