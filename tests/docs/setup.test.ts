import {
  assert,
  assertEquals,
  assertMatch,
  assertRejects,
  assertStringIncludes,
} from "@std/assert";
import { Miniflare } from "miniflare";
import { join, relative } from "node:path";
import process from "node:process";
import { after, before, describe, it } from "node:test";
import { ENTRIES, ROOT } from "../../scripts/project.ts";
import { RUNTIME } from "../support/subprocess.ts";
import { blockOf, read } from "./markdown.ts";
import { run, Workspace } from "./workspace.ts";

const page = read("docs/setup.md");
const program = blockOf(page, "A program to try", "ts");
const importMap = blockOf(page, "An import map", "json");
const tsconfig = blockOf(page, "tsc", "json");
const paths = blockOf(page, "Paths", "json");
const commands = (tool) => blockOf(page, tool, "sh");

const libraryEntries = Object.keys(ENTRIES).filter((name) => name !== "@locus/di/cli");
const everyEntry = libraryEntries.map((name) => `import "${name}";\n`).join("");

describe("the import map of docs/setup.md", () => {
  it("has each entry but the command", () => {
    const inClone = (name) => `../locus/${relative(ROOT, ENTRIES[name]).replaceAll("\\", "/")}`;
    assertEquals(
      JSON.parse(importMap).imports,
      Object.fromEntries(libraryEntries.map((name) => [name, inClone(name)])),
    );
  });
});

// These only start other programs, so one runtime will do.
if (RUNTIME === "node") {
  describe("docs/setup.md", () => {
    const workspace = new Workspace();
    before(() => workspace.fill());
    after(() => workspace.remove());

    const attempt = (script, files = {}, locus = "installed") =>
      run(workspace.project(locus, { "src/main.ts": program, ...files }), script);

    for (
      const [tool, locus, files] of [
        ["Deno", "installed", {}],
        ["Bun", "installed", {}],
        ["tsc", "installed", { "tsconfig.json": tsconfig, "src/entries.ts": everyEntry }],
        ["esbuild", "installed", {}],
        ["Deno", "cloned", { "deno.json": importMap }],
        ["Bun", "cloned", { "tsconfig.json": paths }],
        ["esbuild", "cloned", { "tsconfig.json": paths }],
      ]
    ) {
      it(`runs its program with ${tool}, where Locus is ${locus}`, () => {
        const { ok, stdout, output } = attempt(commands(tool), files, locus);
        assert(ok, output);
        assertEquals(stdout, "Hello from Greeter\nClosed\n");
      });
    }

    it("has tsc check a program against a clone", () => {
      const files = { "tsconfig.json": paths, "src/entries.ts": everyEntry };
      assertEquals(attempt("tsc", files, "cloned"), { ok: true, stdout: "", output: "" });
    });

    async function askWorker(changes = {}, log = []) {
      const config = { ...JSON.parse(blockOf(page, "Wrangler", "jsonc")), ...changes };
      const dir = workspace.project("installed", {
        "src/worker.ts": blockOf(page, "Wrangler", "ts"),
      });
      const flags =
        "--bundle --format=esm --target=es2024 --keep-names --external:node:async_hooks";
      const { ok, output } = run(dir, `esbuild ${config.main} ${flags} --outfile=worker.js`);
      assert(ok, output);
      const miniflare = new Miniflare({
        modulesRoot: dir,
        modules: [{ type: "ESModule", path: join(dir, "worker.js") }],
        compatibilityDate: config.compatibility_date,
        compatibilityFlags: config.compatibility_flags,
        host: "127.0.0.1",
        cf: false,
        handleRuntimeStdio: (...streams) =>
          streams.forEach((stream) => stream.on("data", (text) => log.push(text))),
      });
      try {
        return await (await fetch(new URL("/orders", await miniflare.ready))).text();
      } finally {
        await miniflare.dispose().catch(() => {});
      }
    }

    it("runs its Worker in workerd", async () => {
      assertEquals(await askWorker(), "Hello from /orders");
    });

    function assertQuoted(output, message) {
      assertStringIncludes(page, `\`${message}\``);
      assertStringIncludes(output, message);
    }

    it("quotes what a Worker says without the flag", async () => {
      const log = [];
      await assertRejects(() => askWorker({ compatibility_flags: [] }, log));
      assertQuoted(log.join(""), 'No such module "node:async_hooks"');
    });

    function withOptions(options) {
      const config = JSON.parse(tsconfig);
      Object.assign(config.compilerOptions, options);
      return { "tsconfig.json": JSON.stringify(config) };
    }
    const main = (source) => ({ "src/main.ts": source });
    const without = (flag) => commands("esbuild").replace(` ${flag}`, "");
    const legacy = withOptions({ experimentalDecorators: true, skipLibCheck: true });
    const refusal = "was not applied as a standard decorator";
    const decorator = "const d = (..._: unknown[]) => {};";

    for (
      const [message, cause, script, files] of [
        [refusal, "Deno with legacy decorators", commands("Deno"), legacy],
        ["TS1238", "tsc with legacy decorators", "tsc", legacy],
        [
          refusal,
          "Bun with emitDecoratorMetadata",
          commands("Bun"),
          withOptions({ emitDecoratorMetadata: true }),
        ],
        [
          "Invalid or unexpected token",
          "esbuild with a target only in tsconfig.json",
          without("--target=es2022"),
          withOptions({}),
        ],
        [
          "Cannot find name 'AsyncDisposable'",
          "tsc without the lib",
          "tsc",
          withOptions({ lib: ["es2022"], types: [] }),
        ],
        [
          "Cannot find name 'node:async_hooks'",
          "tsc without the types",
          "tsc",
          withOptions({ types: [] }),
        ],
        [
          'Could not resolve "node:async_hooks"',
          "esbuild with no platform",
          without("--platform=node"),
        ],
        [
          "Getter must not have any formal parameters",
          "Deno on a decorated private method",
          commands("Deno"),
          main(`${decorator} export class A { @d #m(_: string) {} }`),
        ],
        [
          "_initClass is not a function",
          "Deno on a class expression",
          commands("Deno"),
          main(`${decorator} @d class A { inner = class {}; } new A();`),
        ],
      ]
    ) {
      it(`quotes what comes of ${cause}`, () => {
        const { ok, output } = attempt(script, files);
        assert(!ok, output);
        assertQuoted(output, message);
      });
    }

    if (process.versions.node.startsWith("20.")) {
      it("quotes what Node 20 says of `using`", () => {
        const { output } = attempt("node main.mjs", { "main.mjs": "await using x = null;" });
        assertQuoted(output, "Unexpected identifier");
      });
    }

    it("is right that a minified bundle needs --keep-names for its messages", () => {
      const files = main(`import { createLocator } from "@locus/di";
        class Missing {}
        createLocator().get(Missing);`);
      const minified = (script) => attempt(script.replace("--bundle", "$& --minify"), files).output;
      assertMatch(minified(commands("esbuild")), /\] Nothing provides Missing\n/);
      assertMatch(minified(without("--keep-names")), /\] Nothing provides [\w$]{1,3}\n/);
    });
  });
}
