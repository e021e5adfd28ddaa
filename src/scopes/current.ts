import { AsyncLocalStorage } from "node:async_hooks";
import { type Ambient, hooks } from "../kernel/hooks.ts";
import { Locator } from "../kernel/locator.ts";
import { Opened, type OpenScope } from "../kernel/open_scope.ts";
import { DONE } from "../kernel/owner.ts";
import type { ServiceLocator } from "../kernel/service_locator.ts";
import { started } from "../kernel/steps.ts";
import { checkFunction } from "../model/checks.ts";
import { unexpected } from "../model/errors.ts";
import { isLasting, outlives, RequestScoped, type Scope } from "../model/scope.ts";

/** The open scopes that are current, innermost first. It is never edited. */
export type View = readonly Opened[];

// Workers offer only `run` and `getStore`, so nothing else is used.
const storage = /* @__PURE__ */ new AsyncLocalStorage<View | undefined>();

let counts: ((open: Opened) => boolean) | undefined;

const ambient: Ambient = {
  current: currentView,
  hides(open: Opened | undefined): boolean {
    const view = storage.getStore();
    // A scope that is only ever passed by hand does not pay for being made current.
    return view === undefined ? open !== undefined && hasBeenCurrent(open) : view !== open?.view;
  },
  within: (open, work) => ambient.hides(open) ? storage.run(open && viewOf(open), work) : work(),
};

function hasBeenCurrent({ view, outers }: Opened): boolean {
  return view !== undefined || outers.some(hasBeenCurrent);
}

/** An open scope and those around it: all that its services may see. */
function viewOf(open: Opened): View {
  return open.view ??= open.outers.length === 0 ? [open] : [open, ...open.outers];
}

/**
 * Opens a scope, makes it current for all that `work` does and awaits, and closes it when the result
 * settles. While it is current, the locator, providers and proxies take scoped services from it.
 * Work that goes on afterwards gets `SCOPE_INACTIVE`.
 *
 * It settles once the scope has closed. If `work` and a destroy hook both fail, it rejects with the
 * error of `work`, and the other goes to `console.error`.
 *
 * @example
 * ```ts
 * import { contract, createLocator, RequestScoped } from "@locus/di";
 * import { withScope } from "@locus/di/scopes";
 * import { assertEquals } from "@std/assert";
 *
 * const User = contract<string>("User");
 * await using locator = createLocator([(b) => b.bindSeed(User).in(RequestScoped)]);
 *
 * const greet = (user: string) =>
 *   withScope(locator, RequestScoped, async (open) => {
 *     open.seed(User, user);
 *     await Promise.resolve();
 *     return `Hello, ${locator.get(User)}`;
 *   });
 * assertEquals(await Promise.all([greet("a"), greet("b")]), ["Hello, a", "Hello, b"]);
 * ```
 */
export function withScope<T>(
  locator: ServiceLocator,
  scope: Scope,
  work: (open: OpenScope) => T,
): Promise<Awaited<T>> {
  let open: Opened;
  try {
    checkFunction("The work", work);
    open = checkLocator(locator).openScope(scope) as Opened;
  } catch (error) {
    return Promise.reject(error);
  }
  return runThen(entering(open, currentView()), work, open, open);
}

/**
 * Makes an open scope current, with those around it, for all that `work` does and awaits. It returns
 * what `work` does, and closes nothing. Use it for a callback that runs outside the flow that opened
 * the scope, such as an event listener.
 *
 * @example
 * ```ts
 * import { createLocator, RequestScoped, Service } from "@locus/di";
 * import { enterScope } from "@locus/di/scopes";
 * import { assertStrictEquals } from "@std/assert";
 *
 * @Service({ scope: RequestScoped })
 * class Cart {}
 *
 * await using locator = createLocator([Cart]);
 * await using open = locator.openScope(RequestScoped);
 * assertStrictEquals(enterScope(open, () => locator.get(Cart)), open.get(Cart));
 * ```
 */
export function enterScope<T>(open: OpenScope, work: () => T): T {
  if (!(open instanceof Opened)) unexpected("The open scope", open, "the result of openScope()");
  return storage.run(entering(open, currentView()), checkFunction("The work", work));
}

export function checkLocator(locator: ServiceLocator): Locator {
  return locator instanceof Locator
    ? locator
    : unexpected("The locator", locator, "the result of createLocator()");
}

export function currentView(): View | undefined {
  const view = storage.getStore();
  return counts === undefined ? view : view?.filter(counts);
}

/** Has `test` decide, from now on, whether a scope in the view counts as current. */
export function screenWith(test: (open: Opened) => boolean): void {
  counts = test;
}

/** The view that results from entering an open scope where `view` is current. */
export function entering(open: Opened, view: View | undefined): View {
  hooks.ambient = ambient;
  const own = viewOf(open);
  if (view === undefined || view === own) return own;
  if (view.includes(open)) return view;
  const arrivals = own.filter((each) => !view.includes(each));
  const kept = view.filter((other) =>
    other.state !== "closed" && !own.includes(other) &&
    !arrivals.some((arrival) => displaces(arrival, other))
  );
  return kept.length === 0 ? own : [...own, ...kept];
}

/** Runs work in a view, and closes something once its result has settled. */
export function runThen<A, T>(
  view: View,
  work: (argument: A) => T,
  argument: A,
  closable: { close(): Promise<void> },
): Promise<Awaited<T>> {
  const fail = async (error: unknown): Promise<never> => {
    await closable.close().catch(console.error);
    throw error;
  };
  const finish = (value: unknown): unknown => {
    const closing = closable.close();
    // Each promise is costly where AsyncLocalStorage is built on hooks, as on Node 20.
    return closing === DONE ? value : closing.then(() => value);
  };
  try {
    const result = storage.run(view, begin, work, argument);
    const settled = result instanceof Promise
      ? result.then(finish, fail)
      : Promise.resolve(finish(result));
    return settled as Promise<Awaited<T>>;
  } catch (error) {
    return fail(error);
  }
}

function begin<A>(work: (argument: A) => unknown, argument: A): unknown {
  return started(work(argument));
}

/** Whether a scope that becomes current hides one that was, and that is not around it. */
function displaces(arrival: Opened, other: Opened): boolean {
  const { scope } = arrival;
  if (rootOf(arrival.locator) !== rootOf(other.locator)) return false;
  // A request starts clean, so that what is current in the server does not reach every request.
  if (scope === RequestScoped || outlives(other.scope, scope)) return true;
  if (!outlives(scope, other.scope) || other.outers.includes(arrival)) return false;
  // A request may enter its tenant's scope, but not another's.
  return !isLasting(scope) || other.outers.some((outer) => outer.scope === scope);
}

function rootOf(locator: Locator): Locator {
  return locator.parent === undefined ? locator : rootOf(locator.parent);
}
