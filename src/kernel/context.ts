import { checkFunction } from "../model/checks.ts";
import type { ContractToken } from "../model/contract.ts";
import type { Dependency } from "../model/dependency.ts";
import { all } from "../model/dependency_forms.ts";
import { invalid } from "../model/errors.ts";
import { checkScope, type Scope } from "../model/scope.ts";
import { planFor } from "./answers.ts";
import type { Binding } from "./binding.ts";
import { blame } from "./fault.ts";
import { cycle } from "./faults.ts";
import { extensionPoint, hooks } from "./hooks.ts";
import { lookUpShared } from "./lookup.ts";
import { inOneLine } from "./nesting.ts";
import { Opened, type OpenScope } from "./open_scope.ts";

/** Where a lookup comes from: an open scope, or else the locator. */
export interface Asker {
  /** Looks a dependency up as seen from there. */
  get<T>(dependency: Dependency<T>): T;
}

/** Chooses the open scope for the lookups of one scope's services that have none around them. */
export interface Context {
  /** The scope that it serves. */
  readonly scope: Scope;
  /** The open scope for this lookup, or `undefined` if the context is not active. */
  current(asker: Asker): OpenScope | undefined;
}

/**
 * The contract of a {@linkcode Context}, which must be a singleton. It serves the bindings of its
 * locator and of all that see it. At most one may be active for a scope at a time.
 *
 * @example
 * ```ts
 * import { Context, createLocator, defineScope, type OpenScope, Service } from "@locus/di";
 * import { assert } from "@std/assert";
 *
 * const PerBatch = defineScope("PerBatch");
 * let batch: OpenScope | undefined;
 *
 * @Service({ scope: PerBatch })
 * class Totals {}
 *
 * await using locator = createLocator([Totals, (b) => {
 *   b.provide(Context).constant({ scope: PerBatch, current: () => batch });
 * }]);
 * batch = locator.openScope(PerBatch);
 * assert(locator.get(Totals) === batch.get(Totals));
 * await batch.close();
 * ```
 */
export const Context: ContractToken<Context> = /* @__PURE__ */ extensionPoint("Context", () => {
  hooks.context = activeFor;
});

let everyContext: Dependency<Context[]> | undefined;

/** The contexts whose `current` is running. */
const asked = /* @__PURE__ */ new Set<Binding>();

function activeFor(binding: Binding, open: Opened | undefined): Opened | undefined {
  const { owner, scope } = binding;
  let active: Opened | undefined;
  try {
    for (const node of planFor(owner, everyContext ??= all(Context), undefined).args) {
      // One context may depend on a service that another serves.
      const current = node.holding?.state === "creating" ? undefined : ask(node, binding, open);
      if (current === undefined) continue;
      if (active) invalid(`Two contexts of ${scope.name} are active`, "unbind one");
      if (node.visibility === "local") current.local = true;
      active = current.use();
    }
  } catch (thrown) {
    throw blame(binding, thrown);
  }
  return active;
}

function ask(node: Binding, binding: Binding, open: Opened | undefined): Opened | undefined {
  const { owner, scope } = binding;
  const context = lookUpShared(node, undefined) as Context;
  if (checkScope(context?.scope) !== scope) return undefined;
  checkFunction("A Context's current", context.current);
  if (asked.has(node)) throw cycle(binding);
  asked.add(node);
  try {
    const current = context.current(open ?? owner);
    if (current === undefined) return undefined;
    if (current instanceof Opened && current.scope === scope && inOneLine(current.locator, owner)) {
      return current;
    }
  } finally {
    asked.delete(node);
  }
  return invalid(
    `The Context of ${scope.name} gave something other than an open scope of it`,
    `return the result of locator.openScope(${scope.name}), or undefined`,
  );
}
