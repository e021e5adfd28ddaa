import { assert, assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import { Miniflare } from "miniflare";
import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { before, describe, it } from "node:test";
import { execute } from "../../scripts/execute.ts";
import { ROOT, withBuildDir } from "../../scripts/project.ts";
import { until } from "../support/http.ts";

const EXAMPLE = join(ROOT, "examples/worker");
const CONFIG = JSON.parse(
  readFileSync(join(EXAMPLE, "wrangler.jsonc"), "utf8").replaceAll(/^\s*\/\/.*$/gm, ""),
);
const ADMIN = { authorization: "Bearer sesame" };

/** Runs the example's build. Each module, main first, gains a line that tells of its evaluation. */
function buildModules() {
  return withBuildDir(async (dir) => {
    const deno = join(ROOT, "node_modules/.bin/deno");
    const { ok, output } = await execute(deno, ["run", "-A", join(EXAMPLE, "build.ts"), dir]);
    assert(ok, output);
    return [...new Set([basename(CONFIG.main), ...readdirSync(dir)])].map((name) => ({
      type: "ESModule",
      path: join(EXAMPLE, name),
      contents: `console.log("evaluating ${name.split(/[-.]/)[0]}");\n` +
        readFileSync(join(dir, name), "utf8"),
    }));
  });
}

/** Starts the bundle in workerd, as wrangler.jsonc describes it. */
function start(modules, overrides = {}) {
  let output = "";
  const miniflare = new Miniflare({
    modules,
    modulesRoot: EXAMPLE,
    compatibilityDate: CONFIG.compatibility_date,
    compatibilityFlags: CONFIG.compatibility_flags,
    kvNamespaces: CONFIG.kv_namespaces.map(({ binding }) => binding),
    bindings: { ADMIN_TOKEN: "sesame" },
    host: "127.0.0.1",
    cf: false,
    handleRuntimeStdio: (...pipes) =>
      pipes.forEach((pipe) => pipe.on("data", (text) => output += text)),
    ...overrides,
  });
  const lines = () => output.split("\n").slice(0, -1);
  async function send(path, init = {}) {
    const url = new URL(path, await miniflare.ready);
    const response = await fetch(url, { redirect: "manual", ...init });
    return [response.status, response.headers.get("location") ?? await response.text()];
  }
  return {
    send,
    save: (slug, body, headers = ADMIN) => send(`/${slug}`, { method: "PUT", headers, body }),
    output: () => output,
    /** What it has printed, once that is so many lines. */
    printed: (count) => until(() => lines().length >= count).then(lines),
    // Disposing of one that did not start rejects as `ready` does.
    [Symbol.asyncDispose]: () => miniflare.dispose().catch(() => {}),
  };
}

describe("examples/worker, in workerd", () => {
  const START_UP = ["evaluating chunk", "evaluating main"];
  let modules;
  before(async () => modules = await buildModules());

  it("saves links in KV for an admin, and redirects anyone", async () => {
    await using worker = start(modules);
    const { save, send } = worker;
    assertEquals(await save("a", "https://a.example/"), [204, ""]);
    assertEquals((await save("a", "https://b.example/", { authorization: "Bearer no" }))[0], 403);
    assertEquals(await save("a", "not a URL"), [400, "Send an https URL"]);
    assertEquals(await send("/a"), [302, "https://a.example/"]);
    assertEquals(await send("/b"), [404, "No such link"]);
    assertEquals(await send("/a/b"), [404, "No such route"]);
  });

  it("evaluates the report's module at its first request, and only then", async () => {
    const holders = modules.filter(({ contents }) => contents.includes("text/csv"));
    assertEquals(holders.map(({ path }) => basename(path).split("-")[0]), ["report"]);

    await using worker = start(modules);
    assertEquals((await worker.send("/links.csv"))[0], 403);
    await worker.save("a", "https://a.example/");
    assertEquals(await worker.printed(3), [...START_UP, "PUT /a: saved a"]);

    const report = () => worker.send("/links.csv", { headers: ADMIN });
    const expected = [200, 'slug,target\r\na,"https://a.example/"\r\n'];
    assertEquals(await Promise.all([report(), report(), report()]), Array(3).fill(expected));
    assertEquals(await report(), expected);
    assertEquals((await worker.printed(8)).slice(3), [
      "evaluating report",
      ...Array(4).fill("GET /links.csv: found a"),
    ]);
  });

  it("gives each of 50 requests, sent at once, its own caller and log", async () => {
    await using worker = start(modules);
    const slugs = Array.from({ length: 50 }, (_, i) => `link-${i}`);
    const isAdmin = (_, i) => i % 5 !== 0;
    const replies = await Promise.all(
      slugs.map((slug, i) =>
        worker.save(slug, "https://a.example/", isAdmin(slug, i) ? ADMIN : {})
      ),
    );
    assertEquals(replies.map(([status]) => status === 204), slugs.map(isAdmin));
    const expected = slugs.filter(isAdmin).map((slug) => `PUT /${slug}: saved ${slug}`);
    assertEquals((await worker.printed(42)).slice(2).sort(), expected.sort());
  });

  it("serves nothing without its secret", async () => {
    await using worker = start(modules, { bindings: {} });
    const [status, body] = await worker.save("a", "https://a.example/", {
      authorization: "Bearer undefined",
    });
    assertEquals(status, 500);
    assertStringIncludes(body, "Set the secret ADMIN_TOKEN");
  });

  it("does not start without the flag that wrangler.jsonc states", async () => {
    await using worker = start(modules, { compatibilityFlags: [] });
    await assertRejects(() => worker.send("/a"));
    assertStringIncludes(worker.output(), 'No such module "node:async_hooks"');
  });
});
