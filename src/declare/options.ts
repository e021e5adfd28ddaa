import { checkBoolean, checkList, checkName } from "../model/checks.ts";
import { checkContract, type Contract } from "../model/contract.ts";
import { checkDependencies, type Dependency } from "../model/dependency.ts";
import type { Metadata, ServiceOptions, Visibility } from "../model/descriptor.ts";
import { invalid, unexpected } from "../model/errors.ts";
import { checkQualifiers, type Qualifier } from "../model/qualifier.ts";
import { checkScope, type Scope } from "../model/scope.ts";

export const OPTION_KEYS =
  "contracts scope name qualifiers rank metadata visibility proxy proxyForSameScope inject analyzer";

/** {@linkcode ServiceOptions}, checked and copied. `undefined` means "not stated". */
export interface Options {
  contracts: readonly Contract[] | undefined;
  scope: Scope | undefined;
  name: string | undefined;
  qualifiers: readonly Qualifier[] | undefined;
  rank: number | undefined;
  metadata: Metadata | undefined;
  visibility: Visibility | undefined;
  proxy: boolean | undefined;
  proxyForSameScope: boolean | undefined;
  inject: readonly Dependency[] | undefined;
  analyzer?: string;
}

export function checkOptions(options: ServiceOptions): Options {
  return {
    contracts: ifStated(options.contracts, checkContracts),
    scope: ifStated(options.scope, checkScope),
    name: ifStated(options.name, checkName),
    qualifiers: ifStated(options.qualifiers, checkQualifiers),
    rank: ifStated(options.rank, checkRank),
    metadata: ifStated(options.metadata, checkMetadata),
    visibility: ifStated(options.visibility, checkVisibility),
    proxy: ifStated(options.proxy, checkProxy),
    proxyForSameScope: ifStated(options.proxyForSameScope, checkProxy),
    inject: ifStated(options.inject, checkDependencies),
    ...options.analyzer !== undefined && { analyzer: checkName(options.analyzer) },
  };
}

export function ifStated<V, T>(value: V | undefined, check: (value: V) => T): T | undefined {
  return value === undefined ? undefined : check(value);
}

export function checkRank(rank: unknown): number {
  return Number.isFinite(rank) ? rank as number : unexpected("The rank", rank, "a finite number");
}

export function checkProxy(flag: unknown): boolean {
  return checkBoolean("A proxy setting", flag);
}

export function checkMetadata(metadata: object): Metadata {
  if (typeof metadata !== "object" || !metadata) unexpected("The metadata", metadata, "an object");
  return Object.fromEntries(
    Object.entries(metadata).map(([key, given]) => {
      const what = `The metadata ${JSON.stringify(key)}`;
      // A descriptor file could not hold such a key.
      if (key.includes("=")) invalid(`${what} has "=" in its key`, "choose another key");
      const values = checkList(
        what,
        typeof given === "string" ? [given] : given,
        (value) => typeof value === "string" ? value : unexpected(what, value, "strings"),
      );
      return [key, Object.freeze(values)];
    }),
  );
}

function checkContracts(contracts: unknown): Contract[] {
  return [...new Set(checkList("The list of contracts", contracts, (item) => checkContract(item)))];
}

function checkVisibility(visibility: unknown): Visibility {
  return visibility === "normal" || visibility === "local"
    ? visibility
    : unexpected("The visibility", visibility, '"normal" or "local"');
}
