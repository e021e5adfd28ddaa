import { isLasting, outlives, type Scope } from "../model/scope.ts";
import type { Binding } from "./binding.ts";
import { Fault, type Step, toFault } from "./fault.ts";
import type { Locator } from "./locator.ts";

/** The longest chain of dependencies, and the deepest nesting of locators. */
export const MAX_DEPTH = 1024;

export function cycle(binding: Binding): Fault {
  return new Fault("CYCLE", (loop) => [
    `${loop[0]} depends on itself: ${(loop.length > 1 ? loop : [loop[0], loop[0]]).join(" -> ")}`,
    "inject provider() at one link of the loop, and call its get() after construction",
  ], [binding]);
}

export function mismatch(holder: Binding, captured: Binding, steps: Step[]): Fault {
  return new Fault("SCOPE_MISMATCH", () => [
    `${holder.label} (${holder.scope.name}) would keep ${captured.label} ` +
    `(${captured.scope.name}) after its scope has closed`,
    `inject a provider() of it, bind it with .proxy(), or make ${holder.label} ${captured.scope.name}` +
    (outlives(holder.scope, captured.scope) ? "" : "; or declare one scope within the other"),
  ], steps);
}

export function tooDeep(): Fault {
  return new Fault("LIMIT", () => [
    `A chain of dependencies is more than ${MAX_DEPTH} services long`,
    "break the chain with provider()",
  ]);
}

export function notReady(steps: Step[] = []): Fault {
  return new Fault("ASYNC", (path) => [
    `${path.at(-1)} is created asynchronously, and is not ready`,
    "use getAsync(); get() works once a singleton or scoped service is ready",
  ], steps);
}

/** What a proxy makes of an `ASYNC` error: `getAsync` would give only the proxy again. */
export function proxyNotReady(error: unknown): Fault {
  const { explain, steps } = toFault(error);
  return new Fault("ASYNC", (path, asker) => [
    explain(path, asker)[0],
    "await unproxyAsync(proxy) before using the proxy",
  ], steps);
}

export function timedOut(binding: Binding, attempts: number): Fault {
  return new Fault("CREATION_FAILED", (path) => [
    `Creating ${path.at(-1)} took over ${binding.owner.creationTimeout} ms, ${
      attempts > 1 ? `${attempts} times` : "and it was unbound"
    }`,
    "find what it waits for, or raise creationTimeout",
  ], [binding]);
}

export function noScope(binding: Binding): Fault {
  const { name } = binding.scope;
  return new Fault("SCOPE_INACTIVE", () => [
    `${binding.label} is ${name}, and no such scope is open here`,
    isLasting(binding.scope)
      ? `install the binder of ${name}, or bind a Context for it`
      : `get it inside withScope(), or from locator.openScope(${name})`,
  ], [binding]);
}

export function foreignScope(binding: Binding): Fault {
  return new Fault("SCOPE_INACTIVE", () => [
    `${binding.label} was asked for through a provider, proxy or handle whose scope is not the current one`,
    "get a new one in the scope that uses it",
  ], [binding]);
}

export function noSeed(binding: Binding): Fault {
  return new Fault("SCOPE_INACTIVE", () => [
    `This ${binding.scope.name} scope was given no ${binding.label}`,
    `call seed(${binding.name ? "named(...)" : binding.label}, value) after opening it`,
  ], [binding]);
}

export function scopeClosed(scope: Scope, steps: Step[] = []): Fault {
  return new Fault("SCOPE_INACTIVE", () => [
    `This ${scope.name} scope has closed`,
    "finish the work before closing the scope, or open another",
  ], steps);
}

export function shutDown(locator: Locator, steps: Step[] = []): Fault {
  return new Fault("SHUT_DOWN", () => [
    `Locator ${JSON.stringify(locator.name)} has been shut down`,
    "finish the work before shutdown(), or create a new locator",
  ], steps);
}
