import { Branded, refuse } from "./form.ts";

/** How long a service lives, and who shares it. */
export interface Scope {
  /** What messages call it. */
  readonly name: string;
  /** For the type checker only. */
  readonly "~scope": true;
}

class Lifetime extends Branded implements Scope {
  declare readonly "~scope": true;

  constructor(readonly name: string) {
    super();
  }
}

/** One instance for the locator that owns the binding, destroyed when that shuts down. */
export const Singleton: Scope = new Lifetime("Singleton");

/** A new instance for each lookup and each injection. It belongs to whatever asked for it. */
export const PerLookup: Scope = new Lifetime("PerLookup");

/**
 * One instance for each open scope, destroyed when that closes.
 *
 * @example
 * ```ts
 * import { createLocator, RequestScoped, Service } from "@locus/di";
 * import { assert } from "@std/assert";
 *
 * @Service({ scope: RequestScoped })
 * class Cart {}
 *
 * await using locator = createLocator([Cart]);
 * await using first = locator.openScope(RequestScoped);
 * await using second = locator.openScope(RequestScoped);
 * assert(first.get(Cart) === first.get(Cart));
 * assert(first.get(Cart) !== second.get(Cart));
 * ```
 */
export const RequestScoped: Scope = new Lifetime("RequestScoped");

export function checkScope(scope: unknown): Scope {
  return scope instanceof Lifetime ? scope : refuse("The scope", scope, "one such as Singleton");
}

/** Whether instances of this scope live in an open scope. */
export function isOpenable(scope: Scope): boolean {
  return scope !== Singleton && scope !== PerLookup;
}
