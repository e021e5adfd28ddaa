import type { Graph } from "../graph_data.ts";
import { ALARM, INK, LINE } from "./palette.ts";
import { type Arrow, linesOf, sketchOf, wordsOf } from "./sketch.ts";

/** Entities do not hide a formula, an icon or `\n`; an invisible word joiner breaks them up. */
const FOUND_AFTER_DECODING = /\$(?=\$)|:(?=fa-)|\\(?=n)/g;

/**
 * Draws a graph as a Mermaid flowchart, to go in Markdown. Arrows point from a service to what it
 * needs, and are dotted if it gets that later.
 *
 * @example
 * ```ts
 * import { createLocator, Service } from "@locus/di";
 * import { graphOf, toMermaid } from "@locus/di/verify";
 * import { assertStringIncludes } from "@std/assert";
 *
 * @Service()
 * class Clock {}
 *
 * assertStringIncludes(toMermaid(graphOf(createLocator([Clock]))), '["Clock<br>Singleton"]');
 * ```
 */
export function toMermaid(graph: Graph): string {
  const { boxes, arrows, palette } = sketchOf(graph);
  const lines = [
    ...boxes.map((box, place) => `n${place}["${linesOf(box).map(escape).join("<br>")}"]`),
    ...arrows.map(drawArrow),
  ];
  const paint = (name: string, style: string, places: number[]) => {
    if (places.length === 0) return;
    lines.push(`classDef ${name} ${style}`, `class n${places.join(",n")} ${name}`);
  };
  palette.forEach(({ colour }, swatch) => {
    const places = placesOf(boxes, (box) => box.swatch === swatch);
    paint(`scope${swatch}`, `fill:${colour},stroke:${LINE},color:${INK}`, places);
  });
  const missing = placesOf(boxes, ({ node }) => node.kind === "missing");
  paint("missing", `fill:#ffffff,color:${INK},stroke-dasharray:6 4`, missing);
  paint("problem", `stroke:${ALARM},stroke-width:3px`, placesOf(boxes, isFaulty));
  const faulty = placesOf(arrows, isFaulty);
  if (faulty.length > 0) {
    lines.push(`linkStyle ${faulty} stroke:${ALARM},stroke-width:3px`);
  }
  return `${["flowchart LR", ...lines].join("\n  ")}\n`;
}

function drawArrow(arrow: Arrow): string {
  const words = wordsOf(arrow);
  const shaft = arrow.via === "direct" ? "-->" : "-.->";
  return `n${arrow.from} ${shaft}${words && `|"${escape(words)}"|`} n${arrow.to}`;
}

function isFaulty({ codes }: { codes: ReadonlySet<string> }): boolean {
  return codes.size > 0;
}

function placesOf<T>(items: readonly T[], matches: (item: T) => boolean): number[] {
  return items.flatMap((item, place) => matches(item) ? [place] : []);
}

/**
 * Mermaid reads even a quoted label for directives, Markdown, HTML, icons and formulas, so all
 * ASCII punctuation becomes an entity. So do the characters in which Mermaid itself hides entities,
 * outer spaces, and the space in `direction TB`, which makes a statement of any line that has it.
 */
function escape(text: string): string {
  return text.replace(FOUND_AFTER_DECODING, "$&\u2060").replace(
    /(?!(?<=[A-Z])_[A-Z])[!-/:-@[-`{-~ﬂ¶\u2060]|^\s|\s$|(?<=direction)\s/g,
    (character) => `#${character.charCodeAt(0)};`,
  ) || " ";
}
