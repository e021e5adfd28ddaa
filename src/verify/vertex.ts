import type { Binding } from "../kernel/binding.ts";
import type { Fault } from "../kernel/fault.ts";
import type { Site } from "../kernel/site.ts";
import type { Query } from "../model/query.ts";
import type { Via } from "./graph_data.ts";

/** A service in a survey. The entry points, the locator and what is missing have one each too. */
export class Vertex {
  readonly edges: Edge[] = [];
  /** What went wrong in finding its dependencies, other than that one is missing. */
  faults: [fault: Fault, via: Via][] | undefined;
  /** For the class of a factory: the service that it provides. */
  product: Vertex | undefined;
  /** For what is missing: the request. */
  wanted: Query | undefined;

  /** `index` is its place in the survey. */
  constructor(readonly binding: Binding, readonly index: number) {}

  /** Whether its instance is there already, so that the planner looks no further. */
  get isLive(): boolean {
    return this.binding.ready || this.product?.binding.ready === true;
  }

  /** The vertex that stands for it in what people see. */
  get face(): Vertex {
    return this.product ?? this;
  }
}

/** One service that one injection point, or one entry point, gets. */
export interface Edge {
  readonly from: Vertex;
  readonly to: Vertex;
  readonly site: Site | undefined;
  readonly via: Via;
  /** For a provider: what it asks for, which it can narrow at run time. */
  readonly query?: Query;
}
