import { groupBy } from "../../../model/maps.ts";
import { flowOf, tableOf } from "./blocks.ts";
import type { Block, Rect } from "./geometry.ts";
import type { Hubs } from "./hubs.ts";
import { componentsOf, follow, type Link, postorder } from "./links.ts";
import { pack, pad } from "./pack.ts";

const BLOCK_GAP = 36;
const FRAME_TOP = 40;
const FRAME_SIDE = 20;
const TITLE_WIDTH = 230;

/** Where everything goes. */
export interface Layout extends Block {
  /** The titled groups of boxes that stand apart from the rest. */
  readonly frames: readonly (Rect & { readonly title: string })[];
}

/** Lays out boxes of the given least widths, so that none overlaps another. */
export function arrange(widths: readonly number[], links: readonly Link[], hubs: Hubs): Layout {
  const drawn = links.filter(({ place }) => !hubs.quiet.has(place));
  const linksFrom = groupBy(drawn, (link) => link.from);
  const flow = (members: number[]) =>
    flowOf(members, members.flatMap((box) => linksFrom.get(box) ?? []), widths);
  const table = (members: number[]) =>
    tableOf(members, Math.ceil(2.2 * Math.sqrt(members.length)), widths);

  const underHubs = new Set(postorder(hubs.users.keys(), follow(drawn)));
  const needs = follow(links);
  const titleOf = (members: number[]) => {
    if (members.every((box) => underHubs.has(box))) return "Shared by many";
    if (members.length > 1) return "";
    return needs(members[0]).length > 0 ? "Needing only what is shared" : "Unconnected";
  };

  const loose: Block[] = [];
  const titles = new Map<Block, string>();
  for (const [title, groups] of groupBy(componentsOf([...widths.keys()], drawn), titleOf)) {
    const blocks = groups.filter((members) => members.length > 1).map(flow);
    const singles = groups.filter((members) => members.length === 1).flat();
    if (singles.length > 0) blocks.push(table(singles));
    if (title === "") blocks.forEach((block) => loose.push(block));
    else titles.set(pad(pack(largestFirst(blocks), 16), FRAME_TOP, FRAME_SIDE, TITLE_WIDTH), title);
  }
  const whole = pack([...largestFirst(loose), ...largestFirst([...titles.keys()])], BLOCK_GAP);
  const frames = [...titles].map(([block, title]) => {
    const { x, y } = whole.corners.get(block)!;
    return { x, y, width: block.width, height: block.height, title };
  });
  return { ...whole, frames };
}

function largestFirst(blocks: Block[]): Block[] {
  return blocks.sort((a, b) => b.width * b.height - a.width * a.height);
}
