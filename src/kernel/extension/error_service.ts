import { checkList } from "../../model/checks.ts";
import type { ContractToken } from "../../model/contract.ts";
import type { ActiveDescriptor } from "../../model/descriptor.ts";
import { invalid, type LocusError } from "../../model/errors.ts";
import { descriptorOf } from "../active_descriptor.ts";
import { Binding } from "../binding.ts";
import { type Explain, toFault } from "../fault.ts";
import { hooks, type Reporter } from "../hooks.ts";
import type { Locator } from "../locator.ts";
import type { ServiceLocator } from "../service_locator.ts";
import { isThenable } from "../steps.ts";
import type { Injectee } from "./injectee.ts";
import { checkMethods, kernelContract, servicesOf } from "./kernel_contract.ts";
import { enableScreen } from "./screen.ts";

/**
 * What failed: importing a lazy class, a commit, creating or destroying a service, a validator, or
 * a listener or other work that has no caller to throw to.
 */
export type FailureKind =
  | "load"
  | "commit"
  | "creation"
  | "destruction"
  | "validation"
  | "listener";

/** One failure, as an {@linkcode ErrorService} hears of it. */
export interface FailureReport {
  /** What failed. */
  readonly kind: FailureKind;
  /** What the caller gets or, for a destroy hook, a validator or a listener, what that threw. */
  readonly error: unknown;
  /** Where it failed: the owner of the binding, or the locator of the commit. */
  readonly locator: ServiceLocator;
  /** The binding concerned, if there is one. */
  readonly descriptor?: ActiveDescriptor;
  /** The lookup that a validator was asked about. */
  readonly injectee?: Injectee;
}

/**
 * Hears of the failures in its locator and the descendants. A caller still gets its error. A
 * `"listener"` failure that no error service hears goes to `console.error`.
 */
export interface ErrorService {
  /** The kinds that it hears of; by default all. */
  readonly kinds?: readonly FailureKind[];
  /** For a `"load"`, returning `"skip"` has the lookup go on without that binding. */
  onFailure(report: FailureReport): unknown;
}

/**
 * The contract of an {@linkcode ErrorService}. They are told best first.
 *
 * @example
 * ```ts
 * import { contract, createLocator, ErrorService, Singleton } from "@locus/di";
 * import { assertEquals } from "@std/assert";
 *
 * const Codec = contract<object>("Codec");
 * class PlainCodec {}
 *
 * const locator = createLocator([(b) => {
 *   b.bindLazy<object>(() => Promise.reject(new Error("not installed"))).to(Codec).in(Singleton);
 *   b.bind(PlainCodec).to(Codec);
 *   b.provide(ErrorService).constant({ kinds: ["load"], onFailure: () => "skip" });
 * }]);
 * assertEquals(await locator.getAsync(Codec), new PlainCodec());
 * ```
 */
export const ErrorService: ContractToken<ErrorService> = /* @__PURE__ */ kernelContract(
  "ErrorService",
  { check, enable, bound: (service) => hearsOfLoads(service) && enableScreen() },
);

const KINDS = "load commit creation destruction validation listener";

/** What is known of each failure. All copies of a fault, in all its waiters, share `explain`. */
const known = /* @__PURE__ */ new WeakMap<Explain, { told: Set<Binding>; skip?: true }>();

/** One is not told of the failures that it causes while it is being told. */
const told = /* @__PURE__ */ new Set<ErrorService>();

function check(service: ErrorService): void {
  checkMethods("ErrorService", service, "onFailure");
  checkList("An ErrorService's kinds", service.kinds ?? [], (kind) => {
    if (KINDS.split(" ").includes(kind as string)) return;
    invalid("An ErrorService has an unknown kind", `use ${KINDS.replaceAll(" ", ", ")}`);
  });
}

function enable(): void {
  hooks.errors ??= {
    lookupFailed,
    commitFailed: (locator, error) => void report({ kind: "commit", error, locator }),
    destroyFailed(binding, error): void {
      const descriptor = binding.serviceId > 0 ? descriptorOf(binding) : undefined;
      report({ kind: "destruction", error, locator: binding.owner, descriptor });
    },
    surface: (locator, error, descriptor) =>
      report({ kind: "listener", error, locator, descriptor }).length > 0,
  } satisfies Reporter;
}

/** Tells the error services, and returns what each has answered. */
export function report(failure: FailureReport): unknown[] {
  const answers: unknown[] = [];
  for (const service of servicesOf(failure.locator as Locator, ErrorService)) {
    if (told.has(service) || service.kinds?.includes(failure.kind) === false) continue;
    told.add(service);
    try {
      const answer = service.onFailure(Object.freeze(failure));
      if (isThenable(answer)) answer.then(undefined, console.error);
      answers.push(answer);
    } catch (error) {
      console.error(error);
    } finally {
      told.delete(service);
    }
  }
  return answers;
}

/** Reports each service of the path, innermost first, and once however many lookups it fails. */
function lookupFailed(error: LocusError): void {
  const { code, explain, steps } = toFault(error);
  // Neither says anything against a service.
  if (code === "ASYNC" || code === "SHUT_DOWN") return;
  const facts = known.get(explain) ?? { told: new Set<Binding>() };
  known.set(explain, facts);
  for (let i = steps.length - 1; i >= 0; i--) {
    const step = steps[i];
    if (!(step instanceof Binding) || step.serviceId === 0 || facts.told.has(step)) continue;
    facts.told.add(step);
    const kind = step.kind === "load" && steps.includes(step.helper!) ? "load" : "creation";
    const answers = report({ kind, error, locator: step.owner, descriptor: descriptorOf(step) });
    if (kind === "load" && answers.includes("skip")) facts.skip = true;
  }
}

/** Whether a binding has yet to load, and an error service would have a say if that failed. */
export function maySkip({ kind, owner }: Binding): boolean {
  return kind === "load" && servicesOf(owner, ErrorService).some(hearsOfLoads);
}

export function isSkipped(error: unknown): boolean {
  return known.get(toFault(error).explain)?.skip === true;
}

function hearsOfLoads({ kinds }: ErrorService): boolean {
  return kinds?.includes("load") ?? true;
}
