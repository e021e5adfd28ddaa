import { checkFunction, checkKeys, checkName } from "../model/checks.ts";
import { type Class, isClass, nameOf } from "../model/contract.ts";
import type { Dependency } from "../model/dependency.ts";
import type { Descriptor, Factory } from "../model/descriptor.ts";
import { invalid } from "../model/errors.ts";
import { NONE, refuseDependency } from "../model/form.ts";
import { isOpenable, type Lifetime, PerLookup, Singleton } from "../model/scope.ts";
import type { Changes } from "./changes.ts";
import { type ClassInfo, infoOf } from "./class_info.ts";
import { checkOptions, ifStated, OPTION_KEYS, type Options } from "./options.ts";

/** The key of a descriptor that holds its source; the kernel adds `"assembled"` for its own nodes. */
export type Kind = "class" | "constant" | "factory" | "load" | "seed" | "assembled";

const KINDS = "class constant factory load seed";

/**
 * A descriptor being written. Binders, decorators and plain objects all end in this one shape.
 * The kernel supplies the object, so that a binding is never copied.
 */
export interface Draft extends Options {
  readonly kind: Kind;
  readonly source: unknown;
  implementation: string | undefined;
  dispose: ((service: never) => unknown) | undefined;
  async: boolean;
  info: ClassInfo | undefined;
  /** Which call of `replace` it was bound in, or 0. */
  replacement: number;
  /** The next draft of its commit. */
  next: Draft | undefined;
}

/** What messages call a draft. */
export function labelOf({ implementation, kind, source, contracts }: Draft): string {
  const isOwn = kind === "class" || kind === "factory" && isClass(source) && isMaker(source);
  const named = isOwn ? source as Class : contracts?.[0];
  return implementation ?? (named ? nameOf(named) : `A ${kind} binding`);
}

export function draftOf<D extends Draft>(changes: Changes<D>, descriptor: Descriptor): D {
  const known = `${KINDS} ${OPTION_KEYS} implementation async dispose`;
  // The last three let a bound descriptor be bound again; its ids are ignored.
  checkKeys("A descriptor", descriptor, `${known} serviceId locatorId setRanking`);
  const kinds = KINDS.split(" ").filter((key) => key in descriptor) as Kind[];
  if (kinds.length !== 1) {
    invalid(
      `A descriptor has ${kinds.join(" and ") || "no source"}`,
      `give it one of ${KINDS.replaceAll(" ", ", ")}`,
    );
  }
  const fields = descriptor as Descriptor & Partial<Record<Kind, unknown> & Draft>;
  const draft = changes.drafts.draft(kinds[0], fields[kinds[0]], undefined);
  draft.implementation = ifStated(fields.implementation, checkName);
  draft.dispose = ifStated(fields.dispose, (dispose) => checkFunction("The dispose", dispose));
  draft.async = !!fields.async;
  return Object.assign(draft, checkOptions(descriptor));
}

/** Fills in the defaults, and refuses a draft that could not work. */
export function complete(draft: Draft): void {
  const { kind } = draft;
  if (kind === "class") takeClassDefaults(draft);
  else if (!draft.contracts?.length) refuse(draft, "has no contract", "add .to(Contract)");
  // Apart, so that what is left for a plain class or constant is small enough to be inlined.
  const isPlain = kind === "class" || kind === "constant" && draft.inject === undefined;
  if (!isPlain || draft.dispose !== undefined || draft.async) checkSource(draft);
  draft.scope ??= kind === "constant" ? Singleton : PerLookup;
  const { proxy } = draft.scope as Lifetime;
  if (draft.proxy === undefined) draft.proxy = proxy;
  else if (draft.proxy && proxy === false) refuseProxy(draft);
  draft.inject ??= NONE;
  draft.qualifiers ??= NONE;
  // A replacement takes the rank of what it replaces.
  if (draft.replacement === 0) draft.rank ??= draft.info?.options?.rank ?? 0;
}

/** The arguments for a class that was given no list of its own. */
export function declaredArguments({ type, arity, inject }: ClassInfo): readonly Dependency[] {
  if (arity > inject.length) {
    invalid(
      `The constructor of ${nameOf(type)} takes ${arity}, but its inject list has ${inject.length}`,
      "list a dependency for each parameter, or give the parameter a default value",
    );
  }
  return inject;
}

/** Refuses what `new` cannot call, and gives what is known of the class. */
export function checkedInfo(type: unknown, what = "The class"): ClassInfo {
  if (typeof type !== "function") refuseDependency(what, type, "a class");
  const info = infoOf(type as Class);
  if (!info.constructible) {
    invalid(`${what} is a function that new cannot call`, "pass a class, or bind it as a factory");
  }
  return info;
}

function takeClassDefaults(draft: Draft): void {
  const type = draft.source as Class;
  const info = draft.info ??= checkedInfo(type);
  const { options } = info;
  if (info.provides.length > 0) {
    refuse(draft, "is bound as a service, but has @Provides", "move that to an AbstractBinder");
  }
  draft.inject ??= info.inject;
  if (!draft.contracts?.length) draft.contracts = info.contracts;
  if (options === undefined) return;
  draft.scope ??= options.scope ?? Singleton;
  draft.name ??= options.name;
  if (options.analyzer) draft.analyzer ??= options.analyzer;
  draft.qualifiers ??= options.qualifiers;
  draft.visibility ??= options.visibility;
  draft.proxy ??= options.proxy;
  draft.proxyForSameScope ??= options.proxyForSameScope;
  if (options.metadata) draft.metadata = { ...options.metadata, ...draft.metadata };
}

/** Refuses options that do not suit the kind of a draft. */
function checkSource(draft: Draft): void {
  const { kind, source, scope } = draft;
  if (kind === "factory") {
    if (!isMaker(source)) checkFunction("The factory", source);
  } else if (draft.dispose || draft.async) {
    refuse(
      draft,
      "has dispose or async, and no factory",
      "use a factory, or @PreDestroy on a class",
    );
  } else if (draft.inject?.length) {
    refuse(draft, "cannot take an inject list", "remove the list");
  }
  if (kind === "load") checkFunction("The load", source);
  const maker = kind === "factory" && (isClass(source) ? source.prototype : source);
  // A forgotten word would otherwise open a pool for each injection.
  if (
    !scope && (draft.dispose || maker?.dispose || draft.async || kind === "load" || kind === "seed")
  ) {
    refuse(
      draft,
      "must state its scope",
      "add .in(Singleton), .in(RequestScoped) or .in(PerLookup)",
    );
  }
  if (kind === "seed" && !isOpenable(scope!)) {
    refuse(draft, `is a seed in ${scope!.name}`, "use a scope that opens, such as RequestScoped");
  }
}

/** Whether a factory is an object with `provide`, or the class of one, and not a function. */
export function isMaker(factory: unknown): boolean {
  // A built-in such as Number looks like a class, but is meant to be called.
  if (isClass(factory)) return "provide" in factory.prototype || /^class\b/.test(String(factory));
  return typeof (factory as Factory | undefined)?.provide === "function";
}

function refuseProxy(draft: Draft): never {
  return refuse(
    draft,
    `is proxied, which ${draft.scope!.name} does not allow`,
    "use a scope such as RequestScoped, or inject a provider()",
  );
}

function refuse(draft: Draft, problem: string, fix: string): never {
  return invalid(`${labelOf(draft)} ${problem}`, fix);
}
