import { isProxy } from "../kernel/proxy.ts";
import type { ServiceLocator } from "../kernel/service_locator.ts";
import { isThenable } from "../kernel/steps.ts";
import { guarded } from "../kernel/surface.ts";
import { checkList, refusePromise } from "../model/checks.ts";
import { invalid } from "../model/errors.ts";
import { NONE } from "../model/form.ts";
import type {
  ConstructorInterceptor,
  InterceptionService,
  InterceptorOrdering,
  JoinPoint,
  MethodInterceptor,
  MethodPoint,
} from "./contracts.ts";
import type { Selection } from "./selection.ts";
import { HIDDEN } from "./vetted.ts";

/** How the lists of one kind of interceptor are asked for. */
interface Kind<Where, Interceptor> {
  readonly method: keyof Interceptor & string;
  supply(service: InterceptionService, point: Where): unknown;
  order(ordering: InterceptorOrdering, point: Where, list: Interceptor[]): unknown;
}

export const METHODS: Kind<MethodPoint, MethodInterceptor> = {
  method: "invoke",
  supply: (service, point) => service.methodInterceptors?.(point),
  order: (ordering, point, list) => ordering.orderMethod?.(point, list),
};

export const CONSTRUCTORS: Kind<JoinPoint, ConstructorInterceptor> = {
  method: "construct",
  supply: (service, point) => service.constructorInterceptors?.(point),
  order: (ordering, point, list) => ordering.orderConstructor?.(point, list),
};

/** One creation: its selection, and the instance of each of that selection's `needs`. */
export interface Creation {
  readonly selection: Selection;
  readonly instances: readonly unknown[];
  readonly locator: ServiceLocator;
}

/** The interceptors of a method or constructor for one instance, outermost first. */
export function interceptorsAt<Where extends JoinPoint, Interceptor>(
  kind: Kind<Where, Interceptor>,
  { point, marked }: { readonly point: Where; readonly marked: readonly number[] },
  { selection: { services, orderings, needs }, instances, locator }: Creation,
): Interceptor[] {
  const checked = (list: unknown): Interceptor[] =>
    checkList("The list of interceptors", list, (item) => checkInterceptor(item, kind.method));
  let list: Interceptor[] = [];
  for (const service of services) {
    const supplied = refusePromise("An InterceptionService", kind.supply(service, point));
    list.push(...checked(supplied ?? NONE));
  }
  for (const i of marked) {
    if (instances[i] === HIDDEN) continue;
    list.push(checkInterceptor(instances[i], kind.method, needs[i].descriptor.implementation));
  }
  for (const i of orderings) {
    if (instances[i] === HIDDEN) continue;
    const { descriptor } = needs[i];
    guarded(locator, () => {
      const result = kind.order(instances[i] as InterceptorOrdering, point, [...list]);
      // It is refused below; its rejection, if any, must not go unhandled.
      if (isThenable(result)) guarded(locator, () => result, descriptor);
      list = checked(result ?? list);
    }, descriptor);
  }
  return list;
}

function checkInterceptor<T>(value: unknown, method: string, label = "An interceptor"): T {
  // A proxy may have no instance to look at until it is called.
  return isProxy(value) ||
      typeof (value as Record<string, unknown> | undefined)?.[method] === "function"
    ? value as T
    : invalid(`${label} has no method ${method}`, `give it ${method}(call)`);
}
