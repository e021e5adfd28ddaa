import type { TwoPhaseResource } from "../declare/changes.ts";
import type { ContractToken } from "../model/contract.ts";
import { systemContract } from "../model/system.ts";
import { boundByConfig } from "./own_contracts.ts";
import type { ConfigSource } from "./source.ts";

/** One set of values, and what was stored beside it. */
export interface HubInstance {
  /** A `Map` or an object. Those that come from sources are read-only maps. */
  readonly bean: object;
  /** A slot for the user. */
  readonly metadata: unknown;
}

/** The instances of one kind of thing, such as servers. */
export interface HubType {
  /** Its instances by key, oldest first. */
  readonly instances: ReadonlyMap<string, HubInstance>;
  /** A slot for the user. */
  readonly metadata: unknown;
}

/** All that a hub holds at one moment: its types by name. It never changes. */
export type HubSnapshot = ReadonlyMap<string, HubType>;

/** A property that differs between two beans. An absent one is `undefined`. */
export interface PropertyChange {
  /** The name of the property. */
  readonly name: string;
  /** What it was, unconverted. */
  readonly before: unknown;
  /** What it is now, unconverted. */
  readonly after: unknown;
}

/** One step of a commit. */
export type HubChange =
  | { readonly kind: "addType" | "removeType"; readonly type: string }
  | {
    readonly kind: "addInstance" | "removeInstance";
    readonly type: string;
    readonly key: string;
    readonly instance: HubInstance;
  }
  | {
    readonly kind: "modifyInstance";
    readonly type: string;
    readonly key: string;
    readonly instance: HubInstance;
    readonly original: HubInstance;
    readonly properties: readonly PropertyChange[];
  };

/** A commit, as its listeners see it. */
export interface HubUpdate {
  /** What the hub held before. */
  readonly before: HubSnapshot;
  /** What it holds afterwards. */
  readonly after: HubSnapshot;
  /** The steps, in the order in which they were made. */
  readonly changes: readonly HubChange[];
  /** What was given to `commit`. */
  readonly message: unknown;
}

/** A writeable copy of a hub, which can be committed once. */
export interface HubEdit {
  /** What the hub would hold if this were committed now. */
  readonly snapshot: HubSnapshot;
  /** Adds a type, which must be new. */
  addType(name: string, metadata?: unknown): void;
  /** Removes a type and its instances, and returns it if it was there. */
  removeType(name: string): HubType | undefined;
  /** Adds an instance, whose key must be new, and its type if need be. The bean is not copied. */
  addInstance(type: string, key: string, bean: object, metadata?: unknown): void;
  /** Removes an instance, and returns it if it was there. */
  removeInstance(type: string, key: string): HubInstance | undefined;
  /** Replaces a bean. Returns `properties`, which by default are found by comparing the two. */
  modifyInstance(
    type: string,
    key: string,
    bean: object,
    properties?: readonly PropertyChange[],
  ): readonly PropertyChange[];
  /** Applies it all. If a value is bad or a listener refuses, it throws `REJECTED` instead. */
  commit(message?: unknown): void;
  /** A resource that commits this with a locator's commit, so that both apply or neither. */
  asResource(message?: unknown): TwoPhaseResource;
}

/** A place in the hub's stack of sources. Where two set one property, the newer layer wins. */
export interface HubLayer {
  /** Replaces all that this layer gives, in one commit. Among the sources, the later wins. */
  read(...sources: ConfigSource[]): void;
  /** Takes away all that this layer gives, in one commit. It may be called twice. */
  close(): void;
}

/** The store of configuration: named types, each with instances by key, changed by commits. */
export interface Hub {
  /** What it holds now. */
  readonly snapshot: HubSnapshot;
  /** Starts a change by hand. */
  edit(): HubEdit;
  /** Adds an empty layer, above those that it has. */
  openLayer(): HubLayer;
}

/**
 * The contract of the {@linkcode Hub} that {@linkcode configuration} binds.
 *
 * @example
 * ```ts
 * import { createLocator } from "@locus/di";
 * import { configuration, Hub } from "@locus/di/config";
 * import { assertEquals } from "@std/assert";
 *
 * const hub = createLocator([configuration]).get(Hub);
 * const edit = hub.edit();
 * edit.addInstance("server", "http", { port: 80 });
 * edit.commit();
 * assertEquals(hub.snapshot.get("server")?.instances.get("http")?.bean, { port: 80 });
 * ```
 */
export const Hub: ContractToken<Hub> = /* @__PURE__ */ boundByConfig(
  /* @__PURE__ */ systemContract("Hub"),
);

/** Takes part in the commits of a hub. */
export interface HubListener {
  /** Called before anything changes, and synchronous. Throwing refuses the commit. */
  prepare?(update: HubUpdate): void;
  /** Called once the hub and its services have changed. */
  commit?(update: HubUpdate): void;
  /** Called if the commit fails after this listener was prepared. */
  rollback?(update: HubUpdate): void;
}

/** The contract of a {@linkcode HubListener}. Bind any number; they are called best first. */
export const HubListener: ContractToken<HubListener> = /* @__PURE__ */ systemContract(
  "HubListener",
);
