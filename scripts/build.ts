/** Builds dist, which the npm package runs on Node and Deno. `npm ci` and `npm pack` run this. */
import { rmSync } from "node:fs";
import { join } from "node:path";
import { buildDist } from "./dist.ts";
import { ROOT } from "./project.ts";

const dist = join(ROOT, "dist");
rmSync(dist, { recursive: true, force: true });
await buildDist(dist);
