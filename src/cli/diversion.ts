import { Console } from "node:console";
import { syncBuiltinESMExports } from "node:module";
import process from "node:process";
import { deno } from "./runtime.ts";

/** The methods of `console` that write to standard output on some runtime. */
const PRINTERS = "log info debug dir dirxml table trace group groupCollapsed groupEnd count " +
  "countReset time timeLog timeEnd clear";

/** Sends to standard error what is printed to standard output. Returns what undoes that. */
export function divertStdout(): () => void {
  const { stdout, stderr } = process;
  const write = (...args: [string]): boolean => stderr.write(...args);
  const quiet = new Console(stderr) as unknown as Record<string, unknown>;
  const undo = [
    replace(console, Object.fromEntries(PRINTERS.split(" ").map((name) => [name, quiet[name]]))),
    // Only Bun has this one.
    replace(
      console,
      "write" in console ? { write: (...all: string[]) => write(all.join("")) } : {},
    ),
    replace(stdout, { write }),
  ];
  if (deno) {
    const { stdout, stderr } = deno;
    undo.push(replace(stdout, {
      write: (bytes: Uint8Array) => stderr.write(bytes),
      writeSync: (bytes: Uint8Array) => stderr.writeSync(bytes),
      writable: stderr.writable,
    }));
  }
  syncBuiltinESMExports();
  return () => {
    for (const restore of undo) restore();
    syncBuiltinESMExports();
  };
}

function replace(target: object, members: Record<string, unknown>): () => void {
  const originals = Object.entries(members).map(([key, value]) => {
    const original = Object.getOwnPropertyDescriptor(target, key);
    Object.defineProperty(target, key, { value, writable: true, configurable: true });
    return [key, original] as const;
  });
  return () => {
    for (const [key, original] of originals) {
      if (original) Object.defineProperty(target, key, original);
      else Reflect.deleteProperty(target, key);
    }
  };
}
