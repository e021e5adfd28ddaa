/** What `locus verify` checks: the root, and one region, as all are wired alike. */
import { createLocator } from "@locus/di";
import { RegionBinder, SharedBinder } from "./wiring.ts";

export const root = createLocator([new SharedBinder(console.log)], { name: "storage" });
export const region = root.createChild([new RegionBinder("eu-west")], { name: "eu-west" });
