import { ClassAnalyzer, createLocator, reify, Service } from "@locus/di";
import { fromModules, moduleLoader, recordOf } from "@locus/di/populate";
import {
  assertEquals,
  assertInstanceOf,
  assertStrictEquals,
  assertStringIncludes,
} from "@std/assert";
import { describe, it } from "node:test";
import { assertRejectsCode, assertThrowsCode } from "../support/errors.ts";
import { startWorker } from "../support/workerd.ts";
import { Log, Rates } from "./fixtures/contracts.ts";
import { ENCODINGS } from "./fixtures/encodings.ts";
import { anyClass, populated } from "./fixtures/world.ts";

const PLAIN = new URL("./fixtures/plain.mjs", import.meta.url);

async function load(implementation, loader) {
  const { locator } = await populated(`[${implementation}]\ncontract={Rates}`, { loader });
  return await locator.getAsync(Rates);
}

describe("a record's class", () => {
  it("is imported at the first async lookup, once, and is then injected (LOAD-2)", async () => {
    const log = [];
    const services = () => (log.push("import"), import("./fixtures/services.ts"));
    const { locator } = await populated(
      "[services#TaxTable]S\ncontract={Rates}",
      { loader: moduleLoader({ services }) },
      createLocator([(b) => b.bindConstant(log).to(Log)]),
    );
    assertThrowsCode(() => locator.get(Rates), "ASYNC");
    assertEquals(log, []);
    const [rates] = await Promise.all([locator.getAsync(Rates), locator.getAsync(Rates)]);
    assertStrictEquals(locator.get(Rates), rates);
    await locator.shutdown();
    assertEquals(log, ["import", "open", "close"]);
  });

  it("is loaded again after a failure, which names the record, and not after success (LOAD-2)", async () => {
    const cause = new Error("offline");
    let calls = 0;
    const loader = (name) => {
      if (++calls === 1) throw cause;
      return anyClass(name);
    };
    const { locator } = await populated("[shop.A]\ncontract={Rates}", { loader });
    const error = await assertRejectsCode(() => locator.getAsync(Rates), "CREATION_FAILED");
    assertEquals([error.path, error.cause], [["shop.A"], cause]);
    await locator.getAsync(Rates);
    assertEquals([(await locator.getAsync(Rates)).id, calls], ["shop.A", 2]);
  });

  it("is read by the analyzer that its record names, and can be loaded ahead (FILE-3)", async () => {
    class Plain {
      static needs = [Log];
      constructor(readonly log) {}
    }
    const { locator, bound } = await populated(
      "[Plain]\ncontract={Rates}\nanalysis=statics",
      { loader: () => Plain },
      createLocator([(b) => {
        b.bindConstant({ analyze: (type) => ({ inject: type.needs }) }).to(ClassAnalyzer).named(
          "statics",
        );
        b.bindConstant("log").to(Log);
      }]),
    );
    assertEquals(await Promise.all(bound.map(reify)), [Plain]);
    assertEquals([locator.get(Rates).log, recordOf(bound[0]).analyzer], ["log", "statics"]);
  });

  it("is imported by default, from a URL or a package (LOAD-2)", async () => {
    assertEquals((await load(`${PLAIN}#Flat`)).rate, 20);
    assertEquals((await load(PLAIN)).rate, 0);
    assertEquals((await load("node:util#TextEncoder")).encoding, "utf-8");
  });

  it("needs a loader with a base if its path is relative, which populate says at once", async () => {
    const attempt = () => populated("[./fixtures/plain.mjs#Flat]", { loader: undefined });
    const { message } = await assertRejectsCode(attempt, "INVALID");
    assertStringIncludes(message, "moduleLoader(baseUrl)");
    assertEquals((await load("./fixtures/plain.mjs#Flat", moduleLoader(import.meta.url))).rate, 20);
    assertEquals((await load("../fixtures/plain.mjs", moduleLoader(PLAIN))).rate, 0);
  });

  it("must be a class that its module exports", async () => {
    for (const name of ["Missing", "RATE", "constructor", ""]) {
      const { message } = await assertRejectsCode(() => load(`${PLAIN}#${name}`), "INVALID");
      assertStringIncludes(message, `exports no class as "${name}"`);
    }
    await assertRejectsCode(() => load(`${PLAIN}.missing`), "CREATION_FAILED");
  });

  it("comes from no module outside a table", async () => {
    const loader = moduleLoader({ "#plain": () => import("./fixtures/plain.mjs") });
    assertEquals([(await load("#plain", loader)).rate, (await load("#plain#Flat", loader)).rate], [
      0,
      20,
    ]);
    for (const specifier of [PLAIN.href, "constructor"]) {
      const { message } = await assertRejectsCode(() => load(specifier, loader), "INVALID");
      assertStringIncludes(message, "add it to the table");
    }
  });

  it("cannot come from a base that is no URL, or a table of no functions", () => {
    for (const from of ["./services/", "data:,a", undefined, { a: "./a.js" }, [() => {}]]) {
      assertThrowsCode(() => moduleLoader(from), "INVALID");
    }
  });

  it("loads in workerd, from a file in each encoding", async () => {
    await using worker = await startWorker(new URL("./fixtures/worker.ts", import.meta.url));
    for (const encode of Object.values(ENCODINGS)) {
      const body = encode("[services#TaxTable]\ncontract={Rates}\nname=é\x80");
      const response = await fetch(worker.url, { method: "POST", body });
      assertEquals(await response.json(), ["é\x80", ["open"]]);
    }
  });
});

describe("fromModules", () => {
  @Service({ contracts: [Rates] })
  class A {}
  @Service({ contracts: [Rates] })
  class B {}
  @Service({ contracts: [Rates] })
  class C {}
  class Undecorated extends A {}

  it("binds the services of an imported module", async () => {
    const services = await import("./fixtures/services.ts");
    const locator = createLocator([fromModules([services]), (b) => b.bindConstant([]).to(Log)]);
    assertInstanceOf(locator.get(Rates), services.TaxTable);
  });

  it("binds each @Service once, by module and then by name, and runs no other export", () => {
    const binder = (b) => b.bindConstant(1).to(Rates);
    const modules = [{ C, B, Undecorated, binder, nothing: null, Rates }, { default: A, again: B }];
    const bound = createLocator([fromModules(modules), C]).getDescriptors(Rates);
    assertEquals(bound.map((each) => each.class), [B, C, A]);
  });

  it("refuses an import that was not awaited, and whatever else is no module", () => {
    for (const modules of [[Promise.resolve({ A })], ["./a.ts"], [A], [[A]], [undefined], { A }]) {
      assertThrowsCode(() => fromModules(modules), "INVALID");
    }
  });
});
