import { contract, createLocator, PerLookup, RequestScoped, Singleton } from "@locus/di";
import { assertEquals, assertFalse, assertRejects, assertStrictEquals } from "@std/assert";
import { stub } from "@std/testing/mock";
import { describe, it } from "node:test";
import { deferred, tick } from "../support/async.ts";
import { assertRejectsCode, assertThrowsCode } from "../support/errors.ts";
import { Journal, throwing } from "./fixtures/journal.ts";

const OWNERS = {
  "a locator": [Singleton, (locator, type) => (locator.get(type), locator)],
  "an open scope": [RequestScoped, (locator, type) => {
    const open = locator.openScope(RequestScoped);
    open.get(type);
    return open;
  }],
  "a handle": [PerLookup, (locator, type) => {
    const handle = locator.getServiceHandle(type);
    handle.getService();
    return handle;
  }],
};

for (const [title, [scope, own]] of Object.entries(OWNERS)) {
  /** An owner of `App`, which has this destroy hook, and of the older `Repo`. */
  const owning = (destroy?: () => unknown) => {
    const journal = new Journal();
    const Repo = journal.service("Repo", { scope });
    const App = journal.service("App", { scope, inject: [Repo], destroy });
    return { journal, owner: own(createLocator([Repo, App]), App) };
  };
  const use = (owner) => {
    using _owner = owner;
  };
  const useAsync = async (owner) => {
    await using _owner = owner;
  };
  const boom = new Error("boom");

  describe(`${title} under using`, () => {
    it("is closed at the end of the block, and may be closed again", async () => {
      const { journal, owner } = owning();
      use(owner);
      assertEquals(journal.destroyed, ["App", "Repo"]);
      use(owner);
      await useAsync(owner);
      assertEquals(journal.destroyed, ["App", "Repo"]);
    });

    it("throws a synchronous failure, having destroyed the rest (LIFE-5)", () => {
      const { journal, owner } = owning(throwing(boom));
      assertEquals(assertThrowsCode(() => use(owner), "DESTROY_FAILED").errors, [boom]);
      assertEquals(journal.destroyed, ["App", "Repo"]);
    });

    it("throws ASYNC if work remains, and that work goes on", async () => {
      const gate = deferred();
      const { journal, owner } = owning(() => gate.promise);
      assertThrowsCode(() => use(owner), "ASYNC");
      assertEquals(journal.destroyed, ["App"]);
      gate.resolve();
      await tick();
      assertEquals(journal.destroyed, ["App", "Repo"]);
    });

    it("logs a failure of the work that remained", async () => {
      const { owner } = owning(() => Promise.reject(boom));
      const logged = stub(console, "error");
      try {
        assertThrowsCode(() => use(owner), "ASYNC");
        await tick();
      } finally {
        logged.restore();
      }
      assertEquals(logged.calls.map(({ args }) => args[0].errors), [[boom]]);
    });
  });

  describe(`${title} under await using`, () => {
    it("waits for async hooks", async () => {
      const { journal, owner } = owning(tick);
      await useAsync(owner);
      assertEquals(journal.destroyed, ["App", "Repo"]);
    });

    it("rejects with the failures (LIFE-5)", async () => {
      const { owner } = owning(() => Promise.reject(boom));
      assertEquals((await assertRejectsCode(() => useAsync(owner), "DESTROY_FAILED")).errors, [
        boom,
      ]);
    });

    it("is closed when the block throws", async () => {
      const { journal, owner } = owning(tick);
      const error = await assertRejects(async () => {
        await using _owner = owner;
        throw boom;
      });
      assertStrictEquals(error, boom);
      assertEquals(journal.destroyed, ["App", "Repo"]);
    });
  });
}

describe("using", () => {
  it("leaves the singleton of a handle alive", () => {
    const App = new Journal().service("App");
    const locator = createLocator([App]);
    let app;
    {
      using handle = locator.getServiceHandle(App);
      app = handle.getService();
    }
    assertFalse(app.destroyed);
  });

  it("throws ASYNC during a creation, whose result is still destroyed", async () => {
    const Pool = contract("Pool");
    const journal = new Journal();
    const pool = journal.gated(Pool);
    let failure;
    assertThrowsCode(() => {
      using locator = createLocator([pool.binder]);
      failure = assertRejectsCode(() => locator.getAsync(Pool), "SHUT_DOWN");
    }, "ASYNC");
    pool.calls[0].resolve();
    await failure;
    await tick();
    assertEquals(journal.destroyed, ["Pool 1"]);
  });
});
