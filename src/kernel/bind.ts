import { infoOf } from "../declare/class_info.ts";
import { checkClass, complete, declaredArguments, type Draft } from "../declare/draft.ts";
import { Singleton } from "../model/scope.ts";
import { Binding, nameless, supplied, withMembers } from "./binding.ts";
import type { Locator } from "./locator.ts";

/** Turns a draft into a binding of `owner`, which no lookup sees until it is committed. */
export function toBinding(owner: Locator, draft: Draft): Binding {
  const binding = new Binding(owner, complete(draft), ++owner.lastServiceId);
  const helper = draft.kind === "load" ? loaderOf(binding) : draft.maker;
  if (helper !== undefined) {
    const node = binding.helper = new Binding(owner, helper, binding.serviceId);
    binding.dependencies = [supplied(() => node)];
  }
  return binding;
}

/** A load is an async singleton like any other: it is shared, retried and timed out. */
function loaderOf(binding: Binding): Draft {
  const load = binding.source as () => Promise<unknown>;
  const draft = nameless("factory", async () => {
    const type = checkClass(await load(), "What the load gave");
    const info = infoOf(type);
    binding.dependencies = withMembers(declaredArguments(type, info), info);
    binding.kind = "class";
    binding.source = type;
    binding.info = info;
    binding.owner.touch();
  });
  draft.async = true;
  draft.scope = Singleton;
  return draft;
}
