import type { ConfigurationChange, TwoPhaseResource } from "../declare/changes.ts";
import { checkList, checkText } from "../model/checks.ts";
import { invalid, unexpected } from "../model/errors.ts";
import { compareBeans, freezeMap } from "./beans.ts";
import type {
  HubChange,
  HubEdit,
  HubInstance,
  HubSnapshot,
  HubType,
  HubUpdate,
  PropertyChange,
} from "./hub_contracts.ts";

/** A commit that has been prepared. One of the two must follow. */
export interface Transaction {
  commit(): void;
  rollback(): void;
}

/** Prepares an update; `joined` is the locator's commit that it is part of. */
export type Begin = (update: HubUpdate, joined?: ConfigurationChange) => Transaction;

export class Edit implements HubEdit {
  readonly #before: HubSnapshot;
  readonly #begin: Begin;
  readonly #types: Map<string, HubType>;
  /** The instances of the types that were written to since the last snapshot. */
  readonly #copies = new Map<string, Map<string, HubInstance>>();
  readonly #changes: HubChange[] = [];
  #spent = false;

  constructor(before: HubSnapshot, begin: Begin) {
    this.#before = before;
    this.#begin = begin;
    this.#types = new Map(before);
  }

  get isEmpty(): boolean {
    return this.#changes.length === 0;
  }

  get snapshot(): HubSnapshot {
    this.#freeze();
    return freezeMap(new Map(this.#types));
  }

  addType(name: string, metadata?: unknown): void {
    if (this.#type(name)) invalid(`The hub already has the type "${name}"`, "remove it first");
    this.#types.set(name, Object.freeze({ instances: freezeMap(new Map()), metadata }));
    this.#record({ kind: "addType", type: name });
  }

  removeType(name: string): HubType | undefined {
    const type = this.#type(name);
    if (type === undefined) return undefined;
    this.#freeze();
    for (const [key, instance] of type.instances) {
      this.#record({ kind: "removeInstance", type: name, key, instance });
    }
    this.#types.delete(name);
    this.#record({ kind: "removeType", type: name });
    return type;
  }

  addInstance(type: string, key: string, bean: object, metadata?: unknown): void {
    if (this.#instance(type, key)) {
      invalid(`The type "${type}" already has the instance "${key}"`, "use modifyInstance()");
    }
    const instance = Object.freeze({ bean: checkBean(bean), metadata });
    if (!this.#types.has(type)) this.addType(type);
    this.#writeable(type).set(key, instance);
    this.#record({ kind: "addInstance", type, key, instance });
  }

  removeInstance(type: string, key: string): HubInstance | undefined {
    const instance = this.#instance(type, key);
    if (instance === undefined) return undefined;
    this.#writeable(type).delete(key);
    this.#record({ kind: "removeInstance", type, key, instance });
    return instance;
  }

  modifyInstance(
    type: string,
    key: string,
    bean: object,
    given?: readonly PropertyChange[],
  ): readonly PropertyChange[] {
    const original = this.#instance(type, key) ??
      invalid(`The type "${type}" has no instance "${key}"`, "use addInstance()");
    const instance = Object.freeze({ bean: checkBean(bean), metadata: original.metadata });
    const properties = Object.freeze(
      given === undefined
        ? compareBeans(original.bean, bean)
        : checkList("The list of property changes", given, checkChange),
    );
    this.#writeable(type).set(key, instance);
    this.#record({ kind: "modifyInstance", type, key, instance, original, properties });
    return properties;
  }

  commit(message?: unknown): void {
    this.prepare(message).commit();
  }

  asResource(message?: unknown): TwoPhaseResource {
    this.#checkOpen();
    return resourceOf((change) => this.prepare(message, change));
  }

  prepare(message: unknown, joined?: ConfigurationChange): Transaction {
    this.#checkOpen();
    this.#spent = true;
    const changes = Object.freeze(this.#changes);
    const update = { before: this.#before, after: this.snapshot, changes, message };
    return this.#begin(Object.freeze(update), joined);
  }

  #checkOpen(): void {
    if (this.#spent) {
      invalid("This edit has already been committed, or has failed", "start anew with hub.edit()");
    }
  }

  #type(name: string): HubType | undefined {
    this.#checkOpen();
    return this.#types.get(checkText("The type", name));
  }

  #instance(type: string, key: string): HubInstance | undefined {
    checkText("The key", key);
    return this.#type(type)?.instances.get(key);
  }

  #writeable(name: string): Map<string, HubInstance> {
    let instances = this.#copies.get(name);
    if (instances === undefined) {
      const type = this.#types.get(name)!;
      this.#copies.set(name, instances = new Map(type.instances));
      this.#types.set(name, Object.freeze({ instances, metadata: type.metadata }));
    }
    return instances;
  }

  #freeze(): void {
    for (const instances of this.#copies.values()) freezeMap(instances);
    this.#copies.clear();
  }

  #record(change: HubChange): void {
    this.#changes.push(Object.freeze(change));
  }
}

/** Has a locator's commit drive a transaction of the hub. */
export function resourceOf(begin: (change: ConfigurationChange) => Transaction): TwoPhaseResource {
  let transaction: Transaction;
  return {
    prepare: (change) => void (transaction = begin(change)),
    activate: () => transaction.commit(),
    rollback: () => transaction.rollback(),
  };
}

function checkBean(bean: object): object {
  return typeof bean === "object" && bean
    ? bean
    : unexpected("The bean", bean, "an object or a Map");
}

function checkChange(change: unknown): PropertyChange {
  return typeof (change as PropertyChange | undefined)?.name === "string"
    ? change as PropertyChange
    : unexpected("A property change", change, "{ name, before, after }");
}
