import { type ClassInfo, infoOf } from "../declare/class_info.ts";
import { declaredArguments } from "../declare/draft.ts";
import { type Class, nameOf } from "../model/contract.ts";
import { invalid } from "../model/errors.ts";
import type { Binding } from "./binding.ts";
import { hooks } from "./hooks.ts";
import type { Locator } from "./locator.ts";

/** The injection points and hooks of a class in a locator: an analyzer's, else its decorators'. */
export function analysed(
  locator: Locator,
  type: Class,
  analyzer: string | undefined = infoOf(type).options?.analyzer,
): ClassInfo {
  return hooks.analysis?.infoFor(locator, type, analyzer) ??
    (analyzer === undefined ? infoOf(type) : invalid(
      `${nameOf(type)} is to be read by the analyzer ${
        JSON.stringify(analyzer)
      }, and none is ready`,
      "bind a ClassAnalyzer with that name; an analyzer cannot read itself or its dependencies",
    ));
}

/** Has a bound class follow the analyzer that is in force now. */
export function reanalyse(binding: Binding): void {
  if (binding.kind !== "class" || binding.serviceId === 0) return;
  const info = analysed(binding.owner, binding.source as Class, binding.analyzer);
  // A list that came with the binding stands.
  if (binding.inject === binding.info!.inject) binding.inject = declaredArguments(info);
  if (info === binding.info) return;
  binding.info = info;
  binding.resetShortcuts();
}

/** Whether a class was bound without a list, and its decorator's is too short. */
export function lacksArguments(binding: Binding): boolean {
  const { info, inject } = binding.helper ?? binding;
  return info !== undefined && info.arity > inject.length && inject === info.inject;
}

/** Refuses the classes that lack arguments, unless an analyzer may yet supply those. */
export function checkArguments(binding: Binding, drafts?: Binding): Binding {
  if (lacksArguments(binding) && !hooks.analysis?.hasDefault(binding.owner, drafts)) {
    for (let each: Binding | undefined = binding; each; each = each.next) {
      const { analyzer, info } = each.helper ?? each;
      if (lacksArguments(each) && analyzer === undefined) declaredArguments(info!);
    }
  }
  return binding;
}
