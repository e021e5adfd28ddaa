import { bindingOf, idOf } from "../kernel/active_descriptor.ts";
import { borrow, borrowAsync, unbox } from "../kernel/extension/borrowing.ts";
import {
  type InjectionResolver,
  resolvedBy,
  resolverContract,
} from "../kernel/extension/resolvers.ts";
import { takeSearch } from "../kernel/extension/search.ts";
import { vetLookup } from "../kernel/extension/validation.ts";
import { Fault } from "../kernel/fault.ts";
import type { ServiceHandle } from "../kernel/handle.ts";
import type { Boxed } from "../kernel/holding.ts";
import { checkLocator } from "../kernel/locator.ts";
import { ServiceLocator } from "../kernel/service_locator.ts";
import type { Contract, ContractToken } from "../model/contract.ts";
import type { ActiveDescriptor, Descriptor } from "../model/descriptor.ts";
import { NONE } from "../model/form.ts";
import { PerLookup } from "../model/scope.ts";
import { isKernels } from "../model/system.ts";
import { LEVEL_KEY } from "../run-levels/placement.ts";
import { steers } from "./steering.ts";

/** A binding, and the locator through which a mirror reaches it. */
interface Source {
  readonly from: ServiceLocator;
  readonly original: ActiveDescriptor;
}

const BridgeResolver: ContractToken<InjectionResolver<Source, Boxed>> =
  /* @__PURE__ */ resolverContract("BridgeResolver");

/** What a locator needs for its mirrors to work. */
export function resolverDescriptor(): Descriptor {
  const resolver: InjectionResolver<Source, Boxed> = {
    resolve: (source, _, root) => borrow(root, handleFor(source)),
    resolveAsync: (source, _, root) => borrowAsync(root, handleFor(source)),
  };
  return { constant: resolver, contracts: [BridgeResolver], visibility: "local" };
}

/** A mirror is per-lookup, whatever its original is: only the source keeps and destroys instances. */
export function mirrorOf(source: Source, contracts: readonly Contract[], rank: number): Descriptor {
  const { original } = source;
  const { implementation, name, qualifiers } = original;
  // A level on a service of another scope would stop the run levels of the mirror's locator.
  const { [LEVEL_KEY]: _, ...metadata } = original.metadata;
  return {
    factory: unbox,
    inject: [resolvedBy(BridgeResolver, source)],
    scope: PerLookup,
    implementation,
    contracts,
    name,
    qualifiers,
    rank,
    metadata: { ...metadata, __MirrorOf: trailOf(original) },
  };
}

/** The ids of a binding and of those that it mirrors, the real one first. */
export function trailOf(descriptor: ActiveDescriptor): string[] {
  return [...descriptor.metadata.__MirrorOf ?? [], idOf(descriptor)];
}

/** Whether a binding is mirrored. The services of the kernel's contracts steer their own tree. */
export function crosses({ visibility, contracts }: ActiveDescriptor): boolean {
  return visibility === "normal" && !contracts.every(steers) &&
    !contracts.some((contract) => contract === ServiceLocator || isKernels(contract));
}

function handleFor({ from, original }: Source): ServiceHandle {
  // Validators are asked about a search, and not about a descriptor's own handle.
  const wanted = { contract: original.contracts[0], name: original.name, qualifiers: NONE };
  const binding = bindingOf(original)!;
  const locator = checkLocator(from).checkRunning();
  if (binding.bound && vetLookup(locator, binding, wanted, undefined, takeSearch())) {
    return from.getServiceHandle(original);
  }
  // A fault, so that the lookup adds its path, and does not take this for a failed creation.
  throw new Fault("UNSATISFIED", () => [
    `Locator ${JSON.stringify(from.name)} does not give ${original.implementation} over its bridge`,
    "check that it is still bound there, and that the validators there allow the lookup",
  ]);
}
