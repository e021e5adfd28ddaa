import { passOn } from "../../declare/binder.ts";
import type { DependencyForm } from "../../model/dependency.ts";
import type { ActiveDescriptor, Metadata } from "../../model/descriptor.ts";
import { Query } from "../../model/query.ts";
import { idOf } from "../active_descriptor.ts";
import { supplied } from "../binding.ts";
import { faceOf } from "../proxy.ts";
import { checkSeen } from "../searches.ts";
import { place } from "./injectee_form.ts";
import { checkActive } from "./loading.ts";

/**
 * The service of one binding, whatever outranks it. It is `INVALID` where that is not bound in the
 * locator or an ancestor. A descriptor has no type, so `T` is the caller's word.
 */
export function serviceOf<T = unknown>(
  descriptor: ActiveDescriptor,
): DependencyForm<T, T, "final"> {
  const binding = checkActive(descriptor);
  return supplied((locator, site) => {
    const node = faceOf(checkSeen(locator, binding));
    return site ? place(locator, node, new Query(binding.contracts[0]), site) : node;
  });
}

/** The part of a descriptor that {@linkcode aliasOf} gives. */
export interface Alias<T> {
  /** Passes the service on. */
  readonly factory: (service: T) => T;
  /** The service. */
  readonly inject: readonly [DependencyForm<T, T, "final">];
  /** `__AliasOf` holds the target's `locatorId.serviceId`. */
  readonly metadata: Metadata;
}

/**
 * A descriptor that offers the service of one binding; add the contracts, and a name or
 * qualifiers. The service lives and dies as its own binding says. To follow the best match for a
 * contract instead, use {@linkcode Binder.bindAlias}.
 *
 * @example
 * ```ts
 * import { aliasOf, contract, createLocator, Service } from "@locus/di";
 * import { assertStrictEquals } from "@std/assert";
 *
 * @Service()
 * class Pool {}
 * const Database = contract<Pool>("Database");
 *
 * const locator = createLocator([Pool]);
 * const alias = aliasOf<Pool>(locator.getBestDescriptor(Pool)!);
 * locator.install([(b) => b.bindDescriptor({ ...alias, contracts: [Database] })]);
 * assertStrictEquals(locator.get(Database), locator.get(Pool));
 * ```
 */
export function aliasOf<T = never>(target: ActiveDescriptor): Alias<T> {
  return {
    inject: [serviceOf<T>(target)],
    factory: passOn,
    metadata: { __AliasOf: [idOf(target)] },
  };
}
