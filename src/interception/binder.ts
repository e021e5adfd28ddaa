import { type Binder, hasOwn } from "../declare/binder.ts";
import { bindingOf } from "../kernel/active_descriptor.ts";
import { type Construction, ConstructionService } from "../kernel/extension/construction.ts";
import { servicesOf } from "../kernel/extension/kernel_contract.ts";
import { given } from "../kernel/supplied_forms.ts";
import type { Dependency } from "../model/dependency.ts";
import type { ActiveDescriptor } from "../model/descriptor.ts";
import type { Filter } from "../model/filter.ts";
import { systemContract } from "../model/system.ts";
import { callConstructor, type Chain } from "./calls.ts";
import { CONSTRUCTORS, type Creation, interceptorsAt, METHODS } from "./lists.ts";
import { select, type Selection } from "./selection.ts";
import { constructIntercepted } from "./subclass.ts";
import { vetted } from "./vetted.ts";

const Interception = /* @__PURE__ */ systemContract<Weaver>("Interception");

/**
 * A binder that enables interceptors for the classes that its locator and the descendants create
 * from now on. Without it, markers do nothing.
 */
export function interception(b: Binder): void {
  if (!hasOwn(b, Interception)) {
    b.bindConstant(new Weaver()).to(Interception).to(ConstructionService);
  }
}

class Weaver implements ConstructionService {
  readonly filter: Filter = {
    matches: (descriptor) => {
      const binding = bindingOf(descriptor)!;
      // Where a child has one too, only one of them may act.
      return servicesOf(binding.owner, Interception)[0] === this && select(binding) !== undefined;
    },
  };

  /** The selection goes along, since a commit may make another while a creation waits. */
  dependencies(descriptor: ActiveDescriptor): Dependency[] {
    const selection = select(bindingOf(descriptor)!)!;
    return [given(selection), ...selection.needs.map(vetted)];
  }

  construct(construction: Construction): object {
    const { class: base, locator, values, proceed } = construction;
    const selection = values[0] as Selection;
    const creation: Creation = { selection, instances: values.slice(1), locator };
    const chains: Chain[] = [];
    for (const site of selection.methods) {
      const interceptors = interceptorsAt(METHODS, site, creation);
      if (interceptors.length > 0) chains.push({ point: site.point, interceptors });
    }
    const construct = (args: readonly unknown[]): object =>
      chains.length === 0
        ? proceed(args)
        : constructIntercepted(base, chains, (subclass) => proceed(args, subclass));
    return callConstructor(
      selection.construction.point,
      interceptorsAt(CONSTRUCTORS, selection.construction, creation),
      construct,
      construction.arguments,
    );
  }
}
