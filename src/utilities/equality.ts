import { Changes } from "../declare/changes.ts";
import { complete, type Draft, draftOf, labelOf } from "../declare/draft.ts";
import { nameOf } from "../model/contract.ts";
import type { Dependency } from "../model/dependency.ts";
import type { ActiveDescriptor, Descriptor, Metadata } from "../model/descriptor.ts";
import { sameQualifiers } from "../model/qualifier.ts";
import { Query, sameQuery } from "../model/query.ts";
import type { Lifetime } from "../model/scope.ts";
import { isActive } from "./checks.ts";

/**
 * Whether two descriptors are equal. Two bound ones are if their ids are. Otherwise every field but
 * the rank is compared, with the defaults filled in, and contracts and qualifiers in any order.
 *
 * @example
 * ```ts
 * import { createLocator, Service, Singleton } from "@locus/di";
 * import { sameDescriptor } from "@locus/di/utilities";
 * import { assert } from "@std/assert";
 *
 * @Service()
 * class Clock {}
 *
 * const bound = createLocator([Clock]).getBestDescriptor(Clock)!;
 * assert(sameDescriptor(bound, { class: Clock, scope: Singleton, rank: 5 }));
 * assert(!sameDescriptor(bound, { class: Clock, name: "utc" }));
 * ```
 */
export function sameDescriptor(
  a: Descriptor | ActiveDescriptor,
  b: Descriptor | ActiveDescriptor,
): boolean {
  return isActive(a) && isActive(b) ? a === b : sameFields(fieldsOf(a), fieldsOf(b));
}

/** A test for the bindings that have the fields of `model`, whatever their ids. */
export function likenessTo(
  model: Descriptor | ActiveDescriptor,
): (descriptor: ActiveDescriptor) => boolean {
  const fields = fieldsOf(model);
  const [contract] = fields.contracts!;
  return (other) => other.contracts.includes(contract) && sameFields(fields, fieldsOf(other));
}

interface Fields extends Draft {
  /** Its `implementation`, unless that only repeats a contract, whose order does not count. */
  readonly label: string | undefined;
  /** Whether its `implementation` says what it loads, so that its load function does not count. */
  readonly namesItsClass: boolean;
}

/** A descriptor as a locator would take it. */
function fieldsOf(descriptor: Descriptor | ActiveDescriptor): Fields {
  const scratch = new Changes<Draft>({
    draft: (kind, source) => ({ kind, source, replacement: 0 }) as Draft,
    binds: () => false,
  });
  const draft = draftOf(scratch, descriptor as Descriptor);
  complete(draft);
  // A bound one has a label whether or not it stated one.
  const stated = draft.implementation !== undefined && !isActive(descriptor);
  const label = labelOf(draft);
  return {
    ...draft,
    label: draft.contracts!.some((contract) => nameOf(contract) === label) ? undefined : label,
    namesItsClass: draft.kind === "load" && stated,
  };
}

function sameFields(a: Fields, b: Fields): boolean {
  const [ours, theirs] = [settingsOf(a), settingsOf(b)];
  return ours.every((setting, i) => setting === theirs[i]) &&
    sameSource(a, b) &&
    a.contracts!.length === b.contracts!.length &&
    a.contracts!.every((contract) => b.contracts!.includes(contract)) &&
    sameQualifiers(a.qualifiers!, b.qualifiers!) &&
    sameMetadata(a.metadata, b.metadata) &&
    sameList(a.inject!, b.inject!, sameDependency);
}

function sameSource(a: Fields, b: Fields): boolean {
  return a.namesItsClass || b.namesItsClass
    ? labelOf(a) === labelOf(b)
    : Object.is(a.source, b.source);
}

function settingsOf(fields: Fields): unknown[] {
  const { kind, label, scope, name, visibility, proxy, proxyForSameScope, async, dispose } = fields;
  return [
    kind,
    label,
    scope,
    name,
    visibility ?? "normal",
    proxy ?? false,
    proxyForSameScope ?? (scope as Lifetime).proxyForSameScope,
    async,
    dispose,
    fields.analyzer,
  ];
}

function sameMetadata(a: Metadata = {}, b: Metadata = {}): boolean {
  const keys = Object.keys(a);
  return keys.length === Object.keys(b).length &&
    keys.every((key) => Object.hasOwn(b, key) && sameList(a[key], b[key], Object.is));
}

function sameDependency(a: Dependency, b: Dependency): boolean {
  if (!(a instanceof Query && b instanceof Query)) return a === b;
  return a.contract === b.contract && sameQuery(a, b);
}

function sameList<T>(a: readonly T[], b: readonly T[], same: (a: T, b: T) => boolean): boolean {
  return a.length === b.length && a.every((item, i) => same(item, b[i]));
}
