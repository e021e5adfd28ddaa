import { infoOf } from "../declare/class_info.ts";
import { metadataDownTo } from "../declare/metadata.ts";
import { type Class, nameOf } from "../model/contract.ts";
import { invalid } from "../model/errors.ts";
import { NONE } from "../model/form.ts";
import type { Qualifier } from "../model/qualifier.ts";
import { type Mark, MARKS, type OwnMarks } from "./marker.ts";

export type MethodName = string | symbol;

/** The value of each family of markers that applies. */
export type Markers = ReadonlyMap<Qualifier, unknown>;

/** What can be intercepted in a class, with all that it inherits. */
export interface Outline {
  /** Those of the class, which are those of its constructor. */
  readonly markers: Markers;
  readonly methods: ReadonlyMap<MethodName, Markers>;
}

const outlines = /* @__PURE__ */ new WeakMap<Class, Outline>();

export function hasMarkers(type: Class): boolean {
  return metadataDownTo(type, MARKS).length > 0;
}

export function outlineOf(type: Class): Outline {
  let outline = outlines.get(type);
  if (outline === undefined) outlines.set(type, outline = analyse(type));
  return outline;
}

function analyse(type: Class): Outline {
  const line = metadataDownTo<OwnMarks>(type, MARKS);
  const marksOn = (key: MethodName | undefined): [Qualifier, unknown][] =>
    line.flatMap((own) => valuesOf(own.get(key) ?? NONE));
  const shared = marksOn(undefined);
  const hooks = hooksOf(type);
  const methods = new Map<MethodName, Markers>();
  for (const [key, isMethod] of membersOf(type.prototype)) {
    const own = marksOn(key);
    if (isMethod) methods.set(key, new Map(hooks.has(key) ? own : [...shared, ...own]));
    else if (own.length > 0) {
      invalid(
        `${nameOf(type)} overrides the marked method ${String(key)} with something else`,
        "override it with a method",
      );
    }
  }
  return { markers: new Map(shared), methods };
}

/** In a map, the later of two values wins; so what a marker includes comes before it. */
function valuesOf(marks: readonly Mark[]): [Qualifier, unknown][] {
  return [
    ...marks.flatMap(({ includes }) => valuesOf(includes)),
    ...marks.map(({ family, value }): [Qualifier, unknown] => [family, value]),
  ];
}

/** The methods that the locator calls, which are no part of what a service offers. */
function hooksOf(type: Class): Set<unknown> {
  const { methods, postConstruct, preDestroy } = infoOf(type);
  const keys = [...methods, ...postConstruct, ...preDestroy].map(({ key }) => key);
  return new Set([...keys, Symbol.dispose, Symbol.asyncDispose]);
}

/** Whether each member of a prototype, inherited or not, is a method. It runs no getter. */
function membersOf(prototype: object): Map<MethodName, boolean> {
  const members = new Map<MethodName, boolean>();
  for (let at = prototype; at && at !== Object.prototype; at = Object.getPrototypeOf(at)) {
    for (const key of Reflect.ownKeys(at)) {
      if (key === "constructor" || members.has(key)) continue;
      members.set(key, typeof Object.getOwnPropertyDescriptor(at, key)!.value === "function");
    }
  }
  return members;
}
