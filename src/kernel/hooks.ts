import { type ContractToken, Token } from "../model/contract.ts";
import { invalid } from "../model/errors.ts";
import { Singleton } from "../model/scope.ts";
import type { Binding } from "./binding.ts";
import type { Locator } from "./locator.ts";
import type { Opened } from "./open_scope.ts";

/** Knows which open scopes are current in the running async flow. */
export interface Ambient {
  /** Innermost first. */
  current(): readonly Opened[] | undefined;
  /** Those of them that a scope opened now may be within. */
  around(): readonly Opened[] | undefined;
  /** Whether `within` would change what is current. */
  hides(open: Opened | undefined): boolean;
  /**
   * Runs work with no scope current but `open` and those around it. If the work goes on after it
   * has returned, `rest` gives a promise of its end.
   */
  within<T>(open: Opened | undefined, work: () => T, rest?: (result: T) => unknown): T;
}

/** Follows the instances of one binding. */
export interface Observer {
  producing(values: readonly unknown[]): void;
  /** Returns what now destroys the instance. */
  produced(value: unknown, destroyers: (() => unknown)[] | undefined): (() => unknown)[];
}

/**
 * Where the kernel calls out. Each is set when its feature is first used, so until then that
 * feature costs one test, and a bundler can leave its code out.
 */
export const hooks: {
  ambient: Ambient | undefined;
  /** The open scope that a Context has for a binding, asked from within `open`. */
  context: ((binding: Binding, open: Opened | undefined) => Opened | undefined) | undefined;
  planned: ((binding: Binding) => void) | undefined;
  committed: ((locator: Locator) => void) | undefined;
  destroyFailed: ((binding: Binding, error: unknown) => void) | undefined;
} = {
  ambient: undefined,
  context: undefined,
  planned: undefined,
  committed: undefined,
  destroyFailed: undefined,
};

/** Makes a contract whose services the kernel itself uses, through the hooks that it sets. */
export function extensionPoint<T>(name: string, setHooks: () => void): ContractToken<T> {
  return new Token(name, ({ label, scope, proxy }: Binding) => {
    if (scope !== Singleton || proxy) {
      invalid(
        `${label} is a ${name}, and no plain singleton`,
        "bind it .in(Singleton), with no proxy",
      );
    }
    setHooks();
  }) as unknown as ContractToken<T>;
}
