import { checkName } from "./checks.ts";
import { type Contract, isContract, nameOf } from "./contract.ts";
import type { DependencyForm } from "./dependency.ts";
import type { ActiveDescriptor } from "./descriptor.ts";
import { invalid } from "./errors.ts";
import { Form, NONE } from "./form.ts";
import {
  carries,
  checkQualifiers,
  describeQualifier,
  type Qualifier,
  sameQualifiers,
} from "./qualifier.ts";

/** What a binding must have to match. */
export interface Criteria {
  readonly contract: Contract | undefined;
  readonly name: string | undefined;
  readonly qualifiers: readonly Qualifier[];
  /** Qualifiers that it must lack. An empty list excludes every qualifier, and a name too. */
  readonly excluded?: readonly Qualifier[] | undefined;
  readonly matches?: ((descriptor: ActiveDescriptor) => boolean) | undefined;
}

/** How many of the matches are wanted; a qualifier type asks for the best with each value. */
export type Quantity = "one" | "optional" | "all" | Qualifier;

/** A contract with its selectors and quantity, flattened. */
export class Query extends Form implements Criteria {
  declare readonly "~dependency": DependencyForm["~dependency"];

  constructor(
    readonly contract: Contract,
    readonly name: string | undefined = undefined,
    readonly qualifiers: readonly Qualifier[] = NONE,
    readonly excluded: readonly Qualifier[] | undefined = undefined,
    readonly quantity: Quantity = "one",
  ) {
    super();
  }
}

export function toQuery(dependency: Contract | Query): Query {
  return isContract(dependency) ? new Query(dependency) : dependency;
}

export function withName(query: Query, name: unknown): Query {
  const checked = checkName(name);
  if (query.name !== undefined && query.name !== checked) {
    invalid(`${describe(query)} cannot also be named ${JSON.stringify(name)}`, "ask for one name");
  }
  return new Query(query.contract, checked, query.qualifiers, query.excluded, query.quantity);
}

export function withQualifiers(query: Query, qualifiers: readonly unknown[]): Query {
  const all = checkWanted([...query.qualifiers, ...qualifiers]);
  return new Query(query.contract, query.name, all, query.excluded, query.quantity);
}

export function withQuantity(query: Query, quantity: Quantity): Query {
  return new Query(query.contract, query.name, query.qualifiers, query.excluded, quantity);
}

/** Checks the qualifiers of a request, which names each type once at most. */
export function checkWanted(list: unknown): Qualifier[] {
  const qualifiers = checkQualifiers(list);
  qualifiers.forEach(({ type, name }, index) => {
    if (qualifiers.findIndex((other) => other.type === type) < index) {
      invalid(`The qualifier @${name} is asked for twice`, "ask for each type of qualifier once");
    }
  });
  return qualifiers;
}

/** Whether a name and qualifiers are what selectors ask for. */
export function answers(
  offer: Pick<Criteria, "name" | "qualifiers">,
  { name, qualifiers, excluded }: Pick<Criteria, "name" | "qualifiers" | "excluded">,
): boolean {
  const carried = offer.qualifiers;
  if (name !== undefined && offer.name !== name) return false;
  if (!qualifiers.every((wanted) => carries(carried, wanted))) return false;
  if (excluded === undefined) return true;
  return excluded.length === 0
    ? carried.length === 0 && offer.name === undefined
    : !excluded.some((unwanted) => carries(carried, unwanted));
}

/** Whether two queries for one contract ask for the same. */
export function sameQuery(a: Query, b: Query): boolean {
  return a === b ||
    a.name === b.name && a.quantity === b.quantity && sameRequest(a.qualifiers, b.qualifiers) &&
      sameRequest(a.excluded, b.excluded);
}

function sameRequest(a?: readonly Qualifier[], b?: readonly Qualifier[]): boolean {
  return a && b ? sameQualifiers(a, b) : a === b;
}

/** Says what is asked for or offered, such as `Url named "smtp" @Primary`. */
export function describe({ contract, name, qualifiers, excluded }: Criteria): string {
  const words = [nameOf(contract!)];
  if (name !== undefined) words.push("named", JSON.stringify(name));
  words.push(...qualifiers.map(describeQualifier));
  if (excluded) words.push("without", excluded.map(describeQualifier).join(" ") || "qualifiers");
  return words.join(" ");
}
