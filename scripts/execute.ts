import { spawn } from "node:child_process";
import { join } from "node:path";
import process from "node:process";
import { ROOT } from "./project.ts";

/** How a process ended and what it wrote. */
export interface Execution {
  /** Whether it exited by itself, with status 0. */
  ok: boolean;
  stdout: string;
  /** Standard output and standard error together, then the reason if it was cut short. */
  output: string;
}

/** Whether a check passed, and what to show if it did not. */
export type Result = Pick<Execution, "ok" | "output">;

const TIME_LIMIT_MS = 10 * 60_000;

/** Runs a command in the repository's root, to its end. */
export function execute(
  command: string,
  args: string[],
  env: Record<string, string> = {},
): Promise<Execution> {
  return new Promise((resolve) => {
    const child = spawn(command, args, {
      cwd: ROOT,
      env: { ...process.env, NO_COLOR: "1", DENO_NO_UPDATE_CHECK: "1", ...env },
      stdio: ["ignore", "pipe", "pipe"],
    });
    const timer = setTimeout(() => child.kill(), TIME_LIMIT_MS);
    let stdout = "";
    let output = "";
    const finish = (ok: boolean, reason = "") => {
      clearTimeout(timer);
      resolve({ ok, stdout, output: output + reason });
    };
    child.stdout.setEncoding("utf8").on("data", (text) => {
      stdout += text;
      output += text;
    });
    child.stderr.setEncoding("utf8").on("data", (text) => output += text);
    child.on("error", (error) => finish(false, `Cannot run ${command}: ${error.message}\n`));
    child.on("close", (status, signal) => finish(status === 0, signal ? `\nGot ${signal}\n` : ""));
  });
}

/** Runs a dev dependency's command, which is written in JavaScript, on Node. */
export function executeTool(name: string, args: string[]): Promise<Execution> {
  return execute("node", [join(ROOT, "node_modules/.bin", name), ...args]);
}
