import { infoOf } from "../declare/class_info.ts";
import { type Contract, nameOf } from "../model/contract.ts";
import type { ActiveDescriptor } from "../model/descriptor.ts";
import { invalid, unexpected } from "../model/errors.ts";
import type { Lifetime } from "../model/scope.ts";
import { type Names, Vocabulary } from "./names.ts";
import { originOf } from "./origin.ts";
import { quote } from "./problems.ts";
import { checkRecord, type DescriptorRecord } from "./record.ts";

/**
 * Describes a live binding as a record, with its present rank. One that was made from a record
 * needs no `names`. A class's implementation is the one that its descriptor states, else its entry
 * in `names`, else its own name.
 *
 * @example
 * ```ts
 * import { contract, createLocator, Service } from "@locus/di";
 * import { formatDescriptors, recordOf } from "@locus/di/populate";
 * import { assertEquals } from "@std/assert";
 *
 * const Rates = contract("Rates");
 *
 * @Service({ contracts: [Rates], name: "eu" })
 * class TaxTable {}
 *
 * const names = { Rates, "./tax.js#TaxTable": TaxTable };
 * const records = createLocator([TaxTable]).getDescriptors(Rates).map((d) => recordOf(d, names));
 * assertEquals(formatDescriptors(records), "[./tax.js#TaxTable]S\ncontract={Rates}\nname=eu\n\n");
 * ```
 *
 * @throws {LocusError} `INVALID` if `names` lacks something, or a record would lose part of the
 * binding: a constant, a factory function, or an `inject` list that is not its class's own.
 */
export function recordOf(descriptor: ActiveDescriptor, names: Names = {}): DescriptorRecord {
  if (typeof descriptor?.setRanking !== "function") {
    unexpected("The descriptor", descriptor, "one from getDescriptors()");
  }
  return recordIn(new Vocabulary(names), descriptor);
}

export function recordIn(vocabulary: Vocabulary, descriptor: ActiveDescriptor): DescriptorRecord {
  return describe(descriptor, implementationOf(descriptor, vocabulary), vocabulary);
}

function implementationOf(descriptor: ActiveDescriptor, vocabulary: Vocabulary): string {
  const { implementation, class: type, load, inject, contracts } = descriptor;
  if (originOf(descriptor)) return implementation;
  if (type) {
    const declared = infoOf(type).inject;
    if (inject.length !== declared.length || inject.some((each, i) => each !== declared[i])) {
      refuse(descriptor, "its inject list is not its class's own", "move the list to its @Service");
    }
    return implementation === nameOf(type) && vocabulary.nameOf(type) || implementation;
  }
  if (!load) refuse(descriptor, "it is not bound to a class", "leave it out");
  if (implementation === nameOf(contracts[0])) {
    refuse(descriptor, "it is lazy, and names no class", "state implementation in its descriptor");
  }
  return implementation;
}

function describe(
  descriptor: ActiveDescriptor,
  implementation: string,
  vocabulary: Vocabulary,
): DescriptorRecord {
  const { name, rank, metadata, visibility, proxy, proxyForSameScope } = descriptor;
  const scope = descriptor.scope as Lifetime;
  const { record, spellings } = originOf(descriptor) ?? {};
  const spell = (kind: string, meaning: { name: string }, known: string | undefined): string =>
    spellings?.get(meaning) ?? known ??
      refuse(descriptor, `its ${kind} ${quote(meaning.name)} has no name`, "add it to names");
  const nameOfContract = (contract: Contract): string | undefined =>
    vocabulary.nameOf(contract) ?? (contract === descriptor.class ? implementation : undefined);
  return checkRecord({
    ...{ implementation, name, rank, metadata, visibility },
    contracts: descriptor.contracts.map((each) => spell("contract", each, nameOfContract(each))),
    scope: spell("scope", scope, vocabulary.nameOf(scope)),
    qualifiers: descriptor.qualifiers
      .map((each) => spell("qualifier", each, vocabulary.nameOfQualifier(each))),
    type: record?.type,
    proxy: ifNotable(proxy, scope.proxy ?? false, record?.proxy),
    proxyForSameScope: ifNotable(
      proxyForSameScope,
      scope.proxyForSameScope,
      record?.proxyForSameScope,
    ),
    analyzer: descriptor.analyzer ?? record?.analyzer,
  });
}

/** A flag is left out where it is the scope's, unless the binding's record stated it. */
function ifNotable(flag: boolean, usual: boolean, stated?: boolean): boolean | undefined {
  return flag !== usual || stated !== undefined ? flag : undefined;
}

function refuse({ implementation }: ActiveDescriptor, reason: string, fix: string): never {
  return invalid(`Cannot make a record of ${implementation}: ${reason}`, fix);
}
