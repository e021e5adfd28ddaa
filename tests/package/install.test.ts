import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { build, stop } from "esbuild";
import { readdirSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import process from "node:process";
import { after, before, describe, it } from "node:test";
import { pathToFileURL } from "node:url";
import { ENTRIES, readJson } from "../../scripts/project.ts";
import { Consumer, LAUNCHERS } from "./consumer.ts";

const SHIPPED = [
  /^(LICENSE|README\.md|package\.json|bin\/locus\.js|docs\/errors\.md)$/,
  /^(mod|src\/.*)\.ts$/,
  /^dist\/(mod|src\/.*)\.(js|d\.ts)(\.map)?$/,
];

const filesOf = ({ home }) =>
  readdirSync(home, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(home, join(entry.parentPath, entry.name)))
    .sort();

describe("the package", () => {
  let packed;
  let cloned;

  // Side by side, as from git npm first installs the dev dependencies, to build with them.
  before(async () => {
    packed = new Consumer();
    cloned = new Consumer();
    const outcomes = await Promise.allSettled([packed.installTarball(), cloned.installFromGit()]);
    for (const outcome of outcomes) if (outcome.status === "rejected") throw outcome.reason;
  });

  after(async () => {
    packed.remove();
    cloned.remove();
    await stop();
  });

  const readPacked = (file) => readFileSync(join(packed.home, file), "utf8");

  for (const [runtime, launch] of Object.entries(LAUNCHERS)) {
    const resultOf = async (consumer, name) => JSON.parse(await consumer.succeed(launch(name)));
    const served = { bills: ["tea in EUR", "rye in EUR"], closed: ["rye", "tea"] };

    describe(`on ${runtime}`, () => {
      it("runs a decorated program with a request scope, from npm pack", async () => {
        assertEquals(await resultOf(packed, "shop"), served);
      });

      it("runs it from a git URL", async () => {
        assertEquals(await resultOf(cloned, "shop"), served);
      });

      it("exports from each entry what the source does", async () => {
        const expected = {};
        for (const [specifier, file] of Object.entries(ENTRIES)) {
          expected[specifier] = Object.keys(await import(pathToFileURL(file).href));
        }
        const program = `const names = {};
          for (const entry of ${JSON.stringify(Object.keys(ENTRIES))}) {
            names[entry] = Object.keys(await import(entry)).sort();
          }
          console.log(JSON.stringify(names));`;
        packed.write("out/names.js", program);
        const command = [...launch("names").slice(0, -1), "out/names.js"];
        assertEquals(JSON.parse(await packed.succeed(command)), expected);
      });

      it("has one kernel for all entries", async () => {
        assertEquals((await resultOf(packed, "one_kernel")).sort(), Object.keys(ENTRIES).sort());
      });

      it("maps a stack trace to the lines of the TypeScript source", async () => {
        const { stack } = await resultOf(packed, "failure");
        const frame = /\/@locus\/di\/([^:]*):(\d+):\d+/.exec(stack);
        assert(frame, stack);
        assertMatch(frame[1], /^src\/.*\.ts$/);
        assertStringIncludes(readPacked(frame[1]).split("\n")[frame[2] - 1], "new LocusError(");
      });

      it("has the locus command, which shares the application's kernel", async () => {
        const command = launch("wiring");
        const locus = runtime === "node"
          ? ["node_modules/.bin/locus"]
          : [...command.slice(0, -1), "node_modules/@locus/di/bin/locus.js"];
        const { code, stdout, stderr } = await packed.run([...locus, "verify", command.at(-1)]);
        assertEquals(code, 1, stderr);
        assertMatch(stdout, /UNSATISFIED.*Host/s);
      });
    });
  }

  it("tells its version through the command, from npm pack and from git", async () => {
    for (const consumer of [packed, cloned]) {
      const version = await consumer.succeed(["node_modules/.bin/locus", "--version"]);
      assertEquals(version.trim(), readJson("package.json").version);
    }
  });

  it("holds only what users need, and the same from git", () => {
    const files = filesOf(packed);
    assertEquals(files.filter((file) => !SHIPPED.some((pattern) => pattern.test(file))), []);
    assertEquals(filesOf(cloned), files);
  });

  it("holds the source that each map names", () => {
    const files = new Set(filesOf(packed));
    for (const file of files) {
      if (!/^dist\/.*\.(js|d\.ts)$/.test(file)) continue;
      const { sources } = JSON.parse(readPacked(`${file}.map`));
      for (const source of sources) {
        assert(files.has(join(file, "..", source)), `${file}: ${source}`);
      }
    }
  });

  it("holds the page that an error's help points to", async () => {
    const { message } = JSON.parse(await packed.succeed(LAUNCHERS.node("failure")));
    const [, page, section] = /Help: (.*)#(.*)/.exec(message);
    assertStringIncludes(readPacked(page).toLowerCase(), `## ${section}\n`);
  });

  for (const [module, moduleResolution] of [["nodenext", "nodenext"], ["esnext", "bundler"]]) {
    it(`has sound types under ${moduleResolution} resolution`, () =>
      packed.tsc({ module, moduleResolution, noEmit: true }));
  }

  it("has sound types for Deno", async () => {
    await packed.succeed([process.execPath, "check", "entries.ts", "shop.ts", "types.ts"]);
  });

  for (const [form, conditions] of [["dist", []], ["source", ["bun"]]]) {
    it(`keeps Symbol.metadata, and no locator, in a tree-shaken bundle of its ${form}`, async () => {
      const { metafile } = await build({
        absWorkingDir: packed.dir,
        // Compiled by tsc, whose decorators get no metadata without that symbol.
        entryPoints: ["out/declarations_only.js"],
        bundle: true,
        conditions,
        format: "esm",
        outfile: "bundle.mjs",
        metafile: true,
      });
      assertEquals(await packed.succeed(["node", "bundle.mjs"]), "true\n");
      const kept = Object.keys(metafile.outputs["bundle.mjs"].inputs);
      assertEquals(kept.filter((file) => file.includes("/kernel/")), []);
    });
  }
});
