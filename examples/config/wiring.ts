import type { BinderLike } from "@locus/di";
import { configuration } from "@locus/di/config";
import { Greeter } from "./greeter.ts";

/** The whole program. The greeters themselves come from the file. */
export const binders: readonly BinderLike[] = [configuration, Greeter];
