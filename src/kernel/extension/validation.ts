import type { ConfigurationChange } from "../../declare/changes.ts";
import { checkBoolean, refusePromise } from "../../model/checks.ts";
import type { ContractToken } from "../../model/contract.ts";
import type { ActiveDescriptor } from "../../model/descriptor.ts";
import { failure } from "../../model/errors.ts";
import type { Filter } from "../../model/filter.ts";
import { NONE } from "../../model/form.ts";
import type { Criteria } from "../../model/query.ts";
import { descriptorOf } from "../active_descriptor.ts";
import type { Binding } from "../binding.ts";
import type { Locator } from "../locator.ts";
import type { ServiceLocator } from "../service_locator.ts";
import type { Site } from "../site.ts";
import { refusal } from "../two_phase.ts";
import { type FailureReport, report } from "./error_service.ts";
import { type Injectee, injecteeOf } from "./injectee.ts";
import {
  bindingsOf,
  checkFilter,
  checkMethods,
  instanceOf,
  kernelContract,
  selects,
  servicesOf,
} from "./kernel_contract.ts";
import { enableScreen } from "./screen.ts";
import type { Search } from "./search.ts";

/**
 * Vets what happens in its locator and the descendants, ancestors' validators first. Only `true`
 * allows. A throw is a refusal, of which the error services hear.
 */
export interface ValidationService {
  /** Asked for each binding of each later commit. A refusal fails the commit with `REJECTED`. */
  allowsBind?(
    descriptor: ActiveDescriptor,
    locator: ServiceLocator,
    change: ConfigurationChange,
  ): boolean;
  /** Likewise, for each binding that a commit unbinds, or that `replace` takes a contract from. */
  allowsUnbind?(
    descriptor: ActiveDescriptor,
    locator: ServiceLocator,
    change: ConfigurationChange,
  ): boolean;
  /** The candidates that `allowsLookup` is asked about; by default all. */
  readonly lookupFilter?: Filter;
  /** Asked at each lookup and injection. A refused candidate is not seen, and the next best serves. */
  allowsLookup?(descriptor: ActiveDescriptor, injectee: Injectee): boolean;
  /**
   * `true` promises that `allowsLookup` depends on its arguments alone. Its verdicts are then kept
   * until the next commit, and a warm lookup costs what it does without a validator.
   */
  readonly cacheable?: boolean;
}

/**
 * The contract of a {@linkcode ValidationService}.
 *
 * @example
 * ```ts
 * import { contract, createLocator, Service, ValidationService } from "@locus/di";
 * import { assertEquals } from "@std/assert";
 *
 * const Key = contract<string>("Key");
 *
 * @Service({ inject: [Key] })
 * class Signer {
 *   constructor(readonly key: string) {}
 * }
 *
 * const locator = createLocator([Signer, (b) => {
 *   b.bindConstant("secret").to(Key);
 *   b.provide(ValidationService).constant({
 *     lookupFilter: Key,
 *     allowsLookup: (_key, injectee) => injectee.class === Signer,
 *   });
 * }]);
 * assertEquals(locator.get(Signer).key, "secret");
 * assertEquals(locator.getService(Key), undefined);
 * ```
 */
export const ValidationService: ContractToken<ValidationService> = /* @__PURE__ */ kernelContract(
  "ValidationService",
  { check, enable: enableScreen, turn: 3 },
);

/** A validator is not asked about the lookups that it makes while it is asked. */
const asked = /* @__PURE__ */ new Set<ValidationService>();

const ahead = /* @__PURE__ */ new WeakSet<Injectee>();

function check(validator: ValidationService): void {
  checkMethods("ValidationService", validator, "allowsBind", "allowsUnbind", "allowsLookup");
  checkFilter(validator.lookupFilter);
  checkBoolean("A ValidationService's cacheable", validator.cacheable ?? false);
}

/** Whether `allowsLookup` is being asked for a plan, and will be asked again for each use. */
export function isAhead(injectee: Injectee): boolean {
  return ahead.has(injectee);
}

export function vetsCommits(locator: Locator): boolean {
  return servicesOf(locator, ValidationService).some((each) =>
    each.allowsBind ?? each.allowsUnbind
  );
}

function validatorsOf(locator: Locator): readonly Binding[] {
  const bindings = bindingsOf(locator, ValidationService);
  return bindings.length < 2 ? bindings : bindings.toSorted((a, b) => a.owner.id - b.owner.id);
}

export function lookupValidatorsOf(locator: Locator): readonly ValidationService[] {
  const bindings = validatorsOf(locator);
  return bindings === NONE ? NONE : bindings
    .map((binding) => instanceOf<ValidationService>(binding)!)
    .filter((validator) => validator?.allowsLookup !== undefined);
}

export function vetCommit(
  locator: Locator,
  added: Binding[],
  cut: Binding[],
  change: ConfigurationChange,
): void {
  const validators = validatorsOf(locator);
  const vet = (method: "allowsBind" | "allowsUnbind", action: string) => (binding: Binding) => {
    const descriptor = descriptorOf(binding);
    for (const each of validators) {
      const validator = instanceOf<ValidationService>(each);
      if (validator?.[method] === undefined) continue;
      const question = (): boolean => validator[method]!(descriptor, locator, change);
      const verdict = ask(validator, question, { locator, descriptor });
      if (verdict === true) continue;
      const problem = `The validator ${each.label} refused to ${action} ${binding.label}`;
      if (verdict) throw refusal(problem, { ...verdict, descriptor });
      throw failure("REJECTED", problem, "leave that out; nothing was changed", { descriptor });
    }
  };
  cut.forEach(vet("allowsUnbind", "unbind"));
  added.forEach(vet("allowsBind", "bind"));
  // A validator may have shut the locator down.
  locator.checkOpen();
}

export function vetLookup(
  locator: Locator,
  binding: Binding,
  wanted: Criteria,
  site: Site | undefined,
  search: Search,
): boolean {
  return lookupValidatorsOf(locator).every((validator) => {
    if (asked.has(validator)) {
      search.isSettled = false;
      return true;
    }
    if (!whileAsking(validator, () => concerns(validator, binding))) return true;
    const descriptor = descriptorOf(binding);
    const injectee = injecteeOf(locator, wanted, site);
    if (search.isAhead) ahead.add(injectee);
    const question = (): boolean => validator.allowsLookup!(descriptor, injectee);
    const verdict = ask(validator, question, { locator, descriptor, injectee });
    // A failure is never cached.
    if (!validator.cacheable || typeof verdict === "object") search.isSettled = false;
    return verdict === true;
  });
}

function concerns({ lookupFilter }: ValidationService, binding: Binding): boolean {
  try {
    return selects(lookupFilter, binding);
  } catch {
    // A broken filter must not let everything through.
    return true;
  }
}

/** Whether it is allowed, or what was thrown. */
function ask(
  validator: ValidationService,
  question: () => unknown,
  facts: Omit<FailureReport, "kind" | "error">,
): boolean | { cause: unknown } {
  try {
    return refusePromise("A validator", whileAsking(validator, question)) === true;
  } catch (error) {
    whileAsking(validator, () => report({ ...facts, kind: "validation", error }));
    return { cause: error };
  }
}

function whileAsking<T>(validator: ValidationService, work: () => T): T {
  if (asked.has(validator)) return work();
  asked.add(validator);
  try {
    return work();
  } finally {
    asked.delete(validator);
  }
}
