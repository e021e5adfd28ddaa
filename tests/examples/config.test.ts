import { assertEquals, assertNotMatch } from "@std/assert";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFile, rename, rm, truncate, writeFile } from "node:fs/promises";
import { join } from "node:path";
import process from "node:process";
import { describe, it } from "node:test";
import { ROOT, withBuildDir } from "../../scripts/project.ts";
import { launchArguments } from "../support/subprocess.ts";

const MAIN = new URL("../../examples/config/main.ts", import.meta.url);
const TIME_LIMIT_MS = 60_000;

/** Lends `use` the example, running as a process on a copy of its file. */
function withExample(env, use) {
  return withBuildDir(async (dir) => {
    const path = join(dir, "greeters.properties");
    const original = await readFile(join(ROOT, "examples/config/greeters.properties"), "utf8");
    await writeFile(path, original);
    const child = spawn(process.execPath, [...await launchArguments(MAIN, dir), path], {
      stdio: ["ignore", "pipe", "pipe"],
      env: { ...process.env, ...env },
    });
    const timer = setTimeout(() => child.kill("SIGKILL"), TIME_LIMIT_MS);
    const exited = once(child, "close");
    let output = "";
    let errors = "";
    child.stdout.setEncoding("utf8").on("data", (text) => output += text);
    child.stderr.setEncoding("utf8").on("data", (text) => errors += text);
    const printed = async (text) => {
      while (!output.includes(text)) {
        const more = once(child.stdout, "data").then(() => true);
        if (!await Promise.race([more, exited.then(() => false)])) {
          throw new Error(`It exited without printing ${text}:\n${output}${errors}`);
        }
      }
    };
    try {
      await printed("watching");
      await use({
        path,
        original,
        printed,
        output: () => output + errors,
        /** Ends it, and gives what the greeters said. */
        async stop() {
          process.kill(child.pid, "SIGTERM");
          assertEquals(await exited, [0, null]);
          return output.split("\n").filter((line) => /^\w\w (started|changed|stopped)/.test(line));
        },
      });
    } finally {
      child.kill("SIGKILL");
      await exited;
      clearTimeout(timer);
    }
  });
}

describe("examples/config", () => {
  it("changes, starts and stops services as the file is edited, in place or by rename", () =>
    withExample({}, async ({ path, original, printed, stop }) => {
      await writeFile(path, original.replace("Hello", "Hi"));
      await printed("en changed: Hi! Hi!");
      for (const greeting of ["Hallo", "Moin"]) {
        await writeFile(`${path}~`, `greeter.de.greeting = ${greeting}`);
        await rename(`${path}~`, path);
        await printed(`${greeting}!`);
      }
      assertEquals(await stop(), [
        "en started: Hello! Hello!",
        "fr started: Bonjour!",
        "en changed: Hi! Hi!",
        "fr stopped",
        "en stopped",
        "de started: Hallo!",
        "de changed: Moin!",
        "de stopped",
      ]);
    }));

  it("keeps its settings through bad edits and a truncated or absent file, and says why", () =>
    withExample({}, async ({ path, original, printed, output, stop }) => {
      await writeFile(path, original.replace("Hello", "Hi").replace("= 2", "= hunter2"));
      await printed('"greeter.en.repeat" is not a whole number from 1 to 5');
      await writeFile(path, original.replace("repeat", "repaet"));
      await printed('"greeter.en.repaet" is unknown');
      await writeFile(path, original.replace("Hello", "\\uXYZ"));
      await printed("ine 2");
      await truncate(path);
      await printed("is empty");
      await rm(path);
      await printed("ENOENT");
      await writeFile(path, original.replace("Bonjour", "Salut"));
      await printed("Salut!");
      assertEquals((await stop()).slice(2), ["fr changed: Salut!", "fr stopped", "en stopped"]);
      assertNotMatch(output(), /hunter2/);
    }));

  it("keeps a variable on top of the file", () =>
    withExample({ GREETER_EN_REPEAT: "3" }, async ({ path, original, printed, stop }) => {
      await writeFile(path, original.replace("Hello", "Hi"));
      await printed("en changed");
      assertEquals((await stop()).slice(0, 3), [
        "en started: Hello! Hello! Hello!",
        "fr started: Bonjour!",
        "en changed: Hi! Hi! Hi!",
      ]);
    }));
});
