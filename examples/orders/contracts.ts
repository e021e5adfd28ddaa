import { contract } from "@locus/di";

/** The SQLite file, or `:memory:`. */
export const DatabasePath = contract<string>("DatabasePath");

/** Hears of the errors that become a 500. */
export type ErrorLog = (error: Error) => void;
export const ErrorLog = contract<ErrorLog>("ErrorLog");

/** Prices a delivery, in cents. */
export interface Carrier {
  quote(country: string): Promise<number>;
}
export const Carrier = contract<Carrier>("Carrier");
