import { Binder, type BinderLike } from "../declare/binder.ts";
import { Locator } from "../kernel/locator.ts";
import { isProxy } from "../kernel/proxy.ts";
import { isForeign } from "../model/form.ts";
import { duplicated } from "./failures.ts";
import type { Module } from "./files.ts";
import { misuse } from "./misuse.ts";
import { listOf, quote } from "./words.ts";

/** What a module offers to check. */
export interface Wiring {
  /** What it exports under a usual name, or under the one that was asked for. */
  readonly chosen: Locator | readonly BinderLike[] | undefined;
  /** The locators that it exports, in any way. */
  readonly locators: readonly Locator[];
}

const USUAL_NAMES = ["default", "locator", "binders"];

/** Finds the wiring among a module's exports. It calls none of them. */
export function wiringIn(module: Module, path: string, wanted: string | undefined): Wiring {
  const names = Object.keys(module).sort();
  const exported = `it exports ${listOf(names) || "nothing"}`;
  if (wanted !== undefined && !names.includes(wanted)) {
    misuse(`${quote(path)} has no export ${quote(wanted)}: ${exported}`, "name one that it has");
  }
  const locators = new Set(
    (wanted === undefined ? names : [wanted]).flatMap((name) => locatorsIn(module[name], name)),
  );
  for (const name of wanted === undefined ? USUAL_NAMES : [wanted]) {
    const own = new Set(locatorsIn(module[name], name));
    const chosen = own.size === 1
      ? [...own][0]
      : bindersIn(module[name], name, name === wanted || name === "binders");
    if (chosen !== undefined) return { chosen, locators: [...locators] };
  }
  if (locators.size > 0) return { chosen: undefined, locators: [...locators] };
  if (wanted !== undefined) {
    misuse(
      `The export ${quote(wanted)} is no locator, binder, list of those, or handler with a locator`,
      "name another",
    );
  }
  return misuse(
    `${quote(path)} exports no wiring: ${exported}\n` +
      "  Looked for: a locator or a list of binders as default, locator or binders; " +
      "a locator, or a handler with one, under any name",
    "export one of those, or name a binder or a list of them with --export",
  );
}

/** A locator, a handler's, those of a Worker's handlers, or those of a list. */
function locatorsIn(value: unknown, name: string): Locator[] {
  const isList = !isProxy(value) && Array.isArray(value);
  const found = (isList ? value : [value]).flatMap((item) => {
    const members = membersOf(item);
    const handlers = Object.values(members).filter((member) => typeof member === "function");
    return [item, members.locator, ...handlers.map((handler) => membersOf(handler).locator)];
  }).filter((each) => !isProxy(each));
  if (found.some((each) => isForeignWith(each, "createDynamicConfiguration"))) {
    throw duplicated(`The locator that is exported as ${quote(name)}`);
  }
  return found.filter((each) => each instanceof Locator);
}

/** A lone function may as well be one that starts the program, unless it is `known` for a binder. */
function bindersIn(value: unknown, name: string, known: boolean): BinderLike[] | undefined {
  if (isProxy(value)) return undefined;
  const list: unknown[] = Array.isArray(value) ? value : [value];
  if (list.some((item) => isForeignWith(item, "bindAsyncFactory"))) {
    throw duplicated(`A binder that is exported as ${quote(name)}`);
  }
  const isBinder = (item: unknown): boolean =>
    item instanceof Binder || typeof item === "function" && (known || list === value);
  // The commit says best what is wrong with an item, such as one that an import cycle left undefined.
  const fits = list === value && known
    ? !list.some((item) => item instanceof Locator)
    : list.length > 0 && list.every(isBinder);
  return fits ? list as BinderLike[] : undefined;
}

/** The own values of an object or a function. Touching a getter or a proxy could create a service. */
function membersOf(value: unknown): Record<string, unknown> {
  if (Object(value) !== value || isProxy(value) || ArrayBuffer.isView(value)) return {};
  const members = Object.entries(Object.getOwnPropertyDescriptors(value));
  return Object.fromEntries(members.map(([key, { value }]) => [key, value]));
}

/** Another copy's classes are not ours, so a method tells its locators and binders from the rest. */
function isForeignWith(value: unknown, method: string): boolean {
  return !isProxy(value) && isForeign(value) && method in (value as object);
}
