import { checkFunction } from "../model/checks.ts";
import type { Class } from "../model/contract.ts";
import { invalid, unexpected } from "../model/errors.ts";
import { checkTable } from "./names.ts";
import { quote } from "./problems.ts";

/**
 * Gives the class that a record's implementation names. It is called at the record's first async
 * lookup, and again only if it failed.
 */
export type ClassLoader = (implementation: string) => Class | PromiseLike<Class>;

/** A function that imports each module, by the specifier that records call it. */
export type ModuleTable = Readonly<Record<string, () => PromiseLike<unknown>>>;

/**
 * Makes a loader for implementations written as `specifier#Export`, or as `specifier` alone for a
 * default export.
 *
 * @example
 * ```ts
 * import { moduleLoader } from "@locus/di/populate";
 * import { assertEquals } from "@std/assert";
 *
 * const loader = moduleLoader({ util: () => import("node:util") });
 * assertEquals((await loader("util#TextEncoder")).name, "TextEncoder");
 * ```
 *
 * @param from The URL that relative specifiers start from, such as `import.meta.url`. Or a table of
 * the only modules that may be loaded, whose imports a bundler can follow.
 */
export function moduleLoader(from: string | URL | ModuleTable): ClassLoader {
  if (typeof from === "string" || from instanceof URL) {
    if (!URL.canParse("./", from)) {
      unexpected("The base", from, "an absolute URL, such as your module's own");
    }
    const base = String(from);
    return loaderOn((specifier) =>
      importModule(isRelative(specifier) ? new URL(specifier, base).href : specifier)
    );
  }
  const table = checkTable("The table of modules", from);
  for (const [specifier, load] of table) checkFunction(`The module ${quote(specifier)}`, load);
  return loaderOn((specifier) => {
    const load = table.get(specifier) ??
      invalid(`The module ${quote(specifier)} is unknown`, "add it to the table of moduleLoader()");
    return load();
  });
}

/** The loader of a record that has none. It has no base, so it refuses a relative path at once. */
export function defaultLoaderFor(implementation: string): ClassLoader {
  if (isRelative(implementation)) {
    invalid(
      `${quote(implementation)} is a relative path, and nothing says where from`,
      "pass moduleLoader(baseUrl) as the option loader",
    );
  }
  return loaderOn(importModule);
}

function isRelative(specifier: string): boolean {
  return /^\.{0,2}\//.test(specifier);
}

function importModule(specifier: string): Promise<unknown> {
  return import(/* webpackIgnore: true */ /* @vite-ignore */ specifier);
}

function loaderOn(load: (specifier: string) => PromiseLike<unknown>): ClassLoader {
  return async (implementation) => {
    // A specifier may itself start with "#".
    const hash = implementation.lastIndexOf("#");
    const specifier = hash > 0 ? implementation.slice(0, hash) : implementation;
    const name = hash > 0 ? implementation.slice(hash + 1) : "default";
    const module = Object(await load(specifier));
    if (Object.hasOwn(module, name) && typeof module[name] === "function") return module[name];
    return invalid(
      `The module ${quote(specifier)} exports no class as ${quote(name)}`,
      "write the implementation as specifier#Export",
    );
  };
}
