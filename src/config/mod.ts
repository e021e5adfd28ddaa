/**
 * Typed configuration from files, objects and environment variables, with services that appear,
 * change and go as it does.
 *
 * @example
 * ```ts
 * import { createLocator, Service } from "@locus/di";
 * import { configurationFrom, Configured, fromEnv, Integer } from "@locus/di/config";
 * import { assertEquals } from "@std/assert";
 *
 * @Service()
 * class Settings {
 *   @Configured(URL)
 *   databaseUrl!: URL;
 *   @Configured(Integer, { default: 8080 })
 *   port!: number;
 * }
 *
 * const env = { DATABASE_URL: "postgres://db/shop" };
 * const locator = createLocator([Settings, configurationFrom(fromEnv(env))]);
 * assertEquals(locator.get(Settings).databaseUrl.host, "db");
 * assertEquals(locator.get(Settings).port, 8080);
 * ```
 *
 * @module
 */

export { DEFAULT_INSTANCE, DEFAULT_TYPE } from "./address.ts";
export { OnPropertyChange, PostDynamicChange, PreDynamicChange } from "./change_hooks.ts";
export { child, type ChildOptions, type Children, children } from "./children.ts";
export { configuration, configurationFrom } from "./configuration.ts";
export { type Conversion, type Converted, Integer, type IntegerConversion } from "./conversions.ts";
export { Configured, ConfiguredBy, type ConfiguredByOptions } from "./decorators.ts";
export { fromObject, fromProperties } from "./documents.ts";
export { Hub, HubListener } from "./hub_contracts.ts";
export type {
  HubChange,
  HubEdit,
  HubInstance,
  HubLayer,
  HubSnapshot,
  HubType,
  HubUpdate,
  PropertyChange,
} from "./hub_contracts.ts";
export { configured, type ConfiguredOptions, type ConfiguredValue } from "./points.ts";
export { parseProperties } from "./properties.ts";
export type { StandardSchema } from "./schemas.ts";
export type { ConfigSource, SourceOptions } from "./source.ts";
export { type EnvOptions, fromEnv } from "./variables.ts";
