import { toHtml } from "@locus/di/verify";
import {
  assert,
  assertEquals,
  assertLess,
  assertNotMatch,
  assertStringIncludes,
} from "@std/assert";
import { build, stop } from "esbuild";
import { createHash } from "node:crypto";
import { after, describe, it } from "node:test";
import { ALIASES, ROOT } from "../../../scripts/project.ts";
import { application, graphFullOf, ODD_NAMES, plainGraph, seeded } from "./fixtures/graphs.ts";
import { shop } from "./fixtures/shop.ts";

function boxesIn(html) {
  const box = /class="box[^>]*translate\((\S+) (\S+)\).*?<rect width="(\S+)" height="(\S+)"/gs;
  return [...html.matchAll(box)].map((match) => {
    const [x, y, width, height] = match.slice(1).map(Number);
    return { x, y, right: x + width, bottom: y + height };
  });
}

const sizeOf = (html) => html.match(/data-width="(\S+)" data-height="(\S+)"/).slice(1).map(Number);

function assertLaidOut(graph) {
  const html = toHtml(graph);
  const [boxes, [width, height]] = [boxesIn(html), sizeOf(html)];
  assertEquals(boxes.length, graph.nodes.length);
  assertNotMatch(html, /NaN|undefined/);
  boxes.forEach((a, place) => {
    assert(
      a.x >= 0 && a.y >= 0 && a.right <= width && a.bottom <= height,
      `${place} is outside`,
    );
    const first = boxes.findIndex((b) =>
      a.x < b.right && b.x < a.right && a.y < b.bottom && b.y < a.bottom
    );
    assertEquals(first, place, `${place} overlaps ${first}`);
  });
}

const labels = (length) => Array.from({ length }, (_, place) => `Service${place}`);
const range = (length) => [...Array(length).keys()];

describe("the layout of the page", () => {
  for (const size of [200, 2000]) {
    it(`keeps ${size} services apart, in about the shape of a window`, () => {
      const graph = application(size);
      assertLaidOut(graph);
      const [width, height] = sizeOf(toHtml(graph));
      assertLess(Math.max(width / height, height / width), 2.5);
    });
  }

  it("keeps the boxes of a chain, a ring, two stars and a crowd apart", () => {
    for (
      const links of [
        range(199).map((i) => [i, i + 1]),
        range(200).map((i) => [i, (i + 1) % 200]),
        range(200).map((i) => [0, i]),
        range(200).map((i) => [i, 0]),
        [],
      ]
    ) assertLaidOut(plainGraph(labels(200), links));
  });

  it("keeps the boxes of random graphs apart", () => {
    const random = seeded(7);
    for (let round = 0; round < 60; round++) {
      const size = 1 + random(60);
      const names = range(size).map(() => "x".repeat(random(50)));
      const via = () => ["direct", "direct", "provider", "proxy", "subscription"][random(5)];
      const links = range(random(3 * size)).map(
        () => [random(size), random(size), via()],
      );
      assertLaidOut(plainGraph(names, links));
    }
  });

  it("puts a service left of what it needs", () => {
    const [c, a, b] = boxesIn(
      toHtml(plainGraph(["C", "A", "B"], [[1, 2], [2, 0], [1, 0]])),
    );
    assertLess(a.right, b.x);
    assertLess(b.right, c.x);
  });

  it("draws every arrow of a tangle that has too many to lead between the boxes", () => {
    const chain = range(449).map((i) => [i, i + 1]);
    const leaps = range(225).map((i) => [i, i + 225, "provider"]);
    const html = toHtml(plainGraph(labels(450), [...chain, ...leaps]));
    assertEquals(html.match(/class="arrow /g).length, chain.length + leaps.length);
    assertNotMatch(html, /NaN|undefined/);
  });

  it("takes a chain that is deeper than the call stack", () => {
    const chain = plainGraph(
      labels(15_000),
      range(14_999).map((i) => [i, i + 1]),
    );
    assertEquals(boxesIn(toHtml(chain)).length, 15_000);
  });
});

describe("the page", () => {
  after(() => stop());

  it("has the same elements whatever its texts are", () => {
    const tagsOf = (name) => toHtml(graphFullOf(name)).match(/<[^\s>]*/g);
    for (const [name, shown] of ODD_NAMES) {
      if (!name.includes("\n")) {
        assertEquals(tagsOf(name), tagsOf("plain"), name);
      }
      const [, data] = toHtml(graphFullOf(name)).match(
        /application\/json">(.*?)<\/script>/,
      );
      assertEquals(JSON.parse(data).services[0].label, shown);
    }
  });

  it("refers to nothing outside it, and allows only its own script", () => {
    const html = toHtml(shop);
    assertNotMatch(html, /https?:|src=|href="(?!data:)|url\((?!#)|@import/);
    const [, script] = html.match(/<script type="module">(.*)<\/script>/s);
    const hash = createHash("sha256").update(script).digest("base64");
    assertEquals(
      html.match(/default-src 'none'; script-src '(\S+)';/)[1],
      `sha256-${hash}`,
    );
  });

  it("lists the problems without its script", () => {
    assertStringIncludes(
      toHtml(shop),
      "<b>UNSATISFIED</b> Nothing provides Mailer",
    );
    assertStringIncludes(toHtml(plainGraph(["A"])), "No problems");
  });

  it("is the same when the library has been minified", async () => {
    const { outputFiles } = await build({
      stdin: {
        contents: 'export { toHtml } from "@locus/di/verify";',
        resolveDir: ROOT,
      },
      alias: ALIASES,
      bundle: true,
      minify: true,
      keepNames: true,
      globalName: "locus",
      write: false,
    });
    const minified = new Function(
      `${outputFiles[0].text}; return locus.toHtml;`,
    )();
    assertEquals(minified(shop), toHtml(shop));
  });
});
