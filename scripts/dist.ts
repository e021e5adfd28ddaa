import { join } from "node:path";
import { writeTsconfig } from "./compile.ts";
import { execute } from "./execute.ts";
import { ENTRIES, ROOT, withBuildDir } from "./project.ts";

/**
 * Writes the library's JavaScript and declarations beneath `outDir`, laid out as the source is. With
 * a file for each module, classes keep their names, and `sideEffects` can name the few that have one.
 */
export function buildDist(outDir: string): Promise<void> {
  return withBuildDir(async (dir) => {
    const tsconfig = await writeTsconfig(dir, {
      target: "es2022",
      lib: ["esnext", "dom"],
      module: "nodenext",
      strict: true,
      types: ["node"],
      rewriteRelativeImportExtensions: true,
      declaration: true,
      // Deno checks the types.
      noCheck: true,
      rootDir: ROOT,
      outDir,
    }, Object.values(ENTRIES));
    const tsc = join(ROOT, "node_modules/typescript/bin/tsc");
    const { ok, output } = await execute("node", [tsc, "--project", tsconfig]);
    if (!ok) throw new Error(`tsc failed:\n${output}`);
  });
}
