import { type Address, DEFAULT_PLACE, instanceAt, keyOf, parseKey, type Place } from "./address.ts";
import { detach, keysIn, propertiesOf, propertyOf, valueIn } from "./beans.ts";
import type { HubSnapshot } from "./hub_contracts.ts";
import { ASYNCHRONOUS, Misfit, MISSING } from "./misfit.ts";
import type { Point } from "./points.ts";
import type { Variables } from "./variables.ts";

/** What values are read from. The variables, lowest first, serve the keys that no one declared. */
export interface View {
  readonly snapshot: HubSnapshot;
  readonly variables: readonly Variables[];
}

/** One bad key. */
export interface Problem {
  readonly key: string;
  readonly fault: string;
  /** The environment variable that gave its value, or could. */
  readonly variable?: string;
}

/** `home` is the instance of a `@ConfiguredBy` service. */
export function addressOf({ key }: Point, home: Place | undefined): Address {
  return home ? { ...home, property: key } : parseKey(key, DEFAULT_PLACE, false);
}

export function rawValue(view: View, point: Point, home: Place | undefined): unknown {
  const address = addressOf(point, home);
  const instance = instanceAt(view.snapshot, address);
  switch (address.property) {
    case "$type":
      return address.type;
    case "$instance":
      return address.instance;
    case "$metadata":
      return instance?.metadata;
    case "$bean": {
      if (point.convert === undefined || !instance && point.fallback) return instance?.bean;
      const own = propertiesOf(instance?.bean ?? {});
      const more = home ? [] : view.variables.flatMap((each) => each.under(address, keysIn(own)));
      return Object.fromEntries([...more, ...own]);
    }
  }
  const value = instance && valueIn(instance.bean, address.property);
  return value !== undefined
    ? value
    : view.variables.map((each) => each.valueAt(address)).findLast((each) => each !== undefined);
}

/** The value of a point, or a {@linkcode Misfit}. */
export function valueOf(view: View, point: Point, home: Place | undefined): unknown {
  const { convert, fallback } = point;
  const raw = rawValue(view, point, home);
  if (raw !== undefined) return convert ? convert(detach(raw)) : raw;
  if (fallback) return fallback[0];
  if (convert === undefined) return mayLack(view, addressOf(point, home)) ? undefined : MISSING;
  if (!point.takesMissing) return MISSING;
  const value = convert(undefined);
  // A coercing schema would turn a forgotten secret into the word.
  return value === "undefined" || value instanceof Misfit && value !== ASYNCHRONOUS
    ? MISSING
    : value;
}

/** A map may lack any key, but an object is taken to have a fixed shape. */
function mayLack({ snapshot }: View, address: Address): boolean {
  const bean = instanceAt(snapshot, address)?.bean;
  return address.property === "$metadata" || bean instanceof Map ||
    bean !== undefined && propertyOf(bean, address.property) !== undefined;
}

export function problemsOf(view: View, address: Address, misfit: Misfit): Problem[] {
  return misfit.flaws.map(({ path, fault }) => {
    const isBean = address.property === "$bean" && path.length > 0;
    const [property, ...inner] = isBean ? path : [address.property, ...path];
    const at = { ...address, property };
    const variable = property.startsWith("$") ? undefined : variableOf(view, at);
    return { key: [keyOf(at), ...inner].join("."), fault, variable };
  });
}

function variableOf({ snapshot, variables }: View, address: Address): string | undefined {
  const bean = instanceAt(snapshot, address)?.bean;
  const raw = bean && valueIn(bean, address.property);
  const giver = variables.findLast((each) => {
    const value = each.valueAt(address);
    return value !== undefined && (raw === undefined || raw === value);
  });
  const candidate = raw === undefined
    ? variables.findLast((each) => each.nameOf(address))
    : undefined;
  return (giver ?? candidate)?.nameOf(address);
}

export function describeProblem({ key, fault, variable }: Problem): string {
  return `${JSON.stringify(key)} ${variable ? `(variable ${variable}) ` : ""}${fault}`;
}
