import type { Class } from "../model/contract.ts";
import { METADATA } from "./symbol_metadata.ts";

/** What a decorator's own class keeps under a key, which is made if it has nothing there yet. */
export function ensureMetadata<T>(
  metadata: DecoratorMetadataObject,
  key: symbol,
  make: () => T,
): T {
  if (!Object.hasOwn(metadata, key)) metadata[key] = make();
  return metadata[key] as T;
}

/** What the decorators of a class, and not those of its bases, have kept under a key. */
export function ownMetadata<T>(type: Class, key: symbol): T | undefined {
  const metadata = Object.hasOwn(type, METADATA) && Reflect.get(type, METADATA);
  return metadata && Object.hasOwn(metadata, key) ? metadata[key] : undefined;
}

/**
 * What a class and each of its bases have kept under a key, a base's first. It follows the classes,
 * as on Deno metadata does not always inherit.
 */
export function metadataDownTo<T>(type: Class | null | undefined, key: symbol): T[] {
  if (!type?.prototype) return [];
  const inherited = metadataDownTo<T>(Object.getPrototypeOf(type), key);
  const own = ownMetadata<T>(type, key);
  return own === undefined ? inherited : [...inherited, own];
}
