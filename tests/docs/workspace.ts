import { spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import process from "node:process";
import { buildDist } from "../../scripts/dist.ts";
import { ROOT } from "../../scripts/project.ts";

const SOURCE = ["package.json", "mod.ts", "src"];

/** A temporary folder with a bare clone of Locus and its npm package, for projects beside them. */
export class Workspace {
  readonly #dir = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "locus-")));

  async fill(): Promise<void> {
    copy([...SOURCE, "deno.json"], join(this.#dir, "locus"));
    // The installed projects share one node_modules, above them and out of sight of the others.
    const home = join(this.#dir, "installed/node_modules/@locus/di");
    copy(SOURCE, home);
    await buildDist(join(home, "dist"));
  }

  /** Makes a project with these files and Node's types, and returns its folder. */
  project(locus: "installed" | "cloned", files: Record<string, string>): string {
    const dir = fs.mkdtempSync(join(this.#dir, locus === "installed" ? "installed/app-" : "app-"));
    const dependencies = locus === "installed" ? { "@locus/di": "*" } : {};
    const manifest = JSON.stringify({ type: "module", dependencies });
    for (const [path, text] of Object.entries({ "package.json": manifest, ...files })) {
      fs.writeFileSync(placeFor(dir, path), text);
    }
    const types = "node_modules/@types/node";
    fs.symlinkSync(join(ROOT, types), placeFor(dir, types), "junction");
    return dir;
  }

  remove(): void {
    fs.rmSync(this.#dir, { recursive: true, force: true });
  }
}

/** Runs the lines of a script until one fails. `npx` stands for the repository's own tools. */
export function run(cwd: string, script: string) {
  const { status, stdout, stderr } = spawnSync(
    script.trim().replaceAll(/^npx /gm, "").replaceAll("\n", " && "),
    {
      cwd,
      shell: true,
      encoding: "utf8",
      timeout: 60_000,
      env: {
        ...process.env,
        PATH: join(ROOT, "node_modules/.bin") + delimiter + process.env.PATH,
        NO_COLOR: "1",
        DENO_NO_UPDATE_CHECK: "1",
      },
    },
  );
  return { ok: status === 0, stdout, output: stdout + stderr };
}

function copy(paths: string[], to: string): void {
  for (const path of paths) fs.cpSync(join(ROOT, path), placeFor(to, path), { recursive: true });
}

function placeFor(dir: string, path: string): string {
  fs.mkdirSync(dirname(join(dir, path)), { recursive: true });
  return join(dir, path);
}
