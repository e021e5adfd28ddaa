import type { ContractToken } from "../model/contract.ts";
import type { ActiveDescriptor } from "../model/descriptor.ts";
import type { DescriptorRecord } from "./record.ts";

/** What a binding that was made from a record remembers of it. */
export interface Origin {
  readonly record: DescriptorRecord;
  /** The name that each of its contracts, its qualifiers and its scope had. */
  readonly spellings: ReadonlyMap<unknown, string>;
  /** For a factory: the contract, its alone, by which its products depend on it. */
  readonly asFactory?: ContractToken;
}

/** By the binding's `load` or `factory`, as a binder never sees the active descriptor. */
export const origins: WeakMap<object, Origin> = /* @__PURE__ */ new WeakMap();

export function originOf({ load, factory }: ActiveDescriptor): Origin | undefined {
  const source = load ?? factory;
  return source && origins.get(source);
}
