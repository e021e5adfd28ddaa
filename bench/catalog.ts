import type { Library } from "./library.ts";

/** A library that can be measured. */
export interface Entrant {
  readonly name: string;
  /** The subject is compared with the fastest peer; the floor shows what the objects cost. */
  readonly role: "subject" | "floor" | "peer";
  /** Imports it on demand, so that a process runs no other library's code. */
  load(): Promise<{ library: Library }>;
}

/**
 * Every library, in the order of the report. `deno bench` type-checks a peer's file even where the
 * peer is not installed, so callbacks there state their parameters' types.
 */
export const entrants: readonly Entrant[] = [
  { name: "locus", role: "subject", load: () => import("./libraries/locus.ts") },
  { name: "hand-written", role: "floor", load: () => import("./libraries/hand_written.ts") },
  { name: "inferdi", role: "peer", load: () => import("./libraries/inferdi.ts") },
  { name: "ditox", role: "peer", load: () => import("./libraries/ditox.ts") },
  { name: "inversify", role: "peer", load: () => import("./libraries/inversify.ts") },
];
