import { createLocator, Service } from "@locus/di";
import { dropDuplicates, withLoader } from "@locus/di/populate";
import { assertEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "node:test";
import { assertRejectsCode, assertThrowsCode } from "../support/errors.ts";
import { Rates } from "./fixtures/contracts.ts";
import { anyClass, populated } from "./fixtures/world.ts";

const count = async (text, postProcessors, locator) =>
  (await populated(text, { postProcessors }, locator)).bound.length;

describe("post-processors", () => {
  it("run in turn on each record, and alter, replace or drop it (POP-2)", async () => {
    const seen = [];
    const first = (record) =>
      ({ A: { ...record, rank: 2 }, B: { implementation: "New" } })[record.implementation] ?? null;
    const second = (record, { locator }) => (seen.push([record.contracts, locator.name]), record);
    const { bound } = await populated(
      "[A]\n[Dropped]\ncontract={Unknown}\n[B]",
      { postProcessors: [first, second] },
      createLocator([], { name: "shop" }),
    );
    assertEquals(bound.map((each) => [each.implementation, each.rank]), [["A", 2], ["New", 0]]);
    assertEquals(seen, [[["A"], "shop"], [["New"], "shop"]]);
  });

  it("must give a record, and at once (POP-3)", async () => {
    const cases = [
      [() => Promise.reject(new Error("late")), "It returned a promise"],
      [() => {}, "It returned nothing"],
      [() => false, "A record is of type boolean"],
      [(record) => ({ ...record, rank: "1" }), "The rank is of type string"],
    ];
    for (const [processor, text] of cases) {
      const { message } = await assertRejectsCode(() => count("\n[A]", [processor]), "INVALID");
      assertStringIncludes(message, `Line 2 of a.hk2 failed in a post-processor: ${text}`);
    }
  });

  it("refuse bad options", () => {
    assertThrowsCode(() => withLoader(undefined), "INVALID");
    assertThrowsCode(() => withLoader(anyClass, { force: 1 }), "INVALID");
    assertThrowsCode(() => dropDuplicates("STRICT"), "INVALID");
  });
});

describe("withLoader", () => {
  it("sets a loader where there is none, or always if forced (POP-2, LOAD-2)", async () => {
    const giving = (id, options) => withLoader(() => anyClass(id), options);
    for (const [force, id] of [[undefined, "first"], [true, "second"]]) {
      const postProcessors = [giving("first"), giving("second", { force })];
      const { locator } = await populated("[A]\ncontract={Rates}", { postProcessors });
      assertEquals((await locator.getAsync(Rates)).id, id);
    }
  });
});

describe("dropDuplicates", () => {
  const BASE = "[A]S\ncontract={Rates,Log}\nqualifier={Primary,Region(1)}\nmetadata=a={1,2},b={}\n";
  const OTHERS = [
    "contract={Pool}",
    "name=n",
    "analysis=a",
    "scope=PerLookup",
    "qualifier={Primary}",
    "visibility=LOCAL",
    "proxiable=false",
    "proxyForSameScope=true",
    "metadata=a={2,1},b={}",
  ].map((line) => `${BASE}${line}\n`).join("");

  it("is needed, or duplicates are bound (POP-4)", async () => {
    const { locator } = await populated(BASE + BASE);
    await populated(BASE, {}, locator);
    assertEquals(locator.getDescriptors(Rates).length, 3);
  });

  it("compares all but rank and order (POP-4, DESC-3)", async () => {
    const same =
      "[A]S\ncontract={Log,Rates}\nqualifier={Region(1),Primary}\nrank=4\nmetadata=b={},a={1,2}\n";
    assertEquals(await count(BASE + same, [dropDuplicates()]), 1);
    assertEquals(await count(BASE + OTHERS + BASE.replace("A", "B"), [dropDuplicates()]), 11);
  });

  it("can compare only implementation and type (POP-4)", async () => {
    const factory = "[F]\ncontract={org.glassfish.hk2.api.Factory}\n[F]\ntype=PROVIDE\n";
    assertEquals(
      await count(BASE + OTHERS + factory + factory, [dropDuplicates("implementation")]),
      3,
    );
  });

  it("lets a locator be populated twice, even at once, or after its parent (POP-4, SLF-13)", async () => {
    const processors = [dropDuplicates()];
    const locator = createLocator();
    const twice = [1, 2].map(() => count(BASE + OTHERS, processors, locator));
    assertEquals(await Promise.all(twice), [10, 0]);
    // The parent's local binding is not visible in the child.
    assertEquals(await count(BASE + OTHERS, processors, locator.createChild()), 1);
    assertEquals(await count(BASE, processors, createLocator()), 1);
  });

  it("sees what binders have bound (POP-4)", async () => {
    @Service({ contracts: [Rates] })
    class A {}
    class B {}
    const binders = [A, (b) => b.bind(B, [Rates])];
    const text = "[A]S\ncontract={Rates}\n[B]";
    assertEquals(await count(text, [dropDuplicates()], createLocator(binders)), 1);
    assertEquals(await count(text, [dropDuplicates("implementation")], createLocator(binders)), 0);
  });
});
