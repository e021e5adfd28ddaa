import { type InjectionResolver, resolvedBy } from "../kernel/extension/resolvers.ts";
import { checkBoolean, checkKeys, checkText } from "../model/checks.ts";
import type { ContractToken, Literal } from "../model/contract.ts";
import type { Dependency, DependencyForm } from "../model/dependency.ts";
import { invalid } from "../model/errors.ts";
import { type Conversion, type Convert, type Converted, converterFor } from "./conversions.ts";
import { configResolver } from "./own_contracts.ts";
import { isSchema } from "./schemas.ts";

/** The options of a configured value, whose default is a `Default`. */
export interface ConfiguredOptions<Default = unknown> {
  /** What to give where the key is missing, as it is. `default: undefined` makes the key optional. */
  readonly default?: Default;
  /** Whether a live service is given each new value. By default it keeps the first. */
  readonly dynamic?: boolean;
}

/** The type of a configured value: what its conversion gives, or its default. */
export type ConfiguredValue<C, Options> =
  | (C extends undefined ? unknown : Converted<C>)
  | ("default" extends keyof Options ? Options["default"] : never);

/** A configured injection point. */
export interface Point {
  readonly key: string;
  readonly convert: Convert | undefined;
  /** Whether `convert` is a schema, which has its own say about a missing value. */
  readonly takesMissing: boolean;
  readonly fallback: readonly [unknown] | undefined;
  readonly dynamic: boolean;
}

export const PointResolver: ContractToken<InjectionResolver<Point, unknown>> =
  /* @__PURE__ */ configResolver();

const points = /* @__PURE__ */ new WeakMap<object, Point>();

export function pointOf(dependency: Dependency): Point | undefined {
  return points.get(dependency);
}

/**
 * A value of the hub, as a dependency. For a {@linkcode ConfiguredBy} service, `key` is a property
 * of its instance; anywhere else it is a whole key, as in a file. `$type`, `$instance`, `$bean`
 * and `$metadata` give those of the instance.
 *
 * @example
 * ```ts
 * import { createLocator, Service } from "@locus/di";
 * import { configurationFrom, configured, fromEnv, Integer } from "@locus/di/config";
 * import { assertEquals } from "@std/assert";
 *
 * @Service({ inject: [configured("db.url", URL), configured("db.size", Integer, { default: 4 })] })
 * class Pool {
 *   constructor(readonly url: URL, readonly size: number) {}
 * }
 *
 * const locator = createLocator([Pool, configurationFrom(fromEnv({ DB_URL: "postgres://db" }))]);
 * assertEquals([locator.get(Pool).url.host, locator.get(Pool).size], ["db", 4]);
 * ```
 */
export function configured<
  C extends Conversion | undefined,
  const Options extends ConfiguredOptions<Literal> = Record<never, never>,
>(
  key: string,
  conversion?: C,
  options?: Options,
): NoInfer<DependencyForm<ConfiguredValue<C, Options>, ConfiguredValue<C, Options>, "final">> {
  const given: ConfiguredOptions = options ?? {};
  checkKeys("The options of a configured value", given, "default dynamic");
  if (/^\$/.test(checkText("The key", key)) && !/^\$(type|instance|bean|metadata)$/.test(key)) {
    invalid(`The key "${key}" is reserved`, "use $type, $instance, $bean or $metadata");
  }
  const point: Point = {
    key,
    convert: conversion === undefined ? undefined : converterFor(conversion),
    takesMissing: isSchema(conversion),
    fallback: "default" in given ? [given.default] : undefined,
    dynamic: checkBoolean("The option dynamic", given.dynamic ?? false),
  };
  const dependency = resolvedBy(PointResolver, point);
  points.set(dependency, point);
  return dependency as DependencyForm<never, never, "final">;
}
