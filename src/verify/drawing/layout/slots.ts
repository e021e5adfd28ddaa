import { follow, type Link } from "./links.ts";

/** A place in a column: for a box, or a lane for arrows that pass between the boxes. */
export interface Slot {
  /** The place of the box in the sketch; none for a lane. */
  readonly box?: number;
  /** What it is joined to in the next column on each side. */
  readonly left: Slot[];
  readonly right: Slot[];
  readonly column: number;
  /** Its place in the column, from the top. */
  row: number;
  /** The height of its middle. */
  y: number;
}

/** Columns in which every arrow joins neighbours. */
interface Grid {
  readonly columns: Slot[][];
  /** The lanes of each arrow, from left to right, by its place in the sketch. */
  readonly lanes: ReadonlyMap<number, readonly Slot[]>;
}

/** Bounds the work on a tangle. Beyond it, the longest arrows pass behind the boxes. */
const MOST_LANES = 40_000;

/** Gives each box a slot, and each arrow a lane in each column that it passes. */
export function gridOf(boxColumns: readonly number[][], links: readonly Link[]): Grid {
  const columns = boxColumns.map((): Slot[] => []);
  const add = (column: number, box?: number) => {
    const slot: Slot = { box, left: [], right: [], column, row: columns[column].length, y: 0 };
    columns[column].push(slot);
    return slot;
  };
  const slots = new Map(
    boxColumns.flatMap((boxes, column) => boxes.map((box) => [box, add(column, box)] as const)),
  );
  const endsOf = ({ from, to }: Link) =>
    [slots.get(from)!, slots.get(to)!].sort((a, b) => a.column - b.column);
  const spanOf = ({ from, to }: Link) => Math.abs(slots.get(from)!.column - slots.get(to)!.column);

  const [needs, users] = [follow(links), follow(links, true)];
  const shared = new Map<string, Slot>();
  const lanes = new Map<number, Slot[]>();
  for (const link of [...links].sort((a, b) => spanOf(a) - spanOf(b))) {
    if (shared.size > MOST_LANES) break;
    // Like arrows with a common end share their lanes. Dashes stay in step only from a common start.
    const merges = link.via === "direct" && users(link.to).length >= needs(link.from).length;
    const bundle = `${merges ? `>${link.to}` : link.from} ${link.via} ${link.codes.size > 0}`;
    const [first, last] = endsOf(link);
    const way: Slot[] = [];
    for (let column = first.column + 1; column < last.column; column++) {
      const key = `${bundle} ${column}`;
      if (!shared.has(key)) shared.set(key, add(column));
      way.push(shared.get(key)!);
    }
    [...way, last].reduce(join, first);
    lanes.set(link.place, way);
  }
  return { columns, lanes };
}

function join(left: Slot, right: Slot): Slot {
  const known = left.right.length < right.left.length
    ? left.right.includes(right)
    : right.left.includes(left);
  if (!known) {
    left.right.push(right);
    right.left.push(left);
  }
  return right;
}
