import type { BinderLike } from "../declare/binder.ts";
import { type Class, type Contract, contract, type ContractToken } from "../model/contract.ts";
import type { Arguments, Dependency } from "../model/dependency.ts";
import type { ActiveDescriptor } from "../model/descriptor.ts";
import type { Filter } from "../model/filter.ts";
import type { Qualifier } from "../model/qualifier.ts";
import type { Scope } from "../model/scope.ts";
import type { DynamicConfiguration } from "./dynamic_configuration.ts";
import type { ServiceHandle } from "./handle.ts";
import type { OpenScope } from "./open_scope.ts";

/** The options of {@linkcode createLocator} and {@linkcode ServiceLocator.createChild}. */
export interface LocatorOptions {
  /** What messages call the locator. */
  readonly name?: string;
  /**
   * The milliseconds after which a stuck async creation of a singleton or scoped service is
   * abandoned and tried again, three times in all. By default the parent's, else `Infinity`.
   */
  readonly creationTimeout?: number;
}

/** A name, which may be left out, and then qualifiers. */
export type NameAndQualifiers = [name?: string, ...qualifiers: Qualifier[]] | Qualifier[];

/** Finds, creates and destroys services. Make one with {@linkcode createLocator}. */
export interface ServiceLocator extends Disposable, AsyncDisposable {
  /** What messages call it. */
  readonly name: string;
  /** The locator that it is a child of. */
  readonly parent: ServiceLocator | undefined;
  /** Higher for a locator made later. */
  readonly locatorId: number;
  /** Whether it, or an ancestor, has finished shutting down. */
  readonly isShutdown: boolean;

  /** Gives what a dependency of any form stands for. Throws `UNSATISFIED` if nothing is bound. */
  get<T>(dependency: Dependency<T>): T;
  /** As `get`, and waits for async factories, lazy classes and async `@PostConstruct` methods. */
  getAsync<T>(dependency: Dependency<T>): Promise<Awaited<T>>;
  /** The best service with this contract, name and qualifiers, or `undefined` if there is none. */
  getService<T>(contract: Contract<T>, ...selectors: NameAndQualifiers): T | undefined;
  /** Every service that a filter matches and that has these qualifiers, best first. */
  getAllServices<T>(filter: Filter<T>, ...qualifiers: Qualifier[]): T[];
  /** A handle for what `getService` would give. It creates nothing. */
  getServiceHandle<T>(
    contract: Contract<T>,
    ...selectors: NameAndQualifiers
  ): ServiceHandle<T> | undefined;
  /** A handle for a binding of this locator or an ancestor. */
  getServiceHandle(descriptor: ActiveDescriptor): ServiceHandle;
  /** A handle for each service that `getAllServices` would give. It creates nothing. */
  getAllServiceHandles<T>(filter: Filter<T>, ...qualifiers: Qualifier[]): ServiceHandle<T>[];
  /** The bindings that a filter matches, best first. It creates nothing. */
  getDescriptors(filter: Filter): ActiveDescriptor[];
  /** The best binding that a filter matches. It creates nothing. */
  getBestDescriptor(filter: Filter): ActiveDescriptor | undefined;

  /** Starts a change that is made of plain descriptors. */
  createDynamicConfiguration(): DynamicConfiguration;
  /** Runs binders and commits what they wrote: all of it or, if anything throws, none. */
  install(binders: readonly BinderLike[]): void;
  /** Makes a locator that also sees this one's bindings. This one never sees the child's. */
  createChild(binders?: readonly BinderLike[], options?: LocatorOptions): ServiceLocator;
  /** Opens a scope such as {@linkcode RequestScoped}, which the caller must close. */
  openScope(scope: Scope): OpenScope;

  /** Constructs an object that the locator will not own, and sets its injected fields. */
  create<T>(type: Class<T>): T;
  /** The same, with these constructor arguments. */
  create<T, const List extends readonly Dependency[]>(
    type: Class<T, Arguments<NoInfer<List>>>,
    inject: List,
  ): T;
  /** As `create`, and then calls its injected methods and its `@PostConstruct` methods. */
  createAndInitialize<T>(type: Class<T>): T;
  /** The same, with these constructor arguments. */
  createAndInitialize<T, const List extends readonly Dependency[]>(
    type: Class<T, Arguments<NoInfer<List>>>,
    inject: List,
  ): T;
  /** Sets an existing object's injected fields, then calls its injected methods. */
  inject(instance: object): void;
  /** Runs an object's `@PostConstruct` methods. Returns a promise only if one of them does. */
  postConstruct(instance: object): Promise<void> | undefined;
  /** Destroys an object as the locator would one of its own. */
  preDestroy(instance: object): Promise<void>;
  /**
   * Calls a method with what the list gives; {@linkcode given} supplies the caller's own values.
   * The per-lookup arguments go to the handle `root`, and without one belong to the caller.
   */
  assistedInject<Method extends PropertyKey, const List extends readonly Dependency[], Result>(
    instance: { readonly [Key in Method]: (...args: Arguments<NoInfer<List>>) => Result },
    method: Method,
    inject: List,
    root?: ServiceHandle,
  ): Result;

  /**
   * Shuts down the children, closes the open scopes, and destroys the singletons, newest first.
   * What needs no waiting is done on return. It rejects with `DESTROY_FAILED` if a hook failed.
   */
  shutdown(): Promise<void>;
}

/** As a dependency, gives the locator that owns the service. */
export const ServiceLocator: ContractToken<ServiceLocator> = contract("ServiceLocator");
