import { Branded, NONE, refuse } from "./form.ts";

/** How long a service lives, and who shares it. */
export interface Scope {
  /** What messages call it. */
  readonly name: string;
  /** For the type checker only. */
  readonly "~scope": true;
}

/** How long the instances of a scope live: a lookup, an open scope, a lasting one, the locator. */
type Span = 0 | 1 | 2 | 3;

export class Lifetime extends Branded implements Scope {
  declare readonly "~scope": true;
  /** The scopes that were declared to be around this one, and within it; at any remove. */
  outer: readonly Scope[] = NONE;
  inner: readonly Scope[] = NONE;
  proxyForSameScope = true;

  /** `proxy` is the default for its services; `false` forbids proxies. */
  constructor(readonly name: string, readonly span: Span, readonly proxy?: boolean) {
    super();
  }
}

/** One instance for the locator that owns the binding, destroyed when that shuts down. */
export const Singleton: Scope = new Lifetime("Singleton", 3);

/** A new instance for each lookup and each injection. It belongs to whatever asked for it. */
export const PerLookup: Scope = new Lifetime("PerLookup", 0, false);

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
export const RequestScoped: Scope = new Lifetime("RequestScoped", 1);

export function checkScope(scope: unknown): Lifetime {
  return scope instanceof Lifetime ? scope : refuse("The scope", scope, "one such as Singleton");
}

/** Whether instances of this scope live in an open scope. */
export function isOpenable(scope: Scope): boolean {
  return scope !== Singleton && scope !== PerLookup;
}

/** Whether the locator owns the instances of this scope, as it does its singletons. */
export function isLasting(scope: Scope): boolean {
  return (scope as Lifetime).span > 1;
}

/** Whether a service of `scope` is sure to live as long as one of `other` that holds it. */
export function outlives(scope: Scope, other: Scope): boolean {
  const { span, inner } = scope as Lifetime;
  const { span: otherSpan, outer } = other as Lifetime;
  return scope === other || span === 3 || span > otherSpan || outer.includes(scope) ||
    inner.some((each) => each === other || outer.includes(each));
}
