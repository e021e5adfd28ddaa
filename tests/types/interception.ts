import { type Binder, Service } from "@locus/di";
import {
  type ConstructorCall,
  ConstructorInterceptor,
  InterceptionService,
  InterceptorOrdering,
  intercepts,
  marker,
  type MethodCall,
  MethodInterceptor,
} from "@locus/di/interception";
import { assertType, type IsExact } from "@std/testing/types";

const Timed = marker("Timed");
const Retried = marker<number>("Retried");
export const Remote = marker("Remote", [Timed, Retried.of(3)]);

// @ts-expect-error: a type of marker needs its value
marker("Remote", [Retried]);
// @ts-expect-error: any function is no marker
intercepts(() => {});

@Timed
export abstract class Placed {
  @Timed
  @Retried.of(3)
  async fetch<T>(value: T): Promise<T> {
    return await value;
  }

  @Timed
  protected [Symbol.iterator]() {}

  // @ts-expect-error: the value is of the wrong type
  @Retried.of("3")
  wrongValue() {}

  // @ts-expect-error: the value is missing
  @Retried
  noValue() {}

  // @ts-expect-error: a getter cannot be intercepted
  @Timed
  get size() {
    return this.#hidden();
  }

  // @ts-expect-error: nor can a field
  @Timed
  arrow = () => {};

  // @ts-expect-error: nor a private method
  @Timed
  #hidden() {}

  // @ts-expect-error: nor a static one
  @Timed
  static make() {}
}

@Service({ contracts: [MethodInterceptor], qualifiers: [intercepts(Retried), intercepts(Timed)] })
export class Retrying {
  invoke(call: MethodCall) {
    const attempts = call.markerValue(Retried);
    assertType<IsExact<typeof attempts, number | undefined>>(true);
    // @ts-expect-error: a plain marker has no value
    call.markerValue(Timed);
    // @ts-expect-error: the arguments are changed through proceed
    call.arguments[0] = 1;
    return call.proceed();
  }
}

// @ts-expect-error: it has no invoke
@Service({ contracts: [MethodInterceptor] })
export class Constructing {
  construct(call: ConstructorCall) {
    // @ts-expect-error: there is no instance yet
    call.target;
    return call.proceed();
  }
}

export function binder(b: Binder) {
  b.bind(Constructing).to(ConstructorInterceptor).qualifiedBy(intercepts(Timed));
  // @ts-expect-error: it must return an object
  b.provide(ConstructorInterceptor).constant({ construct: () => null });
  b.provide(InterceptionService).constant({ methodInterceptors: () => [new Retrying()] });
  // @ts-expect-error: that is a constructor's interceptor
  b.provide(InterceptionService).constant({ methodInterceptors: () => [new Constructing()] });
  b.provide(InterceptorOrdering).constant({ orderMethod: (_, list) => list.toReversed() });
}
