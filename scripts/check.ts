/**
 * Runs the static checks: format, lint, types, API documentation, the size of a bundle, the two
 * packages with their API listing, and `locus verify` on each example.
 */
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { execute, type Result } from "./execute.ts";
import { ENTRIES, findFiles, ROOT, STD_IMPORT_MAP } from "./project.ts";
import { RELEASE_CHECKS } from "./release_checks.ts";

/** These are in bench's own node_modules, which only `npm run bench` installs, or import from it. */
const NEEDS_PEERS = /^bench\/(node_modules\/|libraries\/|probes\/measure\.ts$)/;

const entries = Object.values(ENTRIES);
const typedFiles = ["src", "bench", "examples", "scripts", "tests/support", "tests/types"]
  .flatMap((folder) => findFiles(folder, ".ts"))
  .filter((file) => !NEEDS_PEERS.test(file))
  .filter((file) => !file.endsWith(".test.ts") || file.startsWith("tests/types/"));

const CHECKS: Record<string, string[]> = {
  "fmt --check": [],
  "lint": [],
  "check": [`--import-map=${STD_IMPORT_MAP}`, ...entries, ...typedFiles],
  "doc --lint": entries,
};

let passed = 0;
let failed = 0;

for (const [command, args] of Object.entries(CHECKS)) {
  tell(`deno ${command}`, await execute(process.execPath, [...command.split(" "), ...args]));
}
tell("bundle size", await execute(process.execPath, ["run", "-A", "scripts/size.ts"]));
for (const [name, check] of Object.entries(RELEASE_CHECKS)) {
  tell(name, await check().catch((error) => ({ ok: false, output: String(error) })));
}
for (const entry of readdirSync(join(ROOT, "examples"), { withFileTypes: true })) {
  if (!entry.isDirectory()) continue;
  const folder = `examples/${entry.name}`;
  tell(`locus verify ${folder}`, await verifyExample(folder));
}
console.log(`${passed} passed, ${failed} failed`);
process.exit(failed === 0 ? 0 : 1);

/** An example whose wiring.ts needs run-time values has a verify.ts, which gives it stand-ins. */
async function verifyExample(folder: string): Promise<Result> {
  const module = [`${folder}/verify.ts`, `${folder}/wiring.ts`]
    .find((file) => existsSync(join(ROOT, file)));
  return module === undefined
    ? {
      ok: false,
      output: `${folder} has no verify.ts or wiring.ts: add one that exports its wiring`,
    }
    : await execute(process.execPath, ["run", "-A", ENTRIES["@locus/di/cli"], "verify", module]);
}

function tell(check: string, { ok, output }: Result): void {
  if (ok) passed++;
  else {
    failed++;
    console.log(`\n${output.replaceAll(/^Check .*\n/gm, "").trim()}\n`);
  }
  console.log(`${check}: ${ok ? "ok" : "FAILED"}`);
}
