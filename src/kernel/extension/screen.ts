import type { Dependency } from "../../model/dependency.ts";
import type { Criteria, Query } from "../../model/query.ts";
import { isKernels } from "../../model/system.ts";
import { type Binding, supplied } from "../binding.ts";
import { hooks, type Screen } from "../hooks.ts";
import type { Locator } from "../locator.ts";
import { best, every } from "../narrowing.ts";
import type { Site } from "../site.ts";
import { withDefault } from "./default_unqualified.ts";
import { maySkip } from "./error_service.ts";
import { place, wantsInjectee } from "./injectee_form.ts";
import { askJustInTime, JustInTimeResolver } from "./just_in_time.ts";
import { bindingsOf } from "./kernel_contract.ts";
import { link, type Search, takeSearch } from "./search.ts";
import { redirect } from "./system_resolver.ts";
import { lookupValidatorsOf, vetLookup } from "./validation.ts";

export function enableScreen(): void {
  hooks.screen ??= { redirect, link, one, several, place, provided } satisfies Screen;
}

function one(locator: Locator, query: Query, site: Site | undefined): Binding | undefined {
  const search = takeSearch();
  if (isKernels(query.contract)) return best(locator, query.contract, query);
  let found = first(locator, query, site, search);
  if (found === undefined && bindingsOf(locator, JustInTimeResolver).length > 0) {
    // The plan can do without it, so the resolvers are left to each use.
    if (search.isAhead && query.quantity === "optional") search.isSettled = false;
    else if (askJustInTime(locator, query, site)) found = first(locator, query, site, search);
  }
  if (found && maySkip(found)) search.unloaded.push(found);
  return found;
}

function first(
  locator: Locator,
  query: Query,
  site: Site | undefined,
  search: Search,
): Binding | undefined {
  const criteria = site?.provided ? query : withDefault(locator, query);
  const passes = (binding: Binding): boolean =>
    !search.skipped?.has(binding) && vetLookup(locator, binding, query, site, search);
  const winner = best(locator, query.contract, criteria);
  // The locator itself is no binding, and nothing hides it.
  if (!winner?.serviceId || passes(winner)) return winner;
  return every(locator, criteria).find((each) => each !== winner && passes(each));
}

function several(locator: Locator, wanted: Criteria, site: Site | undefined): Binding[] {
  const search = takeSearch();
  // The kernel looks up its own services too, and must find them.
  if (isKernels(wanted.contract)) return every(locator, wanted);
  const isVetted = lookupValidatorsOf(locator).length > 0;
  const isUsed = usedBy(wanted);
  return every(locator, site?.provided ? wanted : withDefault(locator, wanted)).filter((each) => {
    if (search.skipped?.has(each)) return false;
    if (isVetted && !vetLookup(locator, each, wanted, site, search)) return false;
    if (isUsed(each) && maySkip(each)) search.unloaded.push(each);
    return true;
  });
}

/** Asked of each match in turn. A map takes only the first with each value of its qualifier. */
function usedBy({ quantity }: Partial<Query>): (binding: Binding) => boolean {
  if (typeof quantity !== "object") return () => true;
  const keys = new Set<unknown>();
  return ({ qualifiers }) => {
    const { size } = keys;
    for (const { type, value } of qualifiers) if (type === quantity) keys.add(value);
    return keys.size > size;
  };
}

function provided(locator: Locator, query: Query, site: Site): Dependency | undefined {
  const dependsOnSite = withDefault(locator, query) !== query ||
    site.consumer !== undefined && (
        lookupValidatorsOf(locator).length > 0 ||
        bindingsOf(locator, JustInTimeResolver).length > 0 &&
          !best(locator, query.contract, query) ||
        wantsInjectee(locator, query)
      );
  return dependsOnSite ? supplied(() => link(locator, query as never, site), query) : undefined;
}
