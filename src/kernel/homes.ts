import { isOpenable } from "../model/scope.ts";
import { type Binding, sharedUnder } from "./binding.ts";
import { isClosed } from "./estate.ts";
import { toError } from "./fault.ts";
import { foreignScope, scopeClosed } from "./faults.ts";
import type { Holding } from "./holding.ts";
import type { Locator } from "./locator.ts";
import { scopeIfAny } from "./nesting.ts";
import type { Opened } from "./open_scope.ts";

/** A scoped service that something is or holds, the scope that it came from, and who asked. */
export type Home = readonly [held: Binding, home: Opened | undefined, asker: Opened | undefined];

/** Those of an instance of a node that has just been looked up within `open`. */
export function homesOf(node: Binding, open: Opened | undefined): Home[] {
  return sharedUnder(node)
    .filter(({ scope, ready }) => isOpenable(scope) && !ready)
    .map((held) => [held, scopeIfAny(held, open), open]);
}

/** Tells a handle that may keep what is being looked up of homes that its plan does not show. */
export function addHomes(into: Holding, homes: readonly Home[]): void {
  if (homes.length === 0 || into.key !== undefined) return;
  into.homes = [...into.homes ?? [], ...homes];
  into.parts ??= [];
}

/** What keeps a service must not show it to another request, or after its own. */
export function checkHomes(homes: readonly Home[], locator: Locator): void {
  for (const [held, home, asker] of homes) {
    if (home && isClosed(home)) throw toError(scopeClosed(home.scope, [held]), locator);
    if (home !== scopeIfAny(held, asker)) throw toError(foreignScope(held), locator);
  }
}
