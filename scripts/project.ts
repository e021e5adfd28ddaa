/** Where the project's files are, and what its bare specifiers mean. Runs on every runtime. */
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

/** The repository's root directory. */
export const ROOT: string = fileURLToPath(new URL("..", import.meta.url));

/** The import map that points the `@std` names at the adapter in tests/support/std. */
export const STD_IMPORT_MAP: string = join(ROOT, "tests/support/std/import_map.json");

const manifest = readJson<{ name: string; exports: Record<string, string> }>("deno.json");

/** The file behind each of the package's entries, by specifier. */
export const ENTRIES: Record<string, string> = Object.fromEntries(
  Object.entries(manifest.exports)
    .map(([subpath, file]) => [manifest.name + subpath.slice(1), join(ROOT, file)]),
);

/** The file behind each specifier that Deno resolves by itself and other tools must be told of. */
export const ALIASES: Record<string, string> = {
  ...ENTRIES,
  ...Object.fromEntries(
    Object.entries(readJson<{ imports: Record<string, string> }>(STD_IMPORT_MAP).imports)
      .map(([specifier, file]) => [specifier, join(dirname(STD_IMPORT_MAP), file)]),
  ),
};

/** The source of a module that exports each entry, found where `locate` says, as a namespace. */
export function barrelOfEntries(locate: (file: string, specifier: string) => string): string {
  return Object.entries(ENTRIES).map(([specifier, file]) => {
    const name = specifier.slice(1).replaceAll(/\W/g, "_");
    return `export * as ${name} from ${JSON.stringify(locate(file, specifier))};\n`;
  }).join("");
}

/** Lists the files beneath a folder whose names end with `suffix`, relative to the root. */
export function findFiles(folder: string, suffix: string): string[] {
  if (!existsSync(join(ROOT, folder))) return [];
  return readdirSync(join(ROOT, folder), { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(suffix))
    .map((file) => `${folder}/${file.replaceAll("\\", "/")}`)
    .sort();
}

/**
 * Lends `use` a directory of its own, so that runs can overlap. It lies inside the repository,
 * where built code still finds node_modules.
 */
export async function withBuildDir<T>(use: (dir: string) => Promise<T>): Promise<T> {
  const parent = join(ROOT, ".build");
  mkdirSync(parent, { recursive: true });
  const dir = mkdtempSync(join(parent, "run-"));
  try {
    return await use(dir);
  } finally {
    rmSync(dir, { recursive: true, force: true });
  }
}

/** Reads a JSON file, whose path may be relative to the root. */
export function readJson<T>(file: string): T {
  return JSON.parse(readFileSync(resolve(ROOT, file), "utf8"));
}
