import { defineScope } from "../kernel/define_scope.ts";
import { isClosing } from "../kernel/estate.ts";
import { checkLocator } from "../kernel/locator.ts";
import { inOneLine } from "../kernel/nesting.ts";
import { type Opened, openScope } from "../kernel/open_scope.ts";
import type { ServiceLocator } from "../kernel/service_locator.ts";
import { checkFunction } from "../model/checks.ts";
import type { Scope } from "../model/scope.ts";
import { detached } from "./attachments.ts";
import { runThen } from "./current.ts";
import { entering, viewToNestIn } from "./view.ts";

/**
 * As {@linkcode PerFlow}, but a flow that is started by one that has used this scope shares its
 * instances, later ones included. They are destroyed when the last of those flows ends.
 */
export const InheritableFlow: Scope = /* @__PURE__ */ defineScope("InheritableFlow");

/** One instance for each flow that {@linkcode runFlow} starts, destroyed when that ends. */
export const PerFlow: Scope = /* @__PURE__ */ defineScope("PerFlow", { within: InheritableFlow });

/** How many running flows share each open scope of {@linkcode InheritableFlow}. */
const sharers = /* @__PURE__ */ new WeakMap<Opened, number>();

/**
 * Runs work as a flow of its own, which is to async code what a thread is to HK2. The flow ends when
 * the result settles. It stays in the current request, and starts with no operation.
 *
 * @example
 * ```ts
 * import { createLocator, Service } from "@locus/di";
 * import { PerFlow, runFlow } from "@locus/di/scopes";
 * import { assertEquals } from "@std/assert";
 *
 * @Service({ scope: PerFlow })
 * class Trace {
 *   readonly steps: string[] = [];
 * }
 *
 * await using locator = createLocator([Trace]);
 * const job = (name: string) =>
 *   runFlow(locator, async () => {
 *     locator.get(Trace).steps.push(name);
 *     await Promise.resolve();
 *     return locator.get(Trace).steps;
 *   });
 * assertEquals(await Promise.all([job("a"), job("b")]), [["a"], ["b"]]);
 * ```
 */
export async function runFlow<T>(locator: ServiceLocator, work: () => T): Promise<Awaited<T>> {
  const owner = checkLocator(locator).checkOpen();
  checkFunction("The work", work);
  return await detached(() => {
    const view = viewToNestIn();
    const shared = view?.find((open) => isInherited(open) && inOneLine(open.locator, owner)) ??
      openScope(owner, InheritableFlow, view);
    const flow = openScope(owner, PerFlow, [shared]);
    sharers.set(shared, (sharers.get(shared) ?? 0) + 1);
    return runThen(entering(flow), () => work(), undefined, {
      close: () => end(flow, shared),
    });
  });
}

/** A flow passes its scope on only once it has an instance there. */
function isInherited(open: Opened): boolean {
  return open.scope === InheritableFlow && !isClosing(open) && open.first !== undefined &&
    sharers.has(open);
}

async function end(flow: Opened, shared: Opened): Promise<void> {
  // Closing the outer scope closes the flow too, and reports the failures of both together.
  if (sharers.get(shared) === 1) return await shared.close();
  try {
    await flow.close();
  } catch (error) {
    if (leave(shared) === 0) await shared.close().catch(console.error);
    throw error;
  }
  if (leave(shared) === 0) await shared.close();
}

/** Counts a flow out, and returns how many are left. */
function leave(shared: Opened): number {
  const left = sharers.get(shared)! - 1;
  sharers.set(shared, left);
  return left;
}
