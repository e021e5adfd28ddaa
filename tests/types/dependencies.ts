import {
  type ActiveDescriptor,
  all,
  type Contract,
  contract,
  type Dependency,
  forward,
  mapOf,
  named,
  optional,
  ownDescriptor,
  type Provider,
  provider,
  qualified,
  type Resolved,
  type Selector,
  ServiceLocator,
  unqualified,
} from "@locus/di";
import { assertType, type IsExact } from "@std/testing/types";
import { Clock, Mailer, Mode, Port, Primary, Region, Store, Url } from "./fixtures.ts";

declare const locator: ServiceLocator;
/** `gives(d).exactly<T>(true)` compiles only if `locator.get(d)` is a `T`. */
declare function gives<T>(dependency: Dependency<T>): { exactly<U>(proof: IsExact<T, U>): void };

// Contracts
gives(Mailer).exactly<Mailer>(true);
gives(Clock).exactly<Clock>(true);
gives(Store).exactly<Store>(true);
gives(Mode).exactly<"dev" | "prod">(true);
gives(contract<boolean>("Flag")).exactly<boolean>(true);
gives(contract<string | undefined>("Token")).exactly<string | undefined>(true);
gives(contract<() => void>("Callback")).exactly<() => void>(true);
gives(contract<typeof Clock>("ClockClass")).exactly<typeof Clock>(true);
gives(contract("Anything")).exactly<unknown>(true);
gives(ServiceLocator).exactly<ServiceLocator>(true);
// @ts-expect-error: the proof fails for any other type
gives(Mode).exactly<string>(true);

// Forms, in each nesting
gives(named(Url, "smtp")).exactly<string>(true);
gives(qualified(Store, Primary, Region.of("eu"))).exactly<Store>(true);
gives(unqualified(qualified(named(Mode, "a"), Primary), Region)).exactly<"dev" | "prod">(true);
gives(optional(Clock)).exactly<Clock | undefined>(true);
gives(all(named(Mode, "a"))).exactly<("dev" | "prod")[]>(true);
gives(mapOf(unqualified(Store, Primary), Region)).exactly<ReadonlyMap<"eu" | "us", Store>>(true);
gives(provider(Clock)).exactly<Provider<Clock>>(true);
gives(provider(named(Url, "a"))).exactly<Provider<string>>(true);
gives(provider(optional(Url))).exactly<Provider<string | undefined, string>>(true);
gives(provider(all(Url))).exactly<Provider<string[], string>>(true);
gives(provider(mapOf(Url, Region))).exactly<Provider<ReadonlyMap<"eu" | "us", string>, string>>(
  true,
);
gives(ownDescriptor()).exactly<ActiveDescriptor>(true);

// forward goes anywhere
gives(forward(() => Store)).exactly<Store>(true);
gives(named(forward(() => Url), "a")).exactly<string>(true);
gives(all(forward(() => named(Url, "a")))).exactly<string[]>(true);
gives(forward(() => optional(Url))).exactly<string | undefined>(true);
gives(provider(forward(() => all(Url)))).exactly<Provider<string[], string>>(true);
gives(forward(() => forward(() => provider(Url)))).exactly<Provider<string>>(true);

// Other nestings
// @ts-expect-error: a selector cannot wrap optional
named(optional(Url), "a");
// @ts-expect-error: a selector cannot wrap all
qualified(all(Url), Primary);
// @ts-expect-error: a selector cannot wrap provider
unqualified(provider(Url));
// @ts-expect-error: optional cannot wrap all
optional(all(Url));
// @ts-expect-error: optional cannot wrap itself
optional(optional(Url));
// @ts-expect-error: all cannot wrap optional
all(optional(Url));
// @ts-expect-error: mapOf cannot wrap all
mapOf(all(Url), Region);
// @ts-expect-error: provider is outermost
all(provider(Url));
// @ts-expect-error: provider is outermost
optional(provider(Url));
// @ts-expect-error: provider cannot wrap itself
provider(provider(Url));
// @ts-expect-error: nothing wraps ownDescriptor
optional(ownDescriptor());
// @ts-expect-error: nothing wraps ownDescriptor
provider(ownDescriptor());
// @ts-expect-error: forward does not hide a bad nesting
named(forward(() => all(Url)), "a");
// @ts-expect-error: forward takes a function that returns the contract
forward(Clock);

// Qualifiers
// @ts-expect-error: not a value of Region
Region.of("asia");
// @ts-expect-error: a marker carries no value
Primary.of("eu");
// @ts-expect-error: a marker has no values to be keys
mapOf(Url, Primary);
// @ts-expect-error: the keys come from the type, not from one value
mapOf(Url, Region.of("eu"));
// @ts-expect-error: a name is not a qualifier
qualified(Url, "Primary");
// @ts-expect-error: a contract is not a qualifier
qualified(Url, Port);
// @ts-expect-error: a qualifier is not a dependency
locator.get(Primary);
// @ts-expect-error: a name is not a dependency
locator.get("Url");
// @ts-expect-error: a plain function is not a dependency
locator.get(() => Url);

// Generic helpers
const primary = <T>(selector: Selector<T>) => qualified(selector, Primary);
const everyLater = <T>(wanted: Contract<T>) => provider(all(wanted));
gives(optional(primary(Store))).exactly<Store | undefined>(true);
gives(everyLater(Mode)).exactly<Provider<("dev" | "prod")[], "dev" | "prod">>(true);
export function getOr<T>(selector: Selector<T>, fallback: T): T {
  return locator.get(optional(selector)) ?? fallback;
}

const urls = all(Url);
assertType<IsExact<Resolved<typeof urls>, string[]>>(true);
assertType<IsExact<Resolved<typeof Store>, Store>>(true);
