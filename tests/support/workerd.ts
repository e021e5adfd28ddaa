/** Runs a Worker in workerd, the runtime of Cloudflare Workers. */
import { build, stop } from "esbuild";
import { Miniflare, type WorkerOptions } from "miniflare";
import { join } from "node:path";
import type { Readable } from "node:stream";
import { fileURLToPath } from "node:url";
import { ALIASES, ROOT } from "../../scripts/project.ts";
import type { TestServer } from "./http.ts";
import { RUNTIME } from "./subprocess.ts";

/** A Worker that is listening on loopback. Disposing of it ends its process. */
export interface TestWorker extends TestServer {
  /** For what HTTP cannot reach, such as `getWorker()` to deliver a queue's batch. */
  readonly miniflare: Miniflare;
  /** What the Worker and workerd have printed. */
  readonly output: string;
}

/** Miniflare's options, such as `bindings`. The flags are added to `nodejs_als`. */
export type WorkerSettings = Partial<
  Pick<WorkerOptions, "bindings" | "compatibilityFlags" | "kvNamespaces" | "d1Databases">
>;

/**
 * Bundles a module with esbuild, each dynamic import as a chunk of its own, and starts it. Its
 * `url` leads straight to the Worker, past Miniflare's proxy, which would re-encode responses.
 */
export async function startWorker(entry: URL, settings: WorkerSettings = {}): Promise<TestWorker> {
  let output = "";
  const miniflare = new Miniflare({
    ...settings,
    modulesRoot: ROOT,
    modules: await bundle(entry),
    compatibilityDate: "2026-04-01",
    compatibilityFlags: ["nodejs_als", ...settings.compatibilityFlags ?? []],
    host: "127.0.0.1",
    unsafeDirectSockets: [{ host: "127.0.0.1" }],
    // Else Miniflare would download a sample of `request.cf`.
    cf: false,
    handleRuntimeStdio(...streams: Readable[]) {
      for (const stream of streams) stream.on("data", (text) => output += text);
    },
  });
  try {
    return {
      url: (await miniflare.unsafeGetDirectURL()).origin,
      miniflare,
      get output() {
        return output;
      },
      [Symbol.asyncDispose]: () => miniflare.dispose(),
    };
  } catch (cause) {
    await miniflare.dispose().catch(() => {});
    throw new Error(`The Worker did not start\n${output}`, { cause });
  }
}

/** The modules of a Worker, with the main one first. */
async function bundle(entry: URL): Promise<{ type: "ESModule"; path: string; contents: string }[]> {
  const outdir = join(ROOT, "worker");
  const { outputFiles } = await build({
    absWorkingDir: ROOT,
    entryPoints: { main: fileURLToPath(entry) },
    outdir,
    write: false,
    bundle: true,
    splitting: true,
    format: "esm",
    target: "es2022",
    conditions: ["workerd"],
    alias: ALIASES,
    external: ["node:*", "cloudflare:*"],
    keepNames: true,
    logLevel: "silent",
    // Deno keeps running until esbuild's process has been stopped.
  }).finally(() => RUNTIME === "deno" && stop());
  const isMain = (file: { path: string }): number => Number(file.path === join(outdir, "main.js"));
  return outputFiles.toSorted((a, b) => isMain(b) - isMain(a))
    .map(({ path, text }) => ({ type: "ESModule", path, contents: text }));
}
