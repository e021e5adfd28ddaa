import { type Class, type Contract, isClass } from "../model/contract.ts";
import { invalid, type LocusError } from "../model/errors.ts";
import { isLasting, isOpenable, PerLookup } from "../model/scope.ts";
import type { Binding } from "./binding.ts";
import { toError } from "./fault.ts";
import { proxyNotReady } from "./faults.ts";
import type { Holding } from "./holding.ts";
import { lookUpShared } from "./lookup.ts";
import { scopeIfAny } from "./nesting.ts";
import type { Opened } from "./open_scope.ts";
import { unproxy } from "./proxy.ts";
import { candidatesIn } from "./registry.ts";
import { standsFor } from "./replacement.ts";
import { rowsOf } from "./table.ts";

type Key = string | symbol;
type Method = (...args: unknown[]) => unknown;

/** The traps of one proxy. Each finds the instance anew, and none keeps it. */
export class Traps implements ProxyHandler<object> {
  readonly #binding: Binding;
  readonly #contract: Contract | undefined;
  /** So that reading a method twice gives one function. */
  #standIns: WeakMap<Method, { key: Key; standIn: Method }> | undefined;

  /** `open` is the scope of its holder, so that it never serves another request's services. */
  constructor(binding: Binding, contract: Contract | undefined, readonly open: Opened | undefined) {
    this.#binding = binding;
    this.#contract = contract;
  }

  target(): object {
    const binding = this.choose();
    let target: unknown;
    try {
      target = lookUpShared(binding, this.open);
    } catch (error) {
      if ((error as LocusError).code !== "ASYNC") throw error;
      throw toError(proxyNotReady(error), binding.owner);
    }
    return typeof target === "object" && target !== null ? target : invalid(
      `${binding.label} is proxied, and is no object`,
      "bind it without a proxy, and inject a provider()",
    );
  }

  /** Its binding, or what has replaced that. */
  choose(): Binding {
    return this.#isOriginal() ? this.#binding : this.#begunWith() ?? this.#successor();
  }

  get(_: object, key: Key): unknown {
    // Else awaiting a proxy, or returning it from an async function, would create its instance.
    if (key === "then") return undefined;
    if (isForLogging(key)) return () => `[proxy of ${this.#binding.label}]`;
    const target = this.target();
    const value = (target as Record<Key, unknown>)[key];
    if (typeof value === "function") {
      const known = this.#standIns?.get(value as Method);
      return known?.key === key ? known.standIn : this.#standIn(target, key, value as Method);
    }
    // JSON.stringify would not know the proxy for an array.
    return key === "toJSON" && Array.isArray(target) ? value ?? (() => target) : value;
  }

  set(_: object, key: Key, value: unknown): boolean {
    return Reflect.set(this.target(), key, value);
  }

  has(_: object, key: Key): boolean {
    return key !== "then" && (isForLogging(key) || key in this.target());
  }

  deleteProperty(_: object, key: Key): boolean {
    return Reflect.deleteProperty(this.target(), key);
  }

  ownKeys(): Key[] {
    return Reflect.ownKeys(this.target());
  }

  // The language lets a proxy report a property as fixed only if it is so for ever.
  getOwnPropertyDescriptor(_: object, key: Key): PropertyDescriptor | undefined {
    const found = Reflect.getOwnPropertyDescriptor(this.target(), key);
    return found && { ...found, configurable: true };
  }

  defineProperty(_: object, key: Key, described: PropertyDescriptor): boolean {
    return described.configurable !== false &&
      Reflect.defineProperty(this.target(), key, described);
  }

  preventExtensions(): boolean {
    return false;
  }

  getPrototypeOf(): object | null {
    const { kind, source } = this.#binding;
    // So that `instanceof` creates nothing, where the class is known.
    if (kind === "class" && this.#isOriginal()) return (source as Class).prototype;
    return Reflect.getPrototypeOf(this.target());
  }

  setPrototypeOf(_: object, prototype: object | null): boolean {
    return Reflect.setPrototypeOf(this.target(), prototype);
  }

  #isOriginal(): boolean {
    const binding = this.#binding;
    return binding.bound && (this.#contract === undefined || binding.offers(this.#contract));
  }

  /** A request keeps the instance that it has, whatever has been unbound since. */
  #begunWith(): Binding | undefined {
    const original = this.#binding;
    const contract = this.#contract;
    if (!isOpenable(original.scope) || isLasting(original.scope)) return undefined;
    const open = scopeIfAny(original, this.open);
    const held = open && rowsOf<Holding>(open)
      .filter(({ state }) => state === "ready")
      .map(({ key }) => key!)
      .filter((each) => contract ? standsFor(each, original, contract) : each === original);
    return held?.sort((a, b) => a.serviceId - b.serviceId)[0];
  }

  #successor(): Binding {
    const original = this.#binding;
    const contract = this.#contract;
    const successor = contract && candidatesIn(original.owner.checkRunning(), contract, undefined)
      .find((each) => standsFor(each, original, contract));
    if (successor !== undefined && successor.scope !== PerLookup) return successor;
    const fate = successor ? "replaced by a per-lookup service" : "unbound";
    return invalid(
      `${original.label} has been ${fate}, and a proxy of it is in use`,
      "replace() it with a singleton or scoped service, which the proxy then follows",
    );
  }

  /**
   * Stands in for a method. It runs on the instance itself, which has the #private members, and
   * finds that when it is called; so one that is kept serves each request its own.
   */
  #standIn(readFrom: object, key: Key, model: Method): Method {
    const home = lineOf(readFrom).find((at) => Object.hasOwn(at, key));
    const isMethod = home !== undefined && "value" in Object.getOwnPropertyDescriptor(home, key)!;
    if (!isMethod || key === "constructor" || isClass(model)) return model;
    const homes = new WeakSet([home]);
    const methodOf = (target: object): Method => {
      const method = (target as Record<Key, Method>)[key];
      // A wrapper that has since been put in its place, as a spy is, calls this to get past itself.
      return method === model || lineOf(target).some((at) => homes.has(at)) ? model : method;
    };
    const standIn = new Proxy(model, {
      apply: (_model, _this, args: unknown[]): unknown => {
        const target = this.target();
        return Reflect.apply(methodOf(target), target, key === "equals" ? args.map(unproxy) : args);
      },
      // What a function carries, such as the helpers of a SQL tag, belongs to its instance too.
      get: (_model, name): unknown => {
        const { enumerable, configurable } = Object.getOwnPropertyDescriptor(model, name) ?? {};
        return Reflect.get(enumerable && configurable ? methodOf(this.target()) : model, name);
      },
    });
    (this.#standIns ??= new WeakMap()).set(model, { key, standIn });
    return standIn;
  }
}

/** An object and its prototypes. */
function lineOf(object: object | null): object[] {
  return object === null ? [] : [object, ...lineOf(Object.getPrototypeOf(object))];
}

/** Whether a key is one by which a runtime's console asks an object to describe itself. */
function isForLogging(key: Key): boolean {
  return typeof key === "symbol" && /^(Deno|nodejs)\..*inspect/i.test(key.description ?? "");
}
