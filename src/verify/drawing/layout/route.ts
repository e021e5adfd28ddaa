import type { Via } from "../../graph_data.ts";
import type { Point, Rect, Run } from "./geometry.ts";

/** Each kind of arrow meets a box at a height of its own, so that no kind hides another. */
const PORTS: Record<Via, number> = { direct: 0, provider: -7, proxy: -13, subscription: 14 };
const BACKWARD_PORT = 7;
/** How far an arrow swings out when it has to come back to the side that it left from. */
const SWING = 28;
/** The line stops short of the box by the length of its head. */
const HEAD = 7;

/** The way of an arrow. */
interface Route {
  /** As the `d` of an SVG path. */
  readonly path: string;
  /** A point on it, between two columns, for a mark. */
  readonly middle: Point;
}

/** Leads an arrow from the side of one box, along the runs, to the side of another or the same. */
export function routeOf(from: Rect, to: Rect, via: Via, runs: readonly Run[]): Route {
  const forward = to.x > from.x + from.width;
  const backward = to.x + to.width < from.x;
  const port = via === "direct" && !forward ? BACKWARD_PORT : PORTS[via];
  let x = backward ? from.x : from.x + from.width;
  let y = from.y + from.height / 2 + (from === to ? port - 14 * Math.sign(port) : port);
  const tip = forward ? to.x - HEAD : to.x + to.width + HEAD;
  const last = { y: to.y + to.height / 2 + port, start: tip, end: tip };

  let path = `M${x} ${y}`;
  let middle: Point | undefined;
  for (const run of [...runs, last]) {
    const bend = forward || backward ? (x + run.start) / 2 : Math.max(x, run.start) + SWING;
    middle ??= { x: (x + 6 * bend + run.start) / 8, y: (y + run.y) / 2 };
    path += `C${bend} ${y} ${bend} ${run.y} ${run.start} ${run.y}`;
    if (run !== last) path += `H${run.end}`;
    [x, y] = [run.end, run.y];
  }
  return { path, middle: middle! };
}
