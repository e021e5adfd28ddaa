import {
  ASPECT,
  type Block,
  greatest,
  type Point,
  type Rect,
  type Run,
  type Size,
} from "./geometry.ts";

/** The widths that are tried, as multiples of the one that would leave no gap. */
const STRETCHES = [0.7, 0.85, 1, 1.1, 1.2, 1.35, 1.5, 1.75, 2];

/** Blocks that have been put together. */
interface Packing extends Block {
  /** Where each one went. */
  readonly corners: ReadonlyMap<Block, Point>;
}

/** Puts blocks side by side, `gap` apart, so that the whole shows as large as it can in a window. */
export function pack(blocks: readonly Block[], gap: number): Packing {
  const sizes = blocks.map(({ width, height }) => ({ width: width + gap, height: height + gap }));
  const ideal = Math.sqrt(ASPECT * sizes.reduce((sum, size) => sum + size.width * size.height, 0));
  const widest = greatest(sizes, ({ width }) => width);
  const extent = ({ width, height }: Size) => Math.max(width, height * ASPECT);
  const { width, height, places } = STRETCHES
    .map((stretch) => stack(sizes, Math.max(widest, ideal * stretch)))
    .reduce((best, other) => extent(other) < extent(best) ? other : best);

  const boxes = new Map<number, Rect>();
  const detours = new Map<number, readonly Run[]>();
  blocks.forEach((block, place) => copyInto(boxes, detours, block, places[place]));
  const corners = new Map(blocks.map((block, place) => [block, places[place]]));
  const [right, bottom] = [width, height].map((length) => Math.max(length - gap, 0));
  return { width: right, height: bottom, boxes, detours, corners };
}

/** Gives a block a margin: `top` above it, and `side` elsewhere. */
export function pad(block: Block, top: number, side: number, leastWidth: number): Block {
  const boxes = new Map<number, Rect>();
  const detours = new Map<number, readonly Run[]>();
  copyInto(boxes, detours, block, { x: side, y: top });
  const width = Math.max(block.width, leastWidth) + 2 * side;
  return { width, height: block.height + top + side, boxes, detours };
}

function copyInto(
  boxes: Map<number, Rect>,
  detours: Map<number, readonly Run[]>,
  block: Block,
  { x, y }: Point,
): void {
  for (const [box, rect] of block.boxes) {
    boxes.set(box, { ...rect, x: rect.x + x, y: rect.y + y });
  }
  const move = (run: Run) => ({ y: run.y + y, start: run.start + x, end: run.end + x });
  for (const [arrow, runs] of block.detours) detours.set(arrow, runs.map(move));
}

/** Puts each as high as it can go within `limit`, and then as far left. */
function stack(sizes: readonly Size[], limit: number): Size & { places: Point[] } {
  // The lower edge of what has been placed: each step holds until the next begins.
  let steps: Point[] = [{ x: 0, y: 0 }];
  const rects = sizes.map(({ width, height }): Rect => {
    let best = { x: 0, y: Infinity };
    for (const [first, { x }] of steps.entries()) {
      if (x + width > limit) break;
      let y = 0;
      for (let i = first; i < steps.length && steps[i].x < x + width; i++) {
        y = Math.max(y, steps[i].y);
      }
      if (y < best.y) best = { x, y };
    }
    const end = best.x + width;
    steps = [
      ...steps.filter(({ x }) => x < best.x),
      { x: best.x, y: best.y + height },
      { x: end, y: steps.filter(({ x }) => x <= end).at(-1)!.y },
      ...steps.filter(({ x }) => x > end),
    ];
    return { ...best, width, height };
  });
  return {
    width: greatest(rects, ({ x, width }) => x + width),
    height: greatest(rects, ({ y, height }) => y + height),
    places: rects,
  };
}
