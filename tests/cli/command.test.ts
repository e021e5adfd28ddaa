import { assertEquals, assertMatch, assertNotMatch, assertStringIncludes } from "@std/assert";
import { cpSync, existsSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { after, before, describe, it } from "node:test";
import { ROOT } from "../../scripts/project.ts";
import { RUNTIME } from "../support/subprocess.ts";
import { forRuntime, Project } from "./project.ts";
import { MODULES } from "./shop.ts";
import { UNRULY } from "./unruly.ts";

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

  it("verify tells a parent's problem once, and not again for its child", async () => {
    const { code, stdout } = await project.locus("verify family.ts");
    assertEquals([code, stdout.match(/locus\/UNSATISFIED/g).length], [1, 1]);
    assertStringIncludes(stdout, 'Locator "tenant" has no problem but those above');
  });

  it("verify takes a refused commit for a wiring problem", async () => {
    const { code, data } = await project.json("verify refused.ts");
    assertEquals([code, data.problems.map((p) => p.code)], [1, ["INVALID"]]);
  });

  it("verify passes over a proxy, and objects that only have a locator's methods", async () => {
    const { code, stdout, stderr } = await project.locus("verify lookalikes.ts");
    assertEquals([code, stdout], [0, 'Locator "root" is sound: 3 bindings\n'], stderr);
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

  it("--scan follows links, each once, and names one that it cannot read", async () => {
    project.write("linked/notes.txt", "");
    const link = (name, target) => symlinkSync(target, join(project.dir, "linked", name));
    Object.entries({ a: "../services", b: "../services", loop: ".", dead: "nowhere" })
      .forEach(([name, target]) => link(name, target));
    const { code, data } = await project.json("verify --scan linked");
    assertEquals([code, data.scanned], [0, 3]);
    link("long", "x".repeat(300));
    await assertMisuse("verify --scan linked", 'Cannot read "linked/long"');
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

  it("why explains each contract of a name, though a forward() cannot be read", async () => {
    const { code, stdout } = await project.locus("why namesakes.ts Port");
    assertEquals([code, stdout.match(/^Chosen:/gm).length], [0, 2]);
    assertMatch(stdout, /^2 different contracts are named "Port"/);
  });

  it("writes all to a slow reader, and keeps its verdict if the reader leaves", async () => {
    const words = [...project.command, "graph", forRuntime("large.ts"), "--json"];
    const piped = (reader) =>
      project.run(["sh", "-c", `{ "$@"; echo $? >&2; } | { ${reader}; }`, "sh", ...words]);
    const firstByte = "dd bs=1 count=1 2>/dev/null";
    const slow = await piped(`${firstByte}; sleep 0.2; cat`);
    assertEquals([JSON.parse(slow.stdout).nodes.length, slow.stderr], [100, "0\n"]);
    assertEquals(await piped(firstByte), { code: 0, stdout: "{", stderr: "0\n" });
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
    const clash = await project.json("graph sound.ts --format dot");
    assertEquals([clash.code, clash.data.error.fix], [2, "add --out FILE"]);
  });

  for (
    const [line, expected] of [
      ["", "No command was given"],
      ["verify", "No module was given"],
      ["verify sound.ts --entyr Checkout", "try --entry"],
      ["verify sound.ts --out x.html", "does not take --out"],
      ["verify sound.ts broken.ts", "One module is expected, and 2 were given"],
      ["verify sound.ts --just-in-time=yes", "--just-in-time takes no value"],
      ["verify sound.ts --entry --just-in-time", "--entry has no value"],
      ["verify sound.ts --export a --export b", "--export was given twice"],
      ["verify --scan services --locator a", "--locator needs a module"],
      ["verify services", '"services" is a folder'],
      ["verify package.json", '"package.json" is no module'],
      ["verify sound.ts --export wiring", 'has no export "wiring": it exports binders'],
      ["verify lookalikes.ts --export facade", 'The export "facade" is no locator'],
      ["verify bad_binder.ts", "A binder threw: Error: No licence key"],
      ["verify closed.ts", 'Locator "root" has shut down'],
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
      ["why sound.ts", "needs a module and a contract"],
      ["why sound.ts Mailer --scan services", "explains only what is bound"],
      ["why namesakes.ts Clock", "ask for what it is bound to: Time"],
      ["why sound.ts Mailer --qualifier Region=eu --qualifier Region=us", "was given twice"],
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
    for (const file of ["foreign.ts", "foreign_binder.ts", "foreign_contract.ts"]) {
      await assertMisuse(`verify ${file}`, "comes from another copy of @locus/di than");
    }
  });

  if (RUNTIME !== "node") {
    it("says where a module's syntax is wrong", async () => {
      project.write("garbled.ts", "\nexport default [;");
      const { code, stderr } = await project.locus("verify garbled.ts");
      assertEquals(code, 2);
      assertMatch(stderr, /garbled\.ts:2:/);
    });
  }

  if (RUNTIME === "deno") {
    it("says which permission or import map Deno lacks", async () => {
      project.write("secretive.ts", 'Deno.env.get("KEY");');
      const command = project.command.map((word) => word.replace("--allow-all", "--allow-read"));
      const { code, stderr } = await project.run([...command, "verify", "secretive.ts"]);
      assertEquals(code, 2);
      assertStringIncludes(stderr, "run Deno with --allow-env");
      project.write("unmapped.ts", 'import "shop/wiring";');
      assertStringIncludes((await project.locus("verify unmapped.ts")).stderr, "with --config");
    });
  }

  if (RUNTIME === "node") {
    it("says what to do where Node cannot load TypeScript or decorators", async () => {
      for (const file of ["raw.mts", "raw.mjs", "raw.tsx"]) {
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
