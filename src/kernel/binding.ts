import type { ClassInfo } from "../declare/class_info.ts";
import { Draft, type Kind, labelOf } from "../declare/draft.ts";
import type { Contract } from "../model/contract.ts";
import type { Dependency } from "../model/dependency.ts";
import type { ActiveDescriptor } from "../model/descriptor.ts";
import { Form, NONE } from "../model/form.ts";
import { PerLookup, type Scope } from "../model/scope.ts";
import type { Holding } from "./holding.ts";
import type { Locator } from "./locator.ts";
import type { Opened } from "./open_scope.ts";

/** What a generation is never equal to. */
export const STALE = -1;

/**
 * A node of the graph: a descriptor in its locator, with its plan and, for a singleton, its
 * instance. Forms such as `all()` become nameless nodes, so there is one kind of thing to run.
 */
export class Binding {
  /** Whether `value` is the answer: a constant, or a singleton that has been made. */
  ready: boolean;
  value: unknown;
  /** Whether the whole subgraph is ready or can be made with no bookkeeping. */
  direct = false;
  /** The plan: the node that gives each dependency. It is replaced, never edited. */
  args: readonly Binding[] = NONE;
  /** The generation of the owner at which the plan was last found right. */
  checked = STALE;
  /** Whether the planner is below this node, so that meeting it again is a cycle. */
  planning = false;
  /** The length of the longest chain of services from here. */
  height = 0;
  /** A scoped service that an instance would hold, itself or through per-lookup ones. */
  captured: Binding | undefined;
  /** Whether its instances have needed destroying or awaiting; unknown before the first. */
  demanding: boolean | undefined;
  /** The record of its singleton, while that is being made or has something to destroy. */
  holding: Holding | undefined;

  readonly owner: Locator;
  readonly draft: Draft;
  /** These three change when a lazy class is loaded. */
  kind: Kind;
  source: unknown;
  info: ClassInfo | undefined;
  /** The arguments of the constructor or factory, then the dependencies of the members. */
  dependencies: readonly Dependency[] | undefined;
  readonly scope: Scope;
  /** A replacement takes contracts away, and inherits a rank and a place in the order. */
  contracts: readonly Contract[];
  rank: number;
  order: number;
  /** 0 for a node that no commit binds. */
  readonly serviceId: number;
  bound = false;
  /** A hidden node that comes and goes with this one: the maker of a factory, or a lazy load. */
  helper: Binding | undefined;
  descriptor: ActiveDescriptor | undefined;

  constructor(owner: Locator, draft: Draft, serviceId: number) {
    this.ready = draft.kind === "constant";
    this.value = this.ready ? draft.source : undefined;
    this.owner = owner;
    this.draft = draft;
    this.kind = draft.kind;
    this.source = draft.source;
    this.info = draft.info;
    this.dependencies = withMembers(draft.inject ?? NONE, draft.info);
    this.scope = draft.scope ?? PerLookup;
    this.contracts = draft.contracts ?? NONE;
    this.rank = draft.rank ?? draft.info?.options?.rank ?? 0;
    this.order = this.serviceId = serviceId;
  }

  /** What messages call it; empty for a node that paths leave out. */
  get label(): string {
    return labelOf(this.draft);
  }
}

export function withMembers(
  inject: readonly Dependency[],
  info: ClassInfo | undefined,
): readonly Dependency[] {
  return info === undefined || info.dependencies.length === 0
    ? inject
    : [...inject, ...info.dependencies];
}

/** Makes the value of an assembled node from those of its arguments. */
export type Assemble = (values: unknown[], open: Opened | undefined) => unknown;

export function nameless(kind: Kind, source: unknown): Draft {
  const draft = new Draft(kind, source, NONE);
  draft.implementation = "";
  return draft;
}

export function constantNode(owner: Locator, value: unknown): Binding {
  return new Binding(owner, nameless("constant", value), 0);
}

/** A node whose arguments are already chosen. */
export function assembledNode(owner: Locator, args: readonly Binding[], make: Assemble): Binding {
  const node = new Binding(owner, nameless("assembled", make), 0);
  node.dependencies = undefined;
  node.args = args;
  return node;
}

/** A dependency that is not searched for, but brings its own node. */
export class Supplied extends Form {
  constructor(readonly link: (locator: Locator, consumer: Binding | undefined) => Binding) {
    super();
  }
}

export function supplied<D = Dependency>(link: Supplied["link"]): D {
  return new Supplied(link) as D;
}
