import { looseNode } from "../kernel/binding.ts";
import { hooks } from "../kernel/hooks.ts";
import type { Locator } from "../kernel/locator.ts";
import { lineage } from "../kernel/narrowing.ts";
import { inOneLine, isAway, scopeIfAny, surrounds } from "../kernel/nesting.ts";
import type { Opened } from "../kernel/open_scope.ts";
import { NONE } from "../model/form.ts";
import { RequestScoped, type Scope } from "../model/scope.ts";

/** Where a message comes from, which decides who hears it and what they are injected with. */
export class Origin {
  /** The publisher's own open scope, unless that is the caller's too, whose lookups then serve. */
  readonly open: Opened | undefined;
  /** The publisher's locator or, if its scope was opened on a descendant of that, the descendant. */
  readonly locator: Locator;
  /** The request that an untied publisher was called in, whichever locator that is of. */
  readonly #request: Opened | undefined;
  /** The scopes that were current for it, innermost first. */
  readonly #view: readonly Opened[];

  constructor(locator: Locator, tie: Opened | undefined) {
    const current = currentScopes();
    // One tenant's service may be called during another's request, which is then no part of this.
    const isForeign = current.some((open) => isSibling(open.locator, locator));
    const isCallers = tie && !isForeign && turnOf(tie.scope, tie.locator, undefined) === tie;
    const open = this.open = isCallers ? undefined : tie;
    this.#request = tie ? undefined : current.find(isRequest);
    this.#view = !isForeign && !isAway(open) ? current : open ? [open, ...open.outers] : NONE;
    for (const { locator: other } of tie ? [tie, ...this.#view] : this.#view) {
      if (other !== locator && lineage(other).includes(locator)) locator = other;
    }
    this.locator = locator;
  }

  /** The open scope from which a lookup made here takes this scope's services of `owner`. */
  turnOf(scope: Scope, owner: Locator): Opened | undefined {
    return turnOf(scope, owner, this.open);
  }

  /** The request that it is made in, if that is of no ancestor or descendant of `owner`. */
  requestForeignTo(owner: Locator): Opened | undefined {
    return this.#request && !inOneLine(this.#request.locator, owner) ? this.#request : undefined;
  }

  /** Runs work here, whichever request is calling. If the work goes on, it returns a promise. */
  run<T>(work: () => T): T {
    const view = this.#view;
    const current = currentScopes();
    const isHere = current.length === view.length && current.every((open, i) => open === view[i]);
    return isHere || !hooks.ambient ? work() : hooks.ambient.within(view[0], work, (rest) => rest);
  }
}

/**
 * The narrowest open scope that a per-lookup object is made in. One from a bare `get` belongs to its
 * caller; if that is a request, it must not hear another. That goes for the request of any locator,
 * as a bridge makes parts for the services of another.
 */
export function narrowestScope(locator: Locator, open: Opened | undefined): Opened | undefined {
  const current = currentScopes().filter((each) => inOneLine(each.locator, locator));
  open ??= currentScopes().find(isRequest);
  for (const each of current) if (!open || surrounds(open.scope, each.scope)) open = each;
  return open;
}

/** Whether two locators are of one tree, and neither descends from the other. */
function isSibling(a: Locator, b: Locator): boolean {
  return !inOneLine(a, b) && lineage(a).at(-1) === lineage(b).at(-1);
}

function isRequest({ scope }: Opened): boolean {
  return scope === RequestScoped;
}

function currentScopes(): readonly Opened[] {
  return hooks.ambient?.current() ?? NONE;
}

/** Asks as the lookup of a service would, so that topics and lookups cannot disagree. */
function turnOf(scope: Scope, owner: Locator, within: Opened | undefined): Opened | undefined {
  const service = looseNode(owner, "seed", undefined);
  service.scope = scope;
  return scopeIfAny(service, within);
}
