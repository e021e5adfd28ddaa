import { type Command, execute, fromRoot } from "./command.ts";

/** A JavaScript runtime to measure on. */
export interface Runtime {
  readonly name: string;
  readonly program: string;
  /** The arguments that run measure.ts. Whatever must be built first goes in `scratch`. */
  prepare(scratch: string): string[] | Promise<string[]>;
}

const MEASURE = fromRoot("bench/runner/measure.ts");

/** Node 20 does not run TypeScript. */
async function bundleForNode(scratch: string): Promise<string[]> {
  const bundle: Command = [
    fromRoot("node_modules/.bin/esbuild"),
    MEASURE,
    "--bundle",
    // Each library stays a module of its own, not a lazily called function in one file.
    "--splitting",
    "--format=esm",
    "--platform=node",
    "--target=node20",
    // mitata imports this on Bun only.
    "--external:bun:jsc",
    "--out-extension:.js=.mjs",
    `--outdir=${scratch}`,
  ];
  await execute(bundle);
  return [`${scratch}/measure.mjs`];
}

/** Every runtime, in the order of the report. */
export const runtimes: readonly Runtime[] = [
  { name: "deno", program: Deno.execPath(), prepare: () => ["run", MEASURE] },
  { name: "bun", program: fromRoot("node_modules/.bin/bun"), prepare: () => ["run", MEASURE] },
  { name: "node", program: "node", prepare: bundleForNode },
];

/** The runtime's name and version, such as "deno 2.9.6". */
export async function describeRuntime({ name, program }: Runtime): Promise<string> {
  const [version] = (await execute([program, "--version"])).match(/\d\S*/) ??
    ["(unknown version)"];
  return `${name} ${version}`;
}
