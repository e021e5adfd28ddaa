import { invalid } from "../model/errors.ts";
import type { HubInstance, HubSnapshot } from "./hub_contracts.ts";

/** The type of a key that names none. */
export const DEFAULT_TYPE: string = "DEFAULT_TYPE";

/** The instance of a key that names none. */
export const DEFAULT_INSTANCE: string = "DEFAULT";

/** An instance of a hub, which may not exist. */
export interface Place {
  readonly type: string;
  readonly instance: string;
}

/** A property of a hub, likewise. */
export interface Address extends Place {
  readonly property: string;
}

export const DEFAULT_PLACE: Place = { type: DEFAULT_TYPE, instance: DEFAULT_INSTANCE };

/** Reads `property`, `instance.property` or, unless the type is fixed, `type.instance.property`. */
export function parseKey(key: string, defaults: Place, fixedType: boolean): Address {
  const first = key.indexOf(".");
  if (first <= 0) return { ...defaults, property: key };
  const head = key.slice(0, first);
  const second = fixedType ? -1 : key.indexOf(".", first + 1);
  if (second < 0) return { type: defaults.type, instance: head, property: key.slice(first + 1) };
  if (second === first + 1) {
    invalid(`The key ${JSON.stringify(key)} has no instance between its dots`, "remove one dot");
  }
  return { type: head, instance: key.slice(first + 1, second), property: key.slice(second + 1) };
}

/** The parts of a place that a key has to spell out. */
export function statedParts({ type, instance }: Place, defaults: Place = DEFAULT_PLACE): string[] {
  return [
    ...type === defaults.type ? [] : [type],
    ...instance === defaults.instance ? [] : [instance],
  ];
}

/** The key of an address, as a file would have it. */
export function keyOf({ type, instance, property }: Address): string {
  const parts = type === DEFAULT_TYPE ? statedParts({ type, instance }) : [type, instance];
  return [...parts, property].join(".");
}

/** A string that is equal for equal places. */
export function idOf({ type, instance }: Place): string {
  return JSON.stringify([type, instance]);
}

export function instanceAt(snapshot: HubSnapshot, place: Place): HubInstance | undefined {
  return snapshot.get(place.type)?.instances.get(place.instance);
}
