import { checkFilter, checkMethods, kernelContract } from "../kernel/extension/kernel_contract.ts";
import type { Class, ContractToken } from "../model/contract.ts";
import type { ActiveDescriptor } from "../model/descriptor.ts";
import type { Filter } from "../model/filter.ts";
import { systemContract } from "../model/system.ts";
import type { Marker, MarkerType } from "./marker.ts";

/** Something that can be intercepted: the constructor of a service, or one of its methods. */
export interface JoinPoint {
  /** The binding of the service. */
  readonly descriptor: ActiveDescriptor;
  /** Its class. */
  readonly class: Class;
  /** Whether a marker of this family applies here, whatever its value. */
  hasMarker(marker: Marker | MarkerType): boolean;
  /** The value of the nearest marker of this type: the method's, else the class's. */
  markerValue<V>(type: MarkerType<V>): V | undefined;
}

/** A method of a service. */
export interface MethodPoint extends JoinPoint {
  /** Its name. */
  readonly method: string | symbol;
}

/** One call, as one interceptor sees it. */
export interface Call<Result = unknown> extends JoinPoint {
  /** What the caller, or the interceptor before this one, passed. */
  readonly arguments: readonly unknown[];
  /** Shared by all the interceptors of this call, and by no other call. */
  readonly data: Map<unknown, unknown>;
  /**
   * Runs the remaining interceptors and then what they intercept, with these arguments or else the
   * same ones. It may be called again, or not at all.
   */
  readonly proceed: (args?: readonly unknown[]) => Result;
}

/** A call of a method. Its `proceed` also works after an `await`. */
export interface MethodCall extends Call, MethodPoint {
  /** The service. */
  readonly target: object;
}

/** A call of a constructor. */
export interface ConstructorCall extends Call<object> {}

/** Runs around methods. */
export interface MethodInterceptor {
  /** What this returns or throws is what the caller gets. */
  invoke(call: MethodCall): unknown;
}

/** The contract of a {@linkcode MethodInterceptor}. Qualify it with {@linkcode intercepts}. */
export const MethodInterceptor: ContractToken<MethodInterceptor> = /* @__PURE__ */ systemContract(
  "MethodInterceptor",
);

/** Runs around the constructors of marked classes. */
export interface ConstructorInterceptor {
  /** What this returns becomes the service, and is injected. It cannot be async. */
  construct(call: ConstructorCall): object;
}

/** The contract of a {@linkcode ConstructorInterceptor}. Qualify it with {@linkcode intercepts}. */
export const ConstructorInterceptor: ContractToken<ConstructorInterceptor> =
  /* @__PURE__ */ systemContract("ConstructorInterceptor");

/** Supplies interceptors by a rule of its own, also for classes with no marker. */
export interface InterceptionService {
  /** The bindings that it is asked about, at each creation; by default all. It must create nothing. */
  readonly filter?: Filter;
  /** The interceptors of a method, outermost first. */
  methodInterceptors?(point: MethodPoint): readonly MethodInterceptor[] | undefined;
  /** The interceptors of a constructor, outermost first. */
  constructorInterceptors?(point: JoinPoint): readonly ConstructorInterceptor[] | undefined;
}

/**
 * The contract of an {@linkcode InterceptionService}, which must be a singleton. The commit that
 * binds one creates it.
 *
 * @example
 * ```ts
 * import { createLocator } from "@locus/di";
 * import { interception, InterceptionService } from "@locus/di/interception";
 * import { assertEquals } from "@std/assert";
 *
 * class Dice {
 *   roll() {
 *     return Math.ceil(Math.random() * 6);
 *   }
 * }
 *
 * const locator = createLocator([interception, (b) => {
 *   b.bind(Dice);
 *   b.provide(InterceptionService).constant({
 *     filter: Dice,
 *     methodInterceptors: ({ method }) => method === "roll" ? [{ invoke: () => 6 }] : [],
 *   });
 * }]);
 * assertEquals(locator.get(Dice).roll(), 6);
 * ```
 */
export const InterceptionService: ContractToken<InterceptionService> =
  /* @__PURE__ */ kernelContract("InterceptionService", { check });

function check(service: InterceptionService): void {
  checkMethods("InterceptionService", service, "methodInterceptors", "constructorInterceptors");
  checkFilter(service.filter);
}

/**
 * Reorders, adds or drops interceptors, outermost first, at each creation of a class that has a
 * marker or that an {@linkcode InterceptionService} matches. `undefined` keeps the list.
 */
export interface InterceptorOrdering {
  /** The interceptors that a method is to have. */
  orderMethod?(
    point: MethodPoint,
    interceptors: readonly MethodInterceptor[],
  ): readonly MethodInterceptor[] | undefined;
  /** The interceptors that a constructor is to have. */
  orderConstructor?(
    point: JoinPoint,
    interceptors: readonly ConstructorInterceptor[],
  ): readonly ConstructorInterceptor[] | undefined;
}

/**
 * The contract of an {@linkcode InterceptorOrdering}. They take turns, best first. The failure of
 * one goes to the error services, and leaves the list as it was.
 */
export const InterceptorOrdering: ContractToken<InterceptorOrdering> =
  /* @__PURE__ */ systemContract(
    "InterceptorOrdering",
  );
