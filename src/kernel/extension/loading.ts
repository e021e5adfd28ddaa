import type { Class } from "../../model/contract.ts";
import type { ActiveDescriptor } from "../../model/descriptor.ts";
import { invalid, unexpected } from "../../model/errors.ts";
import { bindingOf } from "../active_descriptor.ts";
import { assembledNode, type Binding, supplied } from "../binding.ts";
import { blame, failed } from "../fault.ts";
import { lookUpAsync } from "../lookup.ts";

/** The class of a binding: the one that it was bound with, or the one that it has loaded. */
export function classOf(descriptor: ActiveDescriptor): Class | undefined {
  const { kind, source } = checkActive(descriptor);
  return kind === "class" ? source as Class : undefined;
}

/**
 * As {@linkcode classOf}, and first loads the class of a lazy binding. It creates no instance.
 * From then on, plain `get` works for that binding.
 *
 * @example
 * ```ts
 * import { contract, createLocator, reify, Singleton } from "@locus/di";
 * import { assertInstanceOf } from "@std/assert";
 *
 * const Report = contract<object>("Report");
 * class PdfReport {}
 *
 * const locator = createLocator([(b) => {
 *   b.bindLazy(() => Promise.resolve(PdfReport)).to(Report).in(Singleton);
 * }]);
 * await Promise.all(locator.getDescriptors({}).map(reify));
 * assertInstanceOf(locator.get(Report), PdfReport);
 * ```
 */
export async function reify(descriptor: ActiveDescriptor): Promise<Class | undefined> {
  const binding = checkActive(descriptor);
  const { owner, kind, helper } = binding;
  if (kind !== "load") return classOf(descriptor);
  if (!binding.bound) invalid(`${binding.label} is not bound`, "commit it first");
  try {
    await lookUpAsync(owner, supplied(() => assembledNode(owner, [helper!], () => {})));
  } catch (error) {
    throw failed(blame(binding, error), owner);
  }
  return classOf(descriptor);
}

export function checkActive(descriptor: ActiveDescriptor): Binding {
  return bindingOf(descriptor) ??
    unexpected(
      "The descriptor",
      descriptor,
      "one that a locator gave, as getBestDescriptor() does",
    );
}
