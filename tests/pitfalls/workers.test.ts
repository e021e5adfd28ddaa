import { assertEquals } from "@std/assert";
import { describe, it } from "node:test";
import { call, exchange, until } from "../support/http.ts";
import { startWorker } from "../support/workerd.ts";

const TOP_LEVEL = new URL("./fixtures/worker_top_level.ts", import.meta.url);
const STUCK = new URL("./fixtures/worker_stuck_singleton.ts", import.meta.url);

const textOf = async (url) => (await exchange(url)).body;
const jsonOf = async (url) => JSON.parse(await textOf(url));

describe("pitfall 16: a Worker's top level", () => {
  it("can decorate, bind, make a proxy and make handlers, with no code generation", async () => {
    const compatibilityFlags = ["disallow_eval_during_startup"];
    await using worker = await startWorker(TOP_LEVEL, { compatibilityFlags });
    assertEquals(await jsonOf(`${worker.url}/1?ada`), {
      names: ["ada", "ada"],
      atTop: ["timers", "random", "generation"],
      inRequest: ["generation"],
    });
  });
});

describe("pitfall 17: with only run and getStore", () => {
  it("requests that are all under way at once stay apart", async () => {
    await using worker = await startWorker(TOP_LEVEL);
    const names = Array.from({ length: 50 }, (_, i) => `visitor${i}`);
    const replies = await Promise.all(names.map((name) => jsonOf(`${worker.url}/50?${name}`)));
    assertEquals(replies.map((reply) => reply.names), names.map((name) => [name, name]));
  });
});

describe("pitfall 19: the request that started an async singleton goes away", () => {
  /** Starts the creation at `path`, leaves, lets it finish if it can, and asks twice more. */
  async function afterLeaving(path) {
    await using worker = await startWorker(STUCK);
    const client = call(worker.url + path);
    await until(async () => (await jsonOf(`${worker.url}/log`)).length > 0);
    client.reset();
    // Nothing tells a test when workerd has noticed.
    await new Promise((resolve) => setTimeout(resolve, 200));
    await textOf(`${worker.url}/open`);
    const pools = await Promise.all([textOf(worker.url), textOf(worker.url)]);
    return { pools, log: await jsonOf(`${worker.url}/log`) };
  }

  const retried = { pools: ["pool 2", "pool 2"], log: ["started 1", "started 2", "finished 2"] };

  it("aborted, its creation never settles, and later requests make one more", async () => {
    assertEquals(await afterLeaving("/unprotected"), retried);
  });

  it("answered without waiting, the same", async () => {
    assertEquals(await afterLeaving("/impatient"), retried);
  });

  it("given its ctx, the handler keeps the creation alive, and none is wasted", async () => {
    assertEquals(await afterLeaving("/"), {
      pools: ["pool 1", "pool 1"],
      log: ["started 1", "finished 1"],
    });
  });
});
