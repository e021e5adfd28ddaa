import { readdirSync } from "node:fs";
import { join } from "node:path";
import { execute } from "./execute.ts";

/** Runs `npm pack`, which builds dist anew, into a folder with no other tarball. Returns its path. */
export async function packInto(dir: string): Promise<string> {
  const { ok, output } = await execute("npm", ["pack", "--pack-destination", dir]);
  const tarball = readdirSync(dir).find((file) => file.endsWith(".tgz"));
  if (!ok || tarball === undefined) throw new Error(`npm pack failed:\n${output}`);
  return join(dir, tarball);
}
