import { ifStated } from "../declare/options.ts";
import { checkName } from "../model/checks.ts";
import { checkContract } from "../model/contract.ts";
import { unexpected } from "../model/errors.ts";
import { checkWanted, Query } from "../model/query.ts";
import type { NameAndQualifiers } from "./service_locator.ts";

export function checkTimeout(limit: number): number {
  // Timers take a longer delay to mean none at all.
  return typeof limit === "number" && limit > 0 && (limit < 2 ** 31 || limit === Infinity)
    ? limit
    : unexpected(
      "The creationTimeout",
      limit,
      "milliseconds above 0 and below 2 ** 31, or Infinity",
    );
}

/** Reads the arguments of `getService` and `getServiceHandle`. */
export function queryFor(contract: unknown, [first, ...rest]: NameAndQualifiers): Query {
  const hasName = first === undefined || typeof first === "string";
  return new Query(
    checkContract(contract),
    hasName ? ifStated(first, checkName) : undefined,
    checkWanted(hasName ? rest : [first, ...rest]),
    undefined,
    "optional",
  );
}
