import { assert, assertEquals } from "@std/assert";
import { build, stop } from "esbuild";
import { after, describe, it } from "node:test";
import { ALIASES, ROOT } from "../scripts/project.ts";

/** The source files that leave code in the bundle of a program. */
async function filesIn(contents) {
  const { metafile } = await build({
    absWorkingDir: ROOT,
    stdin: { contents, resolveDir: ROOT },
    alias: ALIASES,
    external: ["node:*"],
    bundle: true,
    minify: true,
    format: "esm",
    write: false,
    metafile: true,
  });
  return Object.entries(Object.values(metafile.outputs)[0].inputs)
    .filter(([file, { bytesInOutput }]) => file.startsWith("src/") && bytesInOutput > 0)
    .map(([file]) => file);
}

const foldersOf = (files) => [...new Set(files.map((file) => file.split("/")[1]))].sort();
const isContract = (file) => file.startsWith("src/kernel/extension/");

describe("a bundle", () => {
  after(() => stop());

  it("of the whole root entry holds no extension's code", async () => {
    const files = await filesIn('export * from "@locus/di";');
    assertEquals(foldersOf(files), ["declare", "kernel", "model"]);
    assert(files.some(isContract));
  });

  it("holds none of the kernel's extension contracts unless one is imported", async () => {
    const names = "contract, createLocator, Inject, PreDestroy, provider, RequestScoped, Service";
    const files = await filesIn(`export { ${names} } from "@locus/di";`);
    assert(files.includes("src/kernel/locator.ts"));
    assertEquals(files.filter(isContract), []);
  });
});
