import type { BinderLike } from "../declare/binder.ts";
import { createLocator, Locator } from "../kernel/locator.ts";
import { lineage } from "../kernel/narrowing.ts";
import { isProxy } from "../kernel/proxy.ts";
import { candidatesIn } from "../kernel/registry.ts";
import type { Class } from "../model/contract.ts";
import { servicesIn } from "../populate/modules.ts";
import { Inspection } from "../verify/inspection.ts";
import type { Arguments } from "./arguments.ts";
import { wiringIn } from "./exports.ts";
import { blamed } from "./failures.ts";
import { importFile, type Module, modulesIn } from "./files.ts";
import { misuse } from "./misuse.ts";
import { listOf, quote } from "./words.ts";

/** The locators and classes that the arguments lead to. */
export interface Application {
  /** Those to check, each after its ancestors. */
  readonly locators: readonly Locator[];
  /** The one for a task that takes only one, if that is clear. */
  readonly chosen: Locator | undefined;
  /** The classes that the scans found. */
  readonly scanned: readonly Class[];
  /** Those of them that no exported locator binds. */
  readonly unbound: readonly Class[];
  /** The module's exports, among which may be a contract that nothing mentions. */
  readonly module: Module;
}

/** Loads the application and lends it to `use`. A locator that is made for that is shut down. */
export async function withApplication<T>(
  args: Arguments,
  use: (app: Application) => Promise<T>,
): Promise<T> {
  const { module: path } = args;
  const module = path === undefined ? {} : await importFile(path);
  const wiring = path === undefined ? undefined : wiringIn(module, path, args.export);
  const scanned = await scan(args.scans);
  const source = wiring ? wiring.chosen : scanned;
  const usual = source === undefined || source instanceof Locator ? source : commit(source);
  try {
    const all = [...new Set([...usual ? [usual] : [], ...wiring?.locators ?? []])]
      .sort((a, b) => a.locatorId - b.locatorId);
    const locators = args.locator === undefined ? all : named(all, args.locator);
    checkUsable(locators, scanned);
    const chosen = locators.length === 1 ? locators[0] : locators.find((each) => each === usual);
    return await use({ locators, chosen, scanned, unbound: await unbound(scanned, all), module });
  } finally {
    // Only what a commit creates, such as a listener, is there to fail; that changes no verdict.
    if (usual !== source) await usual!.shutdown().catch(({ message }) => console.error(message));
  }
}

export function soleLocator({ chosen, locators }: Application, task: string): Locator {
  return chosen ?? misuse(
    `${task} takes one locator, and the module exports ${namesOf(locators)}`,
    "choose one with --locator NAME or --export NAME",
  );
}

/** How many bindings a locator and its ancestors have. */
export function sizeOf(locator: Locator): number {
  return lineage(locator).reduce((n, at) => n + candidatesIn(at, undefined, undefined).length, 0);
}

async function scan(folders: readonly string[]): Promise<Class[]> {
  const classes = new Set<Class>();
  for (const folder of folders) {
    const found: Class[] = [];
    for (const file of modulesIn(folder)) {
      const exports = Object.entries(await importFile(file)).filter(([, each]) => !isProxy(each));
      found.push(...servicesIn(Object.fromEntries(exports)));
    }
    if (found.length === 0) {
      misuse(
        `No module in ${quote(folder)} exports a @Service class`,
        "export the classes, or scan another folder",
      );
    }
    for (const type of found) classes.add(type);
  }
  return [...classes];
}

function commit(binders: readonly BinderLike[]): Locator {
  try {
    return createLocator(binders) as Locator;
  } catch (thrown) {
    throw blamed("A binder threw", thrown);
  }
}

function named(locators: readonly Locator[], name: string): Locator[] {
  const ancestry = [...new Set(locators.flatMap(lineage))];
  const matches = ancestry.filter((locator) => locator.name === name);
  return matches.length > 0 ? matches : misuse(
    `No locator is named ${quote(name)}: the module has ${namesOf(ancestry)}`,
    "name one of those",
  );
}

/** An empty locator has no problems, and yet to call it sound would mislead. */
function checkUsable(locators: readonly Locator[], scanned: readonly Class[]): void {
  const closed = locators.find(({ isShutdown }) => isShutdown);
  if (closed) {
    misuse(
      `Locator ${quote(closed.name)} has shut down`,
      "export one that is left open, or binders",
    );
  }
  if (scanned.length === 0 && locators.every((locator) => sizeOf(locator) === 0)) {
    misuse("Nothing is bound, so there is nothing to check", "export the wiring with its bindings");
  }
}

/** A class that one child binds must not be held against its parent, or its siblings. */
async function unbound(scanned: readonly Class[], locators: readonly Locator[]): Promise<Class[]> {
  const classes = new Set(scanned);
  for (const locator of scanned.length > 0 ? locators : []) {
    const { survey } = await new Inspection(locator).load();
    for (const { binding } of survey.vertices) classes.delete(binding.info?.type as Class);
  }
  return [...classes];
}

function namesOf(locators: readonly Locator[]): string {
  return listOf(locators.map(({ name }) => quote(name)));
}
