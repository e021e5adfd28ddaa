import { isThenable } from "../kernel/steps.ts";
import { isObject, propertyOf } from "./beans.ts";
import { ASYNCHRONOUS, IS_MISSING, Misfit } from "./misfit.ts";

/** A validator that follows Standard Schema, as those of zod and valibot do, and gives a `T`. */
export interface StandardSchema<T = unknown> {
  /** The part of the standard that is used here. */
  readonly "~standard": {
    readonly version: 1;
    readonly vendor: string;
    readonly validate: (value: unknown) => unknown;
    readonly types?: { readonly output: T } | undefined;
  };
}

interface Issue {
  readonly path?: readonly (PropertyKey | { readonly key: unknown })[];
}

export function isSchema(value: unknown): value is StandardSchema {
  return typeof (value as StandardSchema | undefined)?.["~standard"]?.validate === "function";
}

/** Gives the schema's output, or a {@linkcode Misfit} that takes only the paths of its issues. */
export function validate(schema: StandardSchema, raw: unknown): unknown {
  const standard = schema["~standard"];
  const fault = `does not fit its ${standard.vendor} schema`;
  try {
    const result = standard.validate(raw);
    if (isThenable(result)) {
      result.then(undefined, () => {});
      return ASYNCHRONOUS;
    }
    const { value, issues } = result as { value?: unknown; issues?: readonly Issue[] };
    if (!issues) return value;
    if (issues.length > 0) return new Misfit(issues.map((issue) => locate(issue, raw, fault)));
  } catch {
    // A transform threw, and its error may quote the value.
  }
  return new Misfit([{ path: [], fault }]);
}

/** Follows a path only through the raw value: what a transform parsed out of text is a value. */
function locate(issue: Issue, raw: unknown, fault: string): Misfit["flaws"][number] {
  const path: string[] = [];
  for (const segment of issue.path ?? []) {
    const key = typeof segment === "object" ? segment.key : segment;
    if (!isObject(raw) || typeof key !== "string" && typeof key !== "number") break;
    path.push(String(key));
    raw = propertyOf(raw, String(key))?.[0];
  }
  return { path, fault: raw === undefined ? IS_MISSING : fault };
}
