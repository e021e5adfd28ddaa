import { fileURLToPath, pathToFileURL } from "node:url";
import { describeThrown, LocusError } from "../model/errors.ts";
import { Misuse } from "./misuse.ts";
import type { Outcome } from "./output.ts";
import { deno, isNode } from "./runtime.ts";

/** What Node's loader says of TypeScript that it cannot run. A decorator is a bare SyntaxError. */
const TYPESCRIPT_CODES = [
  "ERR_UNSUPPORTED_TYPESCRIPT_SYNTAX",
  "ERR_INVALID_TYPESCRIPT_SYNTAX",
  "ERR_UNSUPPORTED_NODE_MODULES_TYPE_STRIPPING",
];

const COMPILE = "compile it with tsc or esbuild (leave @locus/di out of a bundle) and give locus " +
  "the JavaScript; or run locus on Deno or Bun";

const MEND = "mend that, or keep it out of the modules that locus imports";

const MAX_LINES = 8;

/** A problem as `--json` gives it. Its cause and its descriptor could show a bound value. */
export function toData({ code, message, path }: LocusError): object {
  return { code, message, path };
}

/** The outcome of a run that something has cut short. */
export function failed(thrown: unknown): Outcome {
  const failure = blamed("The command failed", thrown);
  if (failure instanceof LocusError) {
    const stderr = `locus: The wiring was refused\n\n${failure.message}`;
    return { code: 1, data: { problems: [toData(failure)] }, stderr };
  }
  const { message, fix } = failure;
  return { code: 2, data: { error: { message, fix } }, stderr: `locus: ${message}\n  Fix: ${fix}` };
}

/**
 * Says in short what a step has thrown. An error of the library stays as it is, since a refused
 * commit is a wiring problem, whether the module makes the locator or the command does.
 */
export function blamed(step: string, thrown: unknown, fix: string = MEND): Misuse | LocusError {
  if (thrown instanceof Misuse) return thrown;
  if (thrown instanceof LocusError) {
    return thrown.message.includes("another copy of @locus/di") ? duplicated("The wiring") : thrown;
  }
  const text = describeFailure(thrown);
  const { code } = Object(thrown);
  const needed = deno && /\bRequires (\w+) access\b/.exec(text);
  const say = (problem: string, fix: string): Misuse => new Misuse(`${step}: ${problem}`, fix);
  if (needed) return say(text, `run Deno with --allow-${needed[1]}, or with -A`);
  if (isNode && code === "ERR_UNKNOWN_FILE_EXTENSION" && /"\.([cm]?ts|[jt]sx)"/.test(text)) {
    return say("this version of Node does not run TypeScript or JSX", COMPILE);
  }
  if (isNode && (TYPESCRIPT_CODES.includes(code) || isParseError(thrown))) {
    return say(text, `Node runs no decorators, and only some TypeScript. For those, ${COMPILE}`);
  }
  if (deno && /not a dependency|not in import map/.test(text)) {
    return say(text, "if your deno.json maps that name, give it to Deno with --config");
  }
  return say(text + placeOf(thrown), fix);
}

export function duplicated(what: string): Misuse {
  return new Misuse(
    `${what} comes from another copy of @locus/di than the command's`,
    "remove the duplicate copies: run the locus that the application has installed, and leave " +
      "@locus/di out of its bundle",
  );
}

function describeFailure(thrown: unknown): string {
  // Bun gathers the syntax errors of a file.
  const all = thrown instanceof AggregateError ? [thrown, ...thrown.errors] : [thrown];
  // deno-lint-ignore no-control-regex -- Deno colours its messages.
  const lines = all.map(describeThrown).join("\n").replace(/\x1b\[[\d;]*m/g, "").split("\n");
  return lines.slice(0, MAX_LINES).join("\n  ") + (lines.length > MAX_LINES ? "\n  ..." : "");
}

/** Whether Node's parser threw it, rather than code that ran. */
function isParseError(thrown: unknown): boolean {
  return thrown instanceof SyntaxError && /unexpected/i.test(thrown.message) &&
    placeOf(thrown) === "";
}

/** A line for where in the user's code something was thrown, if its stack tells. */
function placeOf(thrown: unknown): string {
  const { stack, position } = Object(thrown);
  // Bun's syntax errors have this in place of a stack.
  if (position?.file) return `\n  At: ${position.file}:${position.line}:${position.column}`;
  const library = new URL("..", import.meta.url).href;
  const frames = String(stack).matchAll(/^\s+at (?:.*? \(|async )?((?:file:|\/|\w:\\).*?)\)?$/gm);
  const url = [...frames]
    .map(([, place]) => place.startsWith("file:") ? place : pathToFileURL(place).href)
    .find((url) => !url.startsWith(library) && !url.includes("/node_modules/"));
  return url === undefined ? "" : `\n  At: ${fileURLToPath(url)}`;
}
