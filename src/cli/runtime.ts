/** The part of the `Deno` namespace that the command uses. */
interface DenoNamespace {
  readonly noColor: boolean;
  readonly stdout: object;
  readonly stderr: {
    readonly writable: unknown;
    write(bytes: Uint8Array): unknown;
    writeSync(bytes: Uint8Array): unknown;
  };
  exitCode: number;
}

export const deno: DenoNamespace | undefined = (globalThis as { Deno?: DenoNamespace }).Deno;

export const isNode: boolean = deno === undefined && !("Bun" in globalThis);
