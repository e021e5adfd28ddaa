import { assertEquals } from "@std/assert";
import { describe, it } from "node:test";
import { startWorker } from "../support/workerd.ts";

describe("a Worker", () => {
  it("can intercept and subscribe during a request, where no code may be generated", async () => {
    await using worker = await startWorker(new URL("./fixtures/worker.ts", import.meta.url));
    assertEquals(await (await fetch(worker.url)).json(), ["GET"]);
  });
});
