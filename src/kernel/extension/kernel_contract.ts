import { checkFunction } from "../../model/checks.ts";
import type { Contract, ContractToken } from "../../model/contract.ts";
import { invalid, unexpected } from "../../model/errors.ts";
import { type Filter, toCriteria } from "../../model/filter.ts";
import { NONE } from "../../model/form.ts";
import type { Criteria } from "../../model/query.ts";
import { sideTable } from "../../model/side_table.ts";
import { isKernels } from "../../model/system.ts";
import { descriptorOf } from "../active_descriptor.ts";
import type { Binding } from "../binding.ts";
import { extensionPoint } from "../hooks.ts";
import type { Locator } from "../locator.ts";
import { every, fits } from "../narrowing.ts";
import type { Entry } from "../registry.ts";
import { rowsOf } from "../table.ts";
import { watch } from "./oversight.ts";

/** How the kernel takes on the services of one of its contracts. */
export interface Point<T> {
  /** Refuses a service that could not work, before its commit applies. */
  check(service: T): void;
  /** Sets the hooks through which the kernel calls such services. */
  enable?(): void;
  /** Called once its commit has applied. */
  bound?(service: T, locator: Locator): void;
  /** Of one commit's services, those that shape how others are made come first, lowest first. */
  readonly turn?: number;
}

/** Kept past their destruction: a shutdown is heard to its end, and no handle lifts a validator. */
export const instances: WeakMap<Binding, unknown> = /* @__PURE__ */ new WeakMap();

/** What a locator, and what its descendants, see of each contract at one of its generations. */
interface Lists {
  readonly generation: number;
  readonly own: Map<Contract, readonly Binding[]>;
  readonly inherited: Map<Contract, readonly Binding[]>;
}

const lists = /* @__PURE__ */ sideTable<Locator, Lists>();

const criteriaOf = /* @__PURE__ */ new WeakMap<object, Criteria>();

/** Makes a contract whose services their commit creates, since planning and destroying may not. */
export function kernelContract<T>(name: string, point: Point<T>): ContractToken<T> {
  const token = extensionPoint<T>(name, (binding) => {
    if (binding.async || binding.kind === "load") {
      invalid(
        `${binding.label} is bound to ${name}, so its commit creates it, and cannot wait`,
        "bind a class, a constant or a plain factory",
      );
    }
    watch(binding.owner);
    point.enable?.();
  });
  return Object.assign(token, { point });
}

/** The points of those of a binding's contracts that {@linkcode kernelContract} made. */
export function pointsOf({ contracts }: Binding): Point<unknown>[] {
  return contracts.flatMap((contract) =>
    isKernels(contract) && (contract as { point?: Point<unknown> }).point || NONE
  );
}

/** The bindings of a contract that a locator sees, best first. No extension hides any. */
export function bindingsOf(locator: Locator, contract: Contract): readonly Binding[] {
  let at: Locator | undefined = locator;
  while (at !== undefined && !at.binds(contract)) at = at.parent;
  if (at === undefined) return NONE;
  // Kept by the nearest locator that binds any, so that its children need not search.
  let known = lists.get(at);
  if (known?.generation !== at.generation) {
    lists.set(at, known = { generation: at.generation, own: new Map(), inherited: new Map() });
  }
  const seen = at === locator ? known.own : known.inherited;
  if (!seen.has(contract)) {
    seen.set(contract, every(locator, { contract, name: undefined, qualifiers: NONE }));
  }
  return seen.get(contract)!;
}

/** The service of a binding, or nothing while its commit has yet to make it. */
export function instanceOf<T>(binding: Binding): T | undefined {
  return (binding.ready ? binding.value : instances.get(binding)) as T | undefined;
}

/** The services of a kernel contract that are in force in a locator, best first. */
export function servicesOf<T>(locator: Locator, contract: Contract<T>): readonly T[] {
  const bindings = bindingsOf(locator, contract);
  return bindings === NONE
    ? NONE
    : bindings.map(instanceOf<T>).filter((each) => each !== undefined);
}

/** Whether a service's filter matches a binding. Without one, it matches all. */
export function selects(filter: Filter | undefined, binding: Binding): boolean {
  if (filter === undefined) return true;
  let criteria = criteriaOf.get(filter);
  if (criteria === undefined) criteriaOf.set(filter, criteria = toCriteria(filter));
  return fits(binding, criteria) && (criteria.matches?.(descriptorOf(binding)) ?? true);
}

/** Refuses a service with none of these methods, as a misspelt one would never be called. */
export function checkMethods<T>(what: string, service: T, ...names: (keyof T & string)[]): void {
  if (Object(service) !== service) unexpected(`The ${what}`, service, "an object");
  const stated = names.filter((name) => service[name] !== undefined);
  if (stated.length === 0) invalid(`The ${what} has no ${names.join(" or ")}`, "add that method");
  for (const name of stated) checkFunction(`The ${what}'s ${name}`, service[name]);
}

export function checkFilter(filter: Filter | undefined): void {
  if (filter !== undefined) toCriteria(filter);
}

/** Has every answer and plan that a locator or a descendant keeps checked at its next use. */
export function invalidate(locator: Locator): void {
  for (const entry of rowsOf<Entry>(locator)) entry.forget();
  locator.touch();
}
