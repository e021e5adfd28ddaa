import { assertEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "node:test";
import { runFixture, RUNTIME } from "../support/subprocess.ts";

async function run(fixture, options) {
  return JSON.parse(await runFixture(new URL(`./fixtures/${fixture}`, import.meta.url), options));
}

const events = ["constructed with hello, hello and hello", "started", "stopped"];

for (const tsc of [false, true]) {
  describe(`decorators compiled by ${tsc ? "tsc" : RUNTIME === "node" ? "esbuild" : RUNTIME}`, () => {
    it("work without a polyfill of Symbol.metadata", async () => {
      const result = await run("symbol_metadata.ts", { tsc });
      assertEquals(result.events, events);
      // Deno's own cannot be removed, so the other runtimes are the ones to prove its absence.
      assertEquals(result.existed, RUNTIME === "deno");
    });

    it("work with an existing Symbol.metadata, and leave it alone", async () => {
      const result = await run("symbol_metadata.ts", { tsc, args: ["polyfilled"] });
      assertEquals(result, { events, existed: true, untouched: true });
    });

    it("throw at once under experimentalDecorators, and name that option", async () => {
      const compilerOptions = { experimentalDecorators: true };
      const outcomes = await run("legacy_decorators.ts", { tsc, compilerOptions });
      assertEquals(outcomes.length, 6);
      for (const { use, code, message } of outcomes) {
        assertEquals(code, "INVALID", `${use}: ${message}`);
        assertStringIncludes(message, "experimentalDecorators", use);
      }
    });

    it("accept those same classes without that option", async () => {
      const outcomes = await run("legacy_decorators.ts", { tsc });
      assertEquals(outcomes.map(({ message }) => message), Array(6).fill(undefined));
    });
  });
}
