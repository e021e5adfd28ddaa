import type { Contract } from "./contract.ts";
import { invalid, unexpected } from "./errors.ts";
import { Form, refuseDependency } from "./form.ts";

/**
 * A dependency made by a function such as {@linkcode named} or {@linkcode all}. It gives a `T`,
 * out of services of type `Item`; `Layer` decides what may wrap it.
 */
export interface DependencyForm<
  T = unknown,
  Item = unknown,
  Layer extends "selector" | "quantity" | "final" = "selector" | "quantity" | "final",
> {
  /** For the type checker only. */
  readonly "~dependency": { readonly gives: T; readonly item: Item; readonly layer: Layer };
}

/** Anything that can be looked up or injected, and gives a `T`. */
export type Dependency<T = unknown> = Contract<T> | DependencyForm<T>;

/** A contract, perhaps narrowed by name or qualifiers. */
export type Selector<T = unknown> = Contract<T> | DependencyForm<T, T, "selector">;

/** What a dependency gives. */
export type Resolved<D> = D extends Dependency<infer T> ? T : never;

/** The arguments that a list of dependencies gives. */
export type Arguments<List extends readonly Dependency[]> = {
  -readonly [K in keyof List]: Resolved<List[K]>;
};

/** A dependency that is read at its first use. */
export class Forward extends Form {
  #read: () => unknown;
  #target: Dependency | undefined;
  #reading = false;

  constructor(read: () => unknown) {
    super();
    this.#read = read;
  }

  get target(): Dependency {
    if (this.#target !== undefined) return this.#target;
    if (this.#reading) invalid("A forward() stands for itself", "have it give a contract");
    this.#reading = true;
    try {
      return this.#target = unforward(
        checkDependency(readEarly(this.#read), "What forward() gave"),
      );
    } finally {
      this.#reading = false;
    }
  }
}

/** Reading a class before its definition throws, where a bundler's `var` gives undefined. */
function readEarly(read: () => unknown): unknown {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof ReferenceError)) throw error;
  }
}

export function unforward(dependency: Dependency): Dependency {
  return dependency instanceof Forward ? dependency.target : dependency;
}

function isDependency(value: unknown): value is Dependency {
  return typeof value === "function" || value instanceof Form;
}

export function checkDependency(value: unknown, what = "The dependency"): Dependency {
  return isDependency(value)
    ? value
    : refuseDependency(what, value, "a class, a contract() or a form such as named()");
}

/** As `checkList`, written out because every binding goes through it. */
export function checkDependencies(list: unknown): Dependency[] {
  if (!Array.isArray(list)) unexpected("The inject list", list, "an array");
  const copy = new Array(list.length);
  for (let i = 0; i < copy.length; i++) {
    if (!isDependency(copy[i] = list[i])) checkDependency(copy[i], `Dependency ${i + 1}`);
  }
  return copy;
}
