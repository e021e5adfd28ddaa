import type { ServiceLocator } from "../kernel/service_locator.ts";
import { checkKeys, checkName } from "../model/checks.ts";
import type { ContractToken } from "../model/contract.ts";
import { unexpected } from "../model/errors.ts";
import { systemContract } from "../model/system.ts";

/** A descriptor file that has been fetched. */
export interface DescriptorFile {
  /** What messages call it. By default its place in the list, as in "file 2". */
  readonly name?: string;
  /** Its bytes, or its text. */
  readonly content: string | Uint8Array;
}

/** Descriptor files, in the order in which they are bound. */
export type DescriptorFiles = Iterable<DescriptorFile> | AsyncIterable<DescriptorFile>;

/** Fetches the files for a call of {@linkcode populate} that names none. */
export interface DescriptorFileFinder {
  /** Gives the files. */
  findFiles(): DescriptorFiles | PromiseLike<DescriptorFiles>;
}

/** The contract of the service that finds descriptor files. The best one is asked. */
export const DescriptorFileFinder: ContractToken<DescriptorFileFinder> =
  /* @__PURE__ */ systemContract(
    "DescriptorFileFinder",
  );

/** Fetches all of `files`, else all that the locator's finder gives. */
export async function fetchFiles(
  locator: ServiceLocator,
  files: DescriptorFiles | undefined,
): Promise<Required<DescriptorFile>[]> {
  if (files !== undefined) return await gather(files);
  const [handle] = locator.getAllServiceHandles({ contract: DescriptorFileFinder });
  if (!handle) return [];
  try {
    return await gather(await (await handle.getServiceAsync()).findFiles());
  } finally {
    await handle.close();
  }
}

async function gather(files: DescriptorFiles): Promise<Required<DescriptorFile>[]> {
  const isList = typeof files === "object" && files && !ArrayBuffer.isView(files) &&
    (Symbol.iterator in files || Symbol.asyncIterator in files);
  if (!isList) unexpected("The list of files", files, "an iterable of { name, content }");
  const gathered: Required<DescriptorFile>[] = [];
  for await (const file of files) {
    checkKeys("A file", file, "name content");
    const name = checkName(file.name ?? `file ${gathered.length + 1}`);
    gathered.push({ name, content: file.content });
  }
  return gathered;
}
