import type { Binder } from "../declare/binder.ts";
import { infoOf } from "../declare/class_info.ts";
import { checkList } from "../model/checks.ts";
import { type Class, isClass } from "../model/contract.ts";
import { checkTable } from "./names.ts";

/**
 * Makes a binder that binds each class with a `@Service` of its own that the modules export: module
 * by module, and within one in the order of the exports' names. A class counts once, however often
 * it is exported or listed in the commit.
 *
 * @example
 * ```ts
 * import { createLocator, Service } from "@locus/di";
 * import { fromModules } from "@locus/di/populate";
 * import { assertInstanceOf } from "@std/assert";
 *
 * @Service()
 * class Clock {}
 * const time = { Clock, EPOCH: 0 }; // as from: import * as time from "./time.ts"
 *
 * await using locator = createLocator([fromModules([time])]);
 * assertInstanceOf(locator.get(Clock), Clock);
 * ```
 */
export function fromModules(modules: readonly object[]): (binder: Binder) => void {
  const services = checkList("The list of modules", modules, (module) => module).flatMap(
    servicesIn,
  );
  return (binder) => binder.install(services);
}

/** The classes with a `@Service` of their own that a module exports. */
export function servicesIn(module: unknown): Class[] {
  const exports = checkTable("A module", module as Record<string, unknown>);
  // A bundler's stand-in for a module need not keep the language's order.
  return [...exports.keys()].sort().map((name) => exports.get(name)).filter(isService);
}

function isService(value: unknown): value is Class {
  return isClass(value) && infoOf(value).options !== undefined;
}
