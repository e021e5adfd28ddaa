import type { Dependency } from "../../model/dependency.ts";
import { descriptorOf } from "../active_descriptor.ts";
import type { Binding } from "../binding.ts";
import { after, obtain } from "../creation.ts";
import type { Holding } from "../holding.ts";
import { addHomes, homesOf } from "../homes.ts";
import type { Locator } from "../locator.ts";
import { linkNow, plan } from "../planner.ts";
import type { Site } from "../site.ts";
import { unsatisfied } from "../unsatisfied.ts";
import { isSkipped } from "./error_service.ts";
import { reify } from "./loading.ts";
import { invalidate } from "./kernel_contract.ts";
import { recordingNode } from "./root.ts";

/** One search for what a dependency stands for, and what it has shown. */
export interface Search {
  /** Whether it is made for a plan, and not for one use. */
  readonly isAhead: boolean;
  /** The lazy bindings that have failed to load for this use. */
  readonly skipped: ReadonlySet<Binding> | undefined;
  /** Whether its answer holds until the next commit. */
  isSettled: boolean;
  /** The lazy bindings in its answer that may turn out to be skipped. */
  readonly unloaded: Binding[];
}

type Request = readonly [locator: Locator, dependency: Dependency, site: Site | undefined];

/** The search that `linkNow` is on its way to narrow for. */
let pending: Search | undefined;

/** Taken once, so that the lookups which a validator makes meanwhile are searches of their own. */
export function takeSearch(): Search {
  const search = pending ?? newSearch(false);
  pending = undefined;
  return search;
}

/**
 * As `linkNow`. An answer that holds for one use only stays in the plan, to be checked as any other;
 * but each use searches again, so that no request runs on the verdict given to another.
 */
export function link(...request: Request): Binding | undefined {
  const [locator, , site] = request;
  const search = newSearch(!site?.provided);
  const node = run(request, search);
  const isFinal = (search.isSettled || !search.isAhead) && search.unloaded.length === 0;
  if (node === undefined || isFinal) return node;
  const chooser = recordingNode(locator, [node], ([value]) => value);
  chooser.choose = (into) => choose(request, into, undefined);
  return chooser;
}

function newSearch(isAhead: boolean, skipped?: ReadonlySet<Binding>): Search {
  return { isAhead, skipped, isSettled: true, unloaded: [] };
}

function run(request: Request, search: Search): Binding | undefined {
  pending = search;
  try {
    return linkNow(...request);
  } finally {
    pending = undefined;
  }
}

function choose(request: Request, into: Holding, skipped: Set<Binding> | undefined): Binding {
  const [locator, dependency, site] = request;
  const search = newSearch(false, skipped);
  const node = run(request, search);
  if (node === undefined) throw unsatisfied(locator, [[dependency, site?.consumer && site]]);
  if (search.unloaded.length > 0 && into.async) {
    const failed = skipped ?? new Set();
    const loadAll = (): Promise<unknown> =>
      Promise.all(search.unloaded.map((binding) => load(binding, failed)));
    const goOn = (): unknown => obtain(choose(request, into, failed), into);
    return recordingNode(locator, [], () => after(into, loadAll(), goOn));
  }
  plan(node);
  if (into.key === undefined) addHomes(into, homesOf(node, into.open));
  return node;
}

async function load(binding: Binding, failed: Set<Binding>): Promise<void> {
  // One that is unbound meanwhile is not found again.
  if (!binding.bound) return;
  try {
    await reify(descriptorOf(binding));
    invalidate(binding.owner);
  } catch (error) {
    if (!isSkipped(error)) throw error;
    failed.add(binding);
  }
}
