import { COMMAND_NAMES, type CommandName, optionsOf } from "./arguments.ts";

/** As in deno.json, which a test holds it to. Reading that file would take a permission. */
export const VERSION = "0.1.0";

const COMMANDS: Record<CommandName, [operands: string, summary: string]> = {
  verify: ["<module>", "Reports every wiring problem, and creates no service"],
  graph: ["<module>", "Draws the services and their dependencies, by default in Mermaid"],
  why: ["<module> <Contract>", "Says which service a lookup gives, why, and who needs it"],
};

const CLOSING = `
The module exports a locator or binders as default, locator or binders. With --scan
and no module, the classes that are found are the application.

Exit codes: 0 sound, 1 wiring problems, 2 misuse or a module that cannot be loaded.`;

export function helpFor(command: CommandName | undefined): string {
  if (command === undefined) {
    return [
      "Usage: locus <command> [options]\n",
      ...columns(COMMAND_NAMES.map((name) => [`${name} ${COMMANDS[name][0]}`, COMMANDS[name][1]])),
      "\nlocus <command> --help lists its options, and locus --version prints the version.",
      CLOSING,
    ].join("\n");
  }
  const [operands, summary] = COMMANDS[command];
  const options = optionsOf(command).map(({ name, value, repeatable, help }) => [
    value ? `--${name} ${value}` : `--${name}`,
    repeatable ? `${help} (repeatable)` : help,
  ]);
  return [
    `Usage: locus ${command} ${operands} [options]\n`,
    `${summary}.\n`,
    ...columns(options),
    CLOSING,
  ].join("\n");
}

function columns(rows: string[][]): string[] {
  const width = Math.max(...rows.map(([left]) => left.length));
  return rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}`);
}
