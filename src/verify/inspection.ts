import { checkedInfo } from "../declare/draft.ts";
import { descriptorOf } from "../kernel/active_descriptor.ts";
import { checkArguments } from "../kernel/analysed.ts";
import { finish } from "../kernel/bind.ts";
import type { Binding } from "../kernel/binding.ts";
import { withoutJustInTime } from "../kernel/extension/just_in_time.ts";
import { reify } from "../kernel/extension/loading.ts";
import { blame, Fault, toError } from "../kernel/fault.ts";
import { checkLocator, type Locator } from "../kernel/locator.ts";
import type { ServiceLocator } from "../kernel/service_locator.ts";
import { checkBoolean, checkKeys, checkList } from "../model/checks.ts";
import type { Class } from "../model/contract.ts";
import { checkDependency, type Dependency } from "../model/dependency.ts";
import type { LocusError } from "../model/errors.ts";
import { servicesIn } from "../populate/modules.ts";
import { findCaptives } from "./captives.ts";
import { findLongChains } from "./chains.ts";
import type { Finding } from "./finding.ts";
import { findGaps, findIdleScopes } from "./gaps.ts";
import { findKnots } from "./knots.ts";
import { findLoops } from "./loops.ts";
import { Survey } from "./survey.ts";
import { findUnreached } from "./unreached.ts";
import type { Vertex } from "./vertex.ts";

/** What {@linkcode verify} and {@linkcode graphOf} look at, beside the bindings. */
export interface VerifyOptions {
  /**
   * Classes to check as if each alone were bound, and modules whose `@Service` classes are. Nothing
   * is bound, and a class that is bound already is checked as it is.
   */
  readonly unbound?: readonly (Class | object)[];
  /**
   * What the program looks up by itself. These lookups are checked too, and each binding of this
   * locator that none leads to is reported as `UNREACHED`.
   */
  readonly entryPoints?: readonly Dependency[];
  /** Whether to ask the just-in-time resolvers for what is missing. They are created, and commit. */
  readonly justInTime?: boolean;
}

/** A survey of a locator, and the problems that it shows. */
export class Inspection {
  readonly #locator: Locator;
  readonly #classes: readonly Class[];
  readonly #entryPoints: readonly Dependency[] | undefined;
  readonly #justInTime: boolean;
  readonly #failedLoads = new Map<Binding, LocusError>();
  /** Those of the classes that could not even be bound. */
  #refusals: Finding[] = [];
  survey!: Survey;
  /** The vertex of the entry points. */
  entry!: Vertex;

  constructor(locator: ServiceLocator, options: VerifyOptions = {}) {
    checkKeys("The options", options, "unbound entryPoints justInTime");
    const { unbound = [], entryPoints, justInTime = false } = options;
    this.#locator = checkLocator(locator);
    this.#classes = checkList("The option unbound", unbound, (item) => item).flatMap(classesIn);
    this.#entryPoints = entryPoints === undefined ? undefined : checkList(
      "The option entryPoints",
      entryPoints,
      (item, i) => checkDependency(item, `Entry point ${i + 1}`),
    );
    this.#justInTime = checkBoolean("The option justInTime", justInTime);
    this.#look();
  }

  /** Loads the lazy classes, and those that they turn out to lead to. */
  async load(): Promise<this> {
    for (;;) {
      const lazy = this.survey.vertices.map(({ binding }) => binding)
        .filter((binding) => binding.kind === "load" && !this.#failedLoads.has(binding));
      if (lazy.length === 0) return this;
      await Promise.all(
        lazy.map((binding) =>
          reify(descriptorOf(binding)).catch((error) => this.#failedLoads.set(binding, error))
        ),
      );
      this.#look();
    }
  }

  /** What keeps a service from being created, or a provider from giving one. */
  findFaults(): Finding[] {
    const { survey } = this;
    const knots = findKnots(survey.vertices);
    return [
      ...findGaps(survey, this.#justInTime),
      ...findLoops(survey, knots),
      ...findCaptives(survey),
      ...findIdleScopes(survey),
      ...findLongChains(survey, knots),
      ...this.#refusals,
      ...survey.vertices
        .filter(({ binding, faults }) => faults !== undefined || binding.kind === "load")
        .flatMap((vertex) => this.#findOwn(vertex)),
    ];
  }

  /** As `findFaults`, and what no entry point reaches too. */
  findAll(): Finding[] {
    const unreached = this.#entryPoints ? findUnreached(this.survey, this.entry) : [];
    return [...this.findFaults(), ...unreached];
  }

  #look(): void {
    if (!this.#justInTime) return withoutJustInTime(() => this.#survey());
    const { generation } = this.#locator;
    this.#survey();
    // What the resolvers have bound may change the answers that came before.
    if (this.#locator.generation !== generation) this.#survey();
  }

  #survey(): void {
    const locator = this.#locator.checkRunning();
    const survey = this.survey = new Survey(locator);
    this.entry = survey.enter(this.#entryPoints ?? []);
    this.#refusals = [];
    if (this.#classes.length === 0) return;
    const bound = new Set(survey.vertices.map(({ binding }) => binding.info?.type));
    for (const type of new Set(this.#classes)) {
      if (bound.has(type)) continue;
      const draft = locator.draft("class", type, undefined);
      try {
        survey.add(checkArguments(finish(draft)));
      } catch (thrown) {
        this.#refusals.push({
          error: toError(blame(draft, thrown), locator),
          blocks: [],
          edges: [],
        });
      }
    }
  }

  /** The problems of one service alone: that it is not loaded, or its dependencies are refused. */
  #findOwn(vertex: Vertex): Finding[] {
    const { binding, faults = [] } = vertex;
    if (binding.kind === "load") {
      const error = this.#failedLoads.get(binding) ?? toError(unloaded(binding), this.#locator);
      return [{ error, blocks: [vertex], edges: [] }];
    }
    return faults
      .map(([fault, via]): Finding => {
        const blocks = via === "direct" ? [vertex] : [];
        return { error: toError(fault, this.#locator), blocks, edges: [], concerns: vertex };
      })
      // A class may have the same bad dependency at several points.
      .filter(({ error }, i, all) =>
        all.findIndex((each) => each.error.message === error.message) === i
      );
  }
}

function classesIn(item: unknown): Class[] {
  return typeof item === "object" && item !== null
    ? servicesIn(item)
    : [checkedInfo(item, "An item of the option unbound").type];
}

function unloaded(binding: Binding): Fault {
  return new Fault("ASYNC", () => [
    `${binding.label} is lazy and has not been loaded, so what it needs is unknown`,
    "use the async form, such as verifyAsync(), which loads it",
  ], [binding]);
}
