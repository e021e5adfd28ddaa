/**
 * Interceptors: services that run around the methods and constructors of other services.
 *
 * @example
 * ```ts
 * import { createLocator, Service } from "@locus/di";
 * import { interception, intercepts, marker, MethodInterceptor } from "@locus/di/interception";
 * import { assertEquals } from "@std/assert";
 *
 * const Loud = marker("Loud");
 *
 * @Service()
 * class Greeter {
 *   @Loud
 *   greet(name: string) {
 *     return `Hello, ${name}`;
 *   }
 * }
 *
 * await using locator = createLocator([interception, Greeter, (b) => {
 *   b.provide(MethodInterceptor)
 *     .constant({ invoke: (call) => `${call.proceed()}!` })
 *     .qualifiedBy(intercepts(Loud));
 * }]);
 * assertEquals(locator.get(Greeter).greet("Ada"), "Hello, Ada!");
 * ```
 *
 * @module
 */

export { interception } from "./binder.ts";
export {
  ConstructorInterceptor,
  InterceptionService,
  InterceptorOrdering,
  MethodInterceptor,
} from "./contracts.ts";
export type { Call, ConstructorCall, JoinPoint, MethodCall, MethodPoint } from "./contracts.ts";
export { intercepts, type Marker, marker, type MarkerType } from "./marker.ts";
export { interceptedDescriptor } from "./subclass.ts";
