import { type Binder, hasOwn } from "../declare/binder.ts";
import { bindingOf } from "../kernel/active_descriptor.ts";
import { Context } from "../kernel/context.ts";
import { defineScope } from "../kernel/define_scope.ts";
import { isClosing } from "../kernel/estate.ts";
import { ConfigurationListener } from "../kernel/extension/configuration_listener.ts";
import { ErrorService, type FailureReport } from "../kernel/extension/error_service.ts";
import { hooks } from "../kernel/hooks.ts";
import type { Locator } from "../kernel/locator.ts";
import { lookUpSharedAsync } from "../kernel/lookup.ts";
import type { OpenScope } from "../kernel/open_scope.ts";
import { ServiceLocator } from "../kernel/service_locator.ts";
import { guarded, surface } from "../kernel/surface.ts";
import { checkConcurrency } from "../model/checks.ts";
import type { ContractToken } from "../model/contract.ts";
import type { ActiveDescriptor } from "../model/descriptor.ts";
import { invalid } from "../model/errors.ts";
import { type Scope, Singleton } from "../model/scope.ts";
import { boundBy, controlled, systemContract } from "../model/system.ts";

/** Creates the {@linkcode Immediate} services of its own locator, best first. */
export interface ImmediateController {
  /** It starts suspended. Lookups work in both states. */
  readonly state: "suspended" | "running";
  /** How many creations it starts at once: 1 unless set, which it can be only while suspended. */
  concurrency: number;
  /** Starts on all that is pending, and on what later commits bind. Resolves as `idle` does. */
  resume(): Promise<void>;
  /** Starts no more creations. Those under way go on. */
  suspend(): void;
  /** Resolves once it has nothing under way. It never rejects: failures go to the handlers. */
  idle(): Promise<void>;
}

/** The contract of the {@linkcode ImmediateController} that {@linkcode immediateScope} binds. */
export const ImmediateController: ContractToken<ImmediateController> = /* @__PURE__ */ boundBy(
  "immediateScope",
  "scopes",
  /* @__PURE__ */ systemContract("ImmediateController"),
);

/**
 * As {@linkcode Singleton}, but created in the background once it is bound, while the locator's
 * {@linkcode ImmediateController} is running. It needs the binder {@linkcode immediateScope}.
 */
export const Immediate: Scope = /* @__PURE__ */ controlled(
  /* @__PURE__ */ defineScope("Immediate", { lasting: true, around: Singleton }),
  ImmediateController,
);

/** Hears of the failures of {@linkcode Immediate} services, which have no caller. */
export interface ImmediateErrorHandler {
  /** A creation failed, and is tried again after the next commit. */
  postConstructFailed?(descriptor: ActiveDescriptor, error: unknown): void;
  /** A destroy hook failed. `shutdown()` reports this too. */
  preDestroyFailed?(descriptor: ActiveDescriptor, error: unknown): void;
}

/** The contract of an {@linkcode ImmediateErrorHandler}. With none, the error services hear. */
export const ImmediateErrorHandler: ContractToken<ImmediateErrorHandler> =
  /* @__PURE__ */ systemContract(
    "ImmediateErrorHandler",
  );

/**
 * A binder that enables {@linkcode Immediate} for one locator, and not for its children.
 *
 * @example
 * ```ts
 * import { createLocator, Service } from "@locus/di";
 * import { Immediate, ImmediateController, immediateScope } from "@locus/di/scopes";
 * import { assertEquals } from "@std/assert";
 *
 * const started: string[] = [];
 *
 * @Service({ scope: Immediate })
 * class Heartbeat {
 *   constructor() {
 *     started.push("heartbeat");
 *   }
 * }
 *
 * await using locator = createLocator([immediateScope, Heartbeat]);
 * await locator.get(ImmediateController).resume();
 * assertEquals(started, ["heartbeat"]);
 * ```
 */
export function immediateScope(b: Binder): void {
  if (hasOwn(b, ImmediateController)) return;
  b.bindFactory((locator) => new Controller(locator as Locator), [ServiceLocator])
    .to(ImmediateController).to(Context).to(ConfigurationListener).to(ErrorService)
    .in(Singleton).local();
}

/** A service or handler that commits as it fails would otherwise be tried again for ever. */
const MAX_FAILURES = 3;

