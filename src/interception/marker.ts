import { declarationsFor } from "../declare/members.ts";
import { ensureMetadata } from "../declare/metadata.ts";
import { checkList, checkName } from "../model/checks.ts";
import { invalid } from "../model/errors.ts";
import { brand, refuse } from "../model/form.ts";
import { type Qualifier, qualifier } from "../model/qualifier.ts";

/** A decorator that selects interceptors for a public method, or for a whole class. */
export interface Marker {
  /** Marks a class, or a public method of its instances. */
  (
    target: unknown,
    context:
      | { readonly kind: "class" }
      | { readonly kind: "method"; readonly static: false; readonly private: false },
  ): void;
  /** For the type checker only. */
  readonly "~marker": true;
}

/** A family of markers that differ by a value, which their interceptors can read. */
export interface MarkerType<V = unknown> {
  /** What messages call it. */
  readonly name: string;
  /** The marker with this value. */
  of(value: V): Marker;
  /** For the type checker only. */
  readonly "~markerType": V;
}

/** What a marker stands for. Its family is known by the qualifier of its interceptors. */
export interface Mark {
  readonly family: Qualifier;
  readonly value: unknown;
  readonly includes: readonly Mark[];
}

/** The marks of one class, and not of its bases: by method, and the class's under `undefined`. */
export type OwnMarks = Map<string | symbol | undefined, Mark[]>;

/** The key of {@linkcode OwnMarks} in a class's decorator metadata. */
export const MARKS: unique symbol = /* @__PURE__ */ Symbol("marks");

const marks = /* @__PURE__ */ new WeakMap<object, Mark>();

/**
 * Makes a marker. What it marks also counts as marked with each of `includes`.
 *
 * @example
 * ```ts
 * import { marker } from "@locus/di/interception";
 *
 * const Timed = marker("Timed");
 * const Retried = marker<number>("Retried");
 * const Remote = marker("Remote", [Timed, Retried.of(3)]);
 *
 * class Rates {
 *   @Remote
 *   latest() {}
 *
 *   @Retried.of(10)
 *   history() {}
 * }
 * ```
 */
export function marker(name: string, includes?: readonly Marker[]): Marker;
/** Makes a type of marker whose members carry a value: `@Retried.of(3)`. */
export function marker<V>(name: string, includes?: readonly Marker[]): MarkerType<V>;
export function marker(name: string, includes: readonly Marker[] = []): unknown {
  const family = qualifier(checkName(name));
  const included = checkList("The list of markers", includes, markOf).map(markOf);
  const of = (value: unknown): object => decoratorFor({ family, value, includes: included });
  return Object.assign(of(undefined), { of });
}

/**
 * The qualifier that applies an interceptor wherever this marker is, whatever its value.
 *
 * @example
 * ```ts
 * import { Service } from "@locus/di";
 * import { intercepts, marker, type MethodCall, MethodInterceptor } from "@locus/di/interception";
 *
 * const Logged = marker("Logged");
 *
 * @Service({ contracts: [MethodInterceptor], qualifiers: [intercepts(Logged)] })
 * class Logging {
 *   invoke(call: MethodCall) {
 *     console.log(call.method);
 *     return call.proceed();
 *   }
 * }
 * ```
 */
export function intercepts(marker: Marker | MarkerType): Qualifier {
  return markOf(marker).family;
}

function markOf(marker: unknown): Mark {
  return marks.get(marker as object) ?? refuse("The marker", marker, "a marker()");
}

function decoratorFor(mark: Mark): object {
  const decorator = (target: unknown, context: DecoratorContext): void =>
    apply(mark, target, context);
  marks.set(decorator, mark);
  return Object.defineProperty(brand(decorator), "name", { value: mark.family.name });
}

function apply(mark: Mark, target: unknown, context: DecoratorContext): void {
  const { name } = mark.family;
  if (!context && typeof target !== "function") {
    invalid(`@${name} was called`, `write @${name}, or @${name}.of(value)`);
  }
  declarationsFor(name, context, "method class");
  if (context.kind === "method" && (context.static || context.private)) {
    invalid(
      `@${name} is on the ${context.static ? "static" : "private"} method ` +
        `${String(context.name)}, whose calls cannot be intercepted`,
      "move it to a public method of the instance",
    );
  }
  const own = ensureMetadata<OwnMarks>(context.metadata, MARKS, () => new Map());
  const key = context.kind === "class" ? undefined : context.name;
  const others = own.get(key) ?? [];
  if (others.some(({ family }) => family === mark.family)) {
    invalid(`${String(context.name)} has @${name} twice`, "remove one");
  }
  own.set(key, [...others, mark]);
}
