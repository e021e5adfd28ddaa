/** Lists the public API: what each entry exports, and every declaration that those names lead to. */
import { readFileSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { pathToFileURL } from "node:url";
import { writeDeclarations } from "./dist.ts";
import { executeTool } from "./execute.ts";
import { barrelOfEntries, ENTRIES, ROOT, withBuildDir } from "./project.ts";

/** The checked-in listing. */
export const API_LISTING: string = join(ROOT, "api.txt");

const HEADER = `\
// The public API. \`npm run api\` writes this file, and \`npm run check\` fails if it is out of date.
// Each entry is a namespace: locus_di_scopes is @locus/di/scopes. A declaration that no namespace
// exports cannot be imported, but is part of a public signature.
`;

/** Returns the listing for the source as it is now. */
export function listApi(): Promise<string> {
  return withBuildDir(async (dir) => {
    await writeDeclarations(dir);
    // With one barrel for all entries, a declaration that several of them use is listed once.
    const barrel = join(dir, "entries.d.ts");
    writeFileSync(barrel, barrelOfEntries((file) => `./${relative(ROOT, file)}`));
    const config = join(dir, "api-extractor.json");
    writeFileSync(config, JSON.stringify(extractorConfig(dir, barrel)));
    const { ok, output } = await executeTool("api-extractor", ["run", "--local", "-c", config]);
    if (!ok) throw new Error(`api-extractor failed:\n${output}`);
    const report = readFileSync(join(dir, "report.api.md"), "utf8");
    return [HEADER, declarationsIn(report), "", await listValues()].join("\n");
  });
}

/** The report reads the same whether a class or a contract is exported whole, or only as a type. */
async function listValues(): Promise<string> {
  let text = "// The names that exist at run time.\n";
  for (const [specifier, file] of Object.entries(ENTRIES)) {
    for (const name of Object.keys(await import(pathToFileURL(file).href))) {
      text += `// ${specifier}: ${name}\n`;
    }
  }
  return text;
}

function extractorConfig(dir: string, barrel: string): object {
  const compilerOptions = {
    target: "esnext",
    module: "nodenext",
    strict: true,
    skipLibCheck: true,
    types: ["node"],
  };
  const silent = { default: { logLevel: "none" } };
  return {
    projectFolder: dir,
    mainEntryPointFilePath: barrel,
    newlineKind: "lf",
    compiler: { overrideTsconfig: { compilerOptions, files: [barrel] } },
    apiReport: {
      enabled: true,
      reportFileName: "report",
      reportFolder: dir,
      includeForgottenExports: true,
    },
    docModel: { enabled: false },
    dtsRollup: { enabled: false },
    tsdocMetadata: { enabled: false },
    // `deno doc --lint` judges the comments.
    messages: { extractorMessageReporting: silent, tsdocMessageReporting: silent },
  };
}

/** Leaves out the report's notes on comments, so that only a name or a signature changes it. */
function declarationsIn(report: string): string {
  return report.slice(report.indexOf("```ts") + "```ts".length, report.lastIndexOf("```"))
    .replaceAll(/^ *\/\/.*\n/gm, "")
    .trim();
}
