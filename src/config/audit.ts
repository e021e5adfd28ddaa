import { countOf } from "../model/display.ts";
import { failure } from "../model/errors.ts";
import { keyOf, type Place } from "./address.ts";
import { propertiesOf } from "./beans.ts";
import { Misfit } from "./misfit.ts";
import type { Reader } from "./readers.ts";
import {
  addressOf,
  describeProblem,
  type Problem,
  problemsOf,
  valueOf,
  type View,
} from "./reading.ts";
import type { Want } from "./variables.ts";

/** The message stays readable; `errors` has them all. */
const MAX_LISTED = 50;

const LOOSE_LINE = "is unknown and empty, so it may be a line of a value that lacks a backslash";

/** Converts every value that the readers would get, and refuses all the bad ones at once. */
export function audit(view: View, readers: readonly Reader[]): void {
  const found = new Map<string, Set<string>>();
  for (const reader of readers) {
    for (const problem of [...badValues(view, reader), ...strayKeys(view, reader, readers)]) {
      const text = describeProblem(problem);
      found.set(text, (found.get(text) ?? new Set()).add(reader.label));
    }
  }
  if (found.size === 0) return;
  const lines = [...found].map(([text, labels]) => `${text}, for ${[...labels].join(" and ")}`);
  const listed = lines.slice(0, MAX_LISTED).map((line, i) => `\n  ${i + 1}. ${line}`).join("") +
    (lines.length > MAX_LISTED ? "\n  The rest are in this error's errors" : "");
  throw failure(
    "REJECTED",
    `The configuration has ${countOf(lines.length, "bad key")}${listed}`,
    "correct the values, or give a missing one the option default; sources that complete each other go " +
      "in one call. Nothing was changed",
    { errors: lines.map((line) => failure("INVALID", `The key ${line}`, "correct it")) },
  );
}

/** The keys that the readers declare. */
export function wantsOf(readers: readonly Reader[]): Want[] {
  return readers.flatMap(({ points, marking, name }) =>
    points.flatMap((point): Want[] => {
      const { type, instance, property } = marking
        ? { type: marking.type, instance: name, property: point.key }
        : addressOf(point, undefined);
      if (property === "$bean") return [{ type, instance, property: undefined }];
      return property.startsWith("$") ? [] : [{ type, instance, property }];
    })
  );
}

function homesOf({ snapshot }: View, { marking, name }: Reader): (Place | undefined)[] {
  if (marking === undefined) return [undefined];
  const { type } = marking;
  const keys = name === undefined ? [...snapshot.get(type)?.instances.keys() ?? []] : [name];
  return keys.map((instance) => ({ type, instance }));
}

function badValues(view: View, reader: Reader): Problem[] {
  return homesOf(view, reader).flatMap((home) =>
    reader.points.flatMap((point) => {
      const value = valueOf(view, point, home);
      return value instanceof Misfit ? problemsOf(view, addressOf(point, home), value) : [];
    })
  );
}

function strayKeys(view: View, reader: Reader, readers: readonly Reader[]): Problem[] {
  if (!reader.marking?.strict) return [];
  const { type } = reader.marking;
  const wants = wantsOf(readers).filter((want) => want.type === type);
  return (homesOf(view, reader) as Place[]).flatMap(({ instance }) => {
    const read = wants.filter((want) => (want.instance ?? instance) === instance);
    const bean = view.snapshot.get(type)?.instances.get(instance)?.bean ?? {};
    return [...propertiesOf(bean)]
      .filter(([name]) =>
        !read.some(({ property = name }) => property === name || property.startsWith(`${name}.`))
      )
      .map(([property, value]) =>
        // A line of a pasted private key reads as a key, with its padding as the value.
        value === "" || value === "="
          ? { key: keyOf({ type, instance, property: "*" }), fault: LOOSE_LINE }
          : { key: keyOf({ type, instance, property }), fault: "is unknown" }
      );
  });
}
