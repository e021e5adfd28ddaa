import { groupBy } from "../../../model/maps.ts";
import { arrange, type Layout } from "../layout/arrange.ts";
import type { Point, Rect } from "../layout/geometry.ts";
import { findHubs } from "../layout/hubs.ts";
import { routeOf } from "../layout/route.ts";
import type { Arrow, Box, Sketch } from "../sketch.ts";
import { escapeHtml } from "../text.ts";
import { type Caption, captionOf } from "./caption.ts";

const PADDING = 9;
/** From afar a box shows only its label, which grows to fill it, by at most this much. */
const MOST_GROWTH = 1.8;
const HEADS = ["plain", "needs", "users", "alarm"].map((name) =>
  `<marker id="${name}" viewBox="0 -4 8 8" refX="1" markerWidth="8" markerHeight="8" ` +
  'markerUnits="userSpaceOnUse" orient="auto"><path d="M0-4 8 0 0 4z"/></marker>'
).join("");

/** The SVG of a sketch. */
interface Picture {
  readonly svg: string;
  /** Whether it leaves out arrows into hubs until they are asked for. */
  readonly hasQuietArrows: boolean;
}

type Captions = Record<"label" | "note" | "tally", Caption>;

/** Lays a sketch out and draws it. Boxes and arrows keep their order, which the script relies on. */
export function pictureOf({ boxes, arrows, palette }: Sketch): Picture {
  const links = arrows.map((arrow, place) => ({ ...arrow, place }))
    .filter(({ from, to }) => from !== to);
  const hubs = findHubs(boxes.length, links);
  const quietFrom = groupBy(hubs.quiet, (place) => arrows[place].from);
  const captions = boxes.map(({ label, note }, place): Captions => {
    const tally = [
      hubs.users.has(place) && `${hubs.users.get(place)} users`,
      quietFrom.has(place) && `+${quietFrom.get(place)!.length}`,
    ];
    return {
      label: captionOf("label", label, 13, 36),
      note: captionOf("note", note, 10, 44),
      tally: captionOf("tally", tally.filter(Boolean).join(" "), 10, Infinity),
    };
  });
  const layout = arrange(captions.map(widthOf), links, hubs);

  const parts = [
    ...layout.frames.map((frame) =>
      `<g class="frame" ${at(frame)}><rect ${sized(frame)} rx="10"/>` +
      `<text x="20" y="26">${frame.title}</text></g>`
    ),
    ...arrows.map((arrow, place) => drawArrow(arrow, place, layout, hubs.quiet.has(place))),
    ...boxes.map((box, place) =>
      drawBox(box, layout.boxes.get(place)!, captions[place], palette[box.swatch]?.colour)
    ),
  ];
  const svg = `<svg id="picture" tabindex="0" role="group" aria-label="The services">
<defs>${HEADS}</defs>
<g id="world" data-width="${layout.width}" data-height="${layout.height}">
${parts.join("\n")}
</g>
</svg>`;
  return { svg, hasQuietArrows: hubs.quiet.size > 0 };
}

function widthOf({ label, note, tally }: Captions): number {
  return Math.max(label.width, note.width + (tally.width && tally.width + PADDING)) + 2 * PADDING;
}

function drawBox(box: Box, rect: Rect, { label, note, tally }: Captions, fill?: string): string {
  const faulty = box.codes.size > 0;
  const name = escapeHtml([box.label, box.note, ...box.codes].join("\n"));
  const growth = Math.min((rect.width - 12) / label.width, MOST_GROWTH).toFixed(2);
  return [
    `<g class="${classes("box", box.node.kind === "missing" && "missing", faulty && "faulty")}" `,
    `${at(rect)} style="--grow:${growth}" tabindex="0" role="button"><title>${name}</title>`,
    `<rect ${sized(rect)} rx="6" fill="${fill ?? "#ffffff"}"/>`,
    label.draw(PADDING, 17),
    note.draw(PADDING, 31),
    tally.draw(rect.width - PADDING - tally.width, 31),
    faulty ? alarmAt({ x: rect.width - 1, y: 3 }) : "",
    "</g>",
  ].join("");
}

function drawArrow(arrow: Arrow, place: number, layout: Layout, quiet: boolean): string {
  const [from, to] = [arrow.from, arrow.to].map((box) => layout.boxes.get(box)!);
  const { path, middle } = routeOf(from, to, arrow.via, layout.detours.get(place) ?? []);
  const faulty = arrow.codes.size > 0;
  return `<g class="${classes("arrow", arrow.via, quiet && "quiet", faulty && "faulty")}">` +
    `<path d="${path}"/>${faulty ? alarmAt(middle) : ""}</g>`;
}

function alarmAt(point: Point): string {
  return `<g class="alarm" ${at(point)}><circle r="8"/><path d="M0-4v4M0 4v.1"/></g>`;
}

function classes(...names: (string | false)[]): string {
  return names.filter(Boolean).join(" ");
}

function at({ x, y }: Point): string {
  return `transform="translate(${x} ${y})"`;
}

function sized({ width, height }: Rect): string {
  return `width="${width}" height="${height}"`;
}
