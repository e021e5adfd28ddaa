import type { Binding } from "./binding.ts";
import type { Fault } from "./fault.ts";
import type { Home } from "./homes.ts";
import type { Opened } from "./open_scope.ts";
import type { Owner } from "./owner.ts";

/** A value in a promise is boxed, so that a service with a `then` is never adopted. */
export type Boxed = [value: unknown];

/** A shared creation that has had to wait. */
export interface Creation {
  readonly outcome: Promise<Boxed>;
  /** Rejects the outcome while the work goes on. */
  cutShort(fault: Fault): void;
  /** Whether a lookup will hear of its failure. */
  joined: boolean;
}

/**
 * The record of one instance and of all that goes with it. A lookup has one too, with no
 * binding, to gather the per-lookup objects that it makes.
 */
export class Holding {
  /** `"vacated"`: no longer the instance that lookups get. `"abandoned"`: given up as stuck. */
  state: "creating" | "pending" | "ready" | "vacated" | "abandoned" = "creating";
  value: unknown;
  next: Holding | undefined;
  /** What destroys the instance itself, in order. */
  destroyers: readonly (() => unknown)[] | undefined;
  /** In order of creation: its per-lookup objects, and the singletons that it keeps alive. */
  parts: Holding[] | undefined;
  /** Its owner, plus each singleton built on it. It is destroyed when the last lets go. */
  holds = 1;
  /** Whether it is in its owner's list, and whether it has real work to do there. */
  kept: false | "idle" | "busy" = false;
  /** The shared creation that other lookups join. */
  creation: Creation | undefined;
  /** What the last step that could not finish is waiting for. */
  waiting: Promise<Boxed> | undefined;
  /** The scoped services that extensions have taken for a lookup, and that its plan does not show. */
  declare homes?: readonly Home[];
  /** That of the handle which keeps this lookup. */
  declare lentTo?: Opened;

  constructor(
    /** The binding; named so that an open scope can keep holdings in a table. */
    readonly key: Binding | undefined,
    /** Where a shared instance lives, or whom a lookup asks. A per-lookup object has none. */
    public owner: Owner | undefined,
    /** The scope that it is being made in. */
    readonly open: Opened | undefined,
    /** Whether its creation may wait. */
    readonly async: boolean,
  ) {}
}
