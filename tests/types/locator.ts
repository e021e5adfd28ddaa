import {
  type ActiveDescriptor,
  all,
  contract,
  createLocator,
  given,
  named,
  optional,
  provider,
  RequestScoped,
  type ServiceHandle,
} from "@locus/di";
import type { IsExact } from "@std/testing/types";
import { Clock, Mailer, Mode, Port, Primary, Region, SmtpMailer, Store, Url } from "./fixtures.ts";

/** `value(x).is<T>(true)` compiles only if `x` is exactly a `T`. */
declare function value<T>(value: T): { is<U>(proof: IsExact<T, U>): void };

const locator = createLocator([Clock], { name: "app" });
const Pending = contract<Promise<number>>("Pending");

// Lookups
value(locator.get(Store)).is<Store>(true);
value(locator.get(Mode)).is<"dev" | "prod">(true);
value(locator.get(Pending)).is<Promise<number>>(true);
value(locator.getAsync(Pending)).is<Promise<number>>(true);
value(locator.getAsync(all(Pending))).is<Promise<Promise<number>[]>>(true);
value(locator.getService(Mailer)).is<Mailer | undefined>(true);
value(locator.getService(Url, "smtp", Primary)).is<string | undefined>(true);
value(locator.getService(Url, Primary, Region.of("eu"))).is<string | undefined>(true);
value(locator.getService(Url, undefined, Primary)).is<string | undefined>(true);
value(locator.getAllServices(Store, Primary)).is<Store[]>(true);
value(locator.getAllServices(Url)).is<string[]>(true);
value(locator.getAllServices({ contract: Url, name: "smtp" })).is<string[]>(true);
value(locator.getAllServices({ matches: (d) => d.rank > 0 })).is<unknown[]>(true);
value(locator.getServiceHandle(Clock)).is<ServiceHandle<Clock> | undefined>(true);
value(locator.getServiceHandle(locator.getDescriptors({})[0])).is<ServiceHandle<unknown>>(true);
value(locator.getAllServiceHandles(Mailer)).is<ServiceHandle<Mailer>[]>(true);
value(locator.getBestDescriptor(Mailer)).is<ActiveDescriptor | undefined>(true);
// @ts-expect-error: the name comes before the qualifiers
locator.getService(Url, Primary, "smtp");
// @ts-expect-error: getService takes a contract, and get takes a form
locator.getService(named(Url, "smtp"));
// @ts-expect-error: a predicate goes in matches
locator.getDescriptors((d: ActiveDescriptor) => d.rank > 0);
// @ts-expect-error: a qualifier is not a filter
locator.getDescriptors(Primary);
// @ts-expect-error: a selector is not a filter
locator.getDescriptors(named(Url, "smtp"));
// @ts-expect-error: a rank is changed by setRanking
locator.getDescriptors({})[0].rank = 1;

// Providers
const urls = locator.get(provider(optional(Url))).named("smtp").qualifiedWith(Primary);
value(urls.get()).is<string | undefined>(true);
value(urls.getAsync()).is<Promise<string | undefined>>(true);
value([...urls]).is<string[]>(true);
value(urls.handles()).is<ServiceHandle<string>[]>(true);

// Open scopes
const request = locator.openScope(RequestScoped);
request.seed(Mode, "dev");
value(request.get(all(Port))).is<number[]>(true);
// @ts-expect-error: a seed of the wrong type
request.seed(Port, "25");
// @ts-expect-error: a seed outside the contract's union
request.seed(Mode, "test");
// @ts-expect-error: a seed that may be missing
request.seed(Url, locator.getService(Url));

// Objects that the locator does not own
value(locator.create(Clock)).is<Clock>(true);
value(locator.create(SmtpMailer, [Url, given(25)])).is<SmtpMailer>(true);
value(locator.createAndInitialize(SmtpMailer, [Url, Port, optional(Clock)])).is<SmtpMailer>(true);
// @ts-expect-error: an argument of the wrong type
locator.create(SmtpMailer, [Url, Url]);
// @ts-expect-error: a missing argument
locator.createAndInitialize(SmtpMailer, [Url]);
// @ts-expect-error: an abstract class
locator.create(Store);

const reports = {
  title: "Reports",
  render(_mode: "dev" | "prod", _clock: Clock): string[] {
    return [];
  },
};
value(locator.assistedInject(reports, "render", [given("dev"), Clock])).is<string[]>(true);
// @ts-expect-error: a given value of the wrong type
locator.assistedInject(reports, "render", [given("test"), Clock]);
// @ts-expect-error: a missing argument
locator.assistedInject(reports, "render", [Mode]);
// @ts-expect-error: no such method
locator.assistedInject(reports, "paint", [Mode, Clock]);
// @ts-expect-error: not a method
locator.assistedInject(reports, "title", []);
