import { assertEquals, assertGreater } from "@std/assert";
import { describe, it } from "node:test";
import { runFixture } from "../support/subprocess.ts";

/** Ten bytes a round: less than the smallest object, and more than the heap's own noise. */
const FLAT = 1_000_000;

describe("100,000 subscribers, with nobody publishing", () => {
  it("leave the heap flat once they, their request or their locator are gone (TOPIC-7)", async () => {
    const output = await runFixture(new URL("./fixtures/heap_growth.ts", import.meta.url));
    const { growth: { "kept subscribers": control, ...gone }, heard } = JSON.parse(output);
    assertGreater(control, FLAT, "the measurement must notice a real leak");
    assertEquals(Object.entries(gone).filter(([, bytes]) => !(bytes < FLAT)), []);
    assertEquals(heard, ["still here"]);
  });
});
