import type { Class, Contract } from "../../model/contract.ts";
import type { ActiveDescriptor } from "../../model/descriptor.ts";
import type { Qualifier } from "../../model/qualifier.ts";
import type { Criteria, Query } from "../../model/query.ts";
import { descriptorOf, frozen } from "../active_descriptor.ts";
import type { Locator } from "../locator.ts";
import type { ServiceLocator } from "../service_locator.ts";
import type { Site } from "../site.ts";

/** An injection point or a lookup: what is asked for, and where it goes. */
export interface Injectee {
  /** The locator that resolves it: the owner of the service being injected, or the one asked. */
  readonly locator: ServiceLocator;
  /** The contract asked for. A filter may have none. */
  readonly contract: Contract | undefined;
  /** The name asked for. */
  readonly name: string | undefined;
  /** The qualifiers asked for. */
  readonly qualifiers: readonly Qualifier[];
  /** What `unqualified()` excludes, if it was used. An empty list excludes all. */
  readonly unqualified: readonly Qualifier[] | undefined;
  /** Whether `undefined` will do. */
  readonly optional: boolean;
  /** The service being injected; none for a direct lookup, or for an unmanaged object. */
  readonly descriptor: ActiveDescriptor | undefined;
  /** The class being injected; none for a factory. */
  readonly class: Class | undefined;
  /** The field or method; none for a constructor or a factory. */
  readonly member: string | symbol | undefined;
  /** Its place among the arguments, from 0; -1 for a field or a direct lookup. */
  readonly position: number;
}

export function injecteeOf(locator: Locator, wanted: Criteria, site: Site | undefined): Injectee {
  const consumer = site?.consumer;
  return Object.freeze({
    locator,
    contract: wanted.contract,
    name: wanted.name,
    qualifiers: frozen(wanted.qualifiers),
    unqualified: wanted.excluded && frozen(wanted.excluded),
    optional: (wanted as Query).quantity === "optional",
    descriptor: consumer?.serviceId ? descriptorOf(consumer) : undefined,
    class: consumer?.info?.type,
    member: site?.member?.name,
    position: site?.position ?? -1,
  });
}
