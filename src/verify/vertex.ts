import type { Binding } from "../kernel/binding.ts";
import type { Fault } from "../kernel/fault.ts";
import { type Site, siteOf } from "../kernel/site.ts";
import { NONE } from "../model/form.ts";
import type { Query } from "../model/query.ts";
import type { Scope } from "../model/scope.ts";
import type { Via } from "./graph_data.ts";

/** A service in a survey. The entry points, the locator and what is missing have one each too. */
export class Vertex {
  edges: readonly Edge[] = NONE;
  /** What went wrong in finding its dependencies, other than that one is missing. */
  faults: [fault: Fault, via: Via][] | undefined;
  /** For the class of a factory: the service that it provides. */
  product: Vertex | undefined;
  /** For what is missing: the request. */
  wanted: Query | undefined;

  // Copied from the binding, which is large: the passes over a big graph then stay in the cache.
  readonly scope: Scope;
  /** Whether its instance is there already, so that the planner looks no further. */
  isLive: boolean;
  /** What it adds to the length of a chain. */
  readonly length: number;

  /** `index` is its place in the survey. */
  constructor(readonly binding: Binding, readonly index: number) {
    this.scope = binding.scope;
    this.isLive = binding.ready;
    this.length = binding.serviceId > 0 ? 1 : 0;
  }

  /** The vertex that stands for it in what people see. */
  get face(): Vertex {
    return this.product ?? this;
  }
}

/** One service that one injection point, or one entry point, gets. */
export class Edge {
  /** Whether the planner follows it: to create its start, it has to create its end. */
  readonly isPlanned: boolean;
  readonly #point: Site | number | undefined;

  /** `query` is for a provider: what it asks for, which it can narrow at run time. */
  constructor(
    readonly from: Vertex,
    readonly to: Vertex,
    point: Site | number | undefined,
    readonly via: Via,
    readonly query: Query | undefined,
  ) {
    this.#point = point;
    this.isPlanned = via === "direct" && !from.isLive && !to.isLive;
  }

  /** Most edges hold only the index of their dependency, as few are ever described. */
  get site(): Site | undefined {
    return typeof this.#point === "number" ? siteOf(this.from.binding, this.#point) : this.#point;
  }
}
