import { assertEquals, assertGreater } from "@std/assert";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { describe, it } from "node:test";
import { ROOT } from "../../scripts/project.ts";
import { read, withoutBlocks } from "./markdown.ts";

const page = withoutBlocks(read("docs/architecture.md"));

/** Names and then their file: in neighbouring cells of a table, or as "`name` in `file`". */
const PLACED = /((?:`\w+`(?:, )?)+)\s+(?:in|\|)\s+`([\w/]+\.ts)`/g;

function declares(file, name) {
  const declaration = `^(export )?(async )?(function\\*?|(abstract )?class|const|let) ${name}\\b`;
  const method = `^  ${name}(<.*>)?\\(.*\\): .* \\{$`;
  return new RegExp(`${declaration}|${method}`, "m").test(read(file));
}

describe("docs/architecture.md", () => {
  it("names only files and folders that exist", () => {
    const paths = [...page.matchAll(/`([\w/.-]+(?:\/|\.ts|\.json|\.md))`/g)].map(([, path]) =>
      path
    );
    assertGreater(paths.length, 0);
    assertEquals(paths.filter((path) => !existsSync(join(ROOT, path))), []);
  });

  it("places each function and class in the file that declares it", () => {
    const placed = [...page.matchAll(PLACED)]
      .flatMap(([, names, file]) => names.match(/\w+/g).map((name) => ({ name, file })));
    const steps = page.match(/^\| \d.*/gm);
    assertEquals(steps.filter((row) => row.match(PLACED) === null), []);
    assertEquals(placed.filter(({ name, file }) => !declares(file, name)), []);
  });
});
