import type { ServiceLocator } from "../kernel/service_locator.ts";
import { checkFunction, checkKeys, checkList, refusePromise } from "../model/checks.ts";
import type { ActiveDescriptor } from "../model/descriptor.ts";
import { invalid, unexpected } from "../model/errors.ts";
import { type RecordOptions, Translator } from "./bindings.ts";
import { type Entry, where } from "./entry.ts";
import { type DescriptorFiles, fetchFiles } from "./finder.ts";
import type { Population, PostProcessor } from "./post_processors.ts";
import { Problems } from "./problems.ts";
import { readEntries } from "./read.ts";
import { checkRecord, type DescriptorRecord } from "./record.ts";

/** The options of {@linkcode populate}. */
export interface PopulateOptions extends RecordOptions {
  /** The files. By default those of the locator's {@linkcode DescriptorFileFinder}, else none. */
  readonly files?: DescriptorFiles;
  /** Run in turn on each record, before its names are looked up. */
  readonly postProcessors?: readonly PostProcessor[];
}

/**
 * Binds the records of descriptor files in one commit, and gives their descriptors in file order.
 * No class is loaded until an async lookup needs it.
 *
 * @example
 * ```ts
 * import { contract, createLocator } from "@locus/di";
 * import { populate } from "@locus/di/populate";
 * import { assertEquals } from "@std/assert";
 *
 * const Encoder = contract<TextEncoder>("Encoder");
 * const content = "[node:util#TextEncoder]S\ncontract={Encoder}\n";
 *
 * await using locator = createLocator();
 * await populate(locator, { files: [{ name: "text.hk2", content }], names: { Encoder } });
 * assertEquals((await locator.getAsync(Encoder)).encoding, "utf-8");
 * ```
 *
 * @throws {LocusError} `INVALID`, with one of `errors` for each malformed line, unknown name and
 * failure of a post-processor, or for a failure to fetch the files. `LIMIT` for a file of more than
 * 4 MiB. Nothing is bound then.
 */
export async function populate(
  locator: ServiceLocator,
  options: PopulateOptions = {},
): Promise<ActiveDescriptor[]> {
  if (typeof locator?.createDynamicConfiguration !== "function") {
    unexpected("The locator", locator, "one from createLocator()");
  }
  checkKeys("The options of populate", options, "files names loader postProcessors");
  const processors = checkList(
    "The list of post-processors",
    options.postProcessors ?? [],
    (item) => checkFunction("A post-processor", item as PostProcessor),
  );
  const problems = new Problems(`populate the locator ${JSON.stringify(locator.name)}`);
  const translator = new Translator(options, problems);
  const population = { locator, names: options.names ?? {} };
  const configuration = locator.createDynamicConfiguration();
  const files = await fetchFiles(locator, options.files)
    .catch((thrown) => (problems.addThrown("Fetching the files failed", thrown), []));

  // Nothing waits from here on, so what a post-processor sees in the locator holds at the commit.
  const entries: Entry[] = [];
  for (const { name, content } of files) {
    for (const { record: read, place } of readEntries(content, name, problems)) {
      const lead = `${where(place)} failed in a post-processor`;
      const record = problems.attempt(lead, () => postProcess(read, processors, population));
      if (record) entries.push({ record, place });
    }
  }
  const bound = Array.from(
    translator.translate(entries, () => locator.getDescriptors({})),
    ([{ place }, descriptor]) =>
      problems.attempt(where(place), () => configuration.bind(descriptor as never))!,
  );
  problems.throwIfAny();
  if (bound.length > 0) configuration.commit();
  return bound;
}

function postProcess(
  record: DescriptorRecord,
  processors: readonly PostProcessor[],
  population: Population,
): DescriptorRecord | undefined {
  for (const processor of processors) {
    const result = processor(record, population);
    if (result === null) return undefined;
    if (result === undefined) {
      invalid("It returned nothing", "return the record, or null to drop it");
    }
    refusePromise("It", result, "await before populate, and return the record itself");
    record = checkRecord(result);
  }
  return record;
}
