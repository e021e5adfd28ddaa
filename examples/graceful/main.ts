/**
 * A server that finishes its requests before it exits. Run it with the file to keep notes in, post
 * a note to the address that it prints, and press Ctrl-C:
 *
 *     deno run -A examples/graceful/main.ts notes.txt
 */
import { createLocator } from "@locus/di";
import { INITIAL_LEVEL, RunLevelController } from "@locus/di/run-levels";
import process from "node:process";
import { SERVING } from "./listener.ts";
import { bindersFor } from "./wiring.ts";

await using locator = createLocator(bindersFor(process.argv[2] ?? "notes.txt"));
const controller = locator.get(RunLevelController);

let stopping = false;
const signalled = new Promise<string>((resolve) => {
  for (const signal of ["SIGTERM", "SIGINT"] as const) {
    process.on(signal, () => {
      // A second signal means that no one wants to wait.
      if (stopping) process.exit(1);
      stopping = true;
      // The server may still be starting.
      controller.job?.cancel();
      resolve(signal);
    });
  }
});

await controller.proceedTo(SERVING);
console.log(`${await signalled}: stopping`);
await controller.proceedTo(INITIAL_LEVEL);
console.log("stopped");
