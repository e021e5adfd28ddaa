import { checkFunction, refusePromise } from "../../model/checks.ts";
import { type ContractToken, Token } from "../../model/contract.ts";
import { describeThrown, invalid } from "../../model/errors.ts";
import { describe, type Query } from "../../model/query.ts";
import { isOpenable } from "../../model/scope.ts";
import { type Binding, PLANNING } from "../binding.ts";
import { Fault, toError } from "../fault.ts";
import { Handle } from "../handle.ts";
import type { Locator } from "../locator.ts";
import { lineage } from "../narrowing.ts";
import type { Site } from "../site.ts";
import { guarded } from "../surface.ts";
import { type Injectee, injecteeOf } from "./injectee.ts";
import { watch } from "./oversight.ts";
import { bindingsOf } from "./kernel_contract.ts";
import { enableScreen } from "./screen.ts";

/** Gets the chance to bind what a request for one service has not found. */
export interface JustInTimeResolver {
  /** Returns `true` if it has committed something. The search is then repeated, once. */
  resolve(injectee: Injectee): boolean;
}

/**
 * The contract of a {@linkcode JustInTimeResolver}. All that a locator sees are asked, best first.
 * It is a singleton, or is per-lookup and destroyed afterwards, and one that cannot be created is skipped.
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
  admit,
) as unknown as ContractToken<JustInTimeResolver>;

/** The resolvers that are being made, or being asked about something. */
const busy: [resolver: Binding, asked?: Injectee][] = [];

let suspended = false;

/** Runs work in which no resolver is asked. */
export function withoutJustInTime<T>(work: () => T): T {
  const before = suspended;
  suspended = true;
  try {
    return work();
  } finally {
    suspended = before;
  }
}

function admit({ owner, label, scope, kind, async }: Binding): void {
  if (isOpenable(scope) || async || kind === "load") {
    invalid(
      `${label} is a JustInTimeResolver, which is asked outside any open scope, and without waiting`,
      "bind a class, a constant or a plain factory, in Singleton or PerLookup",
    );
  }
  watch(owner);
  enableScreen();
}

/** Asks every resolver, and returns whether any has bound something. */
export function askJustInTime(locator: Locator, query: Query, site: Site | undefined): boolean {
  if (suspended) return false;
  // A resolver could not commit now.
  if (lineage(locator).some(({ committing, state }) => committing || state !== "open")) {
    return false;
  }
  const injectee = injecteeOf(locator, query, site);
  const errors: unknown[] = [];
  let hasBound = false;
  for (const binding of bindingsOf(locator, JustInTimeResolver)) {
    if (binding.checked === PLANNING || isBusy(binding, injectee)) continue;
    const handle = new Handle<JustInTimeResolver>(locator, binding, JustInTimeResolver);
    try {
      if (ask(handle, injectee)) hasBound = true;
    } catch (error) {
      errors.push(error);
    }
    guarded(locator, () => handle.close(), handle.descriptor);
  }
  if (errors.length > 0) throw toError(resolversFailed(query, errors), locator);
  return hasBound;
}

function isBusy(binding: Binding, wanted: Injectee): boolean {
  return busy.some(([resolver, { contract, name } = wanted]) =>
    resolver === binding && contract === wanted.contract && name === wanted.name
  );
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
    task[1] = injectee;
    checkFunction(`${handle.binding.label}.resolve`, resolver?.resolve);
    const fix = "bind at once, with bindLazy if need be";
    return refusePromise("A JustInTimeResolver", resolver.resolve(injectee), fix) === true;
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
