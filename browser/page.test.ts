import { toHtml } from "@locus/di/verify";
import { assert, assertEquals, assertGreater, assertLess, assertStringIncludes } from "@std/assert";
import process from "node:process";
import { after, before, describe, it } from "node:test";
import { fileURLToPath } from "node:url";
import { application, graphFullOf, ODD_NAMES } from "../tests/verify/drawing/fixtures/graphs.ts";
import { shop } from "../tests/verify/drawing/fixtures/shop.ts";
import { launch, visit } from "./chromium.ts";

const SCREENSHOT = fileURLToPath(
  new URL("../docs/images/graph.png", import.meta.url),
);

const textsOf = (page, selector) => page.locator(selector).allTextContents();
const boxOf = (page, label) => page.locator(`.box:has(.label:text-is("${label}"))`);
const litIn = async (page) => (await textsOf(page, ".box.lit .label")).sort();

async function assertInView(page, box) {
  const [inner, view] = [
    await box.boundingBox(),
    await page.locator("#picture").boundingBox(),
  ];
  assert(inner.x >= view.x && inner.x + inner.width <= view.x + view.width);
  assert(inner.y >= view.y && inner.y + inner.height <= view.y + view.height);
}

describe("the page, in Chromium", () => {
  let browser;
  before(async () => browser = await launch());
  after(() => browser?.close());
  const test = (name, graph, use) => it(name, () => visit(browser, toHtml(graph), use));

  test("shows every service, a legend and the problems", shop, async (page) => {
    assertEquals(
      await textsOf(page, ".box .label"),
      shop.nodes.map(({ label }) => label),
    );
    assertEquals(await textsOf(page, ".problem b"), [
      "UNSATISFIED",
      "CYCLE",
      "SCOPE_MISMATCH",
    ]);
    assertEquals(
      (await textsOf(page, "#legend li")).join(" "),
      "Singleton PerLookup RequestScoped JobScoped missing !problem direct provider proxy",
    );
    const dashes = await page.evaluate(() =>
      [".direct", ".provider", ".proxy"].map((via) =>
        getComputedStyle(document.querySelector(`.arrow${via} > path`))
          .strokeDasharray
      )
    );
    assertEquals(new Set(dashes).size, 3);
    if (process.argv.includes("--screenshot")) {
      await page.setViewportSize({ width: 1600, height: 560 });
      await page.evaluate(() => new Promise(requestAnimationFrame));
      await page.screenshot({ path: SCREENSHOT });
    }
  });

  test(
    "shows a service's dependencies and dependents on a click",
    shop,
    async (page) => {
      await boxOf(page, "PriceCache").click();
      assertEquals(await textsOf(page, "#details .needs .name"), [
        "Catalogue",
        "Cart",
      ]);
      assertEquals(await textsOf(page, "#details .users .name"), [
        "ProductRoutes",
        "Checkout",
      ]);
      assertEquals(await litIn(page), [
        "Cart",
        "Catalogue",
        "Checkout",
        "PriceCache",
        "ProductRoutes",
      ]);
      await page.click('#details button:has-text("Catalogue")');
      assertEquals(await textsOf(page, "#details h2"), ["Catalogue"]);
      await page.click("#picture", { position: { x: 5, y: 5 } });
      assertEquals([await litIn(page), await textsOf(page, "#details h2")], [
        [],
        [],
      ]);
    },
  );

  test("searches labels, contracts and scopes", shop, async (page) => {
    for (
      const [query, labels] of [
        ["GATEWAY", ["BankGateway", "CardGateway"]],
        ["jobscoped", ["ReminderJob"]],
        ["gateway bank", ["BankGateway"]],
        [".*", []],
      ]
    ) {
      await page.fill("#search", query);
      assertEquals((await textsOf(page, "#results .name")).sort(), labels);
      assertEquals(await litIn(page), labels);
    }
  });

  test("works by keyboard alone", shop, async (page) => {
    await page.keyboard.type("/receipts\n");
    assertEquals(await textsOf(page, "#details h2"), ["Receipts"]);
    await page.keyboard.press("Tab");
    await page.keyboard.press("Enter");
    assertEquals(await textsOf(page, "#details h2"), ["Templates"]);
    await page.keyboard.press("Escape");
    assertEquals(await litIn(page), []);
    await page.focus("#picture");
    await page.keyboard.press("Tab");
    await page.keyboard.press("Enter");
    assertEquals(await textsOf(page, "#details h2"), [shop.nodes[0].label]);
  });

  test(
    "shows where a problem lies, and all its message",
    shop,
    async (page) => {
      await page.click('.problem:has-text("SCOPE_MISMATCH")');
      assertEquals(await litIn(page), ["Cart", "PriceCache"]);
      assertStringIncludes(await page.innerText("#problems"), "Fix:");
    },
  );

  test(
    "pans, zooms and fits, and takes no drag for a click",
    shop,
    async (page) => {
      const box = boxOf(page, "Cart");
      const start = await box.boundingBox();
      await box.hover();
      await page.mouse.down();
      await page.mouse.move(start.x + 200, start.y + 100, { steps: 3 });
      await page.mouse.up();
      assertGreater((await box.boundingBox()).x, start.x + 100);
      assertEquals(await litIn(page), []);
      await page.mouse.wheel(0, -200);
      await page.waitForFunction(
        ([box, width]) => box.getBoundingClientRect().width > 1.2 * width,
        [await box.elementHandle(), start.width],
      );
      await page.click("text=Fit");
      assertEquals(await box.boundingBox(), start);
      await page.keyboard.press("-");
      assertLess((await box.boundingBox()).width, start.width);
    },
  );

  test(
    "keeps 200 labels in their boxes, from afar and near",
    application(200),
    async (page) => {
      const strays = () =>
        page.$$eval(".box", (boxes) =>
          boxes.filter((box) => {
            const [outer, inner] = ["rect", ".label"]
              .map((part) => box.querySelector(part).getBoundingClientRect());
            return inner.left < outer.left || inner.right > outer.right ||
              inner.top < outer.top ||
              inner.bottom > outer.bottom;
          }).length);
      assertEquals([
        await strays(),
        await page.locator(".note").first().isVisible(),
      ], [0, false]);
      await page.keyboard.type("+++");
      assertEquals([
        await strays(),
        await page.locator(".note").first().isVisible(),
      ], [0, true]);
    },
  );

  test(
    "draws the arrows to a shared service on demand",
    application(200),
    async (page) => {
      const hidden = () =>
        page.$$eval(
          ".arrow",
          (all) => all.filter((a) => !a.getClientRects().length).length,
        );
      const atFirst = await hidden();
      await boxOf(page, "Logger").click();
      assertLess(await hidden(), atFirst);
      await page.check("#everything");
      assertEquals(await hidden(), 0);
    },
  );

  test(
    "brings one of 2,000 services into view",
    application(2000),
    async (page) => {
      await page.keyboard.type("/Tax7Store\n");
      assertEquals(await textsOf(page, "#details .needs .name"), [
        "Database",
        "Tax7Mapper",
      ]);
      await assertInView(page, page.locator(".chosen"));
      assertGreater((await page.locator(".chosen").boundingBox()).height, 15);
    },
  );

  it("keeps odd names as text", async () => {
    for (const [name, shown] of ODD_NAMES) {
      await visit(browser, toHtml(graphFullOf(name)), async (page) => {
        await page.fill("#search", shown);
        await page.keyboard.press("Enter");
        for (
          const part of [
            "h1",
            "#details h2",
            "#details dd",
            ".name",
            ".problem b",
            "#legend li",
          ]
        ) {
          assertEquals((await textsOf(page, part))[0], shown);
        }
        assert((await textsOf(page, ".box title"))[0].startsWith(`${shown}\n`));
        assertEquals(await page.locator("script, img").count(), 2);
      });
    }
  });

  it("has a policy that stops any other script", async () => {
    const page = await browser.newPage({ offline: true });
    await page.setContent(
      `${toHtml(shop)}<script>document.title = "ran"</script>`,
    );
    assertEquals(await page.title(), "shop · Locus");
    await page.close();
  });
});
