import type { BinderLike } from "../declare/binder.ts";
import { descriptorOf } from "../kernel/active_descriptor.ts";
import { withoutJustInTime } from "../kernel/extension/just_in_time.ts";
import { checkLocator, createLocator, type Locator } from "../kernel/locator.ts";
import { candidatesIn } from "../kernel/registry.ts";
import { withdrawn } from "../kernel/replacement.ts";
import type { LocatorOptions, ServiceLocator } from "../kernel/service_locator.ts";
import { checkKeys } from "../model/checks.ts";
import { controllerOf } from "../model/system.ts";
import { Survey } from "../verify/survey.ts";
import { closureOf } from "../verify/trails.ts";

/** The options of {@linkcode createTestLocator}. */
export interface TestLocatorOptions extends LocatorOptions {
  /** Binders whose bindings each replace those with the same contract, name and qualifiers. */
  readonly overrides?: readonly BinderLike[];
}

/**
 * Makes a locator with some of its bindings replaced. The real service is never created for a
 * replaced contract. An override that replaces nothing is `INVALID`.
 *
 * @example
 * ```ts
 * import { Service } from "@locus/di";
 * import { createTestLocator } from "@locus/di/testing";
 * import { assertInstanceOf } from "@std/assert";
 *
 * @Service()
 * class Mailer {}
 *
 * @Service({ contracts: [Mailer] })
 * class FakeMailer {}
 *
 * await using locator = createTestLocator([Mailer], { overrides: [FakeMailer] });
 * assertInstanceOf(locator.get(Mailer), FakeMailer);
 * ```
 */
export function createTestLocator(
  binders: readonly BinderLike[],
  options: TestLocatorOptions = {},
): ServiceLocator {
  checkKeys("The options", options, "overrides name creationTimeout");
  const { overrides = [], ...rest } = options;
  const locator = createLocator([(b) => {
    b.install(binders);
    b.replace(overrides);
  }], rest);
  unbindLeftovers(checkLocator(locator));
  return locator;
}

/**
 * A class stays bound to itself when its contracts are replaced. In a scope such as `RunLevel` it
 * would then start, and open the real database, though nothing needs it.
 */
function unbindLeftovers(locator: Locator): void {
  const leftovers = candidatesIn(locator, undefined, undefined).filter((binding) => {
    const { contracts, source, scope } = binding;
    return withdrawn.has(binding) && controllerOf(scope) && contracts.every((c) => c === source);
  });
  if (leftovers.length === 0) return;
  const { vertices } = withoutJustInTime(() => new Survey(locator));
  // What a leftover needs counts only if that one is needed itself.
  const staying = closureOf(
    vertices.filter(({ binding }) => !leftovers.includes(binding)),
    ({ edges }) => edges.map(({ to }) => to),
  );
  const unused = vertices.filter((vertex) => !staying.has(vertex))
    .map(({ binding }) => descriptorOf(binding));
  locator.install([(b) => b.unbind({ matches: (descriptor) => unused.includes(descriptor) })]);
}
