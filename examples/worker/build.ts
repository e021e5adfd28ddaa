/** Bundles the Worker into the directory that is named, or else into .build beside this file. */
import { build, stop } from "esbuild";
import { fileURLToPath } from "node:url";

const pathOf = (specifier: string) => fileURLToPath(import.meta.resolve(specifier));

await build({
  entryPoints: [pathOf("./main.ts")],
  outdir: Deno.args[0] ?? pathOf("./.build"),
  bundle: true,
  format: "esm",
  // Each `import()` becomes a module of its own, which workerd leaves alone until it is imported.
  splitting: true,
  // Lowers decorators, which workerd does not have.
  target: "es2022",
  // Locus names classes in its errors.
  keepNames: true,
  external: ["node:async_hooks"],
  // Needed only in this repository, where Locus is not in node_modules.
  alias: { "@locus/di": pathOf("@locus/di"), "@locus/di/edge": pathOf("@locus/di/edge") },
  logLevel: "info",
}).finally(stop);
