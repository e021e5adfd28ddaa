import { assertEquals } from "@std/assert";
import { cpSync } from "node:fs";
import { delimiter, join } from "node:path";
import process from "node:process";
import { pathToFileURL } from "node:url";
import { packInto } from "../../scripts/pack.ts";
import { barrelOfEntries, ROOT } from "../../scripts/project.ts";
import { Project } from "../cli/project.ts";

const TOOLS = join(ROOT, "node_modules/.bin");
const INSTALL_LIMIT_MS = 8 * 60_000;

/** `npm test` puts the checkout's tools on the path, and a user has none of them. */
const PATH = process.env.PATH.split(delimiter)
  .filter((dir) => !dir.startsWith(join(ROOT, "node_modules")))
  .join(delimiter);

/** What a user of tsc has to set. The declarations of @locus/di/scopes name a module of Node's. */
export const COMPILER_OPTIONS = {
  target: "es2022",
  module: "nodenext",
  lib: ["es2022", "esnext.decorators"],
  strict: true,
  types: ["node"],
  typeRoots: [join(ROOT, "node_modules/@types")],
};

/** The command that runs a program of the project. Node runs what tsc made of it. */
export const LAUNCHERS = {
  node: (name) => ["node", "--enable-source-maps", `out/${name}.js`],
  deno: (name) => [process.execPath, "run", "--allow-all", `${name}.ts`],
  bun: (name) => [join(ROOT, "node_modules/bun/bin/bun.exe"), "--no-install", `${name}.ts`],
};

/** A project outside the checkout that installs the package with npm. The fixtures are its source. */
export class Consumer extends Project {
  /** The installed package's folder. */
  readonly home = join(this.dir, "node_modules/@locus/di");

  async installTarball(): Promise<void> {
    await this.#install(await packInto(this.dir));
  }

  /** Installs from a new repository whose one commit is the working tree, as it is now. */
  async installFromGit(): Promise<void> {
    const repository = join(this.dir, "locus.git");
    // Neither the developer's settings nor the variables of a git hook may reach these commands.
    const unset = Object.keys(process.env).filter((name) => name.startsWith("GIT_"));
    const git = (...args) =>
      this.succeed([
        "env",
        ...unset.flatMap((name) => ["-u", name]),
        "GIT_CONFIG_GLOBAL=/dev/null",
        "git",
        ...args,
      ]);
    const snapshot = ["-C", ROOT, `--git-dir=${repository}`, `--work-tree=${ROOT}`];
    await git("init", "--bare", repository);
    await git(...snapshot, "add", "--all");
    await git(...snapshot, "-c", "user.name=test", "-c", "user.email=", "commit", "-m", "Snapshot");
    await this.#install(`git+${pathToFileURL(repository).href}`);
  }

  async #install(specifier: string): Promise<void> {
    this.write("package.json", '{ "private": true, "type": "module" }');
    const flags = ["--prefer-offline", "--no-audit", "--no-fund", "--loglevel=error"];
    await this.succeed(["npm", "install", ...flags, specifier], INSTALL_LIMIT_MS);
    cpSync(join(ROOT, "tests/package/fixtures"), this.dir, { recursive: true });
    this.write("entries.ts", barrelOfEntries((_file, specifier) => specifier));
    await this.tsc({ noCheck: true, outDir: "out" });
  }

  /** Runs tsc on the fixtures. */
  async tsc(options: object): Promise<void> {
    const compilerOptions = { ...COMPILER_OPTIONS, ...options };
    // Under this name, Deno and Bun do not read it.
    this.write("tsc.json", JSON.stringify({ compilerOptions, include: ["*.ts"] }));
    await this.succeed(["node", join(TOOLS, "tsc"), "--project", "tsc.json"]);
  }

  /** Asserts that a command exits with 0, and returns its standard output. */
  async succeed(command: string[], timeLimitMs?: number): Promise<string> {
    const { code, stdout, stderr } = await this.run(command, { PATH, NO_COLOR: "1" }, timeLimitMs);
    assertEquals(code, 0, `${command.join(" ")}\n${stdout}${stderr}`);
    return stdout;
  }
}
