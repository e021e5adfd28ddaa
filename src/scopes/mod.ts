/**
 * Scopes that are current for an async flow, on `AsyncLocalStorage`: requests, flows and operations.
 * Also the scope of services that start by themselves.
 *
 * @example
 * ```ts
 * import { createLocator, RequestScoped, Service } from "@locus/di";
 * import { withScope } from "@locus/di/scopes";
 * import { assertEquals } from "@std/assert";
 *
 * @Service({ scope: RequestScoped, proxy: true })
 * class Cart {
 *   readonly items: string[] = [];
 * }
 *
 * @Service({ inject: [Cart] })
 * class Shop {
 *   constructor(readonly cart: Cart) {}
 * }
 *
 * await using locator = createLocator([Cart, Shop]);
 * const shop = locator.get(Shop);
 * await withScope(locator, RequestScoped, () => shop.cart.items.push("tea"));
 * assertEquals(await withScope(locator, RequestScoped, () => shop.cart.items), []);
 * ```
 *
 * @module
 */

export { enterScope, withScope } from "./current.ts";
export { InheritableFlow, PerFlow, runFlow } from "./flows.ts";
export {
  Immediate,
  ImmediateController,
  ImmediateErrorHandler,
  immediateScope,
} from "./immediate.ts";
export type { Operation } from "./operation.ts";
export { OperationManager, operationOf, operations } from "./operation_manager.ts";
