import { NONE } from "../model/form.ts";
import { isLasting, outlives, type Scope } from "../model/scope.ts";
import type { Binding } from "./binding.ts";
import { estateOf, isClosed } from "./estate.ts";
import { foreignScope, mismatch, noScope } from "./faults.ts";
import type { Holding } from "./holding.ts";
import { hooks } from "./hooks.ts";
import type { Locator } from "./locator.ts";
import { Opened } from "./open_scope.ts";
import type { Owner } from "./owner.ts";

/** The open scope that holds a binding's instance for a lookup made within `open`, or in none. */
export function scopeFor(
  binding: Binding,
  open: Opened | undefined,
  into?: Holding,
): Opened {
  const { scope, owner } = binding;
  if (open?.scope === scope && (open.local === undefined || open.locator === owner)) return open;
  // The planner finds this first, unless a lazy class hid it.
  if (into?.key && !outlives(scope, into.key.scope)) throw mismatch(into.key, binding, [binding]);
  let found = open && among(open.outers, scope, owner);
  // What should be around `open`, and is not, must not be taken from whoever is calling.
  if (found === undefined && !(open && outlives(scope, open.scope))) {
    found = among(hooks.ambient?.current() ?? NONE, scope, owner);
    if (found && open && encloses(open, scope) && !found.outers.includes(open)) {
      throw foreignScope(binding);
    }
  }
  found ??= hooks.context?.(binding, open);
  if (found === undefined) throw noScope(binding);
  return found;
}

/** As {@linkcode scopeFor}, for a caller that only looks. */
export function scopeIfAny(binding: Binding, open: Opened | undefined): Opened | undefined {
  try {
    return scopeFor(binding, open);
  } catch {
    return undefined;
  }
}

/**
 * The current scope that a lookup on the locator itself takes services from, if it takes any.
 * What it makes belongs to that request, and so do the providers and proxies in it.
 */
export function currentFor(locator: Locator, { captured }: Binding): Opened | undefined {
  if (captured === NONE) return undefined;
  return hooks.ambient?.current()?.find((open) =>
    captured.some(({ scope }) => scope === open.scope) && inOneLine(open.locator, locator)
  );
}

/** Whether work for an open scope has been asked for from outside it, as by another request. */
export function isAway(open: Opened | undefined): boolean {
  const { ambient } = hooks;
  return open !== undefined && ambient !== undefined && ambient.hides(open) &&
    !ambient.current()?.includes(open);
}

/** Puts a new open scope within those of `candidates` that surround it. */
export function nest(open: Opened, candidates: readonly Opened[]): void {
  const around = candidates.filter((each) =>
    surrounds(each.scope, open.scope) && !isClosed(each) && inOneLine(each.locator, open.locator)
  );
  if (around.length === 0) return;
  open.outers = [...new Set(around.flatMap((outer) => [outer.use(), ...outer.outers]))];
  for (const outer of around) {
    if (encloses(outer, open.scope)) (estateOf(outer).members ??= new Set()).add(open);
  }
}

/** Undoes {@linkcode nest} and {@linkcode hostFor} for a scope that has closed. */
export function unnest(open: Opened): void {
  for (const outer of open.outers) outer.estate?.members?.delete(open);
  open.estate?.guests?.forEach((visit) => visit.close().catch(console.error));
}

/**
 * What owns an open scope's instances of the bindings of `owner`: the scope itself, unless that is
 * a descendant of its locator. Then a scope is opened there too, so that the descendant's swaps
 * wait, and its shutdown destroys them.
 */
export function hostFor(open: Opened, owner: Locator): Owner {
  if (isAtOrAbove(owner, open.locator)) return open;
  const guests = estateOf(open).guests ??= new Map<Owner, Owner>();
  // It shares the id, so that a shutdown closes it after the scopes within `open`.
  if (!guests.has(owner)) {
    guests.set(owner, Object.assign(new Opened(owner, open.scope), { id: open.id }));
  }
  return guests.get(owner)!;
}

export function surrounds(outer: Scope, inner: Scope): boolean {
  return outer !== inner && outlives(outer, inner);
}

/** Whether two locators are one, or one descends from the other. */
export function inOneLine(a: Locator, b: Locator): boolean {
  return isAtOrAbove(a, b) || isAtOrAbove(b, a);
}

/** Whether the open scopes of `inner` close with `outer`. A lasting scope waits for requests. */
function encloses(outer: Opened, inner: Scope): boolean {
  return surrounds(outer.scope, inner) && isLasting(outer.scope) === isLasting(inner);
}

function among(opens: readonly Opened[], scope: Scope, owner: Locator): Opened | undefined {
  for (let i = 0; i < opens.length; i++) {
    if (opens[i].scope === scope && inOneLine(owner, opens[i].locator)) return opens[i];
  }
}

function isAtOrAbove(ancestor: Locator, locator: Locator | undefined): boolean {
  while (locator !== undefined && locator !== ancestor) locator = locator.parent;
  return locator !== undefined;
}
