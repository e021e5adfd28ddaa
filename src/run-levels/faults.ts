import type { Binding } from "../kernel/binding.ts";
import { Fault } from "../kernel/fault.ts";

export function premature(level: number, ceiling: number): Fault {
  return new Fault("SCOPE_INACTIVE", (path) => [
    `${path.at(-1)} runs at level ${level}, and the run level is ${ceiling}`,
    `await proceedTo(${level}) first, lower its level, or give it { validating: false }`,
  ]);
}

export function stopping({ label }: Binding): Fault {
  return new Fault("SCOPE_INACTIVE", (path) => [
    `${path.at(-1)} needs ${label}, whose run level has been left`,
    "get it before going down, or go up again",
  ]);
}

export function abandoned(binding: Binding): Fault {
  return new Fault("SCOPE_INACTIVE", () => [
    `Starting ${binding.label} was stuck, and has been abandoned`,
    "find what it waits for, or raise the timeout",
  ], [binding]);
}
