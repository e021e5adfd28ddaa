import { type Binder, hasOwn } from "../declare/binder.ts";
import type { Locator } from "../kernel/locator.ts";
import { inOneLine } from "../kernel/nesting.ts";
import type { Opened } from "../kernel/open_scope.ts";
import { destroyFailed } from "../kernel/owner.ts";
import { ServiceLocator } from "../kernel/service_locator.ts";
import type { ContractToken } from "../model/contract.ts";
import { invalid, type LocusError } from "../model/errors.ts";
import { ensure } from "../model/maps.ts";
import { checkScope, type Scope, Singleton } from "../model/scope.ts";
import { boundBy, systemContract } from "../model/system.ts";
import { type Operation, Resumable } from "./operation.ts";
import { currentView } from "./view.ts";

/** Creates and finds the operations of the scopes that {@linkcode operations} has enabled. */
export interface OperationManager {
  /** A new operation, which is suspended. It holds its services until it is closed. */
  create<Data = unknown>(scope: Scope): Operation<Data>;
  /** The operation of this scope that the calling flow is attached to. */
  current<Data = unknown>(scope: Scope): Operation<Data> | undefined;
  /** The operations of this scope that have not closed, oldest first. */
  list<Data = unknown>(scope: Scope): Operation<Data>[];
  /** Closes them all, newest first. It rejects with `DESTROY_FAILED` if a hook failed. */
  closeAll(scope: Scope): Promise<void>;
}

/** The contract of the {@linkcode OperationManager} that {@linkcode operations} binds. */
export const OperationManager: ContractToken<OperationManager> = /* @__PURE__ */ boundBy(
  "operations(scope)",
  "scopes",
  /* @__PURE__ */ systemContract("OperationManager"),
);

/** The contracts of one scope. A listing is a scoped service whose destruction tells the manager. */
interface Contracts {
  readonly operation: ContractToken<Operation>;
  readonly listing: ContractToken<{ end?: () => void }>;
}

const contracts = /* @__PURE__ */ new WeakMap<Scope, Contracts>();

function contractsOf(scope: Scope): Contracts {
  const { name } = checkScope(scope);
  return ensure(contracts, scope, () => ({
    operation: boundBy(`operations(${name})`, "scopes", systemContract(`Operation of ${name}`)),
    listing: systemContract(`Listing of ${name}`),
  }));
}

/** The contract under which the services of a scope can inject their own operation. */
export function operationOf<Data = unknown>(scope: Scope): ContractToken<Operation<Data>> {
  return contractsOf(scope).operation as ContractToken<Operation<Data>>;
}

/**
 * A binder that lets a scope have operations, and binds the {@linkcode OperationManager}.
 *
 * @example
 * ```ts
 * import { createLocator, defineScope, Service } from "@locus/di";
 * import { OperationManager, operations } from "@locus/di/scopes";
 * import { assertEquals } from "@std/assert";
 *
 * const PerUpload = defineScope("PerUpload");
 *
 * @Service({ scope: PerUpload })
 * class Parts {
 *   readonly names: string[] = [];
 * }
 *
 * await using locator = createLocator([Parts, operations(PerUpload)]);
 * await using upload = locator.get(OperationManager).create(PerUpload);
 * await upload.resume(() => locator.get(Parts).names.push("head"));
 * assertEquals(upload.state, "suspended");
 * assertEquals(await upload.resume(() => locator.get(Parts).names), ["head"]);
 * ```
 */
export function operations(scope: Scope): (binder: Binder) => void {
  const { operation, listing } = contractsOf(scope);
  return (b) => {
    if (!hasOwn(b, OperationManager)) {
      b.bindFactory((locator) => new Manager(locator as Locator), [ServiceLocator])
        .to(OperationManager).in(Singleton);
    }
    if (hasOwn(b, listing)) return;
    b.bindSeed(operation).in(scope).proxy(false);
    b.provide(listing).factory(() => ({})).disposedBy(({ end }) => end?.()).in(scope).proxy(false);
  };
}

/** Apart from the managers, so that a child's finds the operation that its parent's made. */
const operationIn = /* @__PURE__ */ new WeakMap<Opened, Operation>();

class Manager implements OperationManager {
  readonly #locator: Locator;
  readonly #operations = new Set<Operation>();

  constructor(locator: Locator) {
    this.#locator = locator;
  }

  create<Data>(scope: Scope): Operation<Data> {
    const { operation: own, listing } = contractsOf(scope);
    if (this.#locator.getBestDescriptor(listing) === undefined) {
      invalid(`${scope.name} has no operations`, `install operations(${scope.name})`);
    }
    const open = this.#locator.openScope(scope) as Opened;
    const operation = new Resumable<Data>(open, () => this.current(scope));
    try {
      open.seed(own, operation).get(listing).end = () => this.#operations.delete(operation);
    } catch (error) {
      open.close();
      throw error;
    }
    this.#operations.add(operation);
    operationIn.set(open, operation);
    return operation;
  }

  current<Data>(scope: Scope): Operation<Data> | undefined {
    checkScope(scope);
    const operation = currentView()?.filter((open) => inOneLine(open.locator, this.#locator))
      .map((open) => operationIn.get(open))
      .find((each) => each?.scope === scope && each.state !== "closed");
    return operation as Operation<Data> | undefined;
  }

  list<Data>(scope: Scope): Operation<Data>[] {
    checkScope(scope);
    return [...this.#operations]
      .filter((each) => each.scope === scope && each.state !== "closed") as Operation<Data>[];
  }

  async closeAll(scope: Scope): Promise<void> {
    const errors: unknown[] = [];
    for (const operation of this.list(scope).reverse()) {
      await operation.close().catch((error: LocusError) => errors.push(...error.errors));
    }
    if (errors.length > 0) {
      throw destroyFailed(
        `the ${scope.name} operations`,
        errors.map((error) => [scope.name, error]),
      );
    }
  }
}
