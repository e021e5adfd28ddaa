import { Fault, type Step } from "../kernel/fault.ts";
import type { LocusError } from "../model/errors.ts";
import type { Edge, Vertex } from "./vertex.ts";

/** A problem, and where it lies. */
export interface Finding {
  readonly error: LocusError;
  /** The services that it keeps from being created. */
  readonly blocks: readonly Vertex[];
  readonly edges: readonly Edge[];
  /** The service that it is about, where that may be neither blocked nor on an edge. */
  readonly concerns?: Vertex;
}

/** A fault of the planner's, with another path, and with more lines before its fix. */
export function restated(
  { code, explain }: Fault,
  steps: readonly Step[],
  notes: readonly (string | false)[] = [],
): Fault {
  const added = notes.filter((note) => note !== false);
  return new Fault(code, (path, asker) => explain(path, asker).toSpliced(-1, 0, ...added), steps);
}
