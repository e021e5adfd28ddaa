import { JustInTimeResolver } from "../kernel/extension/just_in_time.ts";
import { bindingsOf } from "../kernel/extension/kernel_contract.ts";
import { toError } from "../kernel/fault.ts";
import { noScope } from "../kernel/faults.ts";
import { best } from "../kernel/narrowing.ts";
import { type Lack, unsatisfied } from "../kernel/unsatisfied.ts";
import { groupBy } from "../model/maps.ts";
import { controllerOf } from "../model/system.ts";
import { type Finding, restated } from "./finding.ts";
import type { Survey } from "./survey.ts";
import { edgesInto } from "./trails.ts";

/** How many of those who need one thing its message names. */
const MAX_NEEDERS = 20;

/** How many messages get near misses. Each search for them reads every binding. */
const MAX_SEARCHES = 100;

/** One finding for each thing that is missing, however many need it. */
export function findGaps({ vertices, locator }: Survey, askedJustInTime: boolean): Finding[] {
  const gaps = vertices.filter(({ wanted }) => wanted !== undefined);
  const into = gaps.length === 0 ? [] : edgesInto(vertices, ({ to }) => to.wanted !== undefined);
  return gaps.map(({ binding: { owner }, wanted, index }, i) => {
    const edges = into[index]!;
    const needers = edges.filter(({ site }) => site?.consumer !== undefined);
    const request = wanted!;
    const lacks = needers.slice(0, MAX_NEEDERS).map(({ site }): Lack => [request, site]);
    const fault = unsatisfied(owner, [[request], ...lacks], i < MAX_SEARCHES);
    const steps = [(needers[0] ?? edges[0]).from.binding, ...fault.steps];
    const notes = [
      needers.length > MAX_NEEDERS && `Needed in ${needers.length - MAX_NEEDERS} more places`,
      needers.length < edges.length && "Needed as an entry point",
      !askedJustInTime && bindingsOf(owner, JustInTimeResolver).length > 0 &&
      "Not asked: the just-in-time resolvers; verify's option justInTime asks them",
    ];
    const blocks = edges.filter(({ via }) => via === "direct").map(({ from }) => from);
    return { error: toError(restated(fault, steps, notes), locator), blocks, edges };
  });
}

/** One finding for each scope, such as `RunLevel`, that has services and lacks its binder. */
export function findIdleScopes({ vertices, locator }: Survey): Finding[] {
  const idle = vertices.filter(({ scope, binding }) => {
    const controller = controllerOf(scope);
    return controller !== undefined && !binding.ready && !best(binding.owner, controller);
  });
  return [...groupBy(idle, ({ scope }) => scope).values()].map((blocks) => ({
    error: toError(noScope(blocks[0].binding), locator),
    blocks,
    edges: [],
  }));
}
