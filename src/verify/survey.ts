import { reanalyse } from "../kernel/analysed.ts";
import { Binding, looseNode, queryOf } from "../kernel/binding.ts";
import { chainFor } from "../kernel/extension/construction.ts";
import { blame } from "../kernel/fault.ts";
import { hooks } from "../kernel/hooks.ts";
import type { Locator } from "../kernel/locator.ts";
import { isVisible, lineage } from "../kernel/narrowing.ts";
import { link, linkAt, linkPlain } from "../kernel/planner.ts";
import { Provided } from "../kernel/provider.ts";
import { allIn } from "../kernel/registry.ts";
import { ServiceLocator } from "../kernel/service_locator.ts";
import { type Site, siteOf } from "../kernel/site.ts";
import type { Lack } from "../kernel/unsatisfied.ts";
import type { Dependency } from "../model/dependency.ts";
import { describe, type Query, sameQuery } from "../model/query.ts";
import { Singleton } from "../model/scope.ts";
import { receiversOf } from "../topics/subscribe.ts";
import type { Via } from "./graph_data.ts";
import { Edge, Vertex } from "./vertex.ts";

/** An edge whose end has yet to be found. */
interface Reach {
  readonly from: Vertex;
  readonly site: Site | undefined;
  readonly via: Via;
  readonly query?: Query;
}

/**
 * What each service that a locator sees would be given. The planner's own linking answers that, one
 * injection point at a time, so that a failure at one hides none of the others.
 */
export class Survey {
  /** The bound ones first: ancestors' before descendants', and then in the order of binding. */
  readonly vertices: Vertex[] = [];
  /** Those of the locator's own bindings, by id: a large Map misses the cache at each use. */
  readonly #own: Vertex[] = [];
  readonly #known = new Map<Binding | Locator, Vertex>();
  /** What is missing, by its description. */
  readonly #gaps = new Map<string, Vertex[]>();
  #visited = 0;
  /** The edges of the vertex being visited. An array of its own would grow to many times their size. */
  readonly #found: Edge[] = [];

  constructor(readonly locator: Locator) {
    for (const owner of lineage(locator).reverse()) {
      const bindings = allIn(owner).sort((a, b) => a.serviceId - b.serviceId);
      for (const binding of bindings) if (isVisible(binding, locator)) this.#vertexOf(binding);
    }
    this.#visitNew();
  }

  find(binding: Binding): Vertex | undefined {
    return this.#isOwn(binding) ? this.#own[binding.serviceId] : this.#known.get(binding);
  }

  /** Adds a service that is not bound. */
  add(binding: Binding): Vertex {
    const vertex = this.#vertexOf(binding);
    this.#visitNew();
    return vertex;
  }

  /** Adds a nameless vertex with an edge to what each of these lookups on the locator gives. */
  enter(lookups: readonly Dependency[]): Vertex {
    const from = this.add(looseNode(this.locator, "assembled", undefined));
    for (const lookup of lookups) this.#lookUp({ from, site: undefined, via: "direct" }, lookup);
    from.edges = this.#found.splice(0);
    this.#visitNew();
    return from;
  }

  /** A loop and not a recursion, as a chain may be of any length. */
  #visitNew(): void {
    while (this.#visited < this.vertices.length) {
      const vertex = this.vertices[this.#visited++];
      try {
        this.#visit(vertex);
      } catch (thrown) {
        fail(vertex, "direct", thrown);
      }
      vertex.edges = this.#found.splice(0);
    }
  }

  #visit(from: Vertex): void {
    const { binding } = from;
    if (binding.kind === "load") return;
    reanalyse(binding);
    const dependencies = binding.dependencies!;
    for (let i = 0; i < dependencies.length; i++) {
      if (this.#linkPlain(from, i)) continue;
      this.#inject({ from, site: siteOf(binding, i), via: "direct" }, dependencies[i]);
    }
    if (binding.kind !== "class") return;
    for (const { member } of receiversOf(binding.info!.type)) {
      member.dependencies.forEach((dependency, i) => {
        const site = { consumer: binding, member, position: i + 1 };
        this.#inject({ from, site, via: "subscription" }, dependency);
      });
    }
    if (hooks.observe === undefined) return;
    const missing: Lack[] = [];
    const site = { consumer: binding, member: undefined, position: -1 };
    this.#settle({ from, site, via: "direct" }, chainFor(binding, missing), missing);
  }

