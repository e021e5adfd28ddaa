import { type Binding, queryOf } from "../kernel/binding.ts";
import type { Locator } from "../kernel/locator.ts";
import { lineage } from "../kernel/narrowing.ts";
import { isProxy } from "../kernel/proxy.ts";
import { candidatesIn } from "../kernel/registry.ts";
import { type Contract, isClass, nameOf, Token } from "../model/contract.ts";
import type { Dependency } from "../model/dependency.ts";
import { describeQualifier, type Qualifier, type QualifierType } from "../model/qualifier.ts";
import { Query } from "../model/query.ts";
import { Inspection, type VerifyOptions } from "../verify/inspection.ts";
import type { Module } from "./files.ts";
import { misuse } from "./misuse.ts";
import { listOf, nearest, quote } from "./words.ts";

/** Finds by name the contracts and qualifiers that a locator's bindings offer or ask for. */
export class Glossary {
  readonly #bindings: readonly Binding[];
  readonly #contracts: readonly Contract[];
  readonly #exported: readonly Contract[];
  readonly #qualifiers: readonly Qualifier[];

  /** It loads the lazy classes, as they ask for more. */
  static async of(locator: Locator, options: VerifyOptions, module: Module): Promise<Glossary> {
    const { survey: { vertices } } = await new Inspection(locator, options).load();
    // The survey leaves out what is local to an ancestor.
    const bindings = new Set([
      ...vertices.map(({ binding }) => binding),
      ...lineage(locator).flatMap((owner) => candidatesIn(owner, undefined, undefined)),
    ]);
    return new Glossary([...bindings], vertices.flatMap(({ wanted }) => wanted ?? []), module);
  }

  private constructor(bindings: readonly Binding[], missing: readonly Query[], module: Module) {
    const asked = bindings.flatMap(({ dependencies }) => dependencies?.flatMap(queriesOf) ?? []);
    const queries = [...missing, ...asked];
    this.#bindings = bindings;
    this.#contracts = [
      ...new Set([
        ...bindings.flatMap(({ contracts }) => contracts),
        ...queries.map(({ contract }) => contract),
      ]),
    ];
    this.#exported = [...new Set(Object.values(module))]
      .filter((each) => !isProxy(each) && (each instanceof Token || isClass(each))) as Contract[];
    this.#qualifiers = [...bindings, ...queries].flatMap(({ qualifiers }) => qualifiers);
  }

  /** The contracts with a name. Identity tells contracts apart, so there may be several. */
  contracts(name: string): Contract[] {
    const isNamed = (contract: Contract): boolean => nameOf(contract) === name;
    const mentioned = this.#contracts.filter(isNamed);
    if (mentioned.length > 0) return mentioned;
    const offered = this.#bindings.filter(({ label }) => label === name)
      .flatMap(({ contracts }) => contracts.map(nameOf));
    if (offered.length > 0) {
      misuse(
        `${quote(name)} is bound, but is not a contract`,
        `ask for what it is bound to: ${listOf([...new Set(offered)])}`,
      );
    }
    const exported = this.#exported.filter(isNamed);
    return exported.length > 0 ? exported : unknown("contract", name, this.#contracts.map(nameOf));
  }

  /** A lookup for each name and set of qualifiers under which a contract is bound. */
  lookups(name: string): Dependency[] {
    return this.contracts(name).flatMap((contract) => {
      const offers = this.#bindings.filter((binding) => binding.offers(contract));
      return offers.length === 0
        ? [contract]
        : offers.map(({ name, qualifiers }) => lookupOf(contract, name, qualifiers));
    });
  }

  /**
   * Reads `Primary` or `Region=eu`, or either as messages write it. Of namesakes, it takes the one
   * that a binding of the contract has.
   */
  qualifier(text: string, contract: Contract): Qualifier {
    const own = this.#bindings.flatMap((each) => each.offers(contract) ? each.qualifiers : []);
    const known = [...own, ...this.#qualifiers];
    const bare = text.replace(/^@/, "");
    const [name, value] = bare.split(/=(.*)/s) as [string, string?];
    const exact = [...known, ...known.map(({ type }) => type as Qualifier)].find((each) =>
      describeQualifier(each) === `@${bare}` ||
      each.name === name && Object(each.value) !== each.value && each.type !== each &&
        String(each.value) === value
    );
    if (exact) return exact;
    const type = known.find((each) => each.name === name)?.type as QualifierType | undefined;
    return type?.of(value) ?? unknown("qualifier", text, known.map(({ name }) => name));
  }
}

export function lookupOf(
  contract: Contract,
  name: string | undefined,
  qualifiers: readonly Qualifier[],
): Dependency {
  return new Query(contract, name, qualifiers);
}

function queriesOf(dependency: Dependency): Query[] {
  try {
    const query = queryOf(dependency);
    return query ? [query] : [];
  } catch {
    // A forward() that cannot be read names nothing, and is among the problems.
    return [];
  }
}

function unknown(kind: string, name: string, known: readonly string[]): never {
  const near = nearest(name, known);
  const all = listOf([...new Set(known)].sort());
  return misuse(
    `No ${kind} named ${quote(name)} is bound or asked for`,
    near.length > 0 ? `try ${near.join(" or ")}` : all ? `use one of ${all}` : "leave it out",
  );
}
