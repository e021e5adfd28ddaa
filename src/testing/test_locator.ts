import type { BinderLike } from "../declare/binder.ts";
import { createLocator } from "../kernel/locator.ts";
import type { LocatorOptions, ServiceLocator } from "../kernel/service_locator.ts";
import { checkKeys } from "../model/checks.ts";

/** The options of {@linkcode createTestLocator}. */
export interface TestLocatorOptions extends LocatorOptions {
  /** Binders whose bindings each replace those with the same contract, name and qualifiers. */
  readonly overrides?: readonly BinderLike[];
}

/**
 * Makes a locator with some of its bindings replaced. All is one commit, so what is replaced is
 * never created. An override that replaces nothing is `INVALID`.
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
  return createLocator([(b) => {
    b.install(binders);
    b.replace(overrides);
  }], rest);
}
