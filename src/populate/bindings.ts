import type { Binder } from "../declare/binder.ts";
import { ifStated } from "../declare/options.ts";
import { checkFunction, checkKeys } from "../model/checks.ts";
import { contract, type ContractToken } from "../model/contract.ts";
import type { ActiveDescriptor, Descriptor, ServiceOptions } from "../model/descriptor.ts";
import { invalid } from "../model/errors.ts";
import { entriesOf, type Entry, type Mention, where } from "./entry.ts";
import { dependencyOn, FACTORY, pairFactories, standInFor } from "./factories.ts";
import { type ClassLoader, defaultLoaderFor } from "./loader.ts";
import { type Names, Vocabulary } from "./names.ts";
import { type Origin, origins } from "./origin.ts";
import { Problems, quote } from "./problems.ts";
import type { DescriptorRecordInit } from "./record.ts";

/** How records become bindings. */
export interface RecordOptions {
  /** What the records' contracts, qualifiers and scopes stand for. */
  readonly names?: Names;
  /** Finds the classes of records that have no loader. By default, `import()` does. */
  readonly loader?: ClassLoader;
}

/**
 * Makes a binder that binds records as lazy services. Unlike {@linkcode populate} it needs no
 * locator and no `await`, so it goes wherever binders do.
 *
 * @example
 * ```ts
 * import { contract, createLocator } from "@locus/di";
 * import { fromRecords } from "@locus/di/populate";
 * import { assertEquals } from "@std/assert";
 *
 * const Encoder = contract<TextEncoder>("Encoder");
 * const records = [{ implementation: "node:util#TextEncoder", contracts: ["Encoder"] }];
 *
 * await using locator = createLocator([fromRecords(records, { names: { Encoder } })]);
 * assertEquals((await locator.getAsync(Encoder)).encoding, "utf-8");
 * ```
 *
 * @throws {LocusError} `INVALID`, with one of `errors` for each bad record or unknown name.
 */
export function fromRecords(
  records: readonly DescriptorRecordInit[],
  options: RecordOptions = {},
): (binder: Binder) => void {
  checkKeys("The options of fromRecords", options, "names loader");
  const problems = new Problems("bind the records");
  const translator = new Translator(options, problems);
  const descriptors = translator.translate(entriesOf(records, problems), () => []);
  problems.throwIfAny();
  return (binder) => {
    for (const descriptor of descriptors.values()) binder.bindDescriptor(descriptor as never);
  };
}

/** HK2 lists this qualifier beside a name. */
const NAMED = /^(jakarta|javax)\.inject\.Named$/;

/** Turns records into descriptors. */
export class Translator {
  readonly #vocabulary: Vocabulary;
  readonly #loader: ClassLoader | undefined;
  readonly #problems: Problems;

  constructor({ names, loader }: RecordOptions, problems: Problems) {
    this.#vocabulary = new Vocabulary(names);
    this.#loader = ifStated(loader, (given) => checkFunction("The loader", given));
    this.#problems = problems;
  }

  /** Leaves out the entries with problems. `bound` gives the bindings that may hold a factory. */
  translate(
    entries: readonly Entry[],
    bound: () => readonly ActiveDescriptor[],
  ): Map<Entry, Descriptor> {
    const problems = this.#problems;
    const noneLost = problems.count === 0;
    const factories = pairFactories(entries, bound);
    const descriptors = new Map<Entry, Descriptor>();
    for (const entry of entries) {
      const { record, place } = entry;
      const factory = factories.get(entry);
      const isProduct = record.type === "provide";
      const origin = { record, spellings: new Map(), asFactory: isProduct ? undefined : factory };
      const before = problems.count;
      const options = this.#optionsOf(entry, origin);
      // Its factory may be among the records whose faults are already listed.
      if (isProduct && !factory && !noneLost) continue;
      const source = problems.attempt(
        where(place),
        () => isProduct ? productOf(origin, factory) : this.#classOf(origin),
      );
      if (problems.count === before) descriptors.set(entry, { ...options, ...source! });
    }
    return descriptors;
  }

  #optionsOf(
    { record, place }: Entry,
    { spellings, asFactory }: Origin & { spellings: Map<unknown, string> },
  ): ServiceOptions & { implementation: string } {
    const vocabulary = this.#vocabulary;
    const { implementation, name, rank, metadata, visibility, proxy, proxyForSameScope } = record;
    const resolve = <T>(kind: Mention["kind"], name: string, find: (name: string) => T): T => {
      let meaning: T | undefined;
      try {
        spellings.set(meaning = find(name), name);
      } catch (thrown) {
        this.#problems.addThrown(where(place, kind, name), thrown);
      }
      return meaning!;
    };
    const findContract = (name: string) => {
      if (name === FACTORY && asFactory) return asFactory;
      // A class that is not loaded cannot be a contract, so a token holds its place.
      if (name === implementation && !vocabulary.has(name)) return contract(name);
      return vocabulary.contract(name);
    };
    return {
      ...{ implementation, name, rank, metadata, visibility, proxy, proxyForSameScope },
      contracts: record.contracts.map((each) => resolve("contract", each, findContract)),
      scope: resolve("scope", record.scope, (each) => vocabulary.scope(each)),
      qualifiers: record.qualifiers
        .filter((each) => !NAMED.test(each))
        .map((each) => resolve("qualifier", each, (each) => vocabulary.qualifier(each))),
    };
  }

  #classOf(origin: Origin): Descriptor {
    const { implementation, analyzer, loader: own } = origin.record;
    refuseUnadvertised(origin);
    const loader = own ?? this.#loader ?? defaultLoaderFor(implementation);
    const load = async () => await loader(implementation);
    origins.set(load, origin);
    return { load, analyzer };
  }
}

function productOf(origin: Origin, maker: ContractToken | undefined): Descriptor {
  const { implementation } = origin.record;
  refuseUnadvertised(origin);
  if (!maker) {
    invalid(
      `${quote(implementation)} has type=PROVIDE, but no record of its factory`,
      `add a record with the same implementation and contract={${FACTORY}}`,
    );
  }
  const factory = standInFor(implementation);
  origins.set(factory, origin);
  return { factory, inject: [dependencyOn(maker)] };
}

function refuseUnadvertised({ record }: Origin): void {
  if (record.contracts.length > 0) return;
  invalid(`${quote(record.implementation)} has no contract`, "give it one, as in contract={Name}");
}
