/**
 * Services that follow a file. Run it, then change, add or remove a greeter in the file, or spoil
 * a value. A variable such as GREETER_EN_REPEAT=3 overrides the file. Ctrl-C ends it.
 *
 *     deno run -A examples/config/main.ts examples/config/greeters.properties
 */
import { createLocator } from "@locus/di";
import { fromEnv, fromProperties, Hub } from "@locus/di/config";
import { readFileSync } from "node:fs";
import process from "node:process";
import { watchContent } from "./watch.ts";
import { binders } from "./wiring.ts";

const path = process.argv[2] ?? "examples/config/greeters.properties";

await using locator = createLocator(binders);
const layer = locator.get(Hub).openLayer();

function load(content: Uint8Array): void {
  layer.read(fromProperties(content), fromEnv(process.env));
}

// A bad file ends the program now. Later, it only leaves things as they are.
const initial = readFileSync(path);
load(initial);
using _watching = watchContent(path, initial, load, (error) => {
  console.log(`kept the old settings: ${error.message}`);
});

await new Promise((resolve) => {
  process.once("SIGINT", resolve).once("SIGTERM", resolve);
  console.log(`watching ${path}`);
});
