import { createLocator, PreDestroy, qualified, RequestScoped, Singleton } from "@locus/di";
import { DescriptorFileFinder, fromRecords, parseDescriptors, populate } from "@locus/di/populate";
import { RunLevel, RunLevelController, runLevels } from "@locus/di/run-levels";
import { assertEquals, assertFalse, assertStrictEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "node:test";
import { assertRejectsCode, assertThrowsCode } from "../support/errors.ts";
import * as names from "./fixtures/contracts.ts";
import { SIZE_LIMIT } from "./fixtures/encodings.ts";
import { anyClass, populated, problemsOf } from "./fixtures/world.ts";

const { Rates, Primary, Region } = names;
const labels = (descriptors) => descriptors.map(({ implementation }) => implementation);
const refusalOf = (...args) => assertRejectsCode(() => populated(...args), "INVALID");

describe("populate", () => {
  it("binds the records of all files, and gives them in file order (POP-1)", async () => {
    async function* files() {
      yield { content: "[A]\ncontract={Rates}\n[B]\ncontract={Rates}\nrank=1" };
      assertEquals(locator.getDescriptors(Rates), []);
      yield { content: new TextEncoder().encode("[C]\ncontract={Rates}") };
    }
    const locator = createLocator();
    const [a, b, c] = await populate(locator, { files: files(), names, loader: anyClass });
    assertEquals(labels([a, b, c]), ["A", "B", "C"]);
    assertEquals(locator.getDescriptors(Rates), [b, a, c]);
  });

  it("asks the best bound finder if given no files, and else binds nothing (POP-1)", async () => {
    let closed = 0;
    class Finder {
      findFiles = () => Promise.resolve([{ content: "[Found]" }]);
      @PreDestroy
      close() {
        closed++;
      }
    }
    const locator = createLocator();
    assertEquals(await populate(locator), []);
    locator.install([(b) => {
      b.bindConstant({ findFiles: () => [] }).to(DescriptorFileFinder).ranked(-1);
      b.bind(Finder).to(DescriptorFileFinder);
    }]);
    assertEquals(await populate(locator, { files: [] }), []);
    assertEquals([labels(await populate(locator)), closed], [["Found"], 1]);
  });

  it("gives a binding all that its record states (FILE-3)", async () => {
    const { bound: [a, b] } = await populated(`
      [A]-
      contract={Rates}
      scope=RequestScoped
      name=eu
      qualifier={Primary,jakarta.inject.Named}
      visibility=LOCAL
      rank=-3
      proxiable=true
      proxyForSameScope=false
      metadata=__proto__={x,y}
      [B]S`);
    assertStrictEquals(a.contracts[0], Rates);
    assertEquals([a.scope, b.scope, a.qualifiers], [RequestScoped, Singleton, [Primary]]);
    assertEquals(
      [a.name, a.visibility, a.rank, a.proxy, a.proxyForSameScope, Object.entries(a.metadata)],
      ["eu", "local", -3, true, false, [["__proto__", ["x", "y"]]]],
    );
  });

  it("makes the implementation a contract that can be asked for, once names has it", async () => {
    const { locator } = await populated("[shop.Rates]", { names: { "shop.Rates": Rates } });
    assertEquals((await locator.getAsync(Rates)).id, "shop.Rates");
  });

  it("reads a qualifier's value as JSON, unless names has the whole text", async () => {
    const key = {};
    const text = ['Region("1")', "Region(1)", "Region(key)"]
      .map((qualifier, i) => `[${i}]\ncontract={Rates}\nqualifier={${qualifier}}`).join("\n");
    const { locator } = await populated(text, {
      names: { ...names, "Region(key)": Region.of(key) },
    });
    const find = async (value) => (await locator.getAsync(qualified(Rates, Region.of(value)))).id;
    assertEquals([await find("1"), await find(1), await find(key)], ["0", "1", "2"]);
  });

  it("starts a run-level service that nothing asks for", async () => {
    const text = "[Job]\nscope=RunLevel\nmetadata=runLevelValue={1}";
    const { locator, bound } = await populated(
      text,
      { names: { RunLevel } },
      createLocator([runLevels]),
    );
    await locator.get(RunLevelController).proceedTo(1);
    assertEquals(locator.getServiceHandle(bound[0]).isActive, true);
  });

  it("throws the faults of all files together, and binds nothing (POP-3)", async () => {
    const locator = createLocator([], { name: "shop" });
    const cause = new Error("no");
    const error = await assertRejectsCode(() =>
      populate(locator, {
        files: [
          { name: "a.hk2", content: "[Good]\ncontract={Rates}\n[A]\nrank=x\n[Thrower]" },
          { content: "[B]\nname=b\ncontract={Rate}" },
        ],
        names,
        postProcessors: [(record) => {
          if (record.implementation === "Thrower") throw cause;
          return record;
        }],
      }), "INVALID");
    assertEquals(error.message.split("\n"), [
      '[locus/INVALID] Cannot populate the locator "shop": 3 problems',
      "  1. Line 4 of a.hk2 has a bad rank",
      "     Fix: write a whole number from -2147483648 to 2147483647, with nothing around it",
      "  2. Line 5 of a.hk2 failed in a post-processor: Error: no",
      "     Fix: see the cause",
      '  3. Line 3 of file 2: The contract "Rate" is unknown',
      "     Fix: add it to the option names",
      "  Help: docs/errors.md#invalid",
    ]);
    assertStrictEquals(error.errors[1].cause, cause);
    assertEquals(locator.getDescriptors(Rates), []);
  });

  it("names the line of each name that it cannot use, and shows no qualifier's value", async () => {
    const error = await refusalOf(`[A]
      contract={__proto__,Primary}
      scope=Rates
      qualifier={toString,Rates,Zone("hunter2"),Region(hunter2),Region([]),Region(12}
      [B]-`);
    assertEquals(problemsOf(error), [
      'Line 2 of a.hk2: The contract "__proto__" is unknown',
      'Line 2 of a.hk2: "Primary" is no contract',
      'Line 3 of a.hk2: "Rates" is no scope',
      'Line 4 of a.hk2: The qualifier "toString" is unknown',
      'Line 4 of a.hk2: "Rates" is no qualifier',
      'Line 4 of a.hk2: The qualifier "Zone" is unknown',
      ...Array(3).fill('Line 4 of a.hk2: The value of the qualifier "Region" cannot be read'),
      'Line 5 of a.hk2: "B" has no contract',
    ]);
    assertFalse(error.message.includes("hunter2"));
  });

  it("names the line of a record that the locator refuses", async () => {
    assertEquals(problemsOf(await refusalOf("[A]\n[B]\nproxiable=true")), [
      "Line 2 of a.hk2: B is proxied, which PerLookup does not allow",
    ]);
  });

  it("binds nothing if fetching fails, or a file is too large", async () => {
    const cause = new Error("offline");
    const good = { content: "[A]\ncontract={Rates}" };
    function* failing() {
      yield good;
      throw cause;
    }
    const locator = createLocator();
    assertStrictEquals((await refusalOf("", { files: failing() }, locator)).errors[0].cause, cause);
    const files = [good, { content: new Uint8Array(SIZE_LIMIT + 1) }];
    await assertRejectsCode(() => populate(locator, { files, names }), "LIMIT");
    assertEquals(locator.getDescriptors(Rates), []);
  });

  it("is refused by a locator that shuts down while the files are fetched", async () => {
    const locator = createLocator();
    async function* files() {
      await locator.shutdown();
      yield { content: "[A]\n[B]" };
    }
    await assertRejectsCode(() => populate(locator, { files: files() }), "SHUT_DOWN");
  });

  it("refuses bad arguments", async () => {
    const cases = [
      [{ files: "[A]" }, "pass an iterable of { name, content }"],
      [{ files: ["[A]"] }, "A file is of type string"],
      [{ files: [{ name: "x" }] }, "The content of x is undefined"],
      [{ names: [Rates] }, "not a list"],
      [{ names: { Singleton: RequestScoped } }, "redefines Singleton"],
      [{ loader: "./" }, "The loader is of type string"],
      [{ postProcessors: [null] }, "A post-processor is null"],
      [{ finder: {} }, 'unknown key "finder"'],
    ];
    for (const [options, text] of cases) {
      assertStringIncludes((await refusalOf("", options)).message, text);
    }
    await assertRejectsCode(() => populate({ files: [] }), "INVALID");
  });
});

describe("fromRecords", () => {
  it("binds plain records in each locator that installs it (BIND-9)", async () => {
    const records = [{ implementation: "A", contracts: ["Rates"], scope: "Singleton" }];
    const binder = fromRecords(records, { names, loader: anyClass });
    for (const locator of [createLocator([binder, binder]), createLocator([binder])]) {
      assertEquals(labels(locator.getDescriptors(Rates)), ["A"]);
      assertEquals((await locator.getAsync(Rates)).id, "A");
    }
  });

  it("names the file and line of a parsed record, and the place of any other", () => {
    const records = [...parseDescriptors("[A]\nscope=X", "a.hk2"), {
      implementation: "B",
      scope: "Y",
    }];
    assertEquals(problemsOf(assertThrowsCode(() => fromRecords(records), "INVALID")), [
      'Line 2 of a.hk2: The scope "X" is unknown',
      'Record 2: The scope "Y" is unknown',
    ]);
  });

  it("refuses a record that is in no list", () => {
    const { message } = assertThrowsCode(() => fromRecords({ implementation: "A" }), "INVALID");
    assertStringIncludes(message, "The list of records");
  });
});
