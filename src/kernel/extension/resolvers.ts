import { checkFunction, checkName } from "../../model/checks.ts";
import { checkContract, type Contract, type ContractToken, nameOf } from "../../model/contract.ts";
import type { DependencyForm } from "../../model/dependency.ts";
import { Query } from "../../model/query.ts";
import { supplied } from "../binding.ts";
import { after } from "../creation.ts";
import { extensionPoint } from "../hooks.ts";
import { chosen } from "../narrowing.ts";
import { type Injectee, injecteeOf } from "./injectee.ts";
import { type InjectionRoot, recordingNode, Root } from "./root.ts";

/** Gives a `T` to each injection point of its kind, from the `Key` that the point states. */
export interface InjectionResolver<Key = unknown, T = unknown> {
  /** Called at each injection. Whatever it returns is injected, and is never destroyed. */
  resolve(key: Key, injectee: Injectee, root: InjectionRoot): T;
  /** Called instead of `resolve` by a lookup that can wait. */
  resolveAsync?(key: Key, injectee: Injectee, root: InjectionRoot): Promise<T>;
}

/**
 * Makes the contract of the resolvers of one kind of injection point. They must be singletons, and
 * the best one serves.
 *
 * @example
 * ```ts
 * import { createLocator, resolvedBy, resolverContract, Service } from "@locus/di";
 * import { assertEquals } from "@std/assert";
 *
 * const Settings = resolverContract<string, string | undefined>("Settings");
 * const setting = (key: string) => resolvedBy(Settings, key);
 *
 * @Service({ inject: [setting("hello")] })
 * class Greeter {
 *   constructor(readonly greeting = "Hi") {}
 * }
 *
 * const settings = new Map([["hello", "Good day"]]);
 * const locator = createLocator([Greeter, (b) => {
 *   b.provide(Settings).constant({ resolve: (key) => settings.get(key) });
 * }]);
 * assertEquals(locator.get(Greeter).greeting, "Good day");
 * ```
 */
export function resolverContract<Key, T>(name: string): ContractToken<InjectionResolver<Key, T>> {
  return extensionPoint(checkName(name));
}

/**
 * A dependency that a resolver gives. The resolver is found as any other dependency is, so where
 * none is bound, the lookup is `UNSATISFIED` before anything is created.
 */
export function resolvedBy<Key, T>(
  resolver: Contract<InjectionResolver<Key, T>>,
  key: NoInfer<Key>,
): DependencyForm<T, T, "final"> {
  const query = new Query(checkContract(resolver, "The resolver's contract"));
  const label = nameOf(resolver);
  return supplied((locator, site) => {
    const binding = chosen(locator, query, site);
    if (binding === undefined) return undefined;
    const point = injecteeOf(locator, query, site);
    return recordingNode(locator, [binding], ([found], into) => {
      const service = found as InjectionResolver<Key, T>;
      checkFunction(`${binding.label}.resolve`, service?.resolve);
      const root = new Root(locator, into, label, site);
      if (into.async && service.resolveAsync) {
        const wait = async (): Promise<T> => await service.resolveAsync!(key, point, root);
        return after(into, wait().finally(() => root.end()), (value) => value);
      }
      try {
        return service.resolve(key, point, root);
      } finally {
        root.end();
      }
    });
  }, query);
}
