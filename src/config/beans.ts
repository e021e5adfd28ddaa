import { invalid } from "../model/errors.ts";
import type { PropertyChange } from "./hub_contracts.ts";

/** Makes a map read-only at run time too. It still equals a plain map with the same entries. */
export function freezeMap<K, V>(map: Map<K, V>): ReadonlyMap<K, V> {
  const refusal = { value: refuseWrite };
  return Object.freeze(
    Object.defineProperties(map, { set: refusal, delete: refusal, clear: refusal }),
  );
}

function refuseWrite(): never {
  return invalid("What a hub holds is read-only", "change it through hub.edit() or a layer");
}

export function isObject(value: unknown): value is object {
  return Object(value) === value;
}

/** Whether a value is an object literal, or has no prototype. */
export function isPlain(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** A map's entries; or an object's own properties and its class's getters, but nothing of Object's. */
export function propertiesOf(bean: object): ReadonlyMap<string, unknown> {
  if (bean instanceof Map) return bean;
  const properties = new Map(Object.entries(bean));
  let at = Object.getPrototypeOf(bean);
  for (; at !== null && Object.getPrototypeOf(at) !== null; at = Object.getPrototypeOf(at)) {
    for (const [name, { get }] of Object.entries(Object.getOwnPropertyDescriptors(at))) {
      if (get && !properties.has(name)) properties.set(name, get.call(bean));
    }
  }
  return properties;
}

/** The value of a property. `tls.cert` also finds the `cert` of an object at `tls`. */
export function valueIn(bean: object, name: string): unknown {
  const properties = propertiesOf(bean);
  if (properties.has(name)) return properties.get(name);
  const dot = name.indexOf(".");
  const inner = dot > 0 ? properties.get(name.slice(0, dot)) : undefined;
  return isObject(inner) ? valueIn(inner, name.slice(dot + 1)) : undefined;
}

/** Compares arrays, maps and plain objects by content, and all else by identity. */
export function same(a: unknown, b: unknown, met: Map<unknown, unknown> = new Map()): boolean {
  if (Object.is(a, b)) return true;
  if (!isData(a) || !isData(b) || Array.isArray(a) !== Array.isArray(b)) return false;
  // A bean that was added by hand may hold itself.
  if (met.get(a) === b) return true;
  met.set(a, b);
  const left = propertiesOf(a);
  const right = propertiesOf(b);
  return left.size === right.size &&
    [...left].every(([name, value]) => right.has(name) && same(value, right.get(name), met));
}

function isData(value: unknown): value is object {
  return Array.isArray(value) || value instanceof Map || isPlain(value);
}

export function compareBeans(original: object, bean: object): PropertyChange[] {
  const before = propertiesOf(original);
  const after = propertiesOf(bean);
  return [...new Set([...before.keys(), ...after.keys()])]
    .map((name) => Object.freeze({ name, before: before.get(name), after: after.get(name) }))
    .filter((change) => !same(change.before, change.after));
}
