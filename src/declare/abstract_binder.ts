import { checkKeys } from "../model/checks.ts";
import { checkContract, type Contract } from "../model/contract.ts";
import type { Arguments, Dependency } from "../model/dependency.ts";
import type { Descriptor, ServiceOptions } from "../model/descriptor.ts";
import { NONE } from "../model/form.ts";
import { Binder } from "./binder.ts";
import type { MethodDecoratorFor } from "./decorators.ts";
import { addMember, declarationsFor } from "./members.ts";
import { checkOptions, OPTION_KEYS } from "./options.ts";

/**
 * A binder written as a class: `configure` calls the methods of {@linkcode Binder} on `this`, and
 * {@linkcode Provides} makes a method a factory. An instance can be installed any number of times.
 *
 * @example
 * ```ts
 * import { AbstractBinder, contract, createLocator, Provides, Singleton } from "@locus/di";
 * import { assertEquals } from "@std/assert";
 *
 * const Host = contract<string>("Host");
 *
 * class Network extends AbstractBinder {
 *   override configure() {
 *     this.bindConstant("localhost").to(Host);
 *   }
 *
 *   @Provides(URL, { inject: [Host], scope: Singleton })
 *   home(host: string) {
 *     return new URL(`https://${host}`);
 *   }
 * }
 *
 * assertEquals(createLocator([new Network()]).get(URL).href, "https://localhost/");
 * ```
 */
export abstract class AbstractBinder extends Binder {
  /** Writes the bindings. A binder with only `@Provides` methods can leave it out. */
  configure(): void {}
}

/** The options of {@linkcode Provides}, for a product of type `T`. */
export interface ProvidesOptions<T, List extends readonly Dependency[]>
  extends Omit<ServiceOptions, "contracts" | "analyzer"> {
  /** The arguments of the method. */
  readonly inject?: List;
  /** Destroys the product. The scope must then be stated. */
  readonly dispose?: (service: T) => unknown;
}

/** Makes a method of an {@linkcode AbstractBinder} the factory for a contract. */
export function Provides<T, const List extends readonly Dependency[] = []>(
  contract: Contract<T>,
  options?: ProvidesOptions<NoInfer<T>, List> & { readonly async?: false },
): NoInfer<MethodDecoratorFor<Arguments<List>, T>>;
/** Makes a method an async factory. The scope must be stated. */
export function Provides<T, const List extends readonly Dependency[] = []>(
  contract: Contract<T>,
  options: ProvidesOptions<NoInfer<T>, List> & { readonly async: true },
): NoInfer<MethodDecoratorFor<Arguments<List>, T | PromiseLike<T>>>;
export function Provides(
  contract: Contract,
  options: ProvidesOptions<never, readonly Dependency[]> & { readonly async?: boolean } = {},
): MethodDecoratorFor<never> {
  const keys = `${OPTION_KEYS.replace(/contracts | analyzer/g, "")} async dispose`;
  checkKeys("The options of @Provides", options, keys);
  const described = { ...options, ...checkOptions(options), contracts: [checkContract(contract)] };
  return (_method, context) => {
    const declarations = declarationsFor("Provides", context, "method");
    addMember(declarations, context, "provides", NONE, function (binder): void {
      binder.bindDescriptor({
        ...described,
        implementation: `${binder.constructor.name}.${String(this.name)}`,
        factory: (...values: unknown[]) => this.apply(binder, values),
      } as Descriptor);
    });
  };
}
