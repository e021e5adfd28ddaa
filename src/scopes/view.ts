import { AsyncLocalStorage } from "node:async_hooks";
import { type Ambient, hooks } from "../kernel/hooks.ts";
import type { Locator } from "../kernel/locator.ts";
import type { Opened } from "../kernel/open_scope.ts";
import { isLasting, outlives, RequestScoped } from "../model/scope.ts";

/** The open scopes that are current, innermost first. */
export type View = readonly Opened[];

// Workers offer only `run` and `getStore`, so nothing else is used.
export const storage: AsyncLocalStorage<View | undefined> = /* @__PURE__ */ new AsyncLocalStorage();

/** The views that {@linkcode lend} made. */
const lent = /* @__PURE__ */ new WeakSet<View>();

/** Set once there are operations, whose scopes stay in a view while they are suspended. */
let screen: ((open: Opened) => boolean) | undefined;

const ambient: Ambient = {
  current: currentView,
  around: viewToNestIn,
  hides(open: Opened | undefined): boolean {
    const view = storage.getStore();
    // A scope that is only ever passed by hand does not pay for being made current.
    if (view === undefined) return open !== undefined && hasBeenCurrent(open);
    return view !== open?.view && !(open !== undefined && view[0] === open && lent.has(view));
  },
  within(open, work, rest) {
    if (!ambient.hides(open)) return work();
    if (open !== undefined && isLasting(open.scope)) return lend(open, work, rest);
    return storage.run(open && viewOf(open), work);
  },
};

export function currentView(): View | undefined {
  const view = storage.getStore();
  return screen === undefined ? view : view?.filter(screen);
}

/** The current scopes that one opened now may be within. */
export function viewToNestIn(): View | undefined {
  const view = storage.getStore();
  return view === undefined || lent.has(view) ? undefined : currentView();
}

/** Has `test` decide, from now on, whether a scope in the view counts as current. */
export function screenWith(test: (open: Opened) => boolean): void {
  screen = test;
}

/** The view that results from entering an open scope now. */
export function entering(open: Opened): View {
  hooks.ambient = ambient;
  const view = viewToNestIn();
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

/**
 * Makes a lasting scope current for some work alone. A timer that the work leaves behind, such as
 * that of a shared queue, would otherwise run every later job as this tenant.
 */
function lend<T>(open: Opened, work: () => T, rest?: (result: T) => unknown): T {
  const view = [...viewOf(open)];
  const end = (): unknown => view.length = 0;
  let remaining: unknown;
  lent.add(view);
  try {
    const result = storage.run(view, work);
    remaining = rest?.(result);
    return result;
  } finally {
    if (remaining instanceof Promise) remaining.then(end, end);
    else end();
  }
}

function hasBeenCurrent({ view, outers }: Opened): boolean {
  return view !== undefined || outers.some(hasBeenCurrent);
}

/** An open scope and those around it: all that its services may see. */
function viewOf(open: Opened): View {
  return open.view ??= open.outers.length === 0 ? [open] : [open, ...open.outers];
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
