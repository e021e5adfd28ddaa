import type { Dependency, DependencyForm, Selector } from "../model/dependency.ts";
import { wrap } from "../model/dependency_forms.ts";
import type { Qualifier, QualifierType } from "../model/qualifier.ts";
import { type Query, withName, withQualifiers } from "../model/query.ts";
import { type Assemble, assembledNode, type Binding, Supplied, supplied } from "./binding.ts";
import { Handle, type ServiceHandle } from "./handle.ts";
import { hooks } from "./hooks.ts";
import type { Locator } from "./locator.ts";
import { lookUp, lookUpAsync } from "./lookup.ts";
import { allChosen, chosen } from "./narrowing.ts";
import type { Opened } from "./open_scope.ts";
import { faceOf } from "./proxy.ts";
import type { Site } from "./site.ts";

/**
 * Looks a dependency up when asked, and anew each time. `get` gives a `T`; iterating gives each
 * matching `Item`, best first, and creates it only when it is reached.
 */
export interface Provider<T = unknown, Item = T> extends Iterable<Item> {
  /** As {@linkcode ServiceLocator.get}. A per-lookup result belongs to the caller. */
  get(): T;
  /** As {@linkcode ServiceLocator.getAsync}. */
  getAsync(): Promise<Awaited<T>>;
  /** A provider of the matches with this name. */
  named(name: string): Provider<T, Item>;
  /** A provider of the matches that also have these qualifiers. */
  qualifiedWith(...qualifiers: (Qualifier | QualifierType)[]): Provider<T, Item>;
  /** How many bindings match. It creates nothing. */
  readonly size: number;
  /** A handle for the best match, if there is one. */
  getHandle(): ServiceHandle<Item> | undefined;
  /** A handle for each match, best first. */
  handles(): ServiceHandle<Item>[];
}

/**
 * A {@linkcode Provider}: for a service that is needed late or often, that may be replaced, that
 * lives less long than its consumer, or that closes a cycle.
 *
 * @example
 * ```ts
 * import { contract, createLocator, provider } from "@locus/di";
 * import { assertEquals } from "@std/assert";
 *
 * const Limit = contract<number>("Limit");
 * const locator = createLocator([(b) => b.bindConstant(10).to(Limit)]);
 * const limit = locator.get(provider(Limit));
 * locator.install([(b) => b.replace([(b) => b.bindConstant(20).to(Limit)])]);
 * assertEquals(limit.get(), 20);
 * ```
 */
export function provider<T>(dependency: Selector<T>): DependencyForm<Provider<T>, T, "final">;
/** A provider of an `optional`, `all` or `mapOf` dependency. */
export function provider<T, Item>(
  dependency: DependencyForm<T, Item, "quantity">,
): DependencyForm<Provider<T, Item>, Item, "final">;
export function provider(dependency: Dependency): Dependency {
  return wrap("provider", dependency, (query) => new Provided(query));
}

/** The form that {@linkcode provider} makes. */
export class Provided extends Supplied {
  /** What its providers look up. */
  readonly target: Dependency;

  constructor(query: Query) {
    super((locator, at) => {
      const { consumer, member, position } = at ?? NOWHERE;
      const site: Site = { consumer, member, position, provided: true };
      const make: Assemble = (_, into) => new Deferred(locator, query, into?.open, site);
      const node = assembledNode(locator, [], make);
      node.defers = [query, site];
      return node;
    }, query);
    this.target = plainest(query);
  }
}

/** A bare contract where that asks the same, as it is found sooner. */
function plainest(query: Query): Dependency {
  const { contract, name, qualifiers, excluded, quantity } = query;
  const isBare = quantity === "one" && !name && !excluded && qualifiers.length === 0;
  return isBare ? contract : query;
}

const NOWHERE: Site = { consumer: undefined, member: undefined, position: -1 };

class Deferred<T, Item> implements Provider<T, Item> {
  readonly #locator: Locator;
  readonly #query: Query;
  /** The scope that it was made in, so that it never serves another request's services. */
  readonly #open: Opened | undefined;
  readonly #dependency: Dependency;
  readonly #site: Site;

  constructor(locator: Locator, query: Query, open: Opened | undefined, site: Site) {
    this.#site = site;
    this.#locator = locator;
    this.#query = query;
    this.#open = open;
    this.#dependency = plainest(query);
  }

  get(): T {
    return lookUp(this.#locator, this.#wanted(), this.#open) as T;
  }

  async getAsync(): Promise<Awaited<T>> {
    return (await lookUpAsync(this.#locator, this.#wanted(), this.#open))[0] as Awaited<T>;
  }

  named(name: string): Provider<T, Item> {
    return new Deferred(this.#locator, withName(this.#query, name), this.#open, this.#site);
  }

  qualifiedWith(...qualifiers: (Qualifier | QualifierType)[]): Provider<T, Item> {
    return new Deferred(
      this.#locator,
      withQualifiers(this.#query, qualifiers),
      this.#open,
      this.#site,
    );
  }

  get size(): number {
    return this.#matches().length;
  }

  getHandle(): ServiceHandle<Item> | undefined {
    const binding = chosen(this.#locator.checkRunning(), this.#query, this.#site);
    return binding && new Handle(this.#locator, binding, this.#query.contract, this.#open);
  }

  handles(): ServiceHandle<Item>[] {
    return this.#matches().map((binding) =>
      new Handle(this.#locator, binding, this.#query.contract, this.#open)
    );
  }

  *[Symbol.iterator](): Iterator<Item> {
    for (const binding of this.#matches()) {
      const node = faceOf(binding, this.#query.contract);
      const face = supplied((at) => hooks.screen?.place(at, node, this.#query, this.#site) ?? node);
      if (binding.bound) yield lookUp(this.#locator, face, this.#open) as Item;
    }
  }

  #wanted(): Dependency {
    return hooks.screen?.provided(this.#locator, this.#query, this.#site) ?? this.#dependency;
  }

  #matches(): Binding[] {
    return allChosen(this.#locator.checkRunning(), this.#query, this.#site);
  }
}
