import { Buffer } from "node:buffer";
import { readFileSync } from "node:fs";

const INTERVAL_MS = 200;

/**
 * Calls `changed` with each new content of a file, and `failed` if that throws or the file cannot
 * be read. It polls by path, since a watch is lost when an editor saves by rename or a mounted
 * volume swaps its link.
 */
export function watchContent(
  path: string,
  initial: Uint8Array,
  changed: (content: Uint8Array) => void,
  failed: (error: Error) => void,
): Disposable {
  let handled: Reading = initial;
  let previous: Reading = initial;
  const timer = setInterval(() => {
    const current = read(path);
    // What differs from the last look may be half written.
    const settled = same(current, previous);
    previous = current;
    if (!settled || same(current, handled)) return;
    handled = current;
    try {
      if (current instanceof Error) throw current;
      changed(current);
    } catch (error) {
      failed(error as Error);
    }
  }, INTERVAL_MS);
  return { [Symbol.dispose]: () => clearInterval(timer) };
}

type Reading = Uint8Array | Error;

function read(path: string): Reading {
  try {
    const content = readFileSync(path);
    // An editor that truncates first may take any time to write, and no one means to stop it all.
    return content.length > 0 ? content : new Error(`${path} is empty`);
  } catch (error) {
    return error as Error;
  }
}

function same(a: Reading, b: Reading): boolean {
  return a instanceof Error || b instanceof Error
    ? String(a) === String(b)
    : Buffer.compare(a, b) === 0;
}
