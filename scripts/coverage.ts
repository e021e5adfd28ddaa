/**
 * Runs the suite on Deno, and prints how much of src it covers.
 *
 *     npm run coverage
 *     npm run coverage -- topics     only the test files whose path contains one of these
 */
import process from "node:process";
import { pathToFileURL } from "node:url";
import { execute } from "./execute.ts";
import { ROOT, withBuildDir } from "./project.ts";

const SOURCES = `^${RegExp.escape(pathToFileURL(ROOT).href)}src/`;

const ok = await withBuildDir(async (dir) => {
  const tests = await execute(
    process.execPath,
    ["run", "-A", "scripts/test.ts", "--runtime=deno", ...process.argv.slice(2)],
    { DENO_COVERAGE_DIR: dir },
  );
  const report = await execute(process.execPath, ["coverage", `--include=${SOURCES}`, dir]);
  console.log(`${report.output.trim()}\n\n${tests.output.trim()}`);
  return tests.ok && report.ok;
});
process.exit(ok ? 0 : 1);
