import { assertEquals, assertMatch, assertNotMatch, assertStringIncludes } from "@std/assert";
import { cpSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { after, before, describe, it } from "node:test";
import { ROOT } from "../../scripts/project.ts";
import { RUNTIME } from "../support/subprocess.ts";
import { forRuntime, Project } from "./project.ts";
import { MODULES } from "./shop.ts";

const SOUND = `export { binders } from "./sound.ts";`;

const UNRULY = {
  "noisy.ts": `${SOUND}
    console.log("by log"); console.table(["by table"]); process.stdout.write("by write\\n");
    process.on("exit", () => console.log("at exit"));
    setInterval(() => {}, 1000);`,
  "throws.ts": `throw new Error("DATABASE_URL is not set");`,
  "exits.ts": `${SOUND} process.exit(0);`,
  "hangs.ts": `${SOUND} await new Promise((resolve) => setTimeout(resolve, 1e6));`,
  "rejects.ts": `${SOUND} Promise.reject(new Error("No connection"));`,
  "empty.ts": `export const binders = [];`,
  "foreign.ts": `import { createLocator } from "./copy/mod.ts"; export default createLocator();`,
};

describe("the locus command", { concurrency: 2 }, () => {
  let project;
  before(async () => void (project = await Project.of({ ...MODULES, ...UNRULY })));
  after(() => project?.remove());

  /** Asserts exit code 2, and a short message with a fix and no stack. */
  async function assertMisuse(line, expected) {
    const { code, stdout, stderr } = await project.locus(line);
    assertEquals({ code, stdout }, { code: 2, stdout: "" }, stderr);
    assertStringIncludes(stderr, forRuntime(expected));
    assertMatch(stderr, /^locus: (.*\n){1,3} {2}Fix: .*\n$/);
    assertNotMatch(stderr, /^\s+at /m);
  }

  it("verify passes sound binders, and creates no service", async () => {
    assertEquals(await project.locus("verify sound.ts"), {
      code: 0,
      stdout: 'Locator "root" is sound: 3 bindings\n',
      stderr: "",
    });
  });

  it("verify numbers each problem of a locator, without colour in a pipe", async () => {
    const { code, stdout } = await project.locus("verify broken.ts");
    assertEquals(code, 1);
    assertMatch(stdout, /^Locator "shop" has 2 wiring problems\n\n1\. \[locus\/UNSATISFIED\]/);
    assertStringIncludes(stdout, "2. [locus/SCOPE_MISMATCH]");
    assertEquals(stdout.includes("\x1b"), false);
  });

  it("verify takes a handler's locator, which has the request's seeds", async () => {
    const { code, data } = await project.json("verify worker.ts");
    assertEquals([code, data.ok, data.problems], [0, true, []]);
  });

  it("verify checks each exported locator, or the one that is picked", async () => {
    const { code, data } = await project.json("verify several.ts");
    assertEquals([code, data.ok], [1, false]);
    assertEquals(data.problems.map((p) => [p.locator, p.code]), [["bad", "UNSATISFIED"]]);
    assertEquals((await project.locus("verify several.ts --export good")).code, 0);
    assertEquals((await project.locus("verify several.ts --locator=good")).code, 0);
  });

  it("verify --entry reports what is not reached", async () => {
    const { code, data } = await project.json("verify sound.ts --entry Checkout");
    assertEquals([code, data.problems.map((p) => p.code)], [1, ["UNREACHED"]]);
    assertStringIncludes(data.problems[0].message, "Post");
  });

  it("verify asks just-in-time resolvers only when told to", async () => {
    assertEquals((await project.locus("verify resolved.ts")).code, 1);
    assertEquals((await project.locus("verify resolved.ts --just-in-time")).code, 0);
  });

  it("--scan alone takes a folder's classes, less its tests, for the application", async () => {
    const { code, data } = await project.json("verify --scan services");
    assertEquals([code, data.scanned, data.locators[0].bindings], [0, 3, 3]);
  });

  it("--scan checks the classes of each folder that the module does not bind", async () => {
    const { code, stdout } = await project.locus("verify sound.ts --scan services --scan extra");
    assertEquals(code, 1);
    assertStringIncludes(stdout, "Nothing provides Ledger");
    assertStringIncludes(stdout, "Scanned 4 classes, 1 not bound");
  });

  it("graph prints Mermaid, or the format that is asked for", async () => {
    const { code, stdout } = await project.locus("graph sound.ts");
    assertEquals(code, 0);
    assertMatch(stdout, /^flowchart .*Checkout.* --> /s);
    assertMatch((await project.locus("graph sound.ts --format dot")).stdout, /^digraph .* -> /s);
    const { data } = await project.json("graph sound.ts");
    assertEquals([data.nodes.length, data.edges.length], [3, 1]);
  });

  it("graph --out goes by the file's ending, and draws a broken graph too", async () => {
    const { code, stderr } = await project.locus("graph broken.ts --out shop.html");
    assertEquals(code, 1);
    assertStringIncludes(stderr, "2 wiring problems");
    assertMatch(readFileSync(join(project.dir, "shop.html"), "utf8"), /^<!doctype html>.*Cache/is);
  });

  it("why says what is chosen, what lost and who needs it", async () => {
    const { code, stdout } = await project.locus("why sound.ts Mailer");
    assertEquals(code, 0);
    assertMatch(stdout, /Chosen:\n +Smtp.*Passed over:\n +Post.*Needed by:\n +Checkout/s);
  });

  it("why follows --name and --qualifier, and fails if nothing matches", async () => {
    for (const option of ["--name post", "--qualifier Region=eu"]) {
      assertMatch((await project.locus(`why sound.ts Mailer ${option}`)).stdout, /Chosen:\n +Post/);
    }
    const { code, data } = await project.json("why sound.ts Mailer --qualifier Region=us");
    assertEquals(code, 1);
    assertMatch(data.explanations[0].problems.join(), /^\[locus\/UNSATISFIED\] .*Mailer.*"us"/);
  });

  it("prints its help and its version", async () => {
    const help = await project.locus("--help");
    assertEquals(help.code, 0);
    assertMatch(help.stdout, /^Usage: locus .*verify.*graph.*why.*Exit codes/s);
    assertStringIncludes((await project.locus("graph --help")).stdout, "--format FORMAT");
    const { version } = JSON.parse(readFileSync(join(ROOT, "deno.json"), "utf8"));
    assertEquals((await project.locus("--version")).stdout, `${version}\n`);
  });

  it("keeps a module's prints out of its output, and exits despite its timers", async () => {
    const { code, data, stderr } = await project.json("verify noisy.ts");
    assertEquals([code, data.ok], [0, true]);
    assertMatch(stderr, /by log.*by table.*by write.*at exit/s);
  });

  it("tells of misuse in JSON too", async () => {
    const { code, data } = await project.json("verify --scan nowhere");
    assertEquals([code, data], [2, {
      ok: false,
      error: { message: 'There is no folder "nowhere"', fix: "give --scan a folder" },
    }]);
  });

  for (
    const [line, expected] of [
      ["", "No command was given"],
      ["verify", "No module was given"],
      ["verify sound.ts --entyr Checkout", "try --entry"],
      ["verify sound.ts --out x.html", "does not take --out"],
      ["verify missing.ts", 'There is no file "missing.ts"'],
      ["verify throws.ts", "DATABASE_URL is not set"],
      ["verify exits.ts", "The application ended the process"],
      ["verify rejects.ts", "No connection"],
      ["verify hangs.ts --timeout 0.2", "Loading did not finish in 0.2 s"],
      ["verify plain/helper.ts", "exports no wiring: it exports Helper"],
      ["verify empty.ts", "Nothing is bound"],
      ["verify sound.ts --scan plain", 'No module in "plain" exports a @Service class'],
      ["graph several.ts", "choose one with --locator NAME or --export NAME"],
      ["graph sound.ts --out nowhere/shop.dot", 'Cannot write "nowhere/shop.dot"'],
      ["why sound.ts Mailr", "try Mailer"],
    ]
  ) {
    it(`exits with 2 for "locus ${line}"`, () => assertMisuse(line, expected));
  }

  it("names a second copy of the library", async () => {
    const home = RUNTIME === "node" ? join(project.dir, "node_modules/@locus/di/dist") : ROOT;
    for (const path of [forRuntime("mod.ts"), "src"]) {
      cpSync(join(home, path), join(project.dir, "copy", path), { recursive: true });
    }
    await assertMisuse("verify foreign.ts", "comes from another copy of @locus/di");
  });

  if (RUNTIME === "node") {
    it("says what to do where Node cannot load TypeScript or decorators", async () => {
      for (const file of ["raw.mts", "raw.mjs"]) {
        project.write(file, MODULES["extra/audit.ts"]);
        await assertMisuse(`verify ${file}`, "compile it with tsc or esbuild");
      }
    });
  }

  // The `script` of util-linux lends a terminal.
  const skip = process.platform !== "linux" || !existsSync("/usr/bin/script");
  it("colours on a terminal, unless NO_COLOR is set", { skip }, async () => {
    const line = [...project.command, "verify", forRuntime("sound.ts")].map((word) => `'${word}'`);
    const command = ["/usr/bin/script", "-qec", line.join(" "), "/dev/null"];
    assertStringIncludes((await project.run(command)).stdout, '\x1b[32mLocator "root" is sound');
    const { stdout } = await project.run(command, { NO_COLOR: "1" });
    assertEquals(stdout, 'Locator "root" is sound: 3 bindings\r\n');
  });
});
