import type { Class } from "../model/contract.ts";
import type { Member } from "./class_info.ts";

/** A constructor call whose fields wait for their values. */
interface Construction {
  readonly prototype: unknown;
  readonly fields: readonly Member[];
  readonly values: readonly unknown[];
  /** The objects of this class whose fields have been initialized. The first took the values. */
  readonly seen: unknown[];
}

// A field initializer gets no arguments, so the values reach it through here.
let current: Construction | undefined;

/** What an injected field starts as: its service, or its own initial value in an object made by hand. */
export function initialValue(instance: object, key: unknown, initial: unknown): unknown {
  if (current === undefined || Object.getPrototypeOf(instance) !== current.prototype) {
    return initial;
  }
  const { fields, values, seen } = current;
  if (!seen.includes(instance)) seen.push(instance);
  const index = fields.findIndex((field) => field.key === key);
  return seen[0] === instance && index >= 0 ? values[index] : initial;
}

/** Calls a constructor so that its injected fields are set before its body runs. */
export function constructWithFields(
  type: Class<unknown, unknown[]>,
  args: readonly unknown[],
  fields: readonly Member[],
  values: readonly unknown[],
): object {
  const outer = current;
  const seen: object[] = [];
  current = { prototype: type.prototype, fields, values, seen };
  try {
    const instance = new type(...args) as object;
    // A twin made by hand before the first injected field looks like the real one until now.
    if (seen.indexOf(instance) > 0) {
      applyMembers(fields, seen[0], []);
      applyMembers(fields, instance, values);
    }
    return instance;
  } finally {
    current = outer;
  }
}

/** Sets fields or calls methods, dealing `values` out to them in order. */
export function applyMembers(
  members: readonly Member[],
  instance: object,
  values: readonly unknown[],
): void {
  let next = 0;
  for (const member of members) {
    member.apply(instance, values.slice(next, next += member.dependencies.length));
  }
}
