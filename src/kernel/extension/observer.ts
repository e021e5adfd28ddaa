import { descriptorOf } from "../active_descriptor.ts";
import type { Binding } from "../binding.ts";
import { hooks } from "../hooks.ts";
import { instantiate } from "../instantiate.ts";
import { guarded } from "../surface.ts";
import { type Lack, unsatisfied } from "../unsatisfied.ts";
import { type Chain, chainFor, construct } from "./construction.ts";
import { eventOf, listenersOf, noDestroyersFor } from "./lifecycle.ts";

export function enableObservers(): void {
  hooks.observe = observe;
}

/** Makes the listeners and construction services of a binding a part of its plan. */
function observe(binding: Binding, args: readonly Binding[]): readonly Binding[] {
  if (binding.serviceId === 0) return args;
  const listeners = listenersOf(binding);
  const missing: Lack[] = [];
  const chain = chainFor(binding, missing);
  if (missing.length > 0) throw unsatisfied(binding.owner, missing);
  if (listeners.length === 0 && chain === undefined) {
    if (binding.observer === undefined) return args;
    binding.observer = undefined;
    binding.resetShortcuts();
    return args;
  }
  // The short ways tell no one.
  binding.plainArity = -1;
  binding.demanding = true;
  const own = (values: readonly unknown[]): unknown[] => values.slice(0, args.length);
  const unawaited = (result: unknown): void =>
    guarded(binding.owner, () => result, descriptorOf(binding));
  binding.observer = {
    noDestroyers: noDestroyersFor(listeners),
    make(values, into): unknown {
      for (const listener of listeners) {
        unawaited(listener.preProduction?.(eventOf(binding, into, undefined, own(values))));
      }
      return chain === undefined
        ? instantiate(binding, own(values), into)
        : construct(binding, values.at(-1) as Chain, own(values), into);
    },
    made(instance, values, into): void {
      for (const listener of listeners) {
        unawaited(listener.postProduction?.(eventOf(binding, into, instance, own(values))));
      }
    },
  };
  return chain === undefined ? args : [...args, chain];
}
