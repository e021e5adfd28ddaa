import { checkKeys } from "../model/checks.ts";
import type { Class, Contract, Fitting } from "../model/contract.ts";
import { type Arguments, checkDependencies, type Dependency } from "../model/dependency.ts";
import type { ServiceOptions } from "../model/descriptor.ts";
import { invalid } from "../model/errors.ts";
import { NONE } from "../model/form.ts";
import type { Role } from "./class_info.ts";
import { initialValue } from "./construction.ts";
import { addMember, declarationsFor } from "./members.ts";
import { checkOptions, OPTION_KEYS } from "./options.ts";

/** Fits a method of an instance that takes `Args` and returns a `Result`. */
export type MethodDecoratorFor<Args extends readonly unknown[], Result = unknown> = (
  method: (...args: Args) => Result,
  context: { readonly kind: "method"; readonly static: false },
) => void;

/** Fits a field, accessor or setter that can hold a `T`, or a method that takes one. */
export type MemberDecoratorFor<T> = (
  target: undefined | object,
  context:
    & { readonly static: false }
    & (
      | {
        readonly kind: "field" | "accessor" | "setter";
        readonly access: { set: (object: never, value: T) => void };
      }
      | {
        readonly kind: "method";
        readonly access: { get: (object: never) => (value: T) => unknown };
      }
    ),
) => void;

/**
 * Declares a class as a service. The class is always one of its contracts, the scope defaults
 * to {@linkcode Singleton}, and `inject` lists the arguments of the constructor. A subclass
 * inherits none of these options.
 *
 * @example
 * ```ts
 * import { contract, createLocator, Service } from "@locus/di";
 * import { assertEquals } from "@std/assert";
 *
 * const Greeter = contract<{ greet(): string }>("Greeter");
 * const Name = contract<string>("Name");
 *
 * @Service({ contracts: [Greeter], inject: [Name] })
 * class PoliteGreeter {
 *   constructor(readonly name: string) {}
 *   greet() {
 *     return `Good day, ${this.name}`;
 *   }
 * }
 *
 * const locator = createLocator([PoliteGreeter, (b) => b.bindConstant("world").to(Name)]);
 * assertEquals(locator.get(Greeter).greet(), "Good day, world");
 * ```
 */
export function Service<
  const Contracts extends readonly Contract[] = [],
  const List extends readonly Dependency[] = [],
>(
  options: ServiceOptions & {
    readonly contracts?: Contracts;
    readonly inject?: List;
    readonly "~contract"?: never;
  } = {},
): (
  target: NoInfer<Class<Fitting<Contracts>, Arguments<List>>>,
  context: ClassDecoratorContext,
) => void {
  if (typeof options === "function") invalid("@Service was not called", "write @Service()");
  checkKeys("The argument of @Service", options, OPTION_KEYS);
  const checked = checkOptions(options);
  return (_target, context) => {
    const declarations = declarationsFor("Service", context, "class");
    if (declarations.options) invalid(`${context.name} has @Service twice`, "merge them");
    declarations.options = checked;
  };
}

/**
 * Injects a field, a `#private` field or an accessor, before the body of its class's constructor.
 * On a method or a setter, it calls that after the constructor.
 *
 * @example
 * ```ts
 * import { contract, createLocator, Inject, Service } from "@locus/di";
 * import { assertEquals } from "@std/assert";
 *
 * const Host = contract<string>("Host");
 *
 * @Service()
 * class Client {
 *   @Inject(Host)
 *   #host!: string;
 *   readonly url: string;
 *   constructor() {
 *     this.url = `https://${this.#host}/`;
 *   }
 * }
 *
 * const locator = createLocator([Client, (b) => b.bindConstant("localhost").to(Host)]);
 * assertEquals(locator.get(Client).url, "https://localhost/");
 * ```
 */
export function Inject<T>(dependency: Dependency<T>): MemberDecoratorFor<NoInfer<T>>;
/** Calls a method with these dependencies, after the constructor and before `@PostConstruct`. */
export function Inject<const List extends readonly Dependency[]>(
  ...dependencies: List
): NoInfer<MethodDecoratorFor<Arguments<List>>>;
export function Inject(...list: Dependency[]): (target: never, context: never) => unknown {
  const dependencies = checkDependencies(list);
  return (_target, context: ClassMemberDecoratorContext) => {
    const declarations = declarationsFor("Inject", context, "field accessor setter method");
    const { kind, name } = context;
    if (kind !== "method" && dependencies.length !== 1) {
      invalid(`@Inject on ${String(name)} has ${list.length} dependencies`, `give a ${kind} one`);
    }
    const isField = kind === "field" || kind === "accessor";
    const key = addMember(declarations, context, isField ? "field" : "method", dependencies);
    if (!isField) return;
    // An initializer, because compilers disagree on when addInitializer runs.
    function init(this: object, initial: unknown): unknown {
      return initialValue(this, key, initial);
    }
    return kind === "field" ? init : { init };
  };
}

/**
 * Runs a method once its service is fully injected, a base class's first. If it returns a
 * promise, the service is ready when that resolves, and needs {@linkcode ServiceLocator.getAsync}.
 *
 * @example
 * ```ts
 * import { createLocator, PostConstruct, PreDestroy, Service } from "@locus/di";
 * import { assertEquals } from "@std/assert";
 *
 * @Service()
 * class Connection {
 *   state = "new";
 *   @PostConstruct
 *   async open() {
 *     this.state = await Promise.resolve("open");
 *   }
 *   @PreDestroy
 *   close() {
 *     this.state = "closed";
 *   }
 * }
 *
 * const locator = createLocator([Connection]);
 * const connection = await locator.getAsync(Connection);
 * assertEquals(connection.state, "open");
 * await locator.shutdown();
 * assertEquals(connection.state, "closed");
 * ```
 */
export function PostConstruct(
  method: () => unknown,
  context: { readonly kind: "method"; readonly static: false },
): void {
  addHook("PostConstruct", "postConstruct", method, context);
}

/**
 * Runs a method when its service is destroyed, a subclass's first. A promise is awaited. A class
 * with no such method is destroyed by its `Symbol.asyncDispose` or `Symbol.dispose`.
 */
export function PreDestroy(
  method: () => unknown,
  context: { readonly kind: "method"; readonly static: false },
): void {
  addHook("PreDestroy", "preDestroy", method, context);
}

function addHook(decorator: string, role: Role, method: unknown, context: object): void {
  if (!method && !context) invalid(`@${decorator} was called`, "remove the parentheses");
  addMember(declarationsFor(decorator, context, "method"), context, role, NONE);
}
