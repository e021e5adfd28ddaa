import { align } from "./align.ts";
import { columnsOf } from "./columns.ts";
import { type Block, BOX_HEIGHT, greatest, type Rect, ROW_GAP, type Run } from "./geometry.ts";
import type { Link } from "./links.ts";
import { gridOf, type Slot } from "./slots.ts";
import { untangle } from "./untangle.ts";

const NARROWEST_GUTTER = 44;
const WIDEST_GUTTER = 240;
/** Leaves room for the arrow of a service that needs itself. */
const TABLE_GUTTER = 28;

/** Lays out connected boxes in layers, with their arrows between them. */
export function flowOf(members: number[], links: Link[], widths: readonly number[]): Block {
  const { columns, lanes } = gridOf(columnsOf(members, links), links);
  untangle(columns);
  const height = align(columns);

  const boxes = new Map<number, Rect>();
  let x = 0;
  const spans = columns.map((column) => {
    const width = greatest(column, ({ box }) => box === undefined ? 0 : widths[box]);
    for (const { box, y } of column) {
      if (box !== undefined) {
        boxes.set(box, { x, y: y - BOX_HEIGHT / 2, width, height: BOX_HEIGHT });
      }
    }
    const span = { start: x, end: x + width };
    x += width + gutterAfter(column);
    return span;
  });

  const detours = new Map<number, Run[]>();
  for (const { from, to, place } of links) {
    const runs = (lanes.get(place) ?? []).map(({ column, y }) => ({ ...spans[column], y }));
    const backward = boxes.get(from)!.x > boxes.get(to)!.x;
    detours.set(place, backward ? runs.reverse().map(turnRound) : runs);
  }
  return { width: spans.at(-1)!.end, height, boxes, detours };
}

/** Lays out boxes that no arrow joins as a table, filled column by column. */
export function tableOf(members: number[], rows: number, widths: readonly number[]): Block {
  const boxes = new Map<number, Rect>();
  const pitch = BOX_HEIGHT + ROW_GAP;
  let x = 0;
  for (let first = 0; first < members.length; first += rows) {
    const column = members.slice(first, first + rows);
    const width = greatest(column, (box) => widths[box]);
    column.forEach((box, row) => boxes.set(box, { x, y: row * pitch, width, height: BOX_HEIGHT }));
    x += width + TABLE_GUTTER;
  }
  const height = Math.min(rows, members.length) * pitch - ROW_GAP;
  return { width: x - TABLE_GUTTER, height, boxes, detours: new Map() };
}

/** Steep arrows need more room, or they would merge into one. */
function gutterAfter(column: readonly Slot[]): number {
  const climb = greatest(column, ({ y, right }) => greatest(right, (to) => Math.abs(to.y - y)));
  return Math.round(Math.min(NARROWEST_GUTTER + climb / 10, WIDEST_GUTTER));
}

function turnRound({ y, start, end }: Run): Run {
  return { y, start: end, end: start };
}
