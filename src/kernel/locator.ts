import type { BinderLike } from "../declare/binder.ts";
import type { Kind } from "../declare/draft.ts";
import { ifStated } from "../declare/options.ts";
import { checkCreationTimeout, checkKeys, checkName } from "../model/checks.ts";
import type { Class, Contract } from "../model/contract.ts";
import type { Dependency } from "../model/dependency.ts";
import type { ActiveDescriptor } from "../model/descriptor.ts";
import { failure } from "../model/errors.ts";
import type { Filter } from "../model/filter.ts";
import { refuse } from "../model/form.ts";
import type { Qualifier } from "../model/qualifier.ts";
import type { Scope } from "../model/scope.ts";
import { descriptorOf } from "./active_descriptor.ts";
import { Binding } from "./binding.ts";
import { install } from "./commit.ts";
import { createConfiguration, type DynamicConfiguration } from "./dynamic_configuration.ts";
import { type Estate, isClosed } from "./estate.ts";
import { toError } from "./fault.ts";
import { MAX_DEPTH, shutDown } from "./faults.ts";
import type { ServiceHandle } from "./handle.ts";
import { hooks } from "./hooks.ts";
import { lookUp, lookUpDirect, lookUpUnboxed } from "./lookup.ts";
import { type OpenScope, openScope } from "./open_scope.ts";
import { nextId, Owner, type OwnerState } from "./owner.ts";
import type { Entry } from "./registry.ts";
import { forgetScopes, type Retirement, type Tally } from "./retirement.ts";
import {
  allHandles,
  allServices,
  bestMatching,
  matching,
  oneHandle,
  queryFor,
} from "./searches.ts";
import type { LocatorOptions, NameAndQualifiers, ServiceLocator } from "./service_locator.ts";
import { findRow, type Table } from "./table.ts";
import {
  callUnmanaged,
  createUnmanaged,
  injectUnmanaged,
  postConstructUnmanaged,
  preDestroyUnmanaged,
} from "./unmanaged.ts";

/**
 * Makes a locator, and installs the binders in one commit.
 *
 * @example
 * ```ts
 * import { createLocator, Service } from "@locus/di";
 * import { assertStrictEquals } from "@std/assert";
 *
 * @Service()
 * class Clock {}
 *
 * @Service({ inject: [Clock] })
 * class Scheduler {
 *   constructor(readonly clock: Clock) {}
 * }
 *
 * await using locator = createLocator([Clock, Scheduler], { name: "app" });
 * assertStrictEquals(locator.get(Scheduler).clock, locator.get(Clock));
 * ```
 */
export function createLocator(
  binders?: readonly BinderLike[],
  options?: LocatorOptions,
): ServiceLocator {
  return start(undefined, binders, options);
}

function start(
  parent: Locator | undefined,
  binders: readonly BinderLike[] | undefined,
  options: LocatorOptions | undefined,
): Locator {
  if (options !== undefined) checkKeys("The options", options, "name creationTimeout");
  const name = ifStated(options?.name, checkName);
  const timeout = ifStated(options?.creationTimeout, checkCreationTimeout) ??
    parent?.creationTimeout;
  const locator = new Locator(parent, name, timeout ?? Infinity);
  if (parent?.patient && options?.creationTimeout === undefined) locator.patient = true;
  if (binders !== undefined) install(locator, binders);
  return locator;
}

export function checkLocator(locator: ServiceLocator, what = "The locator"): Locator {
  return locator instanceof Locator
    ? locator
    : refuse(what, locator, "the result of createLocator() or createChild()");
}

const NO_ANCESTORS = { changes: 0 };

/** The state of one locator, and the public face of the modules around this one. */
export class Locator extends Owner implements ServiceLocator, Table<Entry> {
  index: Map<unknown, Entry> | undefined;
  first: Entry | undefined;
  listed = 0;
  readonly id: number = nextId();
  state: OwnerState = "open";
  estate: Estate | undefined;
  sweepAt = 256;
  /** Counts the changes of this locator while it has had no child. */
  #changes = 0;
  /** Shared by the whole tree; counts the changes of locators that have had one. */
  readonly #clock: { changes: number };
  /** The same for a child; for a root, which has no ancestor to change, one that never moves. */
  readonly ancestry: { readonly changes: number };
  #hadChild = false;
  readonly #depth: number;
  readonly #name: string | undefined;
  lastServiceId = 0;
  committing = false;
  tally: Tally | undefined;
  retirements: Retirement[] | undefined;
  /** Set if its `creationTimeout` is not to restart a request's own creations. */
  declare patient?: true;

  constructor(
    readonly parent: Locator | undefined,
    name: string | undefined,
    readonly creationTimeout: number,
  ) {
    super();
    this.#clock = parent === undefined ? { changes: 0 } : parent.#clock;
    this.ancestry = parent === undefined ? NO_ANCESTORS : this.#clock;
    this.#depth = parent === undefined ? 0 : parent.#depth + 1;
    this.#name = name;
  }

