import { assertEquals } from "@std/assert";
import { existsSync } from "node:fs";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import process from "node:process";
import { pathToFileURL } from "node:url";
import { type Browser, chromium, type Page } from "playwright-core";

const NAMES = [
  "chromium",
  "chromium-browser",
  "google-chrome",
  "google-chrome-stable",
];

/** Starts the browser that `CHROMIUM` names, or else the first on the PATH. */
export function launch(): Promise<Browser> {
  const { CHROMIUM, PATH = "" } = process.env;
  const candidates = CHROMIUM
    ? [CHROMIUM]
    : NAMES.flatMap((name) => PATH.split(delimiter).map((folder) => join(folder, name)));
  const executablePath = candidates.find((file) => existsSync(file));
  if (executablePath) return chromium.launch({ executablePath });
  throw new Error(
    `${
      CHROMIUM ? `CHROMIUM is ${CHROMIUM}, which does not exist` : "No Chromium is on the PATH"
    }. ` +
      "Install it (apt-get install chromium), or set CHROMIUM to the path of its program.",
  );
}

/** Opens a page from a file, and asserts that using it causes no request, error or dialog. */
export async function visit(
  browser: Browser,
  html: string,
  use: (page: Page) => Promise<unknown>,
): Promise<void> {
  const folder = await mkdtemp(join(tmpdir(), "locus-"));
  const page = await browser.newPage({
    viewport: { width: 1600, height: 900 },
    offline: true,
  });
  try {
    const url = pathToFileURL(join(folder, "graph.html"));
    await writeFile(url, html);
    const events: string[] = [];
    page.on("request", (request) => events.push(request.url()));
    page.on("pageerror", (error) => events.push(error.message));
    // What the content security policy blocks is reported here.
    page.on(
      "console",
      (message) => message.type() === "error" && events.push(message.text()),
    );
    page.on("dialog", (dialog) => {
      events.push(`dialog: ${dialog.message()}`);
      return dialog.dismiss();
    });
    await page.goto(url.href);
    await use(page);
    assertEquals(events, [url.href]);
  } finally {
    await page.close();
    await rm(folder, { recursive: true });
  }
}
