import { BOX_HEIGHT, greatest, ROW_GAP } from "./geometry.ts";
import type { Slot } from "./slots.ts";

const LANE_HEIGHT = 5;
const ROUNDS = 40;
/** How much taller than its fullest column a block may grow, to straighten its arrows. */
const SLACK = 1.08;

/** Moves each slot toward its neighbours, keeping order and distance. Returns the total height. */
export function align(columns: readonly Slot[][]): number {
  const fullest = greatest(columns, heightOf);
  const height = Math.max(fullest * SLACK, fullest + 2 * BOX_HEIGHT);
  for (const column of columns) {
    column.forEach((slot, row) => slot.y = height * (row + 0.5) / column.length);
  }
  for (let round = 0; round < ROUNDS; round++) {
    for (const column of round % 2 ? columns : [...columns].reverse()) settle(column, height);
  }
  const slots = columns.flat();
  const top = height - greatest(slots, (slot) => height - slot.y + roomOf(slot) / 2);
  for (const slot of slots) slot.y = Math.round(slot.y - top - ROW_GAP / 2);
  return greatest(slots, (slot) => slot.y + (slot.box === undefined ? 0 : BOX_HEIGHT / 2));
}

function roomOf({ box }: Slot): number {
  return box === undefined ? LANE_HEIGHT : BOX_HEIGHT + ROW_GAP;
}

function heightOf(column: readonly Slot[]): number {
  return column.reduce((sum, slot) => sum + roomOf(slot), 0);
}

/** Slots that would overlap form a stack, which goes where its members want to be on average. */
function settle(column: readonly Slot[], height: number): void {
  // A shift is how far below its place in a tightly packed column a slot lies.
  const stacks: { shift: number; weight: number; size: number }[] = [];
  let packed = 0;
  for (const slot of column) {
    const { y, weight } = wishOf(slot);
    const stack = { shift: y - packed - roomOf(slot) / 2, weight, size: 1 };
    while (stacks.length > 0 && stacks.at(-1)!.shift > stack.shift) {
      const above = stacks.pop()!;
      stack.weight += above.weight;
      stack.size += above.size;
      stack.shift += (above.shift - stack.shift) * above.weight / stack.weight;
    }
    stacks.push(stack);
    packed += roomOf(slot);
  }
  const spare = height - packed;
  let [row, top] = [0, 0];
  for (const { shift, size } of stacks) {
    for (const slot of column.slice(row, row += size)) {
      slot.y = top + roomOf(slot) / 2 + Math.min(Math.max(shift, 0), spare);
      top += roomOf(slot);
    }
  }
}

/** Near neighbours pull harder, so that short arrows come out level and long ones take the bend. */
function wishOf(slot: Slot): { y: number; weight: number } {
  let [sum, weight] = [0, 0];
  for (const other of [...slot.left, ...slot.right]) {
    const pull = 1 / Math.max(Math.abs(other.y - slot.y), BOX_HEIGHT);
    sum += pull * other.y;
    weight += pull;
  }
  return weight > 0 ? { y: sum / weight, weight } : { y: slot.y, weight: 1e-6 };
}
