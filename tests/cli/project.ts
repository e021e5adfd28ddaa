import { stop, transform } from "esbuild";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import process from "node:process";
import { pathToFileURL } from "node:url";
import { buildDist } from "../../scripts/dist.ts";
import { ENTRIES, ROOT } from "../../scripts/project.ts";
import { launchArguments, RUNTIME } from "../support/subprocess.ts";

const TIME_LIMIT_MS = 60_000;

/** Node gets the compiled application, as its users must give it. */
export const forRuntime = (text) => RUNTIME === "node" ? text.replaceAll(/\.ts\b/g, ".js") : text;

/** A user's project in a temporary folder, in which to run the command on the current runtime. */
export class Project {
  readonly dir = realpathSync(mkdtempSync(join(tmpdir(), "locus-")));
  /** The program and the arguments that start the command. */
  command: string[] = [];

  /** Takes the source of each TypeScript module, by its path. */
  static async of(modules: Record<string, string>): Promise<Project> {
    const project = new Project();
    project.write("package.json", '{ "type": "module" }');
    for (const [path, source] of Object.entries(modules)) {
      project.write(forRuntime(path), RUNTIME === "node" ? await lower(source) : source);
    }
    await stop();
    const args = RUNTIME === "node"
      ? [join(await project.install(), "bin/locus.js")]
      : await launchArguments(pathToFileURL(ENTRIES["@locus/di/cli"]), project.dir);
    project.command = [process.execPath, ...args];
    return project;
  }

  /** Builds the npm package afresh into node_modules, and returns its folder. */
  async install(): Promise<string> {
    const home = join(this.dir, "node_modules/@locus/di");
    await buildDist(join(home, "dist"));
    for (const path of ["package.json", "bin"]) {
      cpSync(join(ROOT, path), join(home, path), { recursive: true });
    }
    return home;
  }

  write(path: string, content: string): void {
    mkdirSync(dirname(join(this.dir, path)), { recursive: true });
    writeFileSync(join(this.dir, path), content);
  }

  /** Runs `locus` with the words of a line. */
  locus(line: string) {
    return this.run([...this.command, ...forRuntime(line).split(" ").filter(Boolean)]);
  }

  /** The same, with `--json`. All of standard output must be one document. */
  async json(line: string) {
    const result = await this.locus(`${line} --json`);
    return { ...result, data: JSON.parse(result.stdout) };
  }

  async run([program, ...args]: string[], env = {}, timeLimitMs = TIME_LIMIT_MS) {
    const { NO_COLOR: _, FORCE_COLOR: __, ...inherited } = process.env;
    const child = spawn(program, args, {
      cwd: this.dir,
      env: { ...inherited, TERM: "xterm", DENO_NO_UPDATE_CHECK: "1", ...env },
      stdio: ["ignore", "pipe", "pipe"],
    });
    const timer = setTimeout(() => child.kill("SIGKILL"), timeLimitMs);
    let stdout = "";
    let stderr = "";
    child.stdout.setEncoding("utf8").on("data", (text) => stdout += text);
    child.stderr.setEncoding("utf8").on("data", (text) => stderr += text);
    const [code] = await once(child, "close").finally(() => clearTimeout(timer));
    return { code, stdout, stderr };
  }

  remove(): void {
    rmSync(this.dir, { recursive: true, force: true });
  }
}

async function lower(source: string): Promise<string> {
  const options = { loader: "ts", target: "es2022", keepNames: true } as const;
  return (await transform(forRuntime(source), options)).code;
}
