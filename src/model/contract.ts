import { checkName } from "./checks.ts";
import { Form, refuseDependency } from "./form.ts";

/** A class that can be instantiated, whatever its constructor takes unless `Args` says. */
export type Class<T = unknown, Args extends readonly unknown[] = never> = new (...args: Args) => T;

/** A contract made by {@linkcode contract}. */
export interface ContractToken<T = unknown> {
  /** What messages call it. */
  readonly name: string;
  /** For the type checker only. */
  readonly "~contract": T;
}

/** What a service is asked for by: a class, abstract or not, or a {@linkcode contract}. */
export type Contract<T = unknown> = ContractToken<T> | (abstract new (...args: never) => T);

/** The type that fits every contract of a list. */
export type Fitting<Contracts extends readonly Contract[]> = Contracts extends
  readonly [Contract<infer T>, ...infer Rest extends readonly Contract[]] ? T & Fitting<Rest>
  : unknown;

/** Any type. As the bound of a type parameter, it keeps a literal from being widened. */
export type Literal =
  | string
  | number
  | boolean
  | NonNullable<unknown>
  | null
  | undefined
  | Literal[]
  | { [key: string]: Literal };

export class Token extends Form {
  /** `admit` is for the kernel's own contracts: it sees each binding of one before its commit. */
  constructor(readonly name: string, readonly admit?: (binding: never) => void) {
    super();
  }
}

/**
 * Makes a contract for a type that has no class, such as an interface or a string.
 * Each call makes a different contract, whatever its name.
 *
 * @example
 * ```ts
 * import { contract, createLocator } from "@locus/di";
 * import { assertEquals } from "@std/assert";
 *
 * const Port = contract<number>("Port");
 * const locator = createLocator([(b) => b.bindConstant(8080).to(Port)]);
 * assertEquals(locator.get(Port), 8080);
 * ```
 */
export function contract<T = unknown>(name: string): ContractToken<T> {
  return new Token(checkName(name)) as unknown as ContractToken<T>;
}

export function isContract(value: unknown): value is Contract {
  return typeof value === "function" || value instanceof Token;
}

/** Whether a value is a class or a built-in constructor: no other has a read-only prototype. */
export function isClass(value: unknown): value is Class {
  return typeof value === "function" && value.prototype !== undefined &&
    !Object.getOwnPropertyDescriptor(value, "prototype")?.writable;
}

export function checkContract(value: unknown, what = "The contract"): Contract {
  return isContract(value) ? value : refuseDependency(what, value, "a class or a contract()");
}

export function nameOf(contract: Contract): string {
  return contract.name || "(anonymous)";
}
