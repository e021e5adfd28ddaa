import { all, contract, named, RequestScoped, Service, Singleton } from "@locus/di";
import { HttpRequest, OpenRequest, requestSeeds } from "@locus/di/edge";
import { runLevel, RunLevelController, runLevels } from "@locus/di/run-levels";
import { Immediate, ImmediateController, immediateScope } from "@locus/di/scopes";
import { createTestLocator, withRequest } from "@locus/di/testing";
import { assert, assertEquals, assertRejects, assertStrictEquals } from "@std/assert";
import { describe, it } from "node:test";
import { assertRejectsCode, assertThrowsCode } from "../support/errors.ts";

const Url = contract<string>("Url");

describe("createTestLocator", () => {
  it("never creates what is replaced, even a service that starts by itself", async () => {
    const made = [];
    const Pool = contract("Pool");
    const bindPool = (label) => (b) => b.bindFactory(() => made.push(label)).to(Pool).in(Immediate);
    await using locator = createTestLocator([immediateScope, bindPool("real")], {
      overrides: [bindPool("fake")],
    });
    await locator.get(ImmediateController).resume();
    assertEquals(made, ["fake"]);
  });

  it("does not start a class whose contract is replaced, unless something needs the class", async () => {
    const made = [];
    @Service({ contracts: [Url], ...runLevel(1) })
    class Sql {
      id = made.push("Sql");
    }
    @Service({ inject: [Sql], ...runLevel(1) })
    class Migrations {}
    for (const [extra, expected] of [[[], []], [[Migrations], ["Sql"]]]) {
      await using locator = createTestLocator([runLevels, Sql, ...extra], {
        overrides: [(b) => b.bindConstant("fake").to(Url)],
      });
      await locator.get(RunLevelController).proceedTo(1);
      assertEquals(made, expected);
    }
  });

  it("does not start a replaced class that only another such class needs", async () => {
    const made = [];
    const Cache = contract("Cache");
    @Service({ contracts: [Url], ...runLevel(1) })
    class Sql {
      id = made.push("Sql");
    }
    @Service({ contracts: [Cache], inject: [Sql], ...runLevel(1) })
    class SqlCache {
      id = made.push("SqlCache");
    }
    @Service({ inject: [SqlCache], ...runLevel(1) })
    class Warmer {}
    for (const [extra, expected] of [[[], []], [[Warmer], ["Sql", "SqlCache"]]]) {
      await using locator = createTestLocator([runLevels, Sql, SqlCache, ...extra], {
        overrides: [(b) => [Url, Cache].forEach((each) => b.bindConstant("fake").to(each))],
      });
      await locator.get(RunLevelController).proceedTo(1);
      assertEquals(made, expected);
    }
  });

  it("replaces a binding of any rank, and only the one with the same name", () => {
    const locator = createTestLocator([(b) => {
      b.bindConstant("real").to(Url).ranked(100);
      b.bindConstant("smtp").to(Url).named("smtp");
    }], { overrides: [(b) => b.bindConstant("fake").to(Url)], name: "test" });
    assertEquals(locator.get(all(Url)), ["fake", "smtp"]);
    assertEquals(locator.name, "test");
  });

  it("refuses an override that replaces nothing", () => {
    const real = (b) => b.bindConstant("real").to(Url).named("smtp");
    const overrides = [(b) => b.bindConstant("fake").to(Url).named("smpt")];
    assertThrowsCode(() => createTestLocator([real], { overrides }), "INVALID", "replaces nothing");
  });

  it("refuses bad options", () => {
    assertThrowsCode(() => createTestLocator([], { override: [] }), "INVALID", '"override"');
    assertThrowsCode(() => createTestLocator([], { overrides: () => {} }), "INVALID");
    assertThrowsCode(() => createTestLocator(undefined), "INVALID");
  });

  it("destroys what it made at the end of the block", async () => {
    const closed = [];
    {
      await using locator = createTestLocator([
        (b) =>
          b.bindFactory(() => "pool").to(Url).in(Singleton).disposedBy((url) => closed.push(url)),
      ]);
      locator.get(Url);
    }
    assertEquals(closed, ["pool"]);
  });
});

describe("withRequest", () => {
  const closed = [];

  @Service({ scope: RequestScoped, inject: [HttpRequest, named(Url, "home")] })
  class Route {
    constructor(readonly request, readonly home) {}
    [Symbol.dispose]() {
      closed.push(this.home);
    }
  }
  const wiring = [Route, requestSeeds, (b) => b.bindSeed(Url).named("home").in(RequestScoped)];

  it("seeds a scope that is current across awaits, and closes it even if the test fails", async () => {
    const locator = createTestLocator(wiring);
    const request = new Request("https://localhost/");
    const failing = withRequest(
      locator,
      [[HttpRequest, request], [named(Url, "home"), "/"]],
      async (open) => {
        await Promise.resolve();
        assertStrictEquals(locator.get(Route).request, request);
        assertStrictEquals(locator.get(OpenRequest), open);
        assert(closed.length === 0);
        throw new RangeError("failed");
      },
    );
    await assertRejects(() => failing, RangeError, "failed");
    assertEquals(closed, ["/"]);
  });

  it("gives the test's result, where no seed is declared", async () => {
    assertEquals(await withRequest(createTestLocator([]), [], () => 7), 7);
  });

  it("refuses what is no seed, no pair or no test", async () => {
    const locator = createTestLocator(wiring);
    await assertRejectsCode(() => withRequest(locator, [[Route, {}]], () => {}), "INVALID", "seed");
    await assertRejectsCode(() => withRequest(locator, [Url, "/"], () => {}), "INVALID", "Seed 1");
    await assertRejectsCode(() => withRequest(locator, () => {}), "INVALID", "The test");
  });
});
