import process from "node:process";
import { clearTimeout, setTimeout } from "node:timers";
import { divertStdout } from "./diversion.ts";
import { blamed } from "./failures.ts";
import { Misuse } from "./misuse.ts";
import { deno } from "./runtime.ts";

const START_NOTHING = "give locus a module that exports the wiring and starts nothing";

/**
 * Does work that runs the user's code, which must not print to standard output, nor end the process
 * as if all were well. It rejects if that code stalls or leaves an error uncaught. If it exits, no
 * promise can settle, so `report` is called to say so and give the exit code.
 */
export async function contained<T>(
  work: () => Promise<T>,
  seconds: number,
  report: (failure: Misuse) => number,
): Promise<T> {
  let interrupt!: (failure: unknown) => void;
  const interrupted = new Promise<never>((_, reject) => interrupt = reject);
  const uncaught = (thrown: unknown): void =>
    interrupt(blamed("The application left an error uncaught", thrown));
  const stalled = (): void =>
    interrupt(new Misuse("Loading waits for a promise that can never settle", START_NOTHING));
  const late = (): void =>
    interrupt(
      new Misuse(`Loading did not finish in ${seconds} s`, `${START_NOTHING}, or raise --timeout`),
    );
  let exitCode: number | undefined;
  const exiting = (): void => {
    exitCode ??= report(new Misuse("The application ended the process", START_NOTHING));
    process.exitCode = exitCode;
    if (deno) deno.exitCode = exitCode;
  };

  const listeners = Object.entries({
    uncaughtException: uncaught,
    unhandledRejection: uncaught,
    beforeExit: stalled,
    exit: exiting,
  });
  for (const [event, listener] of listeners) process.on(event, listener);
  // Deno.exit tells only this listener.
  if (deno) addEventListener("unload", exiting);
  const timer = setTimeout(late, seconds * 1000).unref();
  const restore = divertStdout();
  try {
    const result = await Promise.race([work(), interrupted]);
    // A rejection is found to be unhandled only once the microtasks have run out.
    await Promise.race([new Promise((resolve) => setTimeout(resolve)), interrupted]);
    return result;
  } finally {
    restore();
    clearTimeout(timer);
    for (const [event, listener] of listeners) process.off(event, listener);
    if (deno) removeEventListener("unload", exiting);
    // The application's own exit listeners may print.
    process.prependOnceListener("exit", divertStdout);
  }
}
