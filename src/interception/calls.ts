import { ignore } from "../kernel/steps.ts";
import { type Class, nameOf } from "../model/contract.ts";
import type { ActiveDescriptor } from "../model/descriptor.ts";
import { invalid, unexpected } from "../model/errors.ts";
import type {
  Call,
  ConstructorCall,
  ConstructorInterceptor,
  JoinPoint,
  MethodCall,
  MethodInterceptor,
} from "./contracts.ts";
import { intercepts, type Marker, type MarkerType } from "./marker.ts";
import type { Markers, MethodName } from "./outline.ts";

/** A method of a binding or, with no name, its constructor. */
export class Point<Name extends MethodName | undefined> implements JoinPoint {
  readonly class: Class;

  constructor(
    readonly descriptor: ActiveDescriptor,
    type: Class,
    readonly method: Name,
    readonly markers: Markers,
  ) {
    this.class = type;
  }

  hasMarker(marker: Marker | MarkerType): boolean {
    return this.markers.has(intercepts(marker));
  }

  markerValue<V>(type: MarkerType<V>): V | undefined {
    return this.markers.get(intercepts(type)) as V | undefined;
  }
}

/** The interceptors of one method of one instance, outermost first. */
export interface Chain {
  readonly point: Point<MethodName>;
  readonly interceptors: readonly MethodInterceptor[];
}

/** What the interceptors of one call have in common. */
interface Run<Name extends MethodName | undefined, Result> {
  readonly point: Point<Name>;
  readonly target: object | undefined;
  data: Map<unknown, unknown> | undefined;
  /** Runs the interceptor at `index` or, past the last, what they intercept. */
  enter(index: number, args: readonly unknown[]): Result;
}

/** A call as one interceptor sees it. It never changes, so `proceed` works at any time, and again. */
class Step<Name extends MethodName | undefined, Result> implements Call {
  readonly #run: Run<Name, Result>;
  readonly arguments: readonly unknown[];
  /** A field, so that it may be passed on or destructured. */
  readonly proceed: (args?: readonly unknown[]) => Result;

  constructor(run: Run<Name, Result>, index: number, given: readonly unknown[]) {
    this.#run = run;
    this.arguments = given;
    this.proceed = (args = given) =>
      run.enter(index + 1, Array.isArray(args) ? args : refuseArguments(args));
  }

  get descriptor(): ActiveDescriptor {
    return this.#run.point.descriptor;
  }

  get class(): Class {
    return this.#run.point.class;
  }

  get method(): Name {
    return this.#run.point.method;
  }

  get target(): object {
    return this.#run.target!;
  }

  get data(): Map<unknown, unknown> {
    return this.#run.data ??= new Map();
  }

  hasMarker(marker: Marker | MarkerType): boolean {
    return this.#run.point.hasMarker(marker);
  }

  markerValue<V>(type: MarkerType<V>): V | undefined {
    return this.#run.point.markerValue(type);
  }
}

export type Method = (...args: unknown[]) => unknown;

/** Calls a method through its interceptors. */
export function callMethod(
  { point, interceptors }: Chain,
  target: object,
  method: Method,
  isAsync: boolean,
  args: readonly unknown[],
): unknown {
  const enter = (index: number, args: readonly unknown[]): unknown =>
    index < interceptors.length
      ? interceptors[index].invoke(new Step(run, index, args) satisfies MethodCall)
      : Reflect.apply(method, target, args);
  const run: Run<MethodName, unknown> = {
    point,
    target,
    data: undefined,
    enter: isAsync ? (index, args) => promised(enter, index, args) : enter,
  };
  return run.enter(0, args);
}

/** Makes an instance through the interceptors of its constructor. */
export function callConstructor(
  point: Point<undefined>,
  interceptors: readonly ConstructorInterceptor[],
  construct: (args: readonly unknown[]) => object,
  args: readonly unknown[],
): object {
  const enter = (index: number, args: readonly unknown[]): object =>
    index < interceptors.length
      ? checkInstance(
        interceptors[index].construct(new Step(run, index, args) satisfies ConstructorCall),
        point.class,
      )
      : construct(args);
  const run: Run<undefined, object> = { point, target: undefined, data: undefined, enter };
  return enter(0, args);
}

/** Whoever calls an async method counts on a promise, whatever an interceptor returns or throws. */
function promised(
  enter: Run<never, unknown>["enter"],
  index: number,
  args: readonly unknown[],
): Promise<unknown> {
  try {
    return Promise.resolve(enter(index, args));
  } catch (error) {
    return Promise.reject(error);
  }
}

function checkInstance(result: unknown, type: Class): object {
  const isLate = result instanceof Promise && !(result instanceof type);
  if (Object(result) === result && !isLate) return result as object;
  // The refusal below is the report; nobody is left to await this.
  if (isLate) result.catch(ignore);
  return invalid(
    `A constructor interceptor of ${nameOf(type)} returned ${isLate ? "a promise" : "no object"}`,
    "return the result of proceed() or another object, without awaiting",
  );
}

function refuseArguments(args: unknown): never {
  return unexpected("The argument of proceed()", args, "an array of arguments, or nothing");
}
