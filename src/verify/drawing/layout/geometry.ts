/** Every box has two lines of text. Lengths are in CSS pixels. */
export const BOX_HEIGHT = 38;
/** The room between two boxes, one above the other. */
export const ROW_GAP = 8;
/** The shape of the space that the picture has in a common window. */
export const ASPECT = 1.35;

/** A place on the page. `y` grows downward. */
export interface Point {
  readonly x: number;
  readonly y: number;
}

/** The extent of something. */
export interface Size {
  readonly width: number;
  readonly height: number;
}

/** An extent, and its top left corner. */
export type Rect = Point & Size;

/** A level stretch of an arrow, in the direction of travel. Curves join one to the next. */
export interface Run {
  readonly y: number;
  readonly start: number;
  readonly end: number;
}

/** A part of the picture, in coordinates of its own. Its keys are places in the sketch. */
export interface Block extends Size {
  readonly boxes: ReadonlyMap<number, Rect>;
  /** For each arrow that passes columns, its way through them. */
  readonly detours: ReadonlyMap<number, readonly Run[]>;
}

/** The greatest measure, or 0. Spreading a long list into `Math.max` would overflow the stack. */
export function greatest<T>(items: readonly T[], measure: (item: T) => number): number {
  return items.reduce((most, item) => Math.max(most, measure(item)), 0);
}
