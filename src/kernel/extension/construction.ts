import { applyMembers, constructWithFields } from "../../declare/construction.ts";
import { checkList, refusePromise } from "../../model/checks.ts";
import { type Class, type ContractToken, nameOf } from "../../model/contract.ts";
import { checkDependencies, type Dependency } from "../../model/dependency.ts";
import type { ActiveDescriptor } from "../../model/descriptor.ts";
import { invalid, unexpected } from "../../model/errors.ts";
import type { Filter } from "../../model/filter.ts";
import { NONE } from "../../model/form.ts";
import { isKernels } from "../../model/system.ts";
import { descriptorOf } from "../active_descriptor.ts";
import { assembledNode, type Binding } from "../binding.ts";
import type { Holding } from "../holding.ts";
import { link } from "../planner.ts";
import type { ServiceLocator } from "../service_locator.ts";
import type { Site } from "../site.ts";
import type { Lack } from "../unsatisfied.ts";
import { enableObservers } from "./observer.ts";
import {
  checkFilter,
  checkMethods,
  kernelContract,
  selects,
  servicesOf,
} from "./kernel_contract.ts";
import { type InjectionRoot, Root } from "./root.ts";

/** One call of a constructor, on its way through the {@linkcode ConstructionService}s. */
export interface Construction {
  /** The binding. */
  readonly descriptor: ActiveDescriptor;
  /** The locator that owns it. */
  readonly locator: ServiceLocator;
  /** The class to construct: the binding's, or the subclass that an outer service has chosen. */
  readonly class: Class;
  /** The arguments of the constructor. */
  readonly arguments: readonly unknown[];
  /** What this service's `dependencies` gave. */
  readonly values: readonly unknown[];
  /** Stands for the instance. */
  readonly root: InjectionRoot;
  /** Runs the next service, and at last the constructor, with the injected fields set. */
  proceed(args?: readonly unknown[], subclass?: Class): object;
}

/**
 * Wraps `new` for the bound classes of its locator and the descendants, except those of the
 * kernel's own contracts. `@locus/di/interception` is built on it.
 */
export interface ConstructionService {
  /** The bindings that it applies to; by default all. */
  readonly filter?: Filter;
  /** What it needs for each instance of a binding. They are planned as the binding's own. */
  dependencies?(descriptor: ActiveDescriptor, locator: ServiceLocator): readonly Dependency[];
  /** Returns the instance. The locator then injects what is still to be, and runs the hooks. */
  construct(construction: Construction): object;
}

/**
 * The contract of a {@linkcode ConstructionService}. The best is outermost.
 *
 * @example
 * ```ts
 * import { ConstructionService, createLocator, Service } from "@locus/di";
 * import { assert } from "@std/assert";
 *
 * @Service()
 * class Prices {}
 *
 * const locator = createLocator([Prices, (b) => {
 *   b.provide(ConstructionService).constant({
 *     filter: Prices,
 *     construct: (construction) => Object.freeze(construction.proceed()),
 *   });
 * }]);
 * assert(Object.isFrozen(locator.get(Prices)));
 * ```
 */
export const ConstructionService: ContractToken<ConstructionService> =
  /* @__PURE__ */ kernelContract("ConstructionService", {
    check,
    enable: enableObservers,
    turn: 4,
  });

/** The services around one constructor, each with what its dependencies gave. */
export type Chain = readonly [service: ConstructionService, values: unknown[]][];

function check(service: ConstructionService): void {
  checkMethods("ConstructionService", service, "construct");
  checkFilter(service.filter);
}

/**
 * The node that gives the {@linkcode Chain} of a binding, if any service applies to it. What those
 * lack goes into `missing`.
 */
export function chainFor(binding: Binding, missing: Lack[]): Binding | undefined {
  const { owner, kind, contracts } = binding;
  if (kind !== "class" || contracts.some(isKernels)) return undefined;
  const services = servicesOf(owner, ConstructionService)
    .filter(({ filter }) => selects(filter, binding));
  if (services.length === 0) return undefined;
  const site = siteFor(binding);
  const lists = services.map((service) => {
    const wanted = checkDependencies(service.dependencies?.(descriptorOf(binding), owner) ?? []);
    const nodes = wanted.flatMap((dependency) => {
      const node = link(owner, dependency, site);
      if (node === undefined) missing.push([dependency, site]);
      return node ?? NONE;
    });
    return assembledNode(owner, nodes, (values) => values);
  });
  return assembledNode(owner, lists, (values) => services.map((each, i) => [each, values[i]]));
}

function siteFor(consumer: Binding): Site {
  return { consumer, member: undefined, position: -1 };
}

/** As `instantiate`, through a chain. */
export function construct(
  binding: Binding,
  chain: Chain,
  values: unknown[],
  into: Holding,
): object {
  const { type, fields, methods, dependencies } = binding.info!;
  const injected = values.splice(values.length - dependencies.length);
  const root = new Root(binding.owner, into, binding.label, siteFor(binding));
  const filled = new Set<object>();
  const step = (index: number, args: readonly unknown[], current: Class): object => {
    if (index === chain.length) {
      const made = constructWithFields(current as Class<object, unknown[]>, args, fields, injected);
      filled.add(made);
      return made;
    }
    const [service, values] = chain[index];
    const result = service.construct({
      descriptor: descriptorOf(binding),
      locator: binding.owner,
      class: current,
      arguments: args,
      values,
      root,
      proceed(changed = args, subclass = current): object {
        if (subclass !== current && !(subclass?.prototype instanceof current)) {
          invalid(`proceed() was given no subclass of ${nameOf(current)}`, "extend that class");
        }
        return step(index + 1, checkList("The arguments", changed, () => {}), subclass);
      },
    });
    if (filled.has(result)) return result;
    if (Object(result) === result) return refusePromise("A ConstructionService", result);
    return unexpected(`What was constructed for ${binding.label}`, result, "back an object");
  };
  try {
    const instance = step(0, values, type);
    if (!filled.has(instance)) applyMembers(fields, instance, injected);
    applyMembers(methods, instance, injected.slice(fields.length));
    return instance;
  } finally {
    root.end();
  }
}
