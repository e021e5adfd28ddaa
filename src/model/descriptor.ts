import type { Class, Contract, Fitting } from "./contract.ts";
import type { Arguments, Dependency } from "./dependency.ts";
import type { Qualifier } from "./qualifier.ts";
import type { Scope } from "./scope.ts";

/** Who sees a binding: its locator and all descendants, or its locator alone. */
export type Visibility = "normal" | "local";

/** Free-form facts about a binding, for filters and tools. */
export type Metadata = Readonly<Record<string, readonly string[]>>;

/** How a service is advertised and how long it lives. */
export interface ServiceOptions {
  /** What it can be asked for by. */
  readonly contracts?: readonly Contract[];
  /** How long it lives. */
  readonly scope?: Scope;
  /** The name that {@linkcode named} finds it by. */
  readonly name?: string;
  /** The qualifiers that {@linkcode qualified} finds it by. */
  readonly qualifiers?: readonly Qualifier[];
  /** The highest rank wins. The default is 0. */
  readonly rank?: number;
  /** Free-form facts. A key may not contain `=`. */
  readonly metadata?: Readonly<Record<string, string | readonly string[]>>;
  /** `"local"` hides it from child locators. */
  readonly visibility?: Visibility;
  /** Whether it is given as a proxy, which finds the instance at each use. By default as its scope says. */
  readonly proxy?: boolean;
  /** `false` gives services of its own scope the instance, and only others the proxy. */
  readonly proxyForSameScope?: boolean;
  /** The arguments of its constructor or factory. */
  readonly inject?: readonly Dependency[];
  /** The name of the {@linkcode ClassAnalyzer} that finds its class's injection points and hooks. */
  readonly analyzer?: string;
}

/** An object that makes, and perhaps disposes of, a service. */
export interface Factory<T = unknown> {
  /** Makes the service. */
  provide(): T;
  /** Destroys what `provide` made. A promise is awaited. */
  dispose?(service: Awaited<T>): unknown;
}

/** Anything that makes a `T` from `Args`: a function, a {@linkcode Factory} or the class of one. */
export type FactorySource<T = unknown, Args extends readonly unknown[] = never> =
  | ((...args: Args) => T)
  | Class<Factory<T>, Args>
  | Factory<T>;

/** Where a service comes from. */
export type Source<T = unknown, Args extends readonly unknown[] = never> =
  | { readonly class: Class<T, Args>; readonly constant?: never; readonly factory?: never }
  | { readonly constant: T; readonly class?: never; readonly factory?: never }
  | {
    readonly factory: FactorySource<T, Args>;
    readonly async?: false;
    dispose?(service: T): unknown;
  }
  | {
    readonly factory: FactorySource<T | PromiseLike<T>, Args>;
    readonly async: true;
    dispose?(service: T): unknown;
  }
  | { readonly load: () => Promise<Class<T>> }
  | { readonly seed: true };

/** A binding as a plain object, for {@linkcode DynamicConfiguration.bind}. */
export type Descriptor<T = unknown, Args extends readonly unknown[] = never> =
  & Source<T, Args>
  & ServiceOptions
  & {
    /** What messages call it; by default the name of its class, else of its first contract. */
    readonly implementation?: string;
  };

/** A descriptor whose source gives a `T` from what its `inject` list gives. */
export type ListedDescriptor<Contracts, List extends readonly Dependency[], T> =
  & { readonly contracts?: Contracts; readonly inject?: List }
  & Descriptor<T, number extends List["length"] ? never : Arguments<NoInfer<List>>>;

/** A descriptor of a constant, or of a class whose list is in its `@Service`. */
export type UnlistedDescriptor<Contracts extends readonly Contract[]> =
  & { readonly contracts?: Contracts; readonly inject?: undefined }
  & ({ readonly class: Class } | { readonly factory: Class } | { readonly constant: unknown })
  & Descriptor<NoInfer<Fitting<Contracts>>>;

/** A descriptor that a locator has taken, with its defaults filled in. */
export interface ActiveDescriptor {
  /** What messages call it. */
  readonly implementation: string;
  /** What it can be asked for by. */
  readonly contracts: readonly Contract[];
  /** How long it lives. A constant counts as a singleton. */
  readonly scope: Scope;
  /** Its name, if it has one. */
  readonly name: string | undefined;
  /** Its qualifiers. */
  readonly qualifiers: readonly Qualifier[];
  /** Its rank now. */
  readonly rank: number;
  /** Its free-form facts. */
  readonly metadata: Metadata;
  /** Who sees it. */
  readonly visibility: Visibility;
  /** Whether it is given as a proxy. */
  readonly proxy: boolean;
  /** Whether services of its own scope get that proxy too. */
  readonly proxyForSameScope: boolean;
  /** The arguments of its constructor or factory. */
  readonly inject: readonly Dependency[];
  /** The name of its class analyzer, if it states one. */
  readonly analyzer?: string;
  /** Its class, if it was bound with one. */
  readonly class?: Class;
  /** Its value, if it is a constant. */
  readonly constant?: unknown;
  /** Its factory, if it has one. */
  readonly factory?: FactorySource;
  /** Whether its factory's result is awaited. */
  readonly async?: boolean;
  /** What destroys its factory's product. */
  readonly dispose?: (service: never) => unknown;
  /** What imports its class, if it is lazy. */
  readonly load?: () => Promise<Class>;
  /** Whether each open scope is handed its value. */
  readonly seed?: true;
  /** Rises with each binding made in its locator. */
  readonly serviceId: number;
  /** The id of the locator that owns it. */
  readonly locatorId: number;
  /** Changes its rank at once, in child locators too, and returns the old rank. */
  setRanking(rank: number): number;
}
