import { type Binding, supplied } from "../kernel/binding.ts";
import { hooks } from "../kernel/hooks.ts";
import { link } from "../kernel/planner.ts";
import type { Site } from "../kernel/site.ts";
import { unsatisfied } from "../kernel/unsatisfied.ts";
import type { Dependency } from "../model/dependency.ts";
import type { Receiver } from "./subscribe.ts";

/**
 * The arguments after the message, as injection points of the subscriber. Validators, resolvers and
 * `injectee()` would take a bare lookup for nobody's.
 */
export function parametersOf(consumer: Binding, { member }: Receiver): Dependency[] {
  return member.dependencies.map((declared, i) =>
    supplied((locator) => {
      const site: Site = { consumer, member, position: i + 1 };
      const dependency = hooks.screen?.redirect(declared, site) ?? declared;
      const node = link(locator, dependency, site);
      if (node === undefined) throw unsatisfied(locator, [[dependency, site]]);
      return node;
    })
  );
}
