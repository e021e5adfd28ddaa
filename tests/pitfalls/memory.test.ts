import { assertEquals, assertGreater } from "@std/assert";
import { describe, it } from "node:test";
import { runFixture } from "../support/subprocess.ts";

/** Ten bytes a round: less than the smallest object, and more than the heap's own noise. */
const FLAT = 1_000_000;

describe("100,000 rounds of a loop that never yields", () => {
  it("leave the heap flat when children, scopes, handles and objects are dropped", async () => {
    const output = await runFixture(new URL("./fixtures/heap_growth.ts", import.meta.url));
    const { "kept children": control, ...dropped } = JSON.parse(output);
    assertGreater(control, FLAT, "the measurement must notice a real leak");
    assertEquals(Object.entries(dropped).filter(([, bytes]) => !(bytes < FLAT)), []);
  });
});
