/** The checks on what is published: the JSR package, the npm package and the public API. */
import { writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import process from "node:process";
import { fileURLToPath, pathToFileURL } from "node:url";
import { API_LISTING, listApi } from "./api_listing.ts";
import { execute, executeTool, type Result } from "./execute.ts";
import { packInto } from "./pack.ts";
import { barrelOfEntries, ENTRIES, ROOT, withBuildDir } from "./project.ts";

/** What the JSR package holds besides modules. Error messages point to docs/errors.md. */
const JSR_DOCUMENTS = ["LICENSE", "README.md", "deno.json", "docs/errors.md"];

/** Each check, by its name. */
export const RELEASE_CHECKS: Record<string, () => Promise<Result>> = {
  "module docs": checkModuleDocs,
  "JSR package": checkJsrPackage,
  "npm package": checkNpmPackage,
  "API listing": checkApiListing,
};

/** `deno doc --lint` asks for a comment on each export, but not for one on the module. */
async function checkModuleDocs(): Promise<Result> {
  const entries = Object.values(ENTRIES);
  const { nodes } = await askDeno<{ nodes: Record<string, { module_doc?: { doc?: string } }> }>(
    "doc",
    entries,
  );
  return resultOf(
    entries.filter((file) => !nodes[pathToFileURL(file).href].module_doc?.doc?.trim())
      .map((file) => `${relative(ROOT, file)} needs an opening comment that ends with @module`),
  );
}

/** The trial publication refuses slow types, and lists the files that it would upload. */
async function checkJsrPackage(): Promise<Result> {
  const trial = await execute(process.execPath, ["publish", "--dry-run", "--allow-dirty"]);
  if (!trial.ok) return trial;
  const published = new Set(
    [...trial.output.matchAll(/^ +(file:\S+) \(/gm)].map(([, url]) => pathOf(url)),
  );
  const needed = new Set([...JSR_DOCUMENTS, ...await modulesOfEntries()]);
  return resultOf([
    ...[...published.difference(needed)].map((file) => `${file} is published, but nothing uses it`),
    ...[...needed.difference(published)].map((file) => `${file} is needed, but not published`),
  ]);
}

function modulesOfEntries(): Promise<string[]> {
  return withBuildDir(async (dir) => {
    const barrel = join(dir, "entries.ts");
    writeFileSync(barrel, barrelOfEntries((file) => pathToFileURL(file).href));
    const { modules } = await askDeno<{ modules: { specifier: string }[] }>("info", [barrel]);
    return modules.map(({ specifier }) => specifier)
      .filter((url) => url.startsWith("file:") && fileURLToPath(url) !== barrel)
      .map(pathOf);
  });
}

function checkNpmPackage(): Promise<Result> {
  return withBuildDir(async (dir) => {
    const tarball = await packInto(dir);
    const results = await Promise.all([
      executeTool("publint", ["run", tarball, "--strict"]),
      executeTool("attw", [tarball, "--profile=esm-only", "--format=ascii"]),
    ]);
    return resultOf(results.filter(({ ok }) => !ok).map(({ output }) => output));
  });
}

function checkApiListing(): Promise<Result> {
  return withBuildDir(async (dir) => {
    const current = join(dir, "api.txt");
    writeFileSync(current, await listApi());
    const { ok, output } = await execute("git", ["diff", "--no-index", API_LISTING, current]);
    const advice = "The public API differs from api.txt. If that is meant, run `npm run api`.";
    return { ok, output: `${output}\n${advice}` };
  });
}

async function askDeno<T>(command: string, files: string[]): Promise<T> {
  const { ok, stdout, output } = await execute(process.execPath, [command, "--json", ...files]);
  if (!ok) throw new Error(`deno ${command} failed:\n${output}`);
  return JSON.parse(stdout);
}

function pathOf(url: string): string {
  return relative(ROOT, fileURLToPath(url)).replaceAll("\\", "/");
}

function resultOf(faults: string[]): Result {
  return { ok: faults.length === 0, output: faults.join("\n") };
}