  /** Rises whenever this locator or an ancestor changes, so that no parent need list its children. */
  get generation(): number {
    return this.#changes + this.#clock.changes;
  }

  /** Has every plan that may depend on this locator checked at its next use. */
  touch(): void {
    if (this.#hadChild) this.#clock.changes++;
    else this.#changes++;
  }

  draft(kind: Kind, source: unknown, inject: readonly Dependency[] | undefined): Binding {
    return new Binding(this, kind, source, inject);
  }

  binds(contract: Contract): boolean {
    return findRow<Entry>(this, contract)?.best !== undefined;
  }

  get name(): string {
    return this.#name ?? (this.parent ? `child-${this.id}` : "root");
  }

  get title(): string {
    return `locator ${JSON.stringify(this.name)}`;
  }

  get locatorId(): number {
    return this.id;
  }

  get isShutdown(): boolean {
    return isClosed(this);
  }

  /** Returns this, unless it has shut down. While it is shutting down, hooks may still use it. */
  checkRunning(): this {
    if (this.isShutdown) throw toError(shutDown(this), this);
    return this;
  }

  /** Returns this, unless it has begun to shut down. */
  checkOpen(): this {
    if (this.state !== "open") throw toError(shutDown(this), this);
    return this.parent === undefined ? this : this.checkRunning();
  }

  get<T>(dependency: Dependency<T>): T {
    const entry = findRow<Entry>(this, dependency);
    if (entry !== undefined && entry.checked === this.ancestry.changes) {
      const node = entry.plan!;
      if (node.ready) return node.value as T;
      if (node.direct !== undefined && node.checked === node.owner.generation) {
        return lookUpDirect(this, node) as T;
      }
    }
    return lookUp(this, dependency, undefined, undefined, entry) as T;
  }

  getAsync<T>(dependency: Dependency<T>): Promise<Awaited<T>> {
    return lookUpUnboxed(this, dependency) as Promise<Awaited<T>>;
  }

  getService<T>(contract: Contract<T>, ...selectors: NameAndQualifiers): T | undefined {
    return lookUp(this, queryFor(contract, selectors)) as T | undefined;
  }

  getAllServices<T>(filter: Filter<T>, ...qualifiers: Qualifier[]): T[] {
    return allServices(this, filter, qualifiers) as T[];
  }

  getServiceHandle<T>(
    contract: Contract<T>,
    ...selectors: NameAndQualifiers
  ): ServiceHandle<T> | undefined;
  getServiceHandle(descriptor: ActiveDescriptor): ServiceHandle;
  getServiceHandle(target: unknown, ...selectors: NameAndQualifiers): ServiceHandle | undefined {
    return oneHandle(this, target, selectors);
  }

  getAllServiceHandles<T>(filter: Filter<T>, ...qualifiers: Qualifier[]): ServiceHandle<T>[] {
    return allHandles(this, filter, qualifiers);
  }

  getDescriptors(filter: Filter): ActiveDescriptor[] {
    return matching(this, filter, []).map(descriptorOf);
  }

  getBestDescriptor(filter: Filter): ActiveDescriptor | undefined {
    const binding = bestMatching(this, filter);
    return binding && descriptorOf(binding);
  }

  createDynamicConfiguration(): DynamicConfiguration {
    return createConfiguration(this.checkOpen());
  }

  install(binders: readonly BinderLike[]): void {
    install(this.checkOpen(), binders);
  }

  createChild(binders?: readonly BinderLike[], options?: LocatorOptions): ServiceLocator {
    if (this.#depth === MAX_DEPTH) {
      throw failure("LIMIT", `Locators nest at most ${MAX_DEPTH} deep`, "make siblings instead");
    }
    this.#hadChild = true;
    return start(this.checkOpen(), binders, options);
  }

  openScope(scope: Scope): OpenScope {
    return openScope(this, scope, hooks.ambient?.around());
  }

  create<T>(type: Class<T>, inject?: readonly Dependency[]): T {
    return createUnmanaged(this, type, inject, false) as T;
  }

  createAndInitialize<T>(type: Class<T>, inject?: readonly Dependency[]): T {
    return createUnmanaged(this, type, inject, true) as T;
  }

  inject(instance: object): void {
    injectUnmanaged(this, instance);
  }

  postConstruct(instance: object): Promise<void> | undefined {
    return postConstructUnmanaged(this.checkRunning(), instance);
  }

  preDestroy(instance: object): Promise<void> {
    return preDestroyUnmanaged(this.checkRunning(), instance);
  }

  assistedInject<Result>(
    instance: object,
    method: PropertyKey,
    inject: readonly Dependency[],
    root?: ServiceHandle,
  ): Result {
    return callUnmanaged(this, instance, method, inject, root) as Result;
  }

  shutdown(): Promise<void> {
    return this.close();
  }

  closed(): void {
    this.touch();
    this.index = this.first = this.retirements = undefined;
    if (this.tally !== undefined) forgetScopes(this);
  }
}
