/** Builds what the npm package runs on Node and Deno. */
import { build, stop } from "esbuild";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { writeTsconfig } from "./compile.ts";
import { executeTool } from "./execute.ts";
import { ENTRIES, findFiles, ROOT, withBuildDir } from "./project.ts";

/** The specifier of a relative import, re-export or `import()` type, unless it stands in JSDoc. */
const RELATIVE_SPECIFIER = /((?:\bfrom |^import |\bimport\()"\.\.?\/[^"]*)\.ts"(?<!^ *\/?\*.*)/gm;

/**
 * Writes the library's JavaScript, declarations and source maps beneath `outDir`, laid out as the
 * source is. With a file for each module, the entries share one kernel, classes keep their names,
 * and `sideEffects` can name the few files that have one.
 */
export async function buildDist(outDir: string): Promise<void> {
  await writeJavaScript(outDir);
  await writeDeclarations(outDir);
  pointImportsAtJavaScript(outDir);
}

async function writeJavaScript(outDir: string): Promise<void> {
  await build({
    absWorkingDir: ROOT,
    entryPoints: ["mod.ts", ...findFiles("src", ".ts")],
    outbase: ROOT,
    outdir: outDir,
    target: "es2022",
    sourcemap: "linked",
    // The package holds the sources themselves.
    sourcesContent: false,
    // So that no tsconfig.json in a folder above the checkout has a say.
    tsconfigRaw: {},
    logLevel: "silent",
  }).finally(stop);
}

/** Writes a declaration file, and its map, for each module that an entry leads to. */
export function writeDeclarations(outDir: string): Promise<void> {
  return withBuildDir(async (dir) => {
    const tsconfig = await writeTsconfig(dir, {
      target: "es2022",
      lib: ["esnext", "dom"],
      module: "nodenext",
      strict: true,
      types: ["node"],
      allowImportingTsExtensions: true,
      declaration: true,
      declarationMap: true,
      emitDeclarationOnly: true,
      // Deno checks the types.
      noCheck: true,
      rootDir: ROOT,
      outDir,
    }, Object.values(ENTRIES));
    const { ok, output } = await executeTool("tsc", ["--project", tsconfig]);
    if (!ok) throw new Error(`tsc failed:\n${output}`);
  });
}

/** Both compilers leave ".ts" in specifiers. ".js" is as long, so the source maps stay true. */
function pointImportsAtJavaScript(outDir: string): void {
  for (const file of readdirSync(outDir, { recursive: true, encoding: "utf8" })) {
    if (!/\.(js|d\.ts)$/.test(file)) continue;
    const path = join(outDir, file);
    writeFileSync(path, readFileSync(path, "utf8").replaceAll(RELATIVE_SPECIFIER, '$1.js"'));
  }
}
