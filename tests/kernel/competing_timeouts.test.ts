import { createLocator, PerLookup } from "@locus/di";
import { assertEquals, assertStrictEquals } from "@std/assert";
import { describe, it } from "node:test";
import { Clock } from "../support/clock.ts";
import { flaky, Pool } from "./fixtures/flaky.ts";
import { Journal } from "./fixtures/journal.ts";

const limit = (creationTimeout) => ({ creationTimeout });

describe("a child's creationTimeout", () => {
  for (const parents of [Infinity, 1000]) {
    it(`leaves a parent's creation its own limit of ${parents}`, async () => {
      using clock = new Clock();
      const { calls, destroyed, binder } = flaky(1);
      const App = new Journal().service("App", { inject: [Pool] });
      const parent = createLocator([binder], limit(parents));
      const lookups = [parent.getAsync(Pool), parent.createChild([App], limit(2)).getAsync(App)];
      await clock.runUntil(100);
      calls[0].resolve("slow");
      const [pool, app] = await Promise.all(lookups);
      assertEquals([pool, app.args, destroyed], ["slow", ["slow"], []]);
    });
  }

  it("does not count a wait for a dependency that another lookup has abandoned", async () => {
    using clock = new Clock();
    const journal = new Journal();
    const File = journal.service("File", { scope: PerLookup });
    const App = journal.service("App", { inject: [File, Pool] });
    const parent = createLocator([flaky(1).binder], limit(10));
    parent.getAsync(Pool);
    const app = clock.sleep(9).then(() => parent.createChild([File, App], limit(2)).getAsync(App));
    await clock.runUntil(100);
    assertEquals([(await app).args[1], journal.made], ["pool 2", ["File", "App"]]);
  });
});

describe("a creation whose first lookup has lost its timers", () => {
  it("is started again by the next, with all of a diamond above it", async () => {
    using clock = new Clock();
    const journal = new Journal();
    const { calls, destroyed, binder } = flaky(1);
    const [Users, Orders] = ["Users", "Orders"].map((it) =>
      journal.service(it, { inject: [Pool] })
    );
    const App = journal.service("App", { inject: [Users, Orders] });
    const locator = createLocator([binder, Users, Orders, App], limit(2));
    const aborted = locator.getAsync(App);
    await clock.loseTimers();
    locator.getAsync(App);
    await clock.runUntil(100);
    assertEquals(locator.get(App).args.map(({ args }) => args), [["pool 2"], ["pool 2"]]);
    calls[0].resolve("late");
    assertStrictEquals(await aborted, locator.get(App));
    assertEquals([journal.made, destroyed], [["Users", "Orders", "App"], ["late"]]);
  });

  for (const first of ["App", "Pool"]) {
    it(`is started again for a child's service, if the next lookup is of the ${first}`, async () => {
      using clock = new Clock();
      const App = new Journal().service("App", { inject: [Pool] });
      const child = createLocator([flaky(1).binder], limit(5)).createChild([App], limit(2));
      child.getAsync(App);
      await clock.loseTimers();
      if (first === "Pool") child.getAsync(Pool);
      clock.sleep(10).then(() => child.getAsync(App));
      await clock.runUntil(100);
      assertEquals(child.get(App).args, ["pool 2"]);
    });
  }

  it("takes no consumer with it that has no limit", async () => {
    using clock = new Clock();
    const journal = new Journal();
    const { calls, binder } = flaky(1);
    const Repo = journal.service("Repo", { inject: [Pool] });
    const App = journal.service("App", { inject: [Repo] });
    const unlimited = createLocator([binder], limit(2)).createChild([Repo], limit(Infinity));
    const repo = unlimited.getAsync(Repo);
    await clock.loseTimers();
    const app = unlimited.createChild([App], limit(2)).getAsync(App);
    await clock.runUntil(100);
    calls[0].resolve("late");
    assertEquals([(await repo).args, (await app).args], [["pool 2"], [await repo]]);
  });
});
