import { checkKeys } from "../model/checks.ts";
import { unexpected } from "../model/errors.ts";
import { Branded, NONE, refuse } from "../model/form.ts";
import { ensure } from "../model/maps.ts";
import { DEFAULT_PLACE, idOf, type Place } from "./address.ts";
import type { Variables } from "./variables.ts";

/** Values for a hub, as they were when it was made. Logging one shows none of them. */
export interface ConfigSource {
  /** For the type checker only. */
  readonly "~source": true;
}

/** Where the keys of a source go. A blank string counts as not given. */
export interface SourceOptions {
  /** The one type that the source is about, which its keys then leave out. */
  readonly type?: string;
  /** The instance of the keys that name none; by default {@linkcode DEFAULT_INSTANCE}. */
  readonly instance?: string;
}

/** Beans in the making. */
export class Sheet {
  readonly #rows = new Map<string, { place: Place; values: Map<string, unknown> }>();
  readonly #instances = new Map<string, string[]>();

  get rows(): Iterable<{ readonly place: Place; readonly values: Map<string, unknown> }> {
    return this.#rows.values();
  }

  instancesOf(type: string): readonly string[] {
    return this.#instances.get(type) ?? NONE;
  }

  find(place: Place): Map<string, unknown> | undefined {
    return this.#rows.get(idOf(place))?.values;
  }

  /** The values of an instance, which is added if need be. */
  open({ type, instance }: Place): Map<string, unknown> {
    const place = { type, instance };
    let values = this.find(place);
    if (values !== undefined) return values;
    this.#rows.set(idOf(place), { place, values: values = new Map() });
    ensure(this.#instances, type, (): string[] => []).push(instance);
    return values;
  }
}

export class Source extends Branded implements ConfigSource {
  declare readonly "~source": true;
  readonly #content: Sheet | Variables;

  constructor(content: Sheet | Variables) {
    super();
    this.#content = content;
  }

  get content(): Sheet | Variables {
    return this.#content;
  }
}

export function checkSources(sources: readonly unknown[]): Source[] {
  return sources.map((source) =>
    source instanceof Source
      ? source
      : refuse("A source", source, "the result of fromProperties(), fromObject() or fromEnv()")
  );
}

/** Checks the options of a source, and gives the place of its shortest keys. */
export function defaultsOf(options: SourceOptions, known = "type instance"): Place {
  checkKeys("The options of a source", options, known);
  return {
    type: stated("type", options.type) ?? DEFAULT_PLACE.type,
    instance: stated("instance", options.instance) ?? DEFAULT_PLACE.instance,
  };
}

export function stated(option: string, text: string | undefined): string | undefined {
  if (text === undefined) return undefined;
  if (typeof text !== "string") unexpected(`The option ${option}`, text, "a string");
  return text.trim() || undefined;
}
