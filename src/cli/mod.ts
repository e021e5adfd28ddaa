/**
 * The `locus` command: `verify`, `graph` and `why`, on a module that exports a locator or binders.
 * Run as the main module, this runs the command with the arguments of the process.
 *
 * ```sh
 * deno run -A path/to/locus/src/cli/mod.ts verify src/wiring.ts
 * ```
 *
 * @module
 */

import process from "node:process";
import { pathToFileURL } from "node:url";
import { checkList } from "../model/checks.ts";
import { unexpected } from "../model/errors.ts";
import { type Application, withApplication } from "./application.ts";
import { type Arguments, type CommandName, parseArguments, wantsJson } from "./arguments.ts";
import { contained } from "./containment.ts";
import { failed } from "./failures.ts";
import { graphCommand } from "./graph.ts";
import { helpFor, VERSION } from "./help.ts";
import { type Outcome, print } from "./output.ts";
import { verifyCommand } from "./verify.ts";
import { whyCommand } from "./why.ts";

const COMMANDS: Record<CommandName, (app: Application, args: Arguments) => Promise<Outcome>> = {
  verify: verifyCommand,
  graph: graphCommand,
  why: whyCommand,
};

/**
 * Runs the command, and resolves to its exit code once all its output is written: 0 if the wiring is
 * sound, 1 if it has problems, and 2 if it could not be checked. The modules that it imports may
 * leave a timer or a server running, so pass the code to `process.exit`.
 *
 * @example
 * ```ts
 * import { main } from "@locus/di/cli";
 * import { assertEquals } from "@std/assert";
 *
 * assertEquals(await main(["verify", "no/such/module.ts"]), 2);
 * ```
 */
export async function main(args: readonly string[]): Promise<number> {
  const words = checkList<string>(
    "The list of arguments",
    args,
    (word) => typeof word === "string" ? word : unexpected("An argument", word, "a string"),
  );
  const json = wantsJson(words);
  const report = (thrown: unknown): number => print(failed(thrown), json);
  try {
    const parsed = parseArguments(words);
    if (parsed === "version") {
      return print({ code: 0, data: { version: VERSION }, stdout: VERSION }, json);
    }
    if ("help" in parsed) {
      const help = helpFor(parsed.help);
      return print({ code: 0, data: { help }, stdout: help }, json);
    }
    const run = (): Promise<Outcome> =>
      withApplication(parsed, (app) => COMMANDS[parsed.command](app, parsed));
    return print(await contained(run, parsed.timeout, report), json);
  } catch (thrown) {
    return report(thrown);
  }
}

// Node has import.meta.main only from 22.18. There is no await, as a module may import this one.
if (import.meta.main ?? import.meta.url === pathToFileURL(process.argv[1] ?? "").href) {
  main(process.argv.slice(2)).then((code) => process.exit(code));
}
