import { checkedInfo, complete, declaredArguments, isMaker } from "../declare/draft.ts";
import { type Class, isClass, type Token } from "../model/contract.ts";
import type { Dependency } from "../model/dependency.ts";
import { Singleton } from "../model/scope.ts";
import { descriptorOf } from "./active_descriptor.ts";
import { analysed, checkArguments, lacksArguments } from "./analysed.ts";
import { Binding, constantNode, looseNode, supplied } from "./binding.ts";

/** Finishes the drafts of a commit. */
export function finishAll(first: Binding | undefined): void {
  let lacking: Binding | undefined;
  for (let binding = first; binding !== undefined; binding = binding.next) {
    if (lacksArguments(finish(binding))) lacking ??= binding;
  }
  // Only now, as an analyzer may come after the classes that it reads.
  if (lacking !== undefined) checkArguments(lacking, first);
}

/** Checks a binding that has been written, and readies it for its commit. */
export function finish(binding: Binding): Binding {
  const { kind, source, inject } = binding;
  complete(binding);
  const { contracts } = binding;
  for (let i = 0; i < contracts.length; i++) {
    const contract = contracts[i];
    if (typeof contract === "object") (contract as unknown as Token).admit?.(binding as never);
  }
  binding.order = binding.serviceId = ++binding.owner.lastServiceId;
  binding.prepare();
  if (kind === "load") addHelper(binding, loaderOf(binding));
  else if (kind === "factory" && isMaker(source)) addHelper(binding, makerOf(binding, inject));
  return binding;
}

function addHelper(binding: Binding, helper: Binding): void {
  binding.helper = helper;
  binding.dependencies = [supplied(() => helper)];
}

/** The node for the object whose `provide` makes a binding's service. */
function makerOf(binding: Binding, inject: readonly Dependency[] | undefined): Binding {
  const { owner, source } = binding;
  if (!isClass(source)) return constantNode(owner, source);
  const maker = new Binding(owner, "class", source, inject);
  if (binding.analyzer) maker.analyzer = binding.analyzer;
  return finish(maker);
}

/** A load is an async singleton like any other: it is shared, retried and timed out. */
function loaderOf(binding: Binding): Binding {
  const load = binding.source as () => Promise<unknown>;
  const loader = looseNode(binding.owner, "factory", async () => {
    const type = await load() as Class;
    const info = checkedInfo(type, "What the load gave");
    const { inject } = info;
    declaredArguments(analysed(binding.owner, type, binding.analyzer));
    // Its public face and its label stay as they were bound.
    const { implementation } = descriptorOf(binding);
    Object.assign(binding, { kind: "class", source: type, info, inject, implementation }).prepare();
    binding.owner.touch();
  });
  loader.async = true;
  loader.scope = Singleton;
  return loader;
}
