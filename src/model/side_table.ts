/** Its constructor hands back its argument, so that a subclass's fields are added to that. */
class Host {
  constructor(target: object) {
    return target;
  }
}

export interface SideTable<K extends object, V> {
  get(key: K): V | undefined;
  set(key: K, value: V | undefined): void;
}

/**
 * As a `WeakMap`, but it keeps each value in a private field of its key. A `WeakMap` with an entry
 * for each request slows every collection, and its table stays large once they have gone.
 */
export function sideTable<K extends object, V>(): SideTable<K, V> {
  // A runtime may refuse to add even a private field to these.
  const sealed = new WeakMap<K, V | undefined>();
  return class Slot extends Host {
    #value: V | undefined;

    static get(key: K): V | undefined {
      return #value in key ? key.#value : sealed.get(key);
    }

    static set(key: K, value: V | undefined): void {
      if (#value in key) key.#value = value;
      else if (Object.isExtensible(key)) new Slot(key).#value = value;
      else sealed.set(key, value);
    }
  };
}
