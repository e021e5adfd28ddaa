import type { Class, Contract } from "../model/contract.ts";
import { invalid } from "../model/errors.ts";
import { isLasting, isOpenable, PerLookup } from "../model/scope.ts";
import type { Binding } from "./binding.ts";
import { lookUpShared } from "./lookup.ts";
import { scopeIfAny } from "./nesting.ts";
import type { Opened } from "./open_scope.ts";
import { unproxy } from "./proxy.ts";
import { candidatesIn } from "./registry.ts";
import { heldIn } from "./sharing.ts";

/** The key under which a proxy gives its traps. */
export const TRAPS: unique symbol = Symbol("traps");

type Key = string | symbol;
type Method = (...args: unknown[]) => unknown;

/** The traps of one proxy. Each finds the instance anew, and none keeps it. */
export class Traps implements ProxyHandler<object> {
  readonly #binding: Binding;
  readonly #contract: Contract | undefined;
  /** So that reading a method twice gives one function. */
  #methods: Map<Key, Method> | undefined;
  /** Once the binding has been replaced: the replacement that each open scope began with. */
  #begunWith: WeakMap<Opened, Binding> | undefined;

  /** `open` is the scope of its holder, so that it never serves another request's services. */
  constructor(binding: Binding, contract: Contract | undefined, readonly open: Opened | undefined) {
    this.#binding = binding;
    this.#contract = contract;
  }

  target(): object {
    const binding = this.choose();
    const target = lookUpShared(binding, this.open);
    return typeof target === "object" && target !== null ? target : invalid(
      `${binding.label} is proxied, and is no object`,
      "bind it without a proxy, and inject a provider()",
    );
  }

  /** Its binding, or what has replaced that. A request keeps the instance that it has. */
  choose(): Binding {
    const binding = this.#binding;
    if (this.#isOriginal()) return binding;
    const { owner, order, scope } = binding;
    const open = isOpenable(scope) && !isLasting(scope)
      ? scopeIfAny(binding, this.open)
      : undefined;
    const begun = open && (this.#begunWith?.get(open) ?? binding);
    if (begun && heldIn(open, begun)) return begun;
    const successor = this.#contract &&
      candidatesIn(owner.checkRunning(), this.#contract, undefined).find((it) =>
        it.order === order
      );
    if (successor === undefined || successor.scope === PerLookup) {
      invalid(
        `${binding.label} has been ${
          successor ? "replaced by a per-lookup service" : "unbound"
        }, and a proxy of it is in use`,
        "replace() it with a singleton or scoped service, which the proxy then follows",
      );
    }
    if (open) (this.#begunWith ??= new WeakMap()).set(open, successor);
    return successor;
  }

  get(_: object, key: Key): unknown {
    const known = this.#methods?.get(key);
    const prototype = this.#prototype();
    if (known !== undefined && prototype !== undefined) return known;
    // Else awaiting a proxy, or returning it from an async function, would create its instance.
    if (key === "then") return undefined;
    if (key === TRAPS) return this;
    const target = this.target();
    const value: unknown = Reflect.get(target, key);
    if (typeof value === "function" && isMethod(target, key)) {
      return known ?? this.#method(key, value as Method);
    }
    // JSON.stringify would not know the proxy for an array.
    return key === "toJSON" && Array.isArray(target) ? value ?? (() => target) : value;
  }

  set(_: object, key: Key, value: unknown): boolean {
    return Reflect.set(this.target(), key, value);
  }

  has(_: object, key: Key): boolean {
    return key !== "then" && key in this.target();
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
    return this.#prototype() ?? Reflect.getPrototypeOf(this.target());
  }

  setPrototypeOf(_: object, prototype: object | null): boolean {
    return Reflect.setPrototypeOf(this.target(), prototype);
  }

  #isOriginal(): boolean {
    const binding = this.#binding;
    return binding.bound && (this.#contract === undefined || binding.offers(this.#contract));
  }

  /** The prototype of every instance, where that is known without making one. */
  #prototype(): object | undefined {
    const { kind, source } = this.#binding;
    return kind === "class" && this.#isOriginal() ? (source as Class).prototype : undefined;
  }

  /**
   * A stand-in that runs on the instance itself, which has the #private members. It finds that when
   * it is called, so one that is kept serves each request its own.
   */
  #method(key: Key, model: Method): Method {
    const method = new Proxy(model, {
      apply: (_model, _this, args: unknown[]): unknown => {
        const target = this.target() as Record<Key, Method>;
        return Reflect.apply(target[key], target, key === "equals" ? args.map(unproxy) : args);
      },
    });
    (this.#methods ??= new Map()).set(key, method);
    return method;
  }
}

/** Whether a function under a key is inherited, and so not data or the result of a getter. */
function isMethod(target: object, key: Key): boolean {
  let at: object | null = target;
  while (at !== null && !Object.hasOwn(at, key)) at = Object.getPrototypeOf(at);
  return at !== null && at !== target && key !== "constructor" &&
    "value" in Object.getOwnPropertyDescriptor(at, key)!;
}
