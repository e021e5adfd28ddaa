import { toDot, toMermaid } from "@locus/di/verify";
import { assertEquals } from "@std/assert";
import { spawnSync } from "node:child_process";
import { after, before, describe, it } from "node:test";
import { fileURLToPath } from "node:url";
import { application, ODD_NAMES, plainGraph } from "../tests/verify/drawing/fixtures/graphs.ts";
import { shop } from "../tests/verify/drawing/fixtures/shop.ts";
import { launch } from "./chromium.ts";

const MERMAID = fileURLToPath(
  new URL("node_modules/mermaid/dist/mermaid.min.js", import.meta.url),
);

async function drawMermaid(page, graph) {
  await page.addScriptTag({ path: MERMAID });
  await page.evaluate(async (text) => {
    document.body.innerHTML = (await mermaid.render("chart", text)).svg;
  }, toMermaid(graph));
  return {
    boxes: await page.$$eval(".node", (nodes) =>
      nodes.map((node) => ({
        // A word joiner has no width.
        lines: node.querySelector(".nodeLabel").innerText.replaceAll(
          "\u2060",
          "",
        ).split("\n"),
        fill: getComputedStyle(node.querySelector("rect")).fill,
        stroke: getComputedStyle(node.querySelector("rect")).stroke,
      }))),
    arrows: await page.locator(".flowchart-link").count(),
  };
}

async function drawDot(page, graph) {
  const { error, stdout, stderr } = spawnSync("dot", ["-Tsvg"], {
    input: toDot(graph),
    encoding: "utf8",
  });
  if (error) {
    throw new Error(
      "Cannot run dot. Install Graphviz (apt-get install graphviz).",
      { cause: error },
    );
  }
  assertEquals(stderr, "");
  await page.setContent(stdout);
  return {
    boxes: await page.$$eval(
      ".node",
      (nodes) =>
        nodes.sort((a, b) => a.id.slice(4) - b.id.slice(4)).map((node) => ({
          lines: [...node.querySelectorAll("text")].map((line) => line.textContent),
          fill: getComputedStyle(node.querySelector("path")).fill,
          stroke: getComputedStyle(node.querySelector("path")).stroke,
        })),
    ),
    arrows: await page.locator(".edge").count(),
  };
}

for (
  const [renderer, draw] of [["Mermaid", drawMermaid], ["Graphviz", drawDot]]
) {
  describe(renderer, () => {
    let browser;
    before(async () => browser = await launch());
    after(() => browser?.close());
    const render = async (graph) => draw(await browser.newPage({ offline: true }), graph);

    it("draws a colour for each scope, and the problems in red", async () => {
      const { boxes, arrows } = await render(shop);
      assertEquals(
        boxes.map(({ lines }) => lines[0]),
        shop.nodes.map(({ label }) => label),
      );
      assertEquals(arrows, shop.edges.length);
      assertEquals(
        boxes.map(({ fill }) => boxes.findIndex((box) => box.fill === fill)),
        shop.nodes.map(({ scope }) => shop.nodes.findIndex((node) => node.scope === scope)),
      );
      assertEquals(
        boxes.filter(({ stroke }) => stroke === "rgb(196, 22, 28)").map((
          { lines },
        ) => lines[0]).sort(),
        ["Cart", "Invoices", "Mailer", "PriceCache", "Receipts", "SqlLedger"],
      );
    });

    it("keeps odd names as text", async () => {
      const { boxes, arrows } = await render(
        plainGraph(ODD_NAMES.map(([name]) => name)),
      );
      assertEquals(
        boxes.map(({ lines }) => lines),
        ODD_NAMES.map(([, shown]) => [shown, "Singleton"]),
      );
      assertEquals(arrows, 0);
    });

    it("draws 200 services", async () => {
      const graph = application(200);
      const { boxes, arrows } = await render(graph);
      assertEquals([boxes.length, arrows], [
        graph.nodes.length,
        graph.edges.length,
      ]);
    });
  });
}