class Controller implements ImmediateController, Context, ConfigurationListener, ErrorService {
  readonly scope = Immediate;
  readonly kinds = ["destruction"] as const;
  readonly #locator: Locator;
  readonly #open: OpenScope;
  #state: ImmediateController["state"] = "suspended";
  #concurrency = 1;
  /** Those that it has made, or is making. */
  readonly #taken = new WeakSet<ActiveDescriptor>();
  /** The best comes last. A commit drops the list, so that it is drawn up once for many. */
  #pending: ActiveDescriptor[] | undefined;
  #commits = 0;
  #underWay = 0;
  /** How often each has failed since the last commit that came with no attempt under way. */
  #failures = new WeakMap<ActiveDescriptor, number>();
  readonly #workers = new Set<Promise<void>>();

  constructor(locator: Locator) {
    this.#locator = locator;
    this.#open = locator.openScope(Immediate);
  }

  get state(): ImmediateController["state"] {
    return this.#state;
  }

  get concurrency(): number {
    return this.#concurrency;
  }

  set concurrency(limit: number) {
    if (this.#state === "running") invalid("The controller is running", "suspend() it first");
    this.#concurrency = checkConcurrency(limit);
  }

  resume(): Promise<void> {
    this.#state = "running";
    this.#addWorker();
    return this.idle();
  }

  suspend(): void {
    this.#state = "suspended";
  }

  async idle(): Promise<void> {
    while (this.#workers.size > 0) await Promise.all(this.#workers);
  }

  current(): OpenScope {
    return this.#open;
  }

  configurationChanged(): void {
    this.#commits++;
    if (this.#underWay === 0) this.#failures = new WeakMap();
    this.#pending = undefined;
    this.#addWorker();
  }

  onFailure({ descriptor, error }: FailureReport): void {
    if (descriptor && this.#owns(descriptor)) this.#tell("preDestroyFailed", descriptor, error);
  }

  #owns({ scope, locatorId }: ActiveDescriptor): boolean {
    return scope === Immediate && locatorId === this.#locator.id;
  }

  #addWorker(): void {
    if (this.#state !== "running" || this.#workers.size >= this.#concurrency) return;
    const start = (): Promise<void> => Promise.resolve().then(() => this.#work(worker));
    // If a request made the commit, the services and handlers must not see its scope.
    const worker: Promise<void> = hooks.ambient?.within(undefined, start) ?? start();
    this.#workers.add(worker);
  }

  async #work(worker: Promise<void>): Promise<void> {
    for (let descriptor; (descriptor = this.#next()) !== undefined;) {
      this.#addWorker();
      await this.#attempt(descriptor);
    }
    this.#workers.delete(worker);
  }

  async #attempt(descriptor: ActiveDescriptor): Promise<void> {
    const commits = this.#commits;
    this.#taken.add(descriptor);
    this.#underWay++;
    try {
      await lookUpSharedAsync(bindingOf(descriptor)!);
    } catch (error) {
      if (isClosing(this.#locator)) return;
      this.#taken.delete(descriptor);
      this.#failures.set(descriptor, (this.#failures.get(descriptor) ?? 0) + 1);
      // The commit that mends it may have come while it was failing.
      if (this.#commits !== commits) this.#pending = undefined;
      if (!this.#tell("postConstructFailed", descriptor, error)) {
        surface(this.#locator, error, descriptor);
      }
    } finally {
      this.#underWay--;
    }
  }

  #isDue(descriptor: ActiveDescriptor): boolean {
    return this.#owns(descriptor) && !this.#taken.has(descriptor) &&
      (this.#failures.get(descriptor) ?? 0) < MAX_FAILURES;
  }

  #next(): ActiveDescriptor | undefined {
    const surplus = this.#workers.size > this.#concurrency;
    if (this.#state !== "running" || surplus || isClosing(this.#locator)) return undefined;
    this.#pending ??= this.#locator
      .getDescriptors({ matches: (each) => this.#isDue(each) })
      .reverse();
    return this.#pending.pop();
  }

  /** Returns whether any handler heard. One that fails stops neither the others nor the work. */
  #tell(event: keyof ImmediateErrorHandler, descriptor: ActiveDescriptor, error: unknown): boolean {
    let heard = false;
    for (const handle of this.#locator.getAllServiceHandles({ contract: ImmediateErrorHandler })) {
      guarded(this.#locator, () => {
        const handler = handle.getService();
        const result = handler[event]?.(descriptor, error);
        heard ||= handler[event] !== undefined;
        return result;
      }, handle.descriptor);
      guarded(this.#locator, () => handle.close(), handle.descriptor);
    }
    return heard;
  }
}
