import { checkFunction } from "./checks.ts";
import { isClass, isContract } from "./contract.ts";
import {
  checkDependency,
  type Dependency,
  type DependencyForm,
  Forward,
  type Selector,
} from "./dependency.ts";
import { invalid } from "./errors.ts";
import { type Form, NONE } from "./form.ts";
import { checkQualifiers, type Qualifier, type QualifierType } from "./qualifier.ts";
import { Query, toQuery, withName, withQualifiers, withQuantity } from "./query.ts";

/** Wraps `inner`: now, or at its first use if it is a forward. */
export function wrap<D>(wrapper: string, inner: unknown, make: (query: Query) => Form): D {
  if (inner instanceof Forward) return new Forward(() => wrap(wrapper, inner.target, make)) as D;
  checkDependency(inner, `The dependency given to ${wrapper}()`);
  const fits = inner instanceof Query && (inner.quantity === "one" || wrapper === "provider");
  if (!fits && !isContract(inner)) {
    invalid(
      `${wrapper}() cannot wrap this dependency`,
      "nest them as provider(optional, all or mapOf(named, qualified or unqualified(Contract)))",
    );
  }
  return make(toQuery(inner as Query)) as D;
}

/**
 * The best service with this name.
 *
 * @example
 * ```ts
 * import { contract, createLocator, named } from "@locus/di";
 * import { assertEquals } from "@std/assert";
 *
 * const Url = contract<string>("Url");
 * const locator = createLocator([(b) => {
 *   b.bindConstant("https://localhost").to(Url).named("web");
 *   b.bindConstant("smtp://localhost").to(Url).named("smtp");
 * }]);
 * assertEquals(locator.get(named(Url, "smtp")), "smtp://localhost");
 * ```
 */
export function named<T>(selector: Selector<T>, name: string): DependencyForm<T, T, "selector"> {
  return wrap("named", selector, (query) => withName(query, name));
}

/** The best service that has all of these qualifiers. It may have others too. */
export function qualified<T>(
  selector: Selector<T>,
  ...qualifiers: (Qualifier | QualifierType)[]
): DependencyForm<T, T, "selector"> {
  return wrap("qualified", selector, (query) => withQualifiers(query, qualifiers));
}

/** The best service that has none of these qualifiers; given none, no qualifier and no name. */
export function unqualified<T>(
  selector: Selector<T>,
  ...qualifiers: (Qualifier | QualifierType)[]
): DependencyForm<T, T, "selector"> {
  const added = checkQualifiers(qualifiers);
  return wrap("unqualified", selector, (query) => {
    const excludesAll = added.length === 0 || query.excluded?.length === 0;
    const excluded = excludesAll ? NONE : [...query.excluded ?? NONE, ...added];
    return new Query(query.contract, query.name, query.qualifiers, excluded);
  });
}

/** The best match, or `undefined` where nothing is bound. Any other failure still throws. */
export function optional<T>(selector: Selector<T>): DependencyForm<T | undefined, T, "quantity"> {
  return wrap("optional", selector, (query) => withQuantity(query, "optional"));
}

/**
 * Every match, best first.
 *
 * @example
 * ```ts
 * import { all, contract, createLocator } from "@locus/di";
 * import { assertEquals } from "@std/assert";
 *
 * const Step = contract<string>("Step");
 * const locator = createLocator([(b) => {
 *   b.bindConstant("route").to(Step);
 *   b.bindConstant("authenticate").to(Step).ranked(10);
 * }]);
 * assertEquals(locator.get(all(Step)), ["authenticate", "route"]);
 * ```
 */
export function all<T>(selector: Selector<T>): DependencyForm<T[], T, "quantity"> {
  return wrap("all", selector, (query) => withQuantity(query, "all"));
}

/**
 * A map from each value of a qualifier to the best service that carries it.
 *
 * @example
 * ```ts
 * import { contract, createLocator, mapOf, qualifier } from "@locus/di";
 * import { assertEquals } from "@std/assert";
 *
 * const Rate = contract<number>("Rate");
 * const Country = qualifier<string>("Country");
 * const locator = createLocator([(b) => {
 *   b.bindConstant(19).to(Rate).qualifiedBy(Country.of("de"));
 *   b.bindConstant(20).to(Rate).qualifiedBy(Country.of("fr"));
 * }]);
 * assertEquals(locator.get(mapOf(Rate, Country)).get("fr"), 20);
 * ```
 */
export function mapOf<T, V>(
  selector: Selector<T>,
  key: QualifierType<V>,
): DependencyForm<ReadonlyMap<V, T>, T, "quantity"> {
  const type = checkQualifiers([key])[0].type as Qualifier;
  return wrap("mapOf", selector, (query) => withQuantity(query, type));
}

/**
 * A dependency that is read at its first use, for a contract that an import cycle or the order
 * of a file has not defined yet.
 *
 * @example
 * ```ts
 * import { createLocator, forward, Service } from "@locus/di";
 * import { assertInstanceOf } from "@std/assert";
 *
 * @Service({ inject: [forward(() => Clock)] })
 * class Timer {
 *   constructor(readonly clock: Clock) {}
 * }
 *
 * @Service()
 * class Clock {}
 *
 * assertInstanceOf(createLocator([Timer, Clock]).get(Timer).clock, Clock);
 * ```
 */
export function forward<T>(read: () => Selector<T>): DependencyForm<T, T, "selector">;
/** Defers a dependency of any other form. */
export function forward<D extends DependencyForm>(read: () => D): D;
export function forward(read: () => Dependency): unknown {
  if (isClass(read)) invalid("forward() was given a class", `write forward(() => ${read.name})`);
  return new Forward(checkFunction("The argument of forward()", read));
}
