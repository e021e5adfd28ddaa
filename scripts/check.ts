/** Runs the static checks: format, lint, types, API documentation and a trial publication. */
import process from "node:process";
import { execute } from "./execute.ts";
import { ENTRIES, findFiles, STD_IMPORT_MAP } from "./project.ts";

const entries = Object.values(ENTRIES);
const typedFiles = ["src", "examples", "scripts", "tests/support", "tests/types"]
  .flatMap((folder) => findFiles(folder, ".ts"))
  .filter((file) => !file.endsWith(".test.ts") || file.startsWith("tests/types/"));

const CHECKS: Record<string, string[]> = {
  "fmt --check": [],
  "lint": [],
  "check": [`--import-map=${STD_IMPORT_MAP}`, ...entries, ...typedFiles],
  "doc --lint": entries,
  "publish --dry-run": ["--allow-dirty"],
};

let passed = 0;
let failed = 0;
for (const [command, args] of Object.entries(CHECKS)) {
  const { ok, output } = await execute(process.execPath, [...command.split(" "), ...args]);
  if (ok) passed++;
  else {
    failed++;
    console.log(`\n${output.replaceAll(/^Check .*\n/gm, "").trim()}\n`);
  }
  console.log(`deno ${command}: ${ok ? "ok" : "FAILED"}`);
}
console.log(`${passed} passed, ${failed} failed`);
process.exit(failed === 0 ? 0 : 1);
