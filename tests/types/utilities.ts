import { type ActiveDescriptor, createLocator, type ServiceLocator } from "@locus/di";
import {
  addClasses,
  addDescriptor,
  anyOf,
  createLocatorRegistry,
  equalTo,
  parseFilter,
  sameDescriptor,
  tracing,
} from "@locus/di/utilities";
import { assertType, type IsExact } from "@std/testing/types";
import { Port, Url } from "./fixtures.ts";

const locator = createLocator([tracing(), tracing({ sink: console.log, filter: Url })]);

class Client {
  constructor(readonly url: string) {}
}

// A descriptor is checked as it is in a dynamic configuration.
const bound = addDescriptor(locator, { constant: 8080, contracts: [Port] });
assertType<IsExact<typeof bound, ActiveDescriptor>>(true);
addDescriptor(locator, { class: Client, inject: [Url] });
addDescriptor(locator, { factory: (url) => url.length, inject: [Url], contracts: [Port] });
// @ts-expect-error: a string is no port
addDescriptor(locator, { constant: "8080", contracts: [Port] });
// @ts-expect-error: a number is no string
addDescriptor(locator, { class: Client, inject: [Port] });
// @ts-expect-error: a contract is no class
addClasses(locator, [Url]);

sameDescriptor(bound, { class: Client, inject: [Url] });
// @ts-expect-error: a contract is no descriptor
equalTo(Port);

// These filters promise no type.
const services = locator.getAllServices(anyOf(Url, { name: "db" }, parseFilter("Port")));
assertType<IsExact<typeof services, unknown[]>>(true);
// @ts-expect-error: a predicate goes in `matches`
anyOf(() => true);

const registry = createLocatorRegistry();
const found = registry.find("app");
assertType<IsExact<typeof found, ServiceLocator | undefined>>(true);
// @ts-expect-error: no such policy
registry.create("app", { ifTaken: "destroy" });
// @ts-expect-error: a generator cannot wait
registry.create("app", { generator: () => Promise.resolve(locator) });

// @ts-expect-error: a sink is given text, and never a descriptor
tracing({ sink: (descriptor: ActiveDescriptor) => descriptor.constant });
