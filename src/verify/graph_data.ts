import type { ErrorCode } from "../model/errors.ts";

/** How a service gets a dependency: as it is created, or later, in one of three ways. */
export type Via = "direct" | "provider" | "proxy" | "subscription";

/** Every {@linkcode Via}, in the order of a legend. */
export const VIAS: readonly Via[] = ["direct", "provider", "proxy", "subscription"];

/** The wiring of a locator, as data that `JSON.stringify` keeps whole. It holds no bound value. */
export interface Graph {
  /** The name of the locator. */
  readonly name: string;
  /** The services, ancestors' first and in the order of binding; then what is missing. */
  readonly nodes: readonly GraphNode[];
  /** The dependencies, by consumer. Two nodes may have several between them. */
  readonly edges: readonly GraphEdge[];
  /** What {@linkcode verify} reports. */
  readonly problems: readonly GraphProblem[];
}

/** A service, or something that a service asks for and nothing provides. */
export interface GraphNode {
  /** Tells it from the others of its graph. */
  readonly id: string;
  /** What messages call it. Two nodes may have the same. */
  readonly label: string;
  /** Its source. `"locator"` is the `ServiceLocator` itself, and `"lazy"` has not been loaded. */
  readonly kind: "class" | "constant" | "factory" | "lazy" | "seed" | "locator" | "missing";
  /** The name of its scope; none for what is missing. */
  readonly scope?: string;
  /** The names of its contracts. */
  readonly contracts: readonly string[];
  /** Its name, if it has one. */
  readonly name?: string;
  /** Its qualifiers, each as `@Primary` or `@Region("eu")`. */
  readonly qualifiers: readonly string[];
  /** Its rank; none for what is missing. */
  readonly rank?: number;
  /** The name of the locator that owns it, or that lacks it. */
  readonly locator: string;
  /** Set for a class that was given to be checked, and is not bound. */
  readonly unbound?: true;
}

/** One service that one injection point gets. */
export interface GraphEdge {
  /** The id of the consumer. */
  readonly from: string;
  /** The id of what it gets. */
  readonly to: string;
  /** Where it goes, such as `argument 2` or `field "mailer"`. */
  readonly site: string;
  /** How the consumer gets it. */
  readonly via: Via;
}

/** A problem, and where in the graph it lies. */
export interface GraphProblem {
  /** As {@linkcode LocusError.code}. */
  readonly code: ErrorCode;
  /** As the error's message. It has several lines. */
  readonly message: string;
  /** The ids of the nodes concerned. */
  readonly nodes: readonly string[];
  /** The edges concerned, by their place in {@linkcode Graph.edges}. */
  readonly edges: readonly number[];
}
