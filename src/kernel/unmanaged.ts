import { applyMembers } from "../declare/construction.ts";
import { checkedInfo, declaredArguments } from "../declare/draft.ts";
import { checkFunction } from "../model/checks.ts";
import { type Class, nameOf } from "../model/contract.ts";
import { checkDependencies, type Dependency } from "../model/dependency.ts";
import { unexpected } from "../model/errors.ts";
import { NONE } from "../model/form.ts";
import { analysed } from "./analysed.ts";
import { type Assemble, type Binding, looseNode, supplied } from "./binding.ts";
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
  const info = analysed(locator, checkedInfo(type).type);
  const args = inject === undefined ? declaredArguments(info) : checkDependencies(inject);
  // An analyzer's fields are set after the constructor, and so are among the methods.
  const methods = info.methods.filter(({ role }) => role === "field");
  const used = initialize ? info : {
    ...info,
    methods,
    postConstruct: NONE,
    dependencies: info.dependencies.slice(0, info.fields.length + methods.length),
  };
  return run(looseNode(locator, "class", type, nameOf(type), args, used));
}

export function injectUnmanaged(locator: Locator, instance: object): void {
  const type = classOf(instance);
  const info = analysed(locator, type);
  const fill: Assemble = (values) =>
    applyMembers([...info.fields, ...info.methods], instance, values);
  run(looseNode(locator, "assembled", fill, nameOf(type), NONE, info));
}

export function callUnmanaged(
  locator: Locator,
  instance: object,
  method: PropertyKey,
  inject: readonly Dependency[],
  root: unknown,
): unknown {
  const label = `${nameOf(classOf(instance))}.${String(method)}`;
  const call = checkFunction(label, Reflect.get(instance, method));
  if (root !== undefined && !(root instanceof Handle)) unexpected("The root", root, "a handle");
  root?.check();
  const list: Assemble = (values) => values;
  const values = run(looseNode(locator, "assembled", list, label, checkDependencies(inject)), root);
  // Outside the lookup, so that what the method throws reaches the caller as it is.
  return call.apply(instance, values);
}

export function postConstructUnmanaged(
  locator: Locator,
  instance: object,
): Promise<void> | undefined {
  const node = nodeFor(locator, instance);
  const fail = (thrown: unknown): never => {
    throw toError(blame(node, thrown), locator);
  };
  try {
    return postConstruct(node.info!, instance)?.catch(fail);
  } catch (thrown) {
    return fail(thrown);
  }
}

export function preDestroyUnmanaged(locator: Locator, instance: object): Promise<void> {
  const node = nodeFor(locator, instance);
  const handle = new Handle(locator, node);
  const holding = new Holding(node, handle, undefined, false);
  holding.destroyers = classDestroyers(node.info!, instance) ?? [];
  keep(handle, holding);
  return handle.close();
}

function run(node: Binding, keeper?: Owner): unknown {
  return lookUp(node.owner, supplied(() => node), undefined, keeper);
}

function classOf(instance: object): Class {
  if (Object(instance) !== instance) unexpected("The object", instance, "an object");
  const type = Object.getPrototypeOf(instance)?.constructor;
  return typeof type === "function" ? type : Object;
}

function nodeFor(locator: Locator, instance: object): Binding {
  const type = classOf(instance);
  return looseNode(locator, "class", type, nameOf(type), NONE, analysed(locator, type));
}
