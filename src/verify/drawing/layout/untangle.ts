import type { Slot } from "./slots.ts";

const SWEEPS = 24;

/** Reorders each column so that fewer arrows cross, by the mean row of each slot's neighbours. */
export function untangle(columns: Slot[][]): void {
  let best = columns.map((column) => [...column]);
  let fewest = crossingsOf(columns);
  for (let sweep = 0; sweep < SWEEPS && fewest > 0; sweep++) {
    const rightward = sweep % 2 === 0;
    for (const column of rightward ? columns : [...columns].reverse()) {
      sortByNeighbours(column, rightward ? "left" : "right");
    }
    columns.forEach(swapNeighbours);
    const crossings = crossingsOf(columns);
    if (crossings < fewest) [best, fewest] = [columns.map((column) => [...column]), crossings];
  }
  best.forEach((column, place) => number(columns[place] = column));
}

function number(column: Slot[]): void {
  column.forEach((slot, row) => slot.row = row);
}

function sortByNeighbours(column: Slot[], side: "left" | "right"): void {
  // A slot with no neighbour on that side stays just below the one above it.
  let key = -1;
  const keyed = column.map((slot) => {
    const others = slot[side];
    if (others.length > 0) key = others.reduce((sum, { row }) => sum + row, 0) / others.length;
    return { slot, key };
  });
  keyed.sort((a, b) => a.key - b.key).forEach(({ slot }, row) => column[row] = slot);
  number(column);
}

/** Lets each slot rise for as long as that undoes more crossings than it makes. */
function swapNeighbours(column: Slot[]): void {
  for (let start = 1; start < column.length; start++) {
    for (let row = start; row > 0; row--) {
      const [upper, lower] = [column[row - 1], column[row]];
      if (gain(upper.left, lower.left) + gain(upper.right, lower.right) <= 0) break;
      [column[row - 1], column[row]] = [lower, upper];
    }
  }
  number(column);
}

function gain(upper: readonly Slot[], lower: readonly Slot[]): number {
  let sum = 0;
  for (const a of upper) for (const b of lower) sum += Math.sign(a.row - b.row);
  return sum;
}

/** Counts the pairs of arrows that are out of order, with a Fenwick tree. */
function crossingsOf(columns: readonly Slot[][]): number {
  let crossings = 0;
  for (let place = 1; place < columns.length; place++) {
    const tree = new Uint32Array(columns[place].length + 1);
    let above = 0;
    for (const { right } of columns[place - 1]) {
      for (const { row } of right) {
        crossings += above;
        for (let i = row + 1; i > 0; i -= i & -i) crossings -= tree[i];
      }
      for (const { row } of right) for (let i = row + 1; i < tree.length; i += i & -i) tree[i]++;
      above += right.length;
    }
  }
  return crossings;
}
