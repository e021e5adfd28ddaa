import type { Dependency } from "../../model/dependency.ts";
import type { Criteria, Query } from "../../model/query.ts";
import { type Binding, supplied } from "../binding.ts";
import { hooks, type Screen } from "../hooks.ts";
import type { Locator } from "../locator.ts";
import { best, every } from "../narrowing.ts";
import { link } from "../planner.ts";
import type { Site } from "../site.ts";
import { withDefault } from "./default_unqualified.ts";
import { skipped } from "./error_service.ts";
import { place, wantsInjectee } from "./instantiation.ts";
import { askJustInTime, isResolving, JustInTimeResolver } from "./just_in_time.ts";
import { bindingsOf } from "./point.ts";
import { redirect } from "./system_resolver.ts";
import { isValidating, lookupValidatorsOf, vetLookup } from "./validation.ts";

/** The owners of the plans that rest on a verdict which held for one lookup only. */
const unsettled = /* @__PURE__ */ new Set<Locator>();

export function enableScreen(): void {
  hooks.screen ??= { doubts: 0, refresh, redirect, one, several, place, provided } satisfies Screen;
}

/** Keeps the answer that is being found from serving a later lookup. */
export function doubt(site: Site | undefined): void {
  hooks.screen!.doubts++;
  const consumer = site?.provided ? undefined : site?.consumer;
  if (!consumer?.serviceId) return;
  // The short way would not come by `refresh`.
  consumer.demanding = true;
  unsettled.add(consumer.owner);
}

function refresh(): void {
  // The lookups of a validator or resolver are a part of the one that asks it.
  if (unsettled.size === 0 || isValidating() || isResolving()) return;
  for (const locator of unsettled) locator.touch();
  unsettled.clear();
}

function one(locator: Locator, query: Query, site: Site | undefined): Binding | undefined {
  const found = first(locator, query, site);
  if (found !== undefined || bindingsOf(locator, JustInTimeResolver).length === 0) return found;
  hooks.screen!.doubts++;
  return askJustInTime(locator, query, site) ? first(locator, query, site) : undefined;
}

function first(locator: Locator, query: Query, site: Site | undefined): Binding | undefined {
  const criteria = site?.provided ? query : withDefault(locator, query);
  const winner = best(locator, query.contract, criteria);
  // The locator itself is no binding, and nothing hides it.
  if (!winner?.serviceId || passes(locator, winner, query, site)) return winner;
  return every(locator, criteria).find((each) =>
    each !== winner && passes(locator, each, query, site)
  );
}

function several(locator: Locator, wanted: Criteria, site: Site | undefined): Binding[] {
  const found = every(locator, site?.provided ? wanted : withDefault(locator, wanted));
  const isOpen = skipped.size === 0 && lookupValidatorsOf(locator).length === 0;
  return isOpen ? found : found.filter((each) => passes(locator, each, wanted, site));
}

function passes(locator: Locator, binding: Binding, wanted: Criteria, site?: Site): boolean {
  return !skipped.has(binding) && vetLookup(locator, binding, wanted, site);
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
