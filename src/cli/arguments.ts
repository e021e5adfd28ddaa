import { type Format, formatFor } from "./formats.ts";
import { misuse } from "./misuse.ts";
import { nearest, quote } from "./words.ts";

export const COMMAND_NAMES = ["verify", "graph", "why"] as const;

export type CommandName = typeof COMMAND_NAMES[number];

export interface Option {
  readonly name: string;
  readonly help: string;
  /** What the help calls its value. A switch has none. */
  readonly value?: string;
  readonly repeatable?: true;
  /** The commands that take it, unless all do. */
  readonly only?: readonly CommandName[];
}

const DEFAULT_TIMEOUT_SECONDS = 30;

const OPTIONS: readonly Option[] = [
  { name: "format", value: "FORMAT", only: ["graph"], help: "json, mermaid, dot or html" },
  { name: "out", value: "FILE", only: ["graph"], help: "write here; its ending gives the format" },
  { name: "name", value: "NAME", only: ["why"], help: "ask for the binding with this name" },
  {
    name: "qualifier",
    value: "Q",
    repeatable: true,
    only: ["why"],
    help: "ask for a qualifier: Primary, or Region=eu",
  },
  {
    name: "entry",
    value: "NAME",
    repeatable: true,
    only: ["verify", "graph"],
    help: "start at this contract, and report what is unreached",
  },
  { name: "scan", value: "DIR", repeatable: true, help: "check a folder's @Service classes" },
  { name: "export", value: "NAME", help: "take the wiring from this export" },
  { name: "locator", value: "NAME", help: "of several locators, take the one with this name" },
  { name: "just-in-time", help: "let just-in-time resolvers bind what is missing" },
  {
    name: "timeout",
    value: "SECONDS",
    help: `give up if loading takes longer (${DEFAULT_TIMEOUT_SECONDS})`,
  },
  { name: "json", help: "print one JSON document, for failures too" },
  { name: "help", help: "print this text" },
];

export interface Arguments {
  readonly command: CommandName;
  readonly module: string | undefined;
  /** What `why` is asked about. */
  readonly contract: string | undefined;
  readonly format: Format;
  readonly out: string | undefined;
  readonly name: string | undefined;
  readonly qualifiers: readonly string[];
  readonly entries: readonly string[];
  readonly scans: readonly string[];
  readonly export: string | undefined;
  readonly locator: string | undefined;
  readonly justInTime: boolean;
  /** In seconds. */
  readonly timeout: number;
}

export function optionsOf(command: CommandName): Option[] {
  return OPTIONS.filter(({ only }) => only?.includes(command) ?? true);
}

/** It is known before the rest is read, so that a mistake there is told in JSON too. */
export function wantsJson(words: readonly string[]): boolean {
  return beforeDashes(words).includes("--json");
}

export function parseArguments(
  words: readonly string[],
): Arguments | { help: CommandName | undefined } | "version" {
  const has = (...flags: string[]): boolean => beforeDashes(words).some((w) => flags.includes(w));
  if (has("--help", "-h") || words[0] === "help") return { help: words.find(isCommand) };
  if (has("--version", "-V")) return "version";

  const { operands, values } = split(words);
  const command = checkCommand(operands.shift());
  for (const name of values.keys()) {
    if (!optionsOf(command).some((option) => option.name === name)) {
      misuse(`locus ${command} does not take --${name}`, `see locus ${command} --help`);
    }
  }
  const one = (name: string): string | undefined => values.get(name)?.[0];
  const scans = values.get("scan") ?? [];
  const usage = `run locus ${command} <module>${command === "why" ? " <Contract>" : ""}`;
  if (command === "why" && operands.length < (scans.length > 0 ? 1 : 2)) {
    misuse("locus why needs a module and a contract", usage);
  }
  const contract = command === "why" ? operands.pop() : undefined;
  const [module] = operands;
  if (operands.length > 1) {
    misuse(`One module is expected, and ${operands.length} were given`, usage);
  }
  if (module === undefined) {
    if (scans.length === 0) misuse("No module was given", `${usage}, or give --scan DIR`);
    const option = ["export", "locator"].find((name) => values.has(name));
    if (option) misuse(`--${option} needs a module`, usage);
  } else if (command === "why" && scans.length > 0) {
    misuse("locus why explains only what is bound", "give it a module or --scan, and not both");
  }
  return {
    command,
    module,
    contract,
    format: formatFor(one("format"), one("out"), values.has("json")),
    out: one("out"),
    name: one("name"),
    qualifiers: values.get("qualifier") ?? [],
    entries: values.get("entry") ?? [],
    scans,
    export: one("export"),
    locator: one("locator"),
    justInTime: values.has("just-in-time"),
    timeout: checkTimeout(one("timeout")),
  };
}

/** Parts the operands from the options, which are `--name value` or `--name=value`. */
function split(words: readonly string[]): { operands: string[]; values: Map<string, string[]> } {
  const operands: string[] = [];
  const values = new Map<string, string[]>();
  const queue = beforeDashes(words);
  const rest = words.slice(queue.length + 1);
  for (let word; (word = queue.shift()) !== undefined;) {
    if (!word.startsWith("-")) {
      operands.push(word);
      continue;
    }
    const [flag, joined] = word.split(/=(.*)/s) as [string, string?];
    const option = optionFor(flag);
    let value = joined;
    if (option.value === undefined) {
      if (value !== undefined) misuse(`${flag} takes no value`, `write ${flag} alone`);
    } else {
      value ??= queue[0]?.startsWith("--") ? undefined : queue.shift();
      if (!value) misuse(`${flag} has no value`, `write ${flag} ${option.value}`);
      if (values.has(option.name) && !option.repeatable) {
        misuse(`${flag} was given twice`, "give it once");
      }
    }
    values.set(option.name, [...values.get(option.name) ?? [], value ?? ""]);
  }
  return { operands: [...operands, ...rest], values };
}

function beforeDashes(words: readonly string[]): string[] {
  return words.slice(0, words.includes("--") ? words.indexOf("--") : undefined);
}

function optionFor(flag: string): Option {
  const option = OPTIONS.find(({ name }) => `--${name}` === flag);
  if (option) return option;
  const [near] = nearest(flag.replace(/^-+/, ""), OPTIONS.map(({ name }) => name));
  return misuse(
    `The option ${quote(flag)} is unknown`,
    near ? `try --${near}` : "see locus --help",
  );
}

function isCommand(word: string | undefined): word is CommandName {
  return COMMAND_NAMES.includes(word as CommandName);
}

function checkCommand(word: string | undefined): CommandName {
  return isCommand(word) ? word : misuse(
    word === undefined ? "No command was given" : `The command ${quote(word)} is unknown`,
    "use verify, graph or why; see locus --help",
  );
}

function checkTimeout(text: string | undefined): number {
  const seconds = Number(text ?? DEFAULT_TIMEOUT_SECONDS);
  return seconds > 0 && seconds <= 86_400 ? seconds : misuse(
    `The timeout ${quote(text!)} is out of range`,
    "give seconds, above 0 and up to 86400",
  );
}
