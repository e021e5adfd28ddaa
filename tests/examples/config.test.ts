import { assertEquals, assertNotMatch } from "@std/assert";
import { readFile, rename, rm, truncate, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { describe, it } from "node:test";
import { ROOT, withBuildDir } from "../../scripts/project.ts";
import { startProgram } from "../support/program.ts";

const MAIN = new URL("../../examples/config/main.ts", import.meta.url);

/** Lends `use` the example, running as a process on a copy of its file. */
function withExample(env, use) {
  return withBuildDir(async (dir) => {
    const path = join(dir, "greeters.properties");
    const original = await readFile(join(ROOT, "examples/config/greeters.properties"), "utf8");
    await writeFile(path, original);
    await using program = await startProgram(MAIN, dir, [path], env);
    await program.printed("watching");
    await use({
      path,
      original,
      printed: program.printed,
      output: () => program.stdout + program.stderr,
      /** Ends it, and gives what the greeters said. */
      async stop() {
        program.send("SIGTERM");
        assertEquals(await program.exited, [0, null]);
        return program.stdout.split("\n").filter((line) =>
          /^\w\w (started|changed|stopped)/.test(line)
        );
      },
    });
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
