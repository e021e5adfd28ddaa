import type { ServiceLocator } from "../kernel/service_locator.ts";
import { LocusError } from "../model/errors.ts";
import { Inspection, type VerifyOptions } from "./inspection.ts";
import { describeProblems } from "./report.ts";

/**
 * Every wiring problem among the services that a locator sees, once each: what is missing, also
 * behind providers and in methods, cycles and scope mismatches. It creates nothing. A lazy binding
 * that has not been loaded is reported as `ASYNC`.
 *
 * @example
 * ```ts
 * import { contract, createLocator, provider, type Provider, Service } from "@locus/di";
 * import { verify } from "@locus/di/verify";
 * import { assertEquals } from "@std/assert";
 *
 * const Mailer = contract<(to: string) => void>("Mailer");
 *
 * @Service({ inject: [provider(Mailer)] })
 * class Receipts {
 *   constructor(readonly mailer: Provider<(to: string) => void>) {}
 * }
 *
 * const [problem] = verify(createLocator([Receipts]));
 * assertEquals(problem.code, "UNSATISFIED");
 * assertEquals(problem.path, ["Receipts", "Mailer"]);
 * ```
 */
export function verify(locator: ServiceLocator, options?: VerifyOptions): LocusError[] {
  return problemsOf(new Inspection(locator, options));
}

/** As {@linkcode verify}, and first loads the lazy classes. A load that fails is a problem. */
export async function verifyAsync(
  locator: ServiceLocator,
  options?: VerifyOptions,
): Promise<LocusError[]> {
  return problemsOf(await new Inspection(locator, options).load());
}

/**
 * As {@linkcode verify}, and throws if there are problems: one `INVALID` error, whose message
 * numbers them and whose `errors` holds them.
 *
 * @example
 * ```ts
 * import { createLocator, Service } from "@locus/di";
 * import { assertVerified } from "@locus/di/verify";
 * import { assertThrows } from "@std/assert";
 *
 * @Service()
 * class Clock {}
 *
 * @Service({ inject: [Clock] })
 * class Scheduler {
 *   constructor(readonly clock: Clock) {}
 * }
 *
 * assertVerified(createLocator([Scheduler, Clock]));
 * assertThrows(() => assertVerified(createLocator([Scheduler])), Error, "1 wiring problem");
 * ```
 */
export function assertVerified(locator: ServiceLocator, options?: VerifyOptions): void {
  refuse(verify(locator, options), locator);
}

/** As {@linkcode assertVerified}, and first loads the lazy classes. */
export async function assertVerifiedAsync(
  locator: ServiceLocator,
  options?: VerifyOptions,
): Promise<void> {
  refuse(await verifyAsync(locator, options), locator);
}

function problemsOf(inspection: Inspection): LocusError[] {
  return inspection.findAll().map(({ error }) => error);
}

function refuse(errors: readonly LocusError[], { name }: ServiceLocator): void {
  if (errors.length === 0) return;
  throw new LocusError("INVALID", `${describeProblems(name, errors)}\n`, { errors });
}
