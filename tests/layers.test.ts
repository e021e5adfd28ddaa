import { assertEquals, assertGreater } from "@std/assert";
import { readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { describe, it } from "node:test";
import { findFiles, ROOT } from "../scripts/project.ts";

/** From the bottom up. Any other folder is an extension, which stands above them all. */
const LAYERS = ["model", "declare", "kernel"];
const MAY_IMPORT_NODE = ["scopes", "cli"];
const SPECIFIER = /\b(?:from|import)\s*\(?\s*"([^"]+)"/g;

const folderOf = (file) => file.split("/")[1];
const heightOf = (file) =>
  LAYERS.includes(folderOf(file)) ? LAYERS.indexOf(folderOf(file)) : LAYERS.length;

const imports = findFiles("src", ".ts").flatMap((file) => {
  const code = readFileSync(join(ROOT, file), "utf8").replaceAll(/^\s*(\/\/|\/?\*).*$/gm, "");
  return [...code.matchAll(SPECIFIER)].map(([, specifier]) => ({
    file,
    target: specifier.startsWith(".") ? posix.join(posix.dirname(file), specifier) : specifier,
  }));
});
const isOwn = (target) => target.startsWith("src/") || target === "mod.ts";

describe("the imports in src", () => {
  it("are found in every layer", () => {
    for (const layer of LAYERS) {
      assertGreater(imports.filter(({ file }) => folderOf(file) === layer).length, 0);
    }
  });

  it("point only down the layers, type imports too", () => {
    const upward = imports.filter(({ file, target }) =>
      isOwn(target) && heightOf(target) > heightOf(file)
    );
    assertEquals(upward, []);
  });

  it("name no package, and node: modules only in scopes and cli", () => {
    const foreign = imports.filter(({ file, target }) =>
      !isOwn(target) && !(target.startsWith("node:") && MAY_IMPORT_NODE.includes(folderOf(file)))
    );
    assertEquals(foreign, []);
  });
});
