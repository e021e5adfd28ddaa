// Code from tsc hands decorators a metadata object only if Symbol.metadata exists before the class
// is defined, so this cannot wait for a decorator to run. Bun and esbuild fall back to the same
// registered symbol.
export const METADATA: symbol = (Symbol as { metadata?: symbol }).metadata ??= Symbol.for(
  "Symbol.metadata",
);
