/**
 * Binds services that are listed in HK2's descriptor files, and imports each at its first use.
 * Also writes such files, and binds all the `@Service` classes of imported modules.
 *
 * @example
 * ```ts
 * import { contract, createLocator, named } from "@locus/di";
 * import { populate } from "@locus/di/populate";
 * import { assertEquals } from "@std/assert";
 *
 * const Encoder = contract<TextEncoder>("Encoder");
 * const content = `
 *   [node:util#TextEncoder]S
 *   contract={Encoder}
 *   name=utf8
 * `;
 *
 * await using locator = createLocator();
 * await populate(locator, { files: [{ content }], names: { Encoder } });
 * const encoder = await locator.getAsync(named(Encoder, "utf8"));
 * assertEquals(encoder.encoding, "utf-8");
 * ```
 *
 * @module
 */

export { fromRecords, type RecordOptions } from "./bindings.ts";
export { type DescriptorFile, DescriptorFileFinder, type DescriptorFiles } from "./finder.ts";
export { type ClassLoader, moduleLoader, type ModuleTable } from "./loader.ts";
export { fromModules } from "./modules.ts";
export type { Names } from "./names.ts";
export { populate, type PopulateOptions } from "./populate.ts";
export {
  dropDuplicates,
  type Population,
  type PostProcessor,
  withLoader,
} from "./post_processors.ts";
export { parseDescriptors } from "./read.ts";
export type { DescriptorRecord, DescriptorRecordInit } from "./record.ts";
export { recordOf } from "./record_of.ts";
export { formatDescriptors } from "./write.ts";
