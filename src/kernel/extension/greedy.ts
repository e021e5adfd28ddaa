import { type Binder, hasOwn } from "../../declare/binder.ts";
import { infoOf } from "../../declare/class_info.ts";
import { checkedInfo } from "../../declare/draft.ts";
import { checkContract, type Class, type Contract, isClass } from "../../model/contract.ts";
import { NONE } from "../../model/form.ts";
import { answers } from "../../model/query.ts";
import { Singleton } from "../../model/scope.ts";
import { systemContract } from "../../model/system.ts";
import { analysed } from "../analysed.ts";
import type { Locator } from "../locator.ts";
import { best } from "../narrowing.ts";
import { ServiceLocator } from "../service_locator.ts";
import type { Injectee } from "./injectee.ts";
import { JustInTimeResolver } from "./just_in_time.ts";
import { bindingsOf } from "./kernel_contract.ts";

const Default = /* @__PURE__ */ systemContract<[Contract, Class]>("GreedyDefault");

/**
 * A binder that has its locator bind a class when that is asked for and nothing provides it. It
 * cannot tell an abstract class from another, so give one a {@linkcode greedyDefault}. It is
 * harmless to install twice.
 *
 * @example
 * ```ts
 * import { contract, createLocator, greedyDefault, greedyResolution, Service } from "@locus/di";
 * import { assertInstanceOf } from "@std/assert";
 *
 * const Clock = contract<{ now(): number }>("Clock");
 *
 * class SystemClock {
 *   now = Date.now;
 * }
 *
 * @Service({ inject: [Clock] })
 * class Timer {
 *   constructor(readonly clock: { now(): number }) {}
 * }
 *
 * const locator = createLocator([greedyResolution, greedyDefault(Clock, SystemClock)]);
 * assertInstanceOf(locator.get(Timer).clock, SystemClock);
 * ```
 */
export function greedyResolution(b: Binder): void {
  if (hasOwn(b, GreedyResolver)) return;
  // Last, so that another resolver's binding wins.
  b.bindAsContract(GreedyResolver, [ServiceLocator]).to(JustInTimeResolver).in(Singleton)
    .ranked(Number.MIN_SAFE_INTEGER);
}

/** A binder that names the class which {@linkcode greedyResolution} binds for a contract. */
export function greedyDefault<T>(
  target: Contract<T>,
  type: Class<NoInfer<T>>,
): (b: Binder) => void {
  const pair: [Contract, Class] = [checkContract(target), checkedInfo(type).type];
  return (b) => void b.provide(Default).constant(pair);
}

class GreedyResolver implements JustInTimeResolver {
  readonly #locator: Locator;

  constructor(locator: ServiceLocator) {
    this.#locator = locator as Locator;
  }

  resolve({ locator: asker, contract, name, qualifiers, unqualified }: Injectee): boolean {
    const locator = this.#locator;
    const wanted = contract!;
    const type = bindingsOf(locator, Default)
      .map(({ value }) => value as [Contract, Class])
      .find(([target]) => target === wanted)?.[1] ?? wanted;
    if (!isClass(type)) return false;
    const criteria = { contract: undefined, name, qualifiers, excluded: unqualified };
    // What is there already may be hidden on purpose, and a copy would serve no better.
    if (best(asker as Locator, wanted, criteria)) return false;
    if (bindingsOf(locator, wanted).some(({ source }) => source === type)) return false;
    const { options } = infoOf(type);
    const offer = { name: options?.name, qualifiers: options?.qualifiers ?? NONE };
    const { arity, inject } = analysed(locator, type);
    if (!answers(offer, criteria) || !options && (arity > inject.length || isBuiltIn(type))) {
      return false;
    }
    locator.install([(b) => type === wanted ? b.bind(type) : b.bind(type).to(wanted)]);
    return true;
  }
}

/** An empty `Map` or `Headers` in place of a missing one would hide the mistake. */
function isBuiltIn(type: Class): boolean {
  return Reflect.get(globalThis, type.name) === type;
}
