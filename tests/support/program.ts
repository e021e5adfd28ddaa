import { spawn } from "node:child_process";
import { once } from "node:events";
import process from "node:process";
import { launchArguments } from "./subprocess.ts";

const TIME_LIMIT_MS = 60_000;

/** A program that a test talks to while it runs. Disposing of it kills it. */
export interface Program extends AsyncDisposable {
  /** Resolves to its exit code and signal. */
  readonly exited: Promise<unknown[]>;
  readonly stdout: string;
  readonly stderr: string;
  /** Resolves once its standard output has had this. Rejects if it exits first. */
  printed(expected: string | RegExp): Promise<void>;
  send(signal: string): void;
}

/** Starts a TypeScript program on the current runtime. What has to be built goes in `dir`. */
export async function startProgram(
  url: URL,
  dir: string,
  args: string[],
  env: Record<string, string> = {},
): Promise<Program> {
  const child = spawn(process.execPath, [...await launchArguments(url, dir), ...args], {
    stdio: ["ignore", "pipe", "pipe"],
    env: { ...process.env, ...env },
  });
  const timer = setTimeout(() => child.kill("SIGKILL"), TIME_LIMIT_MS);
  const exited = once(child, "close");
  const program = {
    exited,
    stdout: "",
    stderr: "",
    async printed(expected: string | RegExp) {
      const has = (text: string) =>
        typeof expected === "string" ? text.includes(expected) : expected.test(text);
      while (!has(program.stdout)) {
        const more = once(child.stdout, "data").then(() => true);
        if (await Promise.race([more, exited.then(() => false)])) continue;
        throw new Error(
          `It exited without printing ${expected}:\n${program.stdout}${program.stderr}`,
        );
      }
    },
    // On Deno, a child that had child.kill() is said to have died of it, however it exits.
    send: (signal: string) => void process.kill(child.pid!, signal),
    async [Symbol.asyncDispose]() {
      child.kill("SIGKILL");
      await exited;
      clearTimeout(timer);
    },
  };
  child.stdout.setEncoding("utf8").on("data", (text) => program.stdout += text);
  child.stderr.setEncoding("utf8").on("data", (text) => program.stderr += text);
  return program;
}
