import { contract } from "@locus/di";
import type { Bucket } from "./storage.ts";

/** Prints a line. */
export type Log = (line: string) => void;
export const Log = contract<Log>("Log");

/** The name of the region that a locator serves. */
export const Region = contract<string>("Region");

/** Turns a region's buckets into text. */
export interface Format {
  render(region: string, buckets: Bucket[]): string;
}
export const Format = contract<Format>("Format");
