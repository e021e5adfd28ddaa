/**
 * Tools around locators: a registry of them by name, bridges between unrelated ones, filters and
 * helpers for descriptors, a dump of the bindings, and a trace of binds and lookups.
 *
 * @example
 * ```ts
 * import { Service } from "@locus/di";
 * import { addClasses, bridge, createLocatorRegistry } from "@locus/di/utilities";
 * import { assertStrictEquals } from "@std/assert";
 *
 * @Service()
 * class Clock {}
 *
 * const registry = createLocatorRegistry();
 * await using platform = registry.create("platform");
 * await using plugin = registry.create("plugin");
 * bridge(plugin, platform);
 * addClasses(platform, [Clock]);
 * assertStrictEquals(plugin.get(Clock), platform.get(Clock));
 * ```
 *
 * @module
 */

export { addClasses, addDescriptor, findDescriptor, removeDescriptors } from "./bindings.ts";
export { bridge, type BridgeOptions, unbridge } from "./bridge.ts";
export { describeDescriptor, dumpDescriptors, type ReportOptions } from "./dump.ts";
export { sameDescriptor } from "./equality.ts";
export { formatFilter, parseFilter } from "./filter_text.ts";
export { anyOf, equalTo } from "./filters.ts";
export { createLocatorRegistry } from "./registry.ts";
export type { LocatorRegistry, RegistrationOptions, RegistryListener } from "./registry.ts";
export { tracing } from "./tracing.ts";
