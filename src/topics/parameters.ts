import { type Binding, supplied } from "../kernel/binding.ts";
import { linkAt } from "../kernel/planner.ts";
import { type Lack, unsatisfied } from "../kernel/unsatisfied.ts";
import type { Dependency } from "../model/dependency.ts";
import type { Receiver } from "./subscribe.ts";

/**
 * The arguments after the message, as injection points of the subscriber. Validators, resolvers and
 * `injectee()` would take a bare lookup for nobody's.
 */
export function parametersOf(consumer: Binding, { member }: Receiver): Dependency[] {
  return member.dependencies.map((declared, i) =>
    supplied((locator) => {
      const missing: Lack[] = [];
      const node = linkAt({ consumer, member, position: i + 1 }, declared, missing);
      if (node === undefined) throw unsatisfied(locator, missing);
      return node;
    })
  );
}
