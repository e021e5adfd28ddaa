import type { DependencyForm } from "../../model/dependency.ts";
import { invalid } from "../../model/errors.ts";
import type { Query } from "../../model/query.ts";
import { PerLookup } from "../../model/scope.ts";
import { reanalyse } from "../analysed.ts";
import { assembledNode, type Binding, supplied } from "../binding.ts";
import type { Holding } from "../holding.ts";
import type { Locator } from "../locator.ts";
import { best, every } from "../narrowing.ts";
import type { Site } from "../site.ts";
import { type Injectee, injecteeOf } from "./injectee.ts";
import { recordingNode } from "./root.ts";
import { enableScreen } from "./screen.ts";

type Form = DependencyForm<Injectee | undefined, Injectee, "final">;

let form: Form | undefined;

/** For each creation, the point that each per-lookup service is being made for. */
const points = /* @__PURE__ */ new WeakMap<Holding, Map<Binding, Injectee>>();

/**
 * The injection point that a per-lookup service is being made for, or `undefined` in a direct
 * lookup. It is HK2's `InstantiationService`.
 *
 * @example
 * ```ts
 * import { createLocator, type Injectee, injectee, PerLookup, Service } from "@locus/di";
 * import { assertEquals } from "@std/assert";
 *
 * @Service({ scope: PerLookup, inject: [injectee()] })
 * class Logger {
 *   readonly name: string;
 *   constructor(point: Injectee | undefined) {
 *     this.name = point?.class?.name ?? "main";
 *   }
 * }
 *
 * @Service({ inject: [Logger] })
 * class Billing {
 *   constructor(readonly logger: Logger) {}
 * }
 *
 * const locator = createLocator([Logger, Billing]);
 * assertEquals(locator.get(Billing).logger.name, "Billing");
 * assertEquals(locator.get(Logger).name, "main");
 * ```
 */
export function injectee(): DependencyForm<Injectee | undefined, Injectee, "final"> {
  enableScreen();
  return form ??= supplied<Form>((locator, site) => {
    const taker = site?.consumer;
    // A shared service would stay named after its first consumer.
    if (!taker?.serviceId || taker.scope !== PerLookup || !isDeclaredBy(taker)) {
      return invalid(
        "injectee() is only for the own list of a bound per-lookup service that is not lazy",
        "make the service PerLookup, bind its class or factory directly, and use no forward()",
      );
    }
    return recordingNode(locator, [], (_, into) => points.get(into)?.get(taker));
  });
}

/** Its consumers are planned before a lazy class is loaded, or a forward read. */
function isDeclaredBy({ kind, helper, dependencies }: Binding): boolean {
  return !(kind === "class" && helper) && dependencies!.includes(form!);
}

/** The node that has `injectee()` among its dependencies when `node` is made, if one does. */
function takerFor(node: Binding | undefined): Binding | undefined {
  if (form === undefined || node?.scope !== PerLookup || node.serviceId === 0) return undefined;
  const taker = node.helper?.kind === "class" ? node.helper : node;
  reanalyse(taker);
  return taker.dependencies!.includes(form) ? taker : undefined;
}

/** Has a node that wants to know where it goes told so, just before it is made. */
export function place(locator: Locator, node: Binding, query: Query, site: Site): Binding {
  const taker = site.consumer && takerFor(node);
  if (taker === undefined) return node;
  const point = injecteeOf(locator, query, site);
  const note = recordingNode(locator, [], (_, into) => {
    points.set(into, (points.get(into) ?? new Map()).set(taker, point));
  });
  const forget = recordingNode(locator, [], (_, into) => points.get(into)!.delete(taker));
  return assembledNode(locator, [note, node, forget], ([, service]) => service);
}

/** Whether any match of a query wants to know where it goes. */
export function wantsInjectee(locator: Locator, query: Query): boolean {
  if (form === undefined) return false;
  return query.quantity === "one" || query.quantity === "optional"
    ? takerFor(best(locator, query.contract, query)) !== undefined
    : every(locator, query).some(takerFor);
}
