import { assertEquals, assertGreater } from "@std/assert";
import { describe, it } from "node:test";
import { runFixture } from "../support/subprocess.ts";

/** The last link is still current, and a conservative collector may keep a few more. */
const FEW = 10;

describe("a chain of scopes, each opened from a timer of the one before", () => {
  it("lets go of the earlier ones", async () => {
    const output = await runFixture(new URL("./fixtures/scope_chains.ts", import.meta.url));
    const { "kept scopes": control, ...chains } = JSON.parse(output);
    assertGreater(control, FEW, "the measurement must notice a real leak");
    assertEquals(Object.entries(chains).filter(([, count]) => !(count < FEW)), []);
  });
});
