import { isLasting, type Lifetime } from "../../model/scope.ts";
import { toError } from "../fault.ts";
import { mismatch } from "../faults.ts";
import type { Handle, ServiceHandle } from "../handle.ts";
import type { Boxed } from "../holding.ts";
import { addHomes } from "../homes.ts";
import { surrounds } from "../nesting.ts";
import { isCaptive, plan } from "../planner.ts";
import { faceOf } from "../proxy.ts";
import type { InjectionRoot, Root } from "./root.ts";

// For a resolver that takes its value from a locator of another tree, which no plan can reach into.

/** The service of a handle, for the service that is being created. The handle closes with that. */
export function borrow(root: InjectionRoot, handle: ServiceHandle): Boxed {
  prepare(root as Root, handle as Handle<unknown>);
  return keep(root as Root, handle as Handle<unknown>, [handle.getService()]);
}

/** As {@linkcode borrow}, and waits for what is not ready. */
export async function borrowAsync(root: InjectionRoot, handle: ServiceHandle): Promise<Boxed> {
  const own = handle as Handle<unknown>;
  prepare(root as Root, own);
  return keep(root as Root, own, await own.fetch());
}

/** The factory of a binding that passes a borrowed service on. */
export function unbox([service]: Boxed): unknown {
  return service;
}

function prepare(root: Root, handle: Handle<unknown>): void {
  refuseCaptives(root, handle);
  const { open, lentTo } = root.holding;
  // So that listeners know that its per-lookup objects are a part of one request.
  handle.lentTo = open && !isLasting(open.scope) ? open : lentTo;
}

function refuseCaptives({ holding: { key } }: Root, { binding, contract }: Handle<unknown>): void {
  if (key === undefined) return;
  const node = faceOf(binding, contract);
  try {
    plan(node);
    const captive = node.captured.find((each) => isCaptive(each, key.scope));
    if (captive && !node.ready) throw mismatch(key, captive, [captive]);
  } catch (thrown) {
    throw toError(thrown, binding.owner);
  }
}

function keep(root: Root, handle: Handle<unknown>, service: Boxed): Boxed {
  if (handle.estate !== undefined) root.onDestroy(() => handle.close());
  const { key } = root.holding;
  for (const [held, home] of key ? handle.homes : []) {
    if (home === root.holding.open) continue;
    // Two turns of one scope, each in a tree of its own, need not end together.
    if ((held.scope as Lifetime).span === 3 || surrounds(held.scope, key!.scope)) continue;
    throw toError(mismatch(key!, held, [held]), handle.locator);
  }
  addHomes(root.holding, handle.homes);
  return service;
}
