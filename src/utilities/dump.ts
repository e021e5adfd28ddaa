import { idOf } from "../kernel/active_descriptor.ts";
import { checkLocator } from "../kernel/locator.ts";
import type { ServiceLocator } from "../kernel/service_locator.ts";
import { guarded } from "../kernel/surface.ts";
import { checkFunction, checkKeys } from "../model/checks.ts";
import { nameOf } from "../model/contract.ts";
import type { ActiveDescriptor } from "../model/descriptor.ts";
import { oneLine } from "../model/display.ts";
import { unexpected } from "../model/errors.ts";
import type { Filter } from "../model/filter.ts";
import { describeQualifier } from "../model/qualifier.ts";
import { isActive } from "./checks.ts";

/** What {@linkcode dumpDescriptors} and {@linkcode tracing} report on, and where to. */
export interface ReportOptions {
  /** Takes each line, which has no line break. The default is `console.error`. */
  readonly sink?: (line: string) => unknown;
  /** The bindings to report on. The default is all. */
  readonly filter?: Filter;
}

/**
 * Prints a line for each binding that a locator sees, best first. It creates nothing.
 *
 * @example
 * ```ts
 * import { contract, createLocator } from "@locus/di";
 * import { dumpDescriptors } from "@locus/di/utilities";
 * import { assertEquals } from "@std/assert";
 *
 * const Password = contract<string>("Password");
 * const locator = createLocator([(b) => b.bindConstant("hunter2").to(Password).named("db")]);
 * const lines: string[] = [];
 * dumpDescriptors(locator, { sink: (line) => lines.push(line) });
 * assertEquals(lines, [
 *   `#${locator.locatorId}.1 constant Password to Password named "db" in Singleton`,
 * ]);
 * ```
 */
export function dumpDescriptors(locator: ServiceLocator, options: ReportOptions = {}): void {
  const { sink, filter } = checkReportOptions(options);
  for (const each of checkLocator(locator).getDescriptors(filter)) {
    const result = sink(describeDescriptor(each));
    // What it throws reaches the caller, who is gone by the time that it rejects.
    guarded(locator, () => result);
  }
}

/**
 * A binding in one line, for people: its ids, source, contracts, name, qualifiers and scope, and the
 * options that are not the default. Unlike logging the descriptor, it never shows a constant.
 */
export function describeDescriptor(descriptor: ActiveDescriptor): string {
  if (!isActive(descriptor)) unexpected("The descriptor", descriptor, "one that a locator gave");
  const { implementation, contracts, name, qualifiers, scope, rank, metadata } = descriptor;
  const words = [
    `#${idOf(descriptor)} ${kindOf(descriptor)} ${implementation}`,
    `to ${contracts.map(nameOf).join(", ")}`,
    name !== undefined && `named ${JSON.stringify(name)}`,
    ...qualifiers.map(describeQualifier),
    `in ${scope.name}`,
    rank !== 0 && `rank ${rank}`,
    descriptor.visibility === "local" && "local",
    descriptor.proxy && "proxied",
    Object.keys(metadata).length > 0 && JSON.stringify(metadata),
  ];
  return oneLine(words.filter(Boolean).join(" "));
}

export function checkReportOptions(options: ReportOptions): Required<ReportOptions> {
  checkKeys("The options", options, "sink filter");
  const { sink = toConsole, filter = {} } = options;
  return { sink: checkFunction("The sink", sink), filter };
}

function kindOf(descriptor: ActiveDescriptor): string {
  if (descriptor.async) return "async factory";
  if (descriptor.load) return "lazy";
  return ["class", "constant", "factory", "seed"].find((kind) => kind in descriptor)!;
}

function toConsole(line: string): void {
  console.error(line);
}
