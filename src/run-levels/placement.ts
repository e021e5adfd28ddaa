import { type BindingBuilder, Builder } from "../declare/binding_builder.ts";
import { checkMetadata } from "../declare/options.ts";
import { defineScope } from "../kernel/define_scope.ts";
import { checkBoolean, checkKeys } from "../model/checks.ts";
import type { ActiveDescriptor, Metadata, ServiceOptions } from "../model/descriptor.ts";
import { invalid, unexpected } from "../model/errors.ts";
import type { Scope } from "../model/scope.ts";
import { controlled } from "../model/system.ts";
import { RunLevelController } from "./contracts.ts";

/**
 * One instance, which the locator's {@linkcode RunLevelController} starts on entering the service's
 * level and stops on leaving it. State the level with {@linkcode runLevel} or
 * {@linkcode inRunLevel}. A singleton outlives it, and so needs a provider or a proxy.
 */
export const RunLevel: Scope = /* @__PURE__ */ controlled(
  /* @__PURE__ */ defineScope("RunLevel", { lasting: true }),
  RunLevelController,
);

/** The level that a controller begins at, below every service's. Proceed to it to stop them. */
export const INITIAL_LEVEL: number = -2;

export const LEVEL_KEY = "runLevelValue";
const MODE_KEY = "runLevelMode";

/** The options of {@linkcode runLevel} and {@linkcode inRunLevel}. */
export interface RunLevelOptions {
  /** `false` lets a lookup create the service before its level is entered. */
  readonly validating?: boolean;
  /** Metadata of your own, to go beside the level's. */
  readonly metadata?: ServiceOptions["metadata"];
}

/**
 * The scope and metadata of a service that runs at `level`, a whole number from -1 up. Spread it
 * into `@Service`, `@Provides` or a descriptor.
 *
 * @example
 * ```ts
 * import { createLocator, Service } from "@locus/di";
 * import { runLevel } from "@locus/di/run-levels";
 * import { assertEquals } from "@std/assert";
 *
 * @Service({ ...runLevel(5, { metadata: { team: "search" } }), name: "main" })
 * class Index {}
 *
 * const { metadata } = createLocator([Index]).getBestDescriptor(Index)!;
 * assertEquals(metadata, { team: ["search"], runLevelValue: ["5"], runLevelMode: ["1"] });
 * ```
 */
export function runLevel(
  level: number = 0,
  options: RunLevelOptions = {},
): { readonly scope: Scope; readonly metadata: Metadata } {
  checkLevel("The run level", level, INITIAL_LEVEL + 1);
  checkKeys("The options of a run level", options, "validating metadata");
  const validating = checkBoolean("The option validating", options.validating ?? true);
  const own = checkMetadata(options.metadata ?? {});
  if (LEVEL_KEY in own || MODE_KEY in own) {
    invalid(`The metadata states ${LEVEL_KEY} or ${MODE_KEY}`, "pass those as arguments only");
  }
  const metadata = { ...own, [LEVEL_KEY]: [`${level}`], [MODE_KEY]: [validating ? "1" : "0"] };
  return { scope: RunLevel, metadata };
}

/**
 * As {@linkcode runLevel}, for a binding that a binder is writing. It returns that binding.
 *
 * @example
 * ```ts
 * import { contract, createLocator } from "@locus/di";
 * import { inRunLevel, RunLevelController, runLevels } from "@locus/di/run-levels";
 * import { assertEquals } from "@std/assert";
 *
 * const Port = contract<number>("Port");
 * await using locator = createLocator([runLevels, (b) => {
 *   inRunLevel(1, b.bindAsyncFactory(() => Promise.resolve(8000)).to(Port));
 * }]);
 * await locator.get(RunLevelController).proceedTo(1);
 * assertEquals(locator.get(Port), 8000);
 * ```
 */
export function inRunLevel<B extends Pick<BindingBuilder, "~gives">>(
  level: number,
  binding: B,
  options?: RunLevelOptions,
): B {
  if (!(binding instanceof Builder)) unexpected("The binding", binding, "the result of b.bind()");
  const { scope, metadata } = runLevel(level, options);
  for (const [key, values] of Object.entries(metadata)) binding.withMetadata(key, values);
  binding.in(scope);
  return binding;
}

export function checkLevel(what: string, level: number, lowest: number): number {
  const expected = `a whole number of at least ${lowest}`;
  if (typeof level !== "number") unexpected(what, level, expected);
  if (!Number.isSafeInteger(level) || level < lowest) {
    invalid(`${what} is ${level}`, `pass ${expected}`);
  }
  // Adding turns -0 into 0.
  return level + 0;
}

/** Reads the level and mode of a service, and refuses metadata that does not give them. */
export function placementOf(descriptor: ActiveDescriptor): { level: number; validating: boolean } {
  const { implementation, metadata, load } = descriptor;
  const refuse = (key: string, expected: string): never =>
    invalid(
      `${implementation} has the ${key} ${JSON.stringify(metadata[key])}`,
      `give it one value: ${expected}`,
    );
  // These are the marks of a level that was stated and lost: metadata that overwrote the spread
  // of runLevel(), a misspelt key, a decorator that has not been loaded yet.
  if (!(LEVEL_KEY in metadata) && (load || Object.keys(metadata).some((key) => key !== MODE_KEY))) {
    invalid(
      `${implementation} is in RunLevel and ${load ? "lazy" : "has metadata"}, but has no level`,
      "state it with inRunLevel(), or pass the metadata as runLevel(level, { metadata })",
    );
  }
  const { [LEVEL_KEY]: levels = ["-1"], [MODE_KEY]: modes = ["1"] } = metadata;
  if (levels.length !== 1 || !/^(-1|\d+)$/.test(levels[0]) || !Number.isSafeInteger(+levels[0])) {
    refuse(LEVEL_KEY, "a whole number of at least -1");
  }
  if (modes.length !== 1 || !/^[01]$/.test(modes[0])) refuse(MODE_KEY, "1 to validate, or 0");
  return { level: +levels[0], validating: modes[0] === "1" };
}
