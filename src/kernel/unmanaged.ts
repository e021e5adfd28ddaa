import { type ClassInfo, infoOf } from "../declare/class_info.ts";
import { applyMembers } from "../declare/construction.ts";
import { checkClass, declaredArguments, Draft } from "../declare/draft.ts";
import { checkFunction } from "../model/checks.ts";
import { type Class, nameOf } from "../model/contract.ts";
import { checkDependencies, type Dependency } from "../model/dependency.ts";
import { unexpected } from "../model/errors.ts";
import { NONE } from "../model/form.ts";
import { Binding, supplied } from "./binding.ts";
import { keep } from "./estate.ts";
import { blame, toError } from "./fault.ts";
import { Handle } from "./handle.ts";
import { Holding } from "./holding.ts";
import { classDestroyers, postConstruct } from "./instantiate.ts";
import type { Locator } from "./locator.ts";
import { lookUp } from "./lookup.ts";
import type { Owner } from "./owner.ts";

// Each of these runs a node that is made for the occasion, and so fails and cleans up as any lookup.

export function createUnmanaged(
  locator: Locator,
  type: Class,
  inject: readonly Dependency[] | undefined,
  initialize: boolean,
): unknown {
  const info = infoOf(checkClass(type));
  const args = inject === undefined ? declaredArguments(type, info) : checkDependencies(inject);
  const draft = new Draft("class", type, args);
  draft.info = initialize ? info : {
    ...info,
    methods: NONE,
    postConstruct: NONE,
    dependencies: info.dependencies.slice(0, info.fields.length),
  };
  return run(locator, draft);
}

export function injectUnmanaged(locator: Locator, instance: object): void {
  const info = infoFor(instance);
  const draft = draftFor(instance, NONE, (values) => {
    applyMembers([...info.fields, ...info.methods], instance, values);
  });
  draft.info = info;
  run(locator, draft);
}

export function callUnmanaged(
  locator: Locator,
  instance: object,
  method: PropertyKey,
  inject: readonly Dependency[],
  root: unknown,
): unknown {
  infoFor(instance);
  const call = checkFunction(`The method ${String(method)}`, Reflect.get(instance, method));
  if (root !== undefined && !(root instanceof Handle)) unexpected("The root", root, "a handle");
  let values: unknown[] = [];
  const draft = draftFor(instance, checkDependencies(inject), (found) => values = found);
  draft.implementation += `.${String(method)}`;
  run(locator, draft, root);
  // Outside the lookup, so that what the method throws reaches the caller as it is.
  return call.apply(instance, values);
}

export function postConstructUnmanaged(
  locator: Locator,
  instance: object,
): Promise<void> | undefined {
  const info = infoFor(instance);
  const fail = (thrown: unknown): never => {
    throw toError(blame(nodeFor(locator, instance), thrown), locator);
  };
  try {
    return postConstruct(info, instance)?.catch(fail);
  } catch (thrown) {
    return fail(thrown);
  }
}

export function preDestroyUnmanaged(locator: Locator, instance: object): Promise<void> {
  const destroyers = classDestroyers(infoFor(instance), instance);
  const node = nodeFor(locator, instance);
  const handle = new Handle(locator, node);
  const holding = new Holding(node, handle, undefined, false);
  holding.destroyers = destroyers ?? [];
  keep(handle, holding);
  return handle.close();
}

function run(locator: Locator, draft: Draft, keeper?: Owner): unknown {
  return lookUp(locator, supplied(() => new Binding(locator, draft, 0)), undefined, keeper);
}

function classOf(instance: object): Class {
  return Object.getPrototypeOf(instance)?.constructor ?? Object;
}

function infoFor(instance: object): ClassInfo {
  if (Object(instance) !== instance) unexpected("The object", instance, "an object");
  return infoOf(classOf(instance));
}

function nodeFor(locator: Locator, instance: object): Binding {
  return new Binding(locator, new Draft("class", classOf(instance), NONE), 0);
}

function draftFor(
  instance: object,
  inject: readonly Dependency[],
  use: (values: unknown[]) => unknown,
): Draft {
  const draft = new Draft("assembled", use, inject);
  draft.implementation = nameOf(classOf(instance));
  return draft;
}
