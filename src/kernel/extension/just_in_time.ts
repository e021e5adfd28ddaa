import { checkFunction } from "../../model/checks.ts";
import { type Contract, type ContractToken, Token } from "../../model/contract.ts";
import { describeThrown, invalid } from "../../model/errors.ts";
import { describe, type Query } from "../../model/query.ts";
import { type Binding, PLANNING } from "../binding.ts";
import { Fault } from "../fault.ts";
import { Handle } from "../handle.ts";
import type { Locator } from "../locator.ts";
import { lineage } from "../narrowing.ts";
import type { Site } from "../site.ts";
import { ignore, isThenable } from "../steps.ts";
import { guarded } from "../surface.ts";
import { type Injectee, injecteeOf } from "./injectee.ts";
import { watch } from "./oversight.ts";
import { bindingsOf } from "./point.ts";
import { enableScreen } from "./screen.ts";

/** Gets the chance to bind what a request for one service has not found. */
export interface JustInTimeResolver {
  /** Returns `true` if it has committed something. The search is then repeated, once. */
  resolve(injectee: Injectee): boolean;
}

/**
 * The contract of a {@linkcode JustInTimeResolver}. All that a locator sees are asked, best first.
 * One that is per-lookup is destroyed afterwards, and one that cannot be created is skipped.
 *
 * @example
 * ```ts
 * import { contract, createLocator, JustInTimeResolver, named } from "@locus/di";
 * import { assertEquals } from "@std/assert";
 *
 * const Queue = contract<string[]>("Queue");
 * const locator = createLocator([(b) => {
 *   b.provide(JustInTimeResolver).constant({
 *     resolve({ locator, contract, name }) {
 *       if (contract !== Queue || name === undefined) return false;
 *       locator.install([(b) => b.provide(Queue).constant([]).named(name)]);
 *       return true;
 *     },
 *   });
 * }]);
 * locator.get(named(Queue, "mail")).push("hello");
 * assertEquals(locator.get(named(Queue, "mail")), ["hello"]);
 * ```
 */
export const JustInTimeResolver: ContractToken<JustInTimeResolver> = /* @__PURE__ */ new Token(
  "JustInTimeResolver",
  ({ owner }: Binding) => {
    watch(owner);
    enableScreen();
  },
) as unknown as ContractToken<JustInTimeResolver>;

/** The resolvers that are being made, or being asked about a contract. */
const busy: [resolver: Binding, contract?: Contract][] = [];

/** Asks every resolver, and returns whether any has bound something. */
export function askJustInTime(locator: Locator, query: Query, site: Site | undefined): boolean {
  // A resolver could not commit now.
  if (lineage(locator).some(({ committing, state }) => committing || state !== "open")) {
    return false;
  }
  const injectee = injecteeOf(locator, query, site);
  const errors: unknown[] = [];
  let hasBound = false;
  for (const binding of bindingsOf(locator, JustInTimeResolver)) {
    if (binding.checked === PLANNING || isBusy(binding, query.contract)) continue;
    const handle = new Handle<JustInTimeResolver>(locator, binding, JustInTimeResolver);
    try {
      if (ask(handle, injectee)) hasBound = true;
    } catch (error) {
      errors.push(error);
    }
    guarded(locator, () => handle.close(), handle.descriptor);
  }
  if (errors.length > 0) throw resolversFailed(query, errors);
  return hasBound;
}

export function isResolving(): boolean {
  return busy.length > 0;
}

function isBusy(binding: Binding, wanted: Contract): boolean {
  return busy.some(([resolver, contract = wanted]) => resolver === binding && contract === wanted);
}

function ask(handle: Handle<JustInTimeResolver>, injectee: Injectee): boolean {
  const task: (typeof busy)[number] = [handle.binding];
  busy.push(task);
  try {
    let resolver: JustInTimeResolver;
    try {
      resolver = handle.getService();
    } catch {
      // The error services have heard of it.
      return false;
    }
    task[1] = injectee.contract;
    checkFunction(`${handle.binding.label}.resolve`, resolver?.resolve);
    const answer: unknown = resolver.resolve(injectee);
    if (!isThenable(answer)) return answer === true;
    answer.then(ignore, ignore);
    return invalid(
      "A JustInTimeResolver returned a promise",
      "bind at once, with bindLazy if need be",
    );
  } finally {
    busy.pop();
  }
}

function resolversFailed(query: Query, errors: unknown[]): Fault {
  return new Fault(
    "CREATION_FAILED",
    () => [
      `Resolving ${describe(query)} just in time failed`,
      ...errors.map((error, i) => `${i + 1}. ${describeThrown(error).split("\n")[0]}`),
      "see this error's errors; the next lookup tries again",
    ],
    [describe(query)],
    { cause: errors[0], errors },
  );
}
