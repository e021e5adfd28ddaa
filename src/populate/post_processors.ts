import type { ServiceLocator } from "../kernel/service_locator.ts";
import { checkBoolean, checkFunction, checkKeys } from "../model/checks.ts";
import type { ActiveDescriptor } from "../model/descriptor.ts";
import { LocusError, unexpected } from "../model/errors.ts";
import type { ClassLoader } from "./loader.ts";
import { type Names, Vocabulary } from "./names.ts";
import { originOf } from "./origin.ts";
import type { DescriptorRecord, DescriptorRecordInit } from "./record.ts";
import { recordIn } from "./record_of.ts";

/** One call of {@linkcode populate}. All its records come with the same object. */
export interface Population {
  /** The locator, which holds none of these records yet. */
  readonly locator: ServiceLocator;
  /** The option `names`. */
  readonly names: Names;
}

/** Gives the record to bind in place of one that was read, or `null` to drop it. */
export type PostProcessor = (
  record: DescriptorRecord,
  population: Population,
) => DescriptorRecordInit | null;

/** Makes a post-processor that gives a loader to records that have none; with `force`, to all. */
export function withLoader(
  loader: ClassLoader,
  options: { readonly force?: boolean } = {},
): PostProcessor {
  checkFunction("The loader", loader);
  checkKeys("The options of withLoader", options, "force");
  const force = checkBoolean("The option force", options.force ?? false);
  return (record) => record.loader && !force ? record : { ...record, loader };
}

/**
 * Makes a post-processor that drops a record if its like came earlier in the same call, or is
 * visible in the locator.
 *
 * @example
 * ```ts
 * import { createLocator } from "@locus/di";
 * import { dropDuplicates, populate } from "@locus/di/populate";
 * import { assertEquals } from "@std/assert";
 *
 * const files = [{ content: "[node:util#TextEncoder]S" }];
 * const options = { files, postProcessors: [dropDuplicates()] };
 *
 * await using locator = createLocator();
 * assertEquals((await populate(locator, options)).length, 1);
 * assertEquals((await populate(locator, options)).length, 0);
 * ```
 *
 * @param mode `"strict"` compares all but rank and loader, with contracts and qualifiers as sets.
 * `"implementation"` compares only implementation and type.
 */
export function dropDuplicates(mode: "strict" | "implementation" = "strict"): PostProcessor {
  if (mode !== "strict" && mode !== "implementation") {
    unexpected("The mode", mode, '"strict" or "implementation"');
  }
  const keyOf = mode === "strict" ? strictKey : looseKey;
  const seenIn = new WeakMap<Population, Set<string>>();
  return (record, population) => {
    let seen = seenIn.get(population);
    if (!seen) {
      seen = new Set();
      const vocabulary = new Vocabulary(population.names).indexed();
      for (const descriptor of population.locator.getDescriptors({})) {
        const bound = originOf(descriptor)?.record ?? recordIfAny(descriptor, vocabulary);
        if (bound) seen.add(keyOf(bound));
        else if (mode !== "strict") seen.add(looseKey(outlineOf(descriptor)));
      }
      seenIn.set(population, seen);
    }
    const key = keyOf(record);
    if (seen.has(key)) return null;
    seen.add(key);
    return record;
  };
}

function recordIfAny(
  descriptor: ActiveDescriptor,
  vocabulary: Vocabulary,
): DescriptorRecord | undefined {
  try {
    return recordIn(vocabulary, descriptor);
  } catch (thrown) {
    // What no record can describe is equal to none.
    if (!(thrown instanceof LocusError)) throw thrown;
  }
}

type Outline = Pick<DescriptorRecord, "implementation" | "type">;

function outlineOf({ implementation, factory }: ActiveDescriptor): Outline {
  return { implementation, type: factory ? "provide" : "class" };
}

function looseKey({ implementation, type }: Outline): string {
  return `${type} ${implementation}`;
}

function strictKey(record: DescriptorRecord): string {
  const { scope, name, visibility, proxy, proxyForSameScope, analyzer, metadata } = record;
  return JSON.stringify([
    [looseKey(record), scope, name, visibility, proxy, proxyForSameScope, analyzer],
    record.contracts.toSorted(),
    record.qualifiers.toSorted(),
    Object.keys(metadata).sort().map((key) => [key, metadata[key]]),
  ]);
}
