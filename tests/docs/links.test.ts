import { assertEquals, assertGreater } from "@std/assert";
import { existsSync, readdirSync } from "node:fs";
import { join, posix } from "node:path";
import { describe, it } from "node:test";
import { findFiles, ROOT } from "../../scripts/project.ts";
import { read, withoutBlocks } from "./markdown.ts";

const INLINE_LINK = /\]\(([^)\s]+)/g;
const LINK_DEFINITION = /^\[[^\]]+\]: +(\S+)/gm;

const pages = findFiles("docs", ".md");
const files = [
  ...readdirSync(ROOT).filter((file) => file.endsWith(".md")),
  ...["docs", "examples", "tests"].flatMap((folder) => findFiles(folder, ".md")),
  // Not searched, as they have a node_modules.
  ...["bench/README.md", "browser/README.md"].filter((file) => existsSync(join(ROOT, file))),
];

function linksOf(file) {
  const prose = withoutBlocks(read(file)).replaceAll(/`[^`]*`/g, "");
  return [...prose.matchAll(INLINE_LINK), ...prose.matchAll(LINK_DEFINITION)]
    .map(([, written]) => written)
    .filter((written) => !/^[a-z]+:/.test(written))
    .map((written) => {
      const [path, anchor] = written.split("#");
      return { file, target: path ? posix.join(posix.dirname(file), path) : file, anchor };
    });
}

/** As GitHub makes them, with a number after a heading that comes again. */
function anchorsOf(file) {
  const slugs = [...withoutBlocks(read(file)).matchAll(/^#+ (.*)$/gm)]
    .map(([, heading]) => heading.toLowerCase().replaceAll(/[^\w -]/g, "").replaceAll(" ", "-"));
  return slugs.map((slug, index) => {
    const earlier = slugs.slice(0, index).filter((other) => other === slug).length;
    return earlier === 0 ? slug : `${slug}-${earlier}`;
  });
}

describe("the links in Markdown files", () => {
  const links = files.flatMap(linksOf);

  it("lead to files that exist", () => {
    assertGreater(links.length, pages.length);
    assertEquals(links.filter(({ target }) => !existsSync(join(ROOT, target))), []);
  });

  it("lead to headings that exist", () => {
    const anchored = links.filter(({ target, anchor }) => anchor && files.includes(target));
    assertGreater(anchored.length, 0);
    assertEquals(anchored.filter(({ target, anchor }) => !anchorsOf(target).includes(anchor)), []);
  });

  it("lead from README.md to each page in docs", () => {
    const reached = new Set(["README.md"]);
    for (const from of reached) {
      for (const { file, target } of links) if (file === from) reached.add(target);
    }
    assertEquals(pages.filter((page) => !reached.has(page)), []);
  });
});
