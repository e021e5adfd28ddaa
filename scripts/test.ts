/**
 * Runs each .test.ts file under tests on Deno, Bun and Node. The documentation's examples run on
 * Deno, and so does tests/package, which starts each runtime itself.
 *
 *     npm test
 *     npm test -- traces pitfalls/async     only files whose path contains one of these
 *     npm test -- --runtime=bun             deno, bun, node, docs or package; may be repeated
 *     npm test -- --runtime=node-compiled   with `compile` on; by default, only Bun runs so
 *     npm test -- --verbose                 show the output of runs that pass, too
 */
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { parseArgs } from "node:util";
import { lowerForNode, writeTsconfig } from "./compile.ts";
import { execute, type Execution } from "./execute.ts";
import { type Counts, countTests } from "./junit.ts";
import { findFiles, ROOT, STD_IMPORT_MAP, withBuildDir } from "./project.ts";

interface Runner {
  files: string[];
  /** Runs the files and leaves a JUnit report at `report`. */
  run(files: string[], report: string, buildDir: string): Promise<Execution>;
}

const packageTests = findFiles("tests/package", ".test.ts");
const suite = findFiles("tests", ".test.ts").filter((file) => !packageTests.includes(file));

/** The suite's runners. With `compiled`, every locator that a test makes is given to `compile`. */
function runnersFor(compiled: boolean): Record<string, Runner> {
  const suffix = compiled ? "-compiled" : "";
  const preloads = compiled ? [join(ROOT, "tests/support/compile_all.ts")] : [];
  const flags = preloads.map((file) => `--preload=${file}`);
  // So that a test can tell if the preload has had no effect.
  const env = { LOCUS_COMPILED: compiled ? "1" : "" };
  const runners: Record<string, Runner["run"]> = {
    deno: (files, report) => denoTest(report, ["--no-check", ...flags, ...files], env),
    bun: async (files, report, buildDir) =>
      execute(join(ROOT, "node_modules/bun/bin/bun.exe"), [
        "test",
        ...flags,
        `--tsconfig-override=${await writeTsconfig(buildDir)}`,
        "--timeout=120000",
        "--only-failures",
        "--reporter=junit",
        `--reporter-outfile=${report}`,
        ...files.map((file) => `./${file}`),
      ], env),
    node: async (files, report, buildDir) =>
      execute("node", [
        "--enable-source-maps",
        "--test",
        "--test-reporter=./scripts/node_reporter.mjs",
        "--test-reporter-destination=stdout",
        "--test-reporter=junit",
        `--test-reporter-destination=${report}`,
        ...await lowerForNode(files, buildDir, {}, preloads),
      ], env),
  };
  return Object.fromEntries(
    Object.entries(runners).map(([name, run]) => [name + suffix, { files: suite, run }]),
  );
}

const RUNNERS: Record<string, Runner> = {
  ...runnersFor(false),
  ...runnersFor(true),
  docs: {
    files: ["mod.ts", ...findFiles("src", ".ts"), "README.md", ...findFiles("docs", ".md")]
      .filter((file) => readFileSync(join(ROOT, file), "utf8").includes("```ts\n")),
    run: (files, report) => denoTest(report, ["--doc", ...files]),
  },
  package: {
    files: packageTests,
    run: (files, report) => denoTest(report, ["--no-check", ...files]),
  },
};

/** The generated code is the same on each runtime, so one run of the whole suite with it will do. */
const ON_REQUEST = ["deno-compiled", "node-compiled"];

async function denoTest(
  report: string,
  args: string[],
  env?: Record<string, string>,
): Promise<Execution> {
  const execution = await execute(process.execPath, [
    "test",
    "--allow-all",
    `--import-map=${STD_IMPORT_MAP}`,
    "--reporter=dot",
    `--junit-path=${report}`,
    ...args,
  ], env);
  // Without a terminal, each progress mark takes a line.
  return { ...execution, output: execution.output.replaceAll(/^([.,!]|Check .*)\n/gm, "") };
}

function runAndCount(runner: Runner, files: string[]): Promise<Counts & { output: string }> {
  return withBuildDir(async (buildDir) => {
    const report = join(buildDir, "report.xml");
    const { ok, output } = await runner.run(files, report, buildDir)
      .catch((error) => ({ ok: false, output: String(error) }));
    const counts = countTests(existsSync(report) ? readFileSync(report, "utf8") : "");
    if (counts.failed > 0 || (ok && counts.passed > 0)) return { ...counts, output };
    const reason = ok ? "No test ran." : "The run failed outside any test.";
    return { ...counts, failed: 1, output: `${output}\n${reason}` };
  });
}

const { values: options, positionals: filters } = parseArgs({
  allowPositionals: true,
  options: {
    runtime: {
      type: "string",
      multiple: true,
      default: Object.keys(RUNNERS).filter((name) => !ON_REQUEST.includes(name)),
    },
    verbose: { type: "boolean" },
  },
});
const unknown = options.runtime.find((name) => !Object.hasOwn(RUNNERS, name));
if (unknown !== undefined) {
  console.error(`Unknown runtime "${unknown}": use one of ${Object.keys(RUNNERS).join(", ")}`);
  process.exit(2);
}

let passed = 0;
let failed = 0;
for (const name of options.runtime) {
  const runner = RUNNERS[name];
  const files = runner.files.filter((file) =>
    filters.length === 0 || filters.some((filter) => file.includes(filter.replace(/^\.\//, "")))
  );
  if (files.length === 0 && filters.length > 0) continue;
  const result = await runAndCount(runner, files);
  if (result.failed > 0 || options.verbose) console.log(`\n--- ${name}\n${result.output.trim()}\n`);
  const skipped = result.skipped > 0 ? `, ${result.skipped} skipped` : "";
  console.log(`${name}: ${result.passed} passed, ${result.failed} failed${skipped}`);
  passed += result.passed;
  failed += result.failed;
}
if (passed + failed === 0) {
  console.log(`No file matches ${filters.join(" or ")}`);
  failed = 1;
}
console.log(`${passed} passed, ${failed} failed`);
process.exit(failed === 0 ? 0 : 1);