  /** The common cases, which leave no garbage: in a large graph, collecting is most of the cost. */
  #linkPlain(from: Vertex, index: number): boolean {
    const { owner, dependencies } = from.binding;
    const dependency: unknown = dependencies![index];
    const provided = dependency instanceof Provided ? dependency : undefined;
    const node = linkPlain(owner, provided?.target ?? dependency as Dependency);
    if (node === undefined) return false;
    const via = provided ? "provider" : "direct";
    this.#found.push(new Edge(from, this.#vertexOf(node), index, via, provided?.query));
    return true;
  }

  #inject(reach: Reach, dependency: Dependency): void {
    try {
      const missing: Lack[] = [];
      this.#settle(reach, linkAt(reach.site!, dependency, missing), missing);
    } catch (thrown) {
      fail(reach.from, reach.via, thrown);
    }
  }

  #lookUp(reach: Reach, dependency: Dependency): void {
    try {
      const node = link(reach.from.binding.owner, dependency, reach.site);
      this.#settle(reach, node, node ? [] : [[dependency]]);
    } catch (thrown) {
      fail(reach.from, reach.via, thrown);
    }
  }

  #settle(reach: Reach, node: Binding | undefined, missing: readonly Lack[]): void {
    if (node !== undefined) this.#connect(reach, node);
    if (isMoot(reach.from, reach.via)) return;
    for (const [dependency] of missing) {
      this.#addEdge(reach, this.#gapFor(reach.from.binding.owner, queryOf(dependency)!));
    }
  }

  /** Looks through the nodes of forms, such as `all()`, to the services behind them. */
  #connect(reach: Reach, node: Binding): void {
    const { from, via } = reach;
    const { defers } = node;
    if (node.serviceId > 0) {
      const to = this.#vertexOf(node);
      if (node === from.binding.helper) {
        to.product = from;
        to.isLive ||= from.isLive;
      }
      this.#addEdge(reach, to);
    } else if (defers instanceof Binding) {
      this.#connect({ ...reach, via: via === "direct" ? "proxy" : via }, defers);
    } else if (defers !== undefined) {
      const [query, site] = defers;
      this.#lookUp({ from, site, via: "provider", query }, query);
    } else if (node.contracts[0] === ServiceLocator) {
      this.#addEdge(reach, this.#known.get(node.owner) ?? this.#addLocator(node.owner));
    } else {
      for (const arg of node.args) this.#connect(reach, arg);
    }
  }

  #addEdge({ from, site, via, query }: Reach, to: Vertex): void {
    this.#found.push(new Edge(from, to, site, via, query));
  }

  #vertexOf(binding: Binding): Vertex {
    return this.find(binding) ?? this.#addVertex(binding);
  }

  #addVertex(binding: Binding, key: Binding | Locator = binding): Vertex {
    const vertex = new Vertex(binding, this.vertices.length);
    if (this.#isOwn(binding)) this.#own[binding.serviceId] = vertex;
    else this.#known.set(key, vertex);
    this.vertices.push(vertex);
    return vertex;
  }

  #isOwn({ owner, serviceId }: Binding): boolean {
    return owner === this.locator && serviceId > 0;
  }

  #addLocator(owner: Locator): Vertex {
    const node = looseNode(owner, "constant", owner, ServiceLocator.name);
    node.contracts = [ServiceLocator];
    node.scope = Singleton;
    return this.#addVertex(node, owner);
  }

  /** All who lack the same in one locator share a vertex, and so a report. */
  #gapFor(owner: Locator, query: Query): Vertex {
    const label = describe(query);
    const namesakes = this.#gaps.get(label) ?? [];
    let gap = namesakes.find(({ binding, wanted }) =>
      binding.owner === owner && wanted!.contract === query.contract && sameQuery(wanted!, query)
    );
    if (gap === undefined) {
      gap = this.#vertexOf(looseNode(owner, "constant", undefined, label));
      gap.wanted = query;
      namesakes.push(gap);
      this.#gaps.set(label, namesakes);
    }
    return gap;
  }
}

function fail(vertex: Vertex, via: Via, thrown: unknown): void {
  if (!isMoot(vertex, via)) (vertex.faults ??= []).push([blame(vertex.binding, thrown), via]);
}

/** A live singleton has its dependencies, whatever has become of their bindings. */
function isMoot(vertex: Vertex, via: Via): boolean {
  return via === "direct" && vertex.isLive;
}
