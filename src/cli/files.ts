import { readdirSync, realpathSync, type Stats, statSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { blamed } from "./failures.ts";
import { misuse } from "./misuse.ts";
import { quote } from "./words.ts";

export type Module = Readonly<Record<string, unknown>>;

const MODULE = /\.([cm]?[jt]s|[jt]sx)$/;
/** Declarations, and the names that Deno, Bun and Node take for tests and benchmarks. */
const SKIPPED_FILE = /\.d\.([^.]+\.)?[cm]?ts$|(^|[._-])(test|spec|bench)\.\w+$|^test-/;
const SKIPPED_FOLDERS = ["node_modules", "__tests__"];

export async function importFile(path: string): Promise<Module> {
  const stats = statOf(path) ?? misuse(`There is no file ${quote(path)}`, "check the path");
  if (stats.isDirectory()) {
    misuse(`${quote(path)} is a folder`, "name a module in it, or give it to --scan");
  }
  if (!MODULE.test(path)) {
    misuse(`${quote(path)} is no module`, "name a JavaScript or TypeScript file");
  }
  try {
    return await import(pathToFileURL(resolve(path)).href);
  } catch (thrown) {
    throw blamed(`Cannot load ${quote(path)}`, thrown);
  }
}

/** The modules beneath a folder, in the order of their names; then those that only links lead to. */
export function modulesIn(folder: string): string[] {
  if (!statOf(folder)?.isDirectory()) {
    misuse(`There is no folder ${quote(folder)}`, "give --scan a folder");
  }
  const modules: string[] = [];
  const seen = new Set<string>();
  // Last, since to Deno a file under two paths is two modules, and imports seldom go by the link.
  const links: string[] = [];
  function visit(path: string): void {
    const name = basename(path);
    const stats = statOf(path);
    const isFolder = stats?.isDirectory();
    if (!isFolder && !(stats?.isFile() && MODULE.test(name) && !SKIPPED_FILE.test(name))) return;
    const real = realpathSync(path);
    if (seen.has(real)) return;
    seen.add(real);
    if (!isFolder) return void modules.push(path);
    const entries = readdirSync(path, { withFileTypes: true })
      .filter(({ name }) => !name.startsWith(".") && !SKIPPED_FOLDERS.includes(name))
      .sort((a, b) => a.name < b.name ? -1 : 1);
    for (const entry of entries) {
      if (entry.isSymbolicLink()) links.push(join(path, entry.name));
      else visit(join(path, entry.name));
    }
  }
  try {
    visit(folder);
    for (const link of links) visit(link);
  } catch (thrown) {
    throw blamed(`Cannot scan ${quote(folder)}`, thrown);
  }
  return modules;
}

/** `undefined` where a path, or a chain of links, leads nowhere. */
function statOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch (thrown) {
    if (["ENOENT", "ENOTDIR", "ELOOP"].includes(Object(thrown).code)) return undefined;
    throw blamed(`Cannot read ${quote(path)}`, thrown);
  }
}
