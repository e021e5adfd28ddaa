import { checkFunction, checkName } from "../model/checks.ts";
import { checkContract, type Contract } from "../model/contract.ts";
import { NONE } from "../model/form.ts";
import { checkQualifiers, type Qualifier } from "../model/qualifier.ts";
import { checkScope, type Scope } from "../model/scope.ts";
import type { Changes } from "./changes.ts";
import type { Draft } from "./draft.ts";
import { checkMetadata, checkProxy, checkRank } from "./options.ts";

/** `T`, unless a proxy could not stand for it. */
export type Proxiable<T> = unknown extends T ? T
  : T extends ((...args: never) => unknown) | (abstract new (...args: never) => unknown) ? never
  : T & object;

/** Describes a binding that gives a `T`. What it states overrides the class's `@Service`. */
export interface BindingBuilder<T = unknown> {
  /** For the type checker only. */
  readonly "~gives": T;
  /** Advertises a contract, which the service must fit. Call it again for each further one. */
  to<C>(this: { readonly "~gives": NoInfer<C> }, contract: Contract<C>): this;
  /** Sets how long the service lives. */
  in(scope: Scope): this;
  /** Sets the name that {@linkcode named} finds it by. */
  named(name: string): this;
  /** Adds qualifiers. */
  qualifiedBy(...qualifiers: Qualifier[]): this;
  /** Sets the rank; the highest wins. */
  ranked(rank: number): this;
  /** Adds values under a key of the metadata. */
  withMetadata(key: string, ...values: (string | readonly string[])[]): this;
  /** Hides the binding from child locators. */
  local(): this;
  /**
   * Gives the service as a proxy, which finds the instance at each use; so a longer-lived service
   * may hold it. The service must be an object, and not a function.
   */
  proxy(this: { readonly "~gives": Proxiable<T> }, proxied?: boolean): this;
  /** Gives the service itself, even in a scope that proxies its services. */
  proxy(proxied: false): this;
  /** With `false`, services of the same scope get the instance, and only others the proxy. */
  proxyForSameScope(proxied?: boolean): this;
  /** Has the {@linkcode ClassAnalyzer} with this name find the injection points and hooks. */
  analyzeWith(analyzer: string): this;
}

/** Describes a binding whose factory gives a `T`. */
export interface FactoryBindingBuilder<T = unknown> extends BindingBuilder<T> {
  /** Sets what destroys the product. A promise is awaited. The binding must then state its scope. */
  disposedBy(dispose: (service: T) => unknown): this;
}

export class Builder<T> implements FactoryBindingBuilder<T> {
  declare readonly "~gives": T;
  readonly #changes: Changes;
  readonly #draft: Draft;
  /** A contract that `to` adds to, where it otherwise starts from none. */
  readonly #self: Contract | undefined;

  constructor(changes: Changes, draft: Draft, self?: Contract) {
    this.#changes = changes;
    this.#draft = draft;
    this.#self = self;
  }

  #edit(): Draft {
    this.#changes.open();
    return this.#draft;
  }

  to(contract: Contract): this {
    const draft = this.#edit();
    const known = draft.contracts ?? (this.#self && [this.#self]);
    checkContract(contract);
    draft.contracts = known ? [...new Set([...known, contract])] : [contract];
    return this;
  }

  in(scope: Scope): this {
    this.#edit().scope = checkScope(scope);
    return this;
  }

  named(name: string): this {
    this.#edit().name = checkName(name);
    return this;
  }

  qualifiedBy(...qualifiers: Qualifier[]): this {
    const draft = this.#edit();
    draft.qualifiers = [...draft.qualifiers ?? NONE, ...checkQualifiers(qualifiers)];
    return this;
  }

  ranked(rank: number): this {
    this.#edit().rank = checkRank(rank);
    return this;
  }

  withMetadata(key: string, ...values: (string | readonly string[])[]): this {
    const draft = this.#edit();
    const { metadata = {} } = draft;
    const known = Object.hasOwn(metadata, checkName(key)) ? metadata[key] : NONE;
    draft.metadata = { ...metadata, ...checkMetadata({ [key]: [...known, ...values.flat()] }) };
    return this;
  }

  local(): this {
    this.#edit().visibility = "local";
    return this;
  }

  proxy(proxied: boolean = true): this {
    this.#edit().proxy = checkProxy(proxied);
    return this;
  }

  proxyForSameScope(proxied: boolean = true): this {
    this.#edit().proxyForSameScope = checkProxy(proxied);
    return this;
  }

  analyzeWith(analyzer: string): this {
    this.#edit().analyzer = checkName(analyzer);
    return this;
  }

  disposedBy(dispose: (service: T) => unknown): this {
    this.#edit().dispose = checkFunction("The dispose", dispose);
    return this;
  }
}
