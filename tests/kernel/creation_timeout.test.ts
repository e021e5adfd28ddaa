import { createLocator, PerLookup, RequestScoped, Singleton } from "@locus/di";
import { assertEquals, assertInstanceOf } from "@std/assert";
import { describe, it } from "node:test";
import { deferred, tick } from "../support/async.ts";
import { assertRejectsCode, assertThrowsCode } from "../support/errors.ts";
import { runFixture } from "../support/subprocess.ts";
import { flaky, Pool } from "./fixtures/flaky.ts";
import { Journal, replacing } from "./fixtures/journal.ts";

// An attempt either never settles or needs no timer, so no outcome depends on the machine's speed.
const options = { creationTimeout: 2 };

describe("creationTimeout", () => {
  for (const scope of [Singleton, RequestScoped]) {
    it(`tries a stuck ${scope.name} creation again, and destroys its late result`, async () => {
      const { calls, destroyed, binder } = flaky(1, scope);
      const locator = createLocator([binder], options);
      const open = locator.openScope(RequestScoped);
      assertEquals(await open.getAsync(Pool), "pool 2");
      calls[0].resolve("late");
      await tick();
      assertEquals([open.get(Pool), destroyed], ["pool 2", ["late"]]);
      await locator.shutdown();
      assertEquals(destroyed, ["late", "pool 2"]);
    });
  }

  it("fails after three attempts, and the next lookup starts afresh", async () => {
    const { calls, binder } = flaky(3);
    const locator = createLocator([binder], options);
    await assertRejectsCode(() => locator.getAsync(Pool), "CREATION_FAILED");
    assertEquals(calls.length, 3);
    assertEquals(await locator.getAsync(Pool), "pool 4");
  });

  it("shares the second attempt among the waiters", async () => {
    const { calls, binder } = flaky(1);
    const locator = createLocator([binder], options);
    const pools = await Promise.all([1, 2, 3].map(() => locator.getAsync(Pool)));
    assertEquals([pools, calls.length], [["pool 2", "pool 2", "pool 2"], 2]);
  });

  it("ignores the late failure of an abandoned attempt", async () => {
    const { calls, binder } = flaky(1);
    const locator = createLocator([binder], options);
    await locator.getAsync(Pool);
    calls[0].reject(new Error("late"));
    await tick();
    assertEquals(locator.get(Pool), "pool 2");
    await locator.shutdown();
  });

  it("does not try a creation that failed again", async () => {
    const { calls, binder } = flaky(1);
    const lookup = createLocator([binder], options).getAsync(Pool);
    calls[0].reject(new Error("refused"));
    await assertRejectsCode(() => lookup, "CREATION_FAILED");
    assertEquals(calls.length, 1);
  });

  it("makes one dependent, on the attempt that succeeded", async () => {
    const journal = new Journal();
    const { calls, binder } = flaky(1);
    const App = journal.service("App", { inject: [Pool] });
    const locator = createLocator([binder, App], options);
    assertEquals((await locator.getAsync(App)).args, ["pool 2"]);
    calls[0].resolve("late");
    await tick();
    assertEquals([journal.made, journal.destroyed], [["App"], []]);
  });

  it("tries a stuck dependency three times in all, and blames it", async () => {
    const journal = new Journal();
    const { calls, binder } = flaky(Infinity);
    const Repo = journal.service("Repo", { inject: [Pool] });
    const App = journal.service("App", { inject: [Repo] });
    const locator = createLocator([binder, Repo, App], options);
    const error = await assertRejectsCode(() => locator.getAsync(App), "CREATION_FAILED");
    await locator.shutdown();
    assertEquals([error.path, calls.length], [["App", "Repo", "Pool"], 3]);
  });

  it("abandons a stuck @PostConstruct that get began", async () => {
    const journal = new Journal();
    const gate = deferred();
    const results = [gate.promise];
    const Index = journal.service("Index", { init: () => results.shift() });
    const locator = createLocator([Index], options);
    assertThrowsCode(() => locator.get(Index), "ASYNC");
    const index = await locator.getAsync(Index);
    gate.resolve();
    await tick();
    assertEquals([journal.destroyed, index.destroyed], [["Index"], false]);
  });

  it("abandons a stuck load", async () => {
    const Index = new Journal().service("Index");
    const loads = [deferred().promise, Promise.resolve(Index)];
    const locator = createLocator([(b) => {
      b.bindLazy(() => loads.shift()).to(Pool).in(Singleton);
    }], options);
    assertInstanceOf(await locator.getAsync(Pool), Index);
  });

  it("works when its timer is the first of the process", async () => {
    const output = await runFixture(new URL("./fixtures/first_timer.ts", import.meta.url));
    assertEquals(output.trim(), "token");
  });

  it("is inherited by a child", async () => {
    const child = createLocator([], options).createChild([flaky(1).binder]);
    assertEquals(await child.getAsync(Pool), "pool 2");
  });

  it("lets shutdown finish without a stuck creation, whose late result is destroyed", async () => {
    const { calls, destroyed, binder } = flaky(Infinity);
    const locator = createLocator([binder], options);
    const failure = assertRejectsCode(() => locator.getAsync(Pool), "SHUT_DOWN");
    await locator.shutdown();
    await failure;
    calls[0].resolve("late");
    await tick();
    assertEquals(destroyed, ["late"]);
  });

  it("starts no further attempt once shutdown has begun", async () => {
    const { calls, binder } = flaky(Infinity);
    const locator = createLocator([binder], options);
    const failure = assertRejectsCode(() => locator.getAsync(Pool), "SHUT_DOWN");
    await Promise.all([locator.shutdown(), failure]);
    assertEquals(calls.length, 1);
  });

  it("starts no further attempt of a binding that has been replaced", async () => {
    const { calls, binder } = flaky(Infinity);
    const locator = createLocator([binder], options);
    const lookup = locator.getAsync(Pool);
    locator.install(replacing((b) => b.bindConstant("new").to(Pool)));
    await Promise.allSettled([lookup]);
    assertEquals(calls.length, 1);
  });

  it("destroys the per-lookup parts of an attempt that never settles (INJ-4)", async () => {
    const journal = new Journal();
    const File = journal.service("File", { scope: PerLookup });
    const locator = createLocator([File, flaky(1, Singleton, [File]).binder], options);
    await locator.getAsync(Pool);
    await locator.shutdown();
    assertEquals([journal.made, journal.destroyed], [["File", "File"], ["File", "File"]]);
  });

  it("does not make a service whose per-lookup part came after it was abandoned", async () => {
    const journal = new Journal();
    const { calls, destroyed, binder } = flaky(1, PerLookup);
    const App = journal.service("App", { inject: [Pool] });
    const locator = createLocator([binder, App], options);
    assertEquals((await locator.getAsync(App)).args, ["pool 2"]);
    calls[0].resolve("late");
    await tick();
    assertEquals([journal.made, destroyed], [["App"], ["late"]]);
  });

  it("refuses a limit that a timer cannot keep", () => {
    for (const creationTimeout of [0, -1, NaN, 2 ** 31, "5", null]) {
      assertThrowsCode(() => createLocator([], { creationTimeout }), "INVALID");
    }
  });
});
