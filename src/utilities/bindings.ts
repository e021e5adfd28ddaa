import { idOf } from "../kernel/active_descriptor.ts";
import { checkLocator } from "../kernel/locator.ts";
import type { ServiceLocator } from "../kernel/service_locator.ts";
import { checkBoolean, checkKeys, checkList } from "../model/checks.ts";
import type { Class, Contract, Fitting, Literal } from "../model/contract.ts";
import type { Dependency } from "../model/dependency.ts";
import type {
  ActiveDescriptor,
  Descriptor,
  ListedDescriptor,
  UnlistedDescriptor,
} from "../model/descriptor.ts";
import type { Filter } from "../model/filter.ts";
import { isActive } from "./checks.ts";
import { likenessTo } from "./equality.ts";
import { testFor } from "./filters.ts";

/**
 * Binds classes in one commit, as their decorators say, and returns a descriptor for each. With
 * `idempotent`, an equal binding that is already visible fails the whole call with `DUPLICATE`.
 *
 * @example
 * ```ts
 * import { createLocator, Service } from "@locus/di";
 * import { addClasses, removeDescriptors } from "@locus/di/utilities";
 * import { assertEquals, assertThrows } from "@std/assert";
 *
 * @Service()
 * class Plugin {}
 *
 * const locator = createLocator();
 * const added = addClasses(locator, [Plugin]);
 * assertThrows(() => addClasses(locator, [Plugin], { idempotent: true }));
 * assertEquals(removeDescriptors(locator, Plugin), added);
 * ```
 */
export function addClasses(
  locator: ServiceLocator,
  classes: readonly Class[],
  options: { readonly idempotent?: boolean } = {},
): ActiveDescriptor[] {
  const idempotent = flagOf(options, "idempotent");
  const change = checkLocator(locator).createDynamicConfiguration();
  // As in a list of binders, a class that is listed twice counts once.
  const distinct = new Set(checkList("The list of classes", classes, (type) => type as Class));
  const added = [...distinct].map((type) => change.bind({ class: type }));
  if (idempotent) {
    change.addIdempotentFilter(
      ...added.map((each) => ({ contract: each.contracts[0], matches: likenessTo(each) })),
    );
  }
  change.commit();
  return added;
}

/** Binds one descriptor in a commit of its own, and returns it as bound. */
export function addDescriptor<
  const Contracts extends readonly Contract[] = [],
  const List extends readonly Dependency[] = [],
  const T extends Fitting<Contracts> & Literal = Fitting<Contracts> & Literal,
>(locator: ServiceLocator, descriptor: ListedDescriptor<Contracts, List, T>): ActiveDescriptor;
/** The same, for a class that lists its own arguments; the commit checks those. */
export function addDescriptor<const Contracts extends readonly Contract[] = []>(
  locator: ServiceLocator,
  descriptor: UnlistedDescriptor<Contracts>,
): ActiveDescriptor;
export function addDescriptor(locator: ServiceLocator, descriptor: object): ActiveDescriptor {
  const change = checkLocator(locator).createDynamicConfiguration();
  const added = change.bind(descriptor as UnlistedDescriptor<[]>);
  change.commit();
  return added;
}

/**
 * The binding that a locator sees for a descriptor: the one with its ids, else the best with its
 * fields, else `undefined`.
 */
export function findDescriptor(
  locator: ServiceLocator,
  descriptor: Descriptor | ActiveDescriptor,
): ActiveDescriptor | undefined {
  const alike = checkLocator(locator).getDescriptors({ matches: likenessTo(descriptor) });
  return isActive(descriptor) && alike.includes(descriptor) ? descriptor : alike[0];
}

/**
 * Unbinds a locator's own bindings that a filter matches, in one commit, and returns them, best
 * first. With `aliases`, its descriptors that `aliasOf` made of them go too. For one descriptor,
 * pass {@linkcode equalTo}.
 */
export function removeDescriptors(
  locator: ServiceLocator,
  filter: Filter,
  options: { readonly aliases?: boolean } = {},
): ActiveDescriptor[] {
  const aliases = flagOf(options, "aliases");
  const test = testFor(filter);
  const change = checkLocator(locator).createDynamicConfiguration();
  // Only an unbind filter is shown every binding: a validator may hide some from a lookup.
  const own = new Map<string, { descriptor: ActiveDescriptor; matched: boolean }>();
  change.addUnbindFilter({
    matches(descriptor): boolean {
      const matched = test(descriptor);
      own.set(idOf(descriptor), { descriptor, matched });
      return matched;
    },
  });
  const goes = (id: string | undefined): boolean => {
    const entry = own.get(id!);
    if (entry === undefined) return false;
    return entry.matched || aliases && goes(targetOf(entry.descriptor));
  };
  if (aliases) change.addUnbindFilter({ matches: (each) => goes(idOf(each)) });
  change.commit();
  return [...own].filter(([id]) => goes(id)).map(([, { descriptor }]) => descriptor);
}

/** The ids of what an alias stands for. That is older, so following them ends. */
function targetOf({ metadata, serviceId }: ActiveDescriptor): string | undefined {
  const target = metadata.__AliasOf?.[0];
  return Number(target?.split(".")[1]) < serviceId ? target : undefined;
}

function flagOf<Key extends string>(options: { [K in Key]?: boolean }, key: Key): boolean {
  checkKeys("The options", options, key);
  return checkBoolean(`The option ${key}`, options[key] ?? false);
}
