import { assertEquals, assertStrictEquals } from "@std/assert";
import { build, stop } from "esbuild";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, describe, it } from "node:test";
import { createLocator } from "@locus/di";
import * as source from "../../mod.ts";
import { ENTRIES, ROOT } from "../../scripts/project.ts";
import { Project } from "./project.ts";

const [npm, jsr] = ["package.json", "deno.json"]
  .map((file) => JSON.parse(readFileSync(join(ROOT, file), "utf8")));

describe("the npm package", () => {
  after(() => stop());

  it("has the version and the entries of deno.json", () => {
    assertEquals(npm.version, jsr.version);
    const entries = Object.entries(jsr.exports).map(([subpath, file]) => {
      const built = file.replace(/^\.(.*)\.ts$/, "./dist$1");
      return [subpath, { types: `${built}.d.ts`, bun: file, default: `${built}.js` }];
    });
    assertEquals(npm.exports, Object.fromEntries(entries));
  });

  it("does not stand in for the source inside the repository", () => {
    assertStrictEquals(createLocator, source.createLocator);
  });

  it("loads on Node, and a bundle of it keeps what decorators need", async () => {
    const project = new Project();
    try {
      await project.install();
      project.write("all.mjs", Object.keys(ENTRIES).map((name) => `import "${name}";`).join(""));
      assertEquals(await project.run(["node", "all.mjs"]), { code: 0, stdout: "", stderr: "" });

      const contents = `import { Service } from "@locus/di";
        console.log(typeof Service, typeof Symbol.metadata);`;
      const { metafile } = await build({
        absWorkingDir: project.dir,
        stdin: { contents, resolveDir: project.dir },
        bundle: true,
        format: "esm",
        outfile: "bundle.mjs",
        metafile: true,
      });
      assertEquals((await project.run(["node", "bundle.mjs"])).stdout, "function symbol\n");
      const kept = Object.keys(metafile.outputs["bundle.mjs"].inputs);
      assertEquals(kept.filter((file) => file.endsWith("/kernel/locator.js")), []);
    } finally {
      project.remove();
    }
  });
});
