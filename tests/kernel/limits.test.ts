import { all, contract, createLocator, PerLookup, RequestScoped, Singleton } from "@locus/di";
import { assertEquals } from "@std/assert";
import { describe, it } from "node:test";
import { assertRejectsCode, assertThrowsCode } from "../support/errors.ts";
import { replacing, throwing, unbinding } from "./fixtures/journal.ts";

const LENGTH = 1000;
const MAX_DEPTH = 1024;

/** Link `i` needs link `i - 1`, and gives `i + 1`. */
function chain(
  length,
  { scope = Singleton, async = false, wrap = (link) => link, first = () => 0 },
) {
  const links = Array.from({ length }, (_, i) => contract(`Link${i}`));
  const destroyed = [];
  const binders = links.map((link, i) => (b) => {
    const make = (below) => (i === 0 ? first() : Number(below)) + 1;
    b[async ? "bindAsyncFactory" : "bindFactory"](make, i === 0 ? [] : [wrap(links[i - 1])])
      .to(link).in(scope).disposedBy((value) => destroyed.push(value));
  });
  return { links, top: links.at(-1), binders, destroyed };
}

const countdown = (length) => Array.from({ length }, (_, i) => length - i);

describe("a chain of 1,000 dependencies", () => {
  for (const scope of [Singleton, RequestScoped, PerLookup]) {
    for (const async of [false, true]) {
      for (const wrap of [undefined, all]) {
        const kind = `${async ? "async " : ""}${scope.name}${wrap ? ", through all()" : ""}`;
        it(`is made and destroyed in order: ${kind}`, async () => {
          const { top, binders, destroyed } = chain(LENGTH, { scope, async, wrap });
          const locator = createLocator(binders);
          const open = locator.openScope(RequestScoped);
          assertEquals(async ? await open.getAsync(top) : open.get(top), LENGTH);
          await locator.shutdown();
          assertEquals(destroyed, countdown(LENGTH));
        });
      }
    }
  }

  for (const wrap of [(link) => link, all]) {
    it(`is made again and again from plain classes${wrap === all ? ", through all()" : ""}`, () => {
      const types = Array.from({ length: LENGTH }, () =>
        class {
          depth;
          constructor(below = []) {
            this.depth = ([below].flat()[0]?.depth ?? 0) + 1;
          }
        });
      const locator = createLocator([(b) => {
        types.forEach((type, i) => b.bind(type, i === 0 ? [] : [wrap(types[i - 1])]));
      }]);
      for (let i = 0; i < 3; i++) assertEquals(locator.get(types.at(-1)).depth, LENGTH);
    });
  }

  for (const async of [false, true]) {
    it(`reports ${async ? "an async" : "a"} failure at its far end with the whole path`, async () => {
      const cause = new Error("boom");
      const { top, binders } = chain(LENGTH, { async, first: throwing(cause) });
      const lookup = () => createLocator(binders).getAsync(top);
      const error = await assertRejectsCode(lookup, "CREATION_FAILED");
      assertEquals([error.cause, error.path.length], [cause, LENGTH]);
    });
  }

  it("reports a loop as a cycle (INJ-13)", () => {
    const { links, top, binders } = chain(LENGTH, {});
    const locator = createLocator(binders);
    locator.install(replacing((b) => b.bindFactory((value) => value, [top]).to(links[0])));
    assertEquals(assertThrowsCode(() => locator.get(top), "CYCLE").path.length, LENGTH + 1);
  });

  it("is destroyed in order when the one service that held it is unbound", () => {
    const { links, top, binders, destroyed } = chain(LENGTH, {});
    const locator = createLocator(binders);
    locator.get(top);
    locator.install(unbinding(...links.slice(0, -1)));
    assertEquals(destroyed, []);
    locator.install(unbinding(top));
    assertEquals(destroyed, countdown(LENGTH));
  });
});

describe("a chain of 1,000 locators", () => {
  it("resolves across them, and sees a commit at the root", async () => {
    const Port = contract("Port");
    const root = createLocator([(b) => b.bindConstant(1).to(Port)]);
    let leaf = root;
    for (let i = 0; i < LENGTH; i++) leaf = leaf.createChild();
    assertEquals(leaf.get(Port), 1);
    root.install(replacing((b) => b.bindConstant(2).to(Port)));
    assertEquals(leaf.get(all(Port)), [2]);
    await root.shutdown();
    assertThrowsCode(() => leaf.get(Port), "SHUT_DOWN");
  });

  it("shuts down from the leaf, with a singleton in each (LIFE-4)", async () => {
    const { top, binders, destroyed } = chain(LENGTH, {});
    const root = createLocator();
    const leaf = binders.reduce((parent, binder) => parent.createChild([binder]), root);
    assertEquals(leaf.get(top), LENGTH);
    await root.shutdown();
    assertEquals(destroyed, countdown(LENGTH));
  });
});

describe("past the limits", () => {
  it("a chain of 1,024 services works, and a longer one fails before creating", () => {
    const { links, top, binders } = chain(MAX_DEPTH + 1, { scope: PerLookup });
    const locator = createLocator(binders);
    assertThrowsCode(() => locator.get(top), "LIMIT");
    assertEquals(locator.get(links.at(-2)), MAX_DEPTH);
    assertThrowsCode(() => locator.get(top), "LIMIT");
  });

  it("a chain of 20,000 services shows no stack overflow", () => {
    const { top, binders } = chain(20_000, { wrap: all });
    assertThrowsCode(() => createLocator(binders).get(top), "LIMIT");
  });

  it("locators nest 1,024 deep, and no deeper", () => {
    let leaf = createLocator();
    for (let i = 0; i < MAX_DEPTH; i++) leaf = leaf.createChild();
    assertThrowsCode(() => leaf.createChild(), "LIMIT");
  });

  it("a per-lookup factory that looks itself up shows no stack overflow (INJ-13)", () => {
    const Loop = contract("Loop");
    const locator = createLocator([(b) => b.bindFactory(() => [locator.get(Loop)]).to(Loop)]);
    const error = assertThrowsCode(() => locator.get(Loop), "LIMIT");
    assertEquals(error.path.slice(0, 2), ["Loop", "Loop"]);
  });
});
