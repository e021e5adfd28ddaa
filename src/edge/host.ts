import type { BinderLike } from "../declare/binder.ts";
import { ifStated } from "../declare/options.ts";
import { createLocator, Locator } from "../kernel/locator.ts";
import type { LocatorOptions, ServiceLocator } from "../kernel/service_locator.ts";
import { ignore } from "../kernel/steps.ts";
import { checkFunction, checkKeys } from "../model/checks.ts";
import { invalid } from "../model/errors.ts";
import { refuse } from "../model/form.ts";
import { completeSeeds } from "./seeds.ts";

/** What a wrapper serves from: binders, of which it makes a locator, or a locator that you made. */
export type Wiring = readonly BinderLike[] | ServiceLocator;

/** The options of every wrapper. `name` and `creationTimeout` go with binders only. */
export interface EdgeOptions extends LocatorOptions {
  /** As {@linkcode LocatorOptions.creationTimeout}, but by default 10,000 for what requests share. */
  readonly creationTimeout?: number;
  /** Hears of the clean-up failures that no caller is left to catch. By default, `console.error`. */
  readonly onError?: (error: unknown) => unknown;
}

/** The options of the wrappers that are handed an `env`. */
export interface EnvOptions<Env = unknown> extends EdgeOptions {
  /** Gives binders that are installed once, at the first request; if that fails, at the next. */
  readonly fromEnv?: (env: Env) => readonly BinderLike[];
}

/** Long enough for a cold database, and a retry still fits in the 30 s that `waitUntil` gives. */
const CREATION_TIMEOUT = 10_000;

/** The `fromEnv` functions that each locator has had, since several wrappers may share both. */
const installed = new WeakMap<ServiceLocator, WeakSet<object>>();

/** What one wrapper keeps from request to request. Making it does nothing that a Worker forbids. */
export class Host<Env = unknown> {
  readonly locator: Locator;
  readonly #onError: EdgeOptions["onError"];
  #fromEnv: EnvOptions<Env>["fromEnv"];

  /** `ownKeys` names the options that this wrapper takes beside the common ones. */
  constructor(wiring: Wiring, options: EnvOptions<Env>, ownKeys: string) {
    checkKeys("The options", options, `${ownKeys} onError name creationTimeout`);
    this.#onError = ifStated(options.onError, (value) => checkFunction("onError", value));
    this.#fromEnv = ifStated(options.fromEnv, (value) => checkFunction("fromEnv", value));
    this.locator = locatorFor(wiring, options);
    completeSeeds(this.locator);
  }

  /** Installs what `fromEnv` gives, unless that has been done. */
  configure(env: Env): void {
    const fromEnv = this.#fromEnv;
    if (fromEnv === undefined) return;
    const done = installed.get(this.locator) ?? new WeakSet();
    if (!done.has(fromEnv)) {
      this.locator.install(checkBinders(fromEnv(env)));
      installed.set(this.locator, done.add(fromEnv));
    }
    this.#fromEnv = undefined;
  }

  /** Hands a failure to `onError`. It never rejects. */
  async report(error: unknown): Promise<void> {
    const onError = this.#onError ?? console.error;
    try {
      await onError(error);
    } catch (thrown) {
      console.error(new AggregateError([error, thrown], "onError failed to report an error"));
    }
  }
}

function locatorFor(wiring: Wiring, { name, creationTimeout }: LocatorOptions): Locator {
  if (Array.isArray(wiring)) {
    const options = { name, creationTimeout: creationTimeout ?? CREATION_TIMEOUT };
    const locator = createLocator(wiring, options) as Locator;
    // No later request waits for a request's own creation, which may be reading a slow upload.
    if (creationTimeout === undefined) locator.patient = true;
    return locator;
  }
  if (!(wiring instanceof Locator)) {
    refuse("The first argument", wiring, "an array of binders, or a locator");
  }
  if (name !== undefined || creationTimeout !== undefined) {
    invalid(
      "A name or a creationTimeout was given for a locator that already exists",
      "pass them to createLocator",
    );
  }
  return wiring;
}

function checkBinders(binders: readonly BinderLike[]): readonly BinderLike[] {
  if (Array.isArray(binders)) return binders;
  // This error says why, whatever becomes of the promise.
  if (binders instanceof Promise) binders.catch(ignore);
  return invalid(
    "fromEnv did not return an array",
    "return binders, synchronously; for async work, use bindAsyncFactory",
  );
}
