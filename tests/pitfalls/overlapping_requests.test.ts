import { assertEquals } from "@std/assert";
import { describe, it } from "node:test";
import { runFixture } from "../support/subprocess.ts";

describe("with only run and getStore of AsyncLocalStorage", () => {
  it("overlapping requests stay apart in proxies, providers, flows and destroy hooks", async () => {
    const fixture = new URL("../scopes/fixtures/run_and_get_store.ts", import.meta.url);
    const users = Array.from({ length: 50 }, (_, i) => `user ${i}`);
    assertEquals(JSON.parse(await runFixture(fixture)), {
      others: 0,
      creator: "SCOPE_INACTIVE",
      seen: Object.fromEntries(users.map((user) => [user, Array(5).fill(user)])),
    });
  });
});
