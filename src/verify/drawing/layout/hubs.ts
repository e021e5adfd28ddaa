import { groupBy } from "../../../model/maps.ts";
import { follow, type Link } from "./links.ts";

/** A smaller graph has room for all its arrows. */
const FEWEST_BOXES = 30;
const FEWEST_USERS = 8;

/** The services that a great many use, such as a logger. */
export interface Hubs {
  /** How many users each has, by its place in the sketch. */
  readonly users: ReadonlyMap<number, number>;
  /** The arrows into them that are drawn only on demand, and that the layout ignores. */
  readonly quiet: ReadonlySet<number>;
}

/** Finds the hubs. Arrows between them stay drawn, as do faulty ones unless those too are many. */
export function findHubs(boxCount: number, links: readonly Link[]): Hubs {
  const many = boxCount < FEWEST_BOXES ? Infinity : Math.max(FEWEST_USERS, boxCount ** 0.4);
  const usersOf = follow(links, true);
  const isHub = (box: number) => usersOf(box).length >= many;
  const users = new Map<number, number>();
  const quiet = new Set<number>();
  for (const [hub, inward] of groupBy(links.filter(({ to }) => isHub(to)), ({ to }) => to)) {
    users.set(hub, usersOf(hub).length);
    const crowded = inward.filter(({ codes }) => codes.size > 0).length >= many;
    for (const { from, codes, place } of inward) {
      if (!isHub(from) && (crowded || codes.size === 0)) quiet.add(place);
    }
  }
  return { users, quiet };
}
