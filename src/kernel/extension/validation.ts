import type { ConfigurationChange } from "../../declare/changes.ts";
import { checkBoolean } from "../../model/checks.ts";
import type { ContractToken } from "../../model/contract.ts";
import type { ActiveDescriptor } from "../../model/descriptor.ts";
import { failure, invalid } from "../../model/errors.ts";
import type { Filter } from "../../model/filter.ts";
import { NONE } from "../../model/form.ts";
import type { Criteria } from "../../model/query.ts";
import { descriptorOf } from "../active_descriptor.ts";
import type { Binding } from "../binding.ts";
import type { Locator } from "../locator.ts";
import type { ServiceLocator } from "../service_locator.ts";
import type { Site } from "../site.ts";
import { ignore, isThenable } from "../steps.ts";
import { refusal } from "../two_phase.ts";
import { report } from "./error_service.ts";
import { type Injectee, injecteeOf } from "./injectee.ts";
import {
  bindingsOf,
  checkFilter,
  checkMethods,
  instanceOf,
  kernelContract,
  selects,
} from "./point.ts";
import { doubt, enableScreen } from "./screen.ts";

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
  { check, enable: enableScreen },
);

/** A validator is not asked about the lookups that it makes while it is asked. */
const asked = /* @__PURE__ */ new Set<ValidationService>();

function check(validator: ValidationService): void {
  checkMethods("ValidationService", validator, "allowsBind", "allowsUnbind", "allowsLookup");
  checkFilter(validator.lookupFilter);
  checkBoolean("A ValidationService's cacheable", validator.cacheable ?? false);
}

export function isValidating(): boolean {
  return asked.size > 0;
}

export function validatorsOf(locator: Locator): readonly Binding[] {
  const bindings = bindingsOf(locator, ValidationService);
  return bindings === NONE ? NONE : bindings.toSorted((a, b) => a.owner.id - b.owner.id);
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
      const verdict = ask(
        () => validator[method]!(descriptor, locator, change),
        locator,
        descriptor,
      );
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
): boolean {
  let injectee: Injectee | undefined;
  return lookupValidatorsOf(locator).every((validator) => {
    if (asked.has(validator)) return doubt(site), true;
    asked.add(validator);
    try {
      if (!concerns(validator, binding)) return true;
      const descriptor = descriptorOf(binding);
      const point = injectee ??= injecteeOf(locator, wanted, site);
      const verdict = ask(
        () => validator.allowsLookup!(descriptor, point),
        locator,
        descriptor,
        point,
      );
      // A failure is never cached.
      if (!validator.cacheable || typeof verdict === "object") doubt(site);
      return verdict === true;
    } finally {
      asked.delete(validator);
    }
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
  question: () => unknown,
  locator: Locator,
  descriptor: ActiveDescriptor,
  injectee?: Injectee,
): boolean | { cause: unknown } {
  try {
    const answer = question();
    if (!isThenable(answer)) return answer === true;
    answer.then(ignore, ignore);
    return invalid("A validator returned a promise", "decide synchronously");
  } catch (error) {
    report({ kind: "validation", error, locator, descriptor, injectee });
    return { cause: error };
  }
}
