import type { Injectee } from "../kernel/extension/injectee.ts";
import { type InjectionResolver, resolvedBy } from "../kernel/extension/resolvers.ts";
import type { InjectionRoot } from "../kernel/extension/root.ts";
import { provider } from "../kernel/provider.ts";
import { checkBoolean, checkKeys, checkText } from "../model/checks.ts";
import { checkContract, type Contract, type ContractToken, nameOf } from "../model/contract.ts";
import type { DependencyForm } from "../model/dependency.ts";
import { named } from "../model/dependency_forms.ts";
import type { ActiveDescriptor } from "../model/descriptor.ts";
import { invalid, LocusError, unexpected } from "../model/errors.ts";
import { isLasting, PerLookup } from "../model/scope.ts";
import { configResolver } from "./own_contracts.ts";

/** Which names count as the children of a service. */
export interface ChildOptions {
  /** What follows the service's own name, such as `".listeners"`. */
  readonly suffix?: string;
  /** What parts the segments of a name; by default `"."`. */
  readonly separator?: string;
}

/** The children of a service as they are at each use: the best of each name, best first. */
export interface Children<T> extends Iterable<T> {
  /** The best whose name ends in the separator and `key`. */
  byKey(key: string): T | undefined;
}

/** A point that asks for children. */
export interface Kin extends Required<ChildOptions> {
  readonly contract: Contract;
  readonly quantity: "one" | "optional" | "all";
}

export const ChildResolver: ContractToken<InjectionResolver<Kin, unknown>> =
  /* @__PURE__ */ configResolver();

/**
 * The best service whose name is, or continues, that of the service being injected plus the suffix.
 * `getAsync` waits for an asynchronous child, unless that is per-lookup.
 *
 * @example
 * ```ts
 * import { contract, createLocator, Service } from "@locus/di";
 * import { child, configuration } from "@locus/di/config";
 * import { assertEquals } from "@std/assert";
 *
 * const Port = contract<number>("Port");
 *
 * @Service({ name: "shop", inject: [child(Port, { suffix: ".admin" })] })
 * class Site {
 *   constructor(readonly adminPort: number) {}
 * }
 *
 * const locator = createLocator([configuration, Site, (b) => {
 *   b.bindConstant(9000).to(Port).named("blog.admin");
 *   b.bindConstant(9001).to(Port).named("shop.admin");
 * }]);
 * assertEquals(locator.get(Site).adminPort, 9001);
 * ```
 */
export function child<T>(
  contract: Contract<T>,
  options?: ChildOptions & { readonly optional?: false },
): DependencyForm<T, T, "final">;
/** The same, or `undefined` where there is none. */
export function child<T>(
  contract: Contract<T>,
  options: ChildOptions & { readonly optional: boolean },
): DependencyForm<T | undefined, T, "final">;
export function child(
  contract: Contract,
  options: ChildOptions & { readonly optional?: boolean } = {},
): DependencyForm {
  checkKeys("The options of child()", options, "suffix separator optional");
  const optional = checkBoolean("The option optional", options.optional ?? false);
  return kinOf(contract, options, optional ? "optional" : "one");
}

/** All the services that {@linkcode child} would choose among, each created when it is reached. */
export function children<T>(
  contract: Contract<T>,
  options: ChildOptions = {},
): DependencyForm<Children<T>, T, "final"> {
  checkKeys("The options of children()", options, "suffix separator");
  return kinOf(contract, options, "all") as DependencyForm<Children<T>, T, "final">;
}

function kinOf(
  contract: Contract,
  options: ChildOptions,
  quantity: Kin["quantity"],
): DependencyForm {
  const { suffix = "", separator = "." } = options;
  if (typeof suffix !== "string") unexpected("The suffix", suffix, "a string");
  checkText("The separator", separator);
  return resolvedBy(ChildResolver, {
    contract: checkContract(contract),
    suffix,
    separator,
    quantity,
  });
}

export const childResolver: InjectionResolver<Kin, unknown> = { resolve, resolveAsync };

/** `root.get` cannot wait, but it finds a shared service ready once another lookup has waited. */
async function resolveAsync(kin: Kin, injectee: Injectee, root: InjectionRoot): Promise<unknown> {
  const best = kin.quantity === "all" ? undefined : childrenOf(kin, injectee)[0];
  if (best === undefined || best.scope === PerLookup) return resolve(kin, injectee, root);
  if (!isLasting(best.scope)) {
    // First without waiting, so that nothing is created for a service that could not keep it.
    try {
      return resolve(kin, injectee, root);
    } catch (error) {
      if (!(error instanceof LocusError && error.code === "ASYNC")) throw error;
    }
  }
  await root.get(provider(named(kin.contract, best.name!))).getAsync();
  return resolve(kin, injectee, root);
}

function resolve(kin: Kin, injectee: Injectee, root: InjectionRoot): unknown {
  const { contract, quantity, separator } = kin;
  const names = (): string[] => [...new Set(childrenOf(kin, injectee).map(({ name }) => name!))];
  const [best] = names();
  if (quantity !== "all") {
    if (best === undefined && quantity === "optional") return undefined;
    // With no child, the kernel says what is missing, and what comes close.
    return root.get(named(contract, best ?? prefixOf(kin, injectee) + separator + "*"));
  }
  const services = root.get(provider(contract));
  return {
    *[Symbol.iterator]() {
      for (const name of names()) if (services.named(name).size) yield services.named(name).get();
    },
    byKey(key: string): unknown {
      const ending = separator + checkText("The key", key);
      const name = names().find((each) => each.endsWith(ending));
      return name === undefined ? undefined : services.named(name).get();
    },
  } satisfies Children<unknown>;
}

function prefixOf({ contract, suffix }: Kin, { descriptor }: Injectee): string {
  const owner = descriptor?.name ?? invalid(
    `A child ${nameOf(contract)} was asked for by something with no name`,
    "use child() and children() in a @ConfiguredBy service, or a named one",
  );
  return owner + suffix;
}

function childrenOf(kin: Kin, injectee: Injectee): ActiveDescriptor[] {
  const { contract, separator } = kin;
  const prefix = prefixOf(kin, injectee);
  const stem = prefix.endsWith(separator) ? prefix : prefix + separator;
  const isOwn = kin.suffix === "" && injectee.descriptor!.contracts.includes(contract);
  return injectee.locator.getDescriptors({
    contract,
    matches: ({ name }) => name === prefix ? !isOwn : name?.startsWith(stem) === true,
  });
}
