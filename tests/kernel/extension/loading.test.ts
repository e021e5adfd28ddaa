import {
  classOf,
  contract,
  createLocator,
  PerLookup,
  reify,
  RequestScoped,
  Service,
  Singleton,
} from "@locus/di";
import { assert, assertEquals, assertInstanceOf, assertStrictEquals } from "@std/assert";
import { describe, it } from "node:test";
import { assertRejectsCode, assertThrowsCode } from "../../support/errors.ts";
import { constant, Reports } from "../fixtures/extensions.ts";
import { Journal } from "../fixtures/journal.ts";

const Report = contract("Report");
class Pdf {}
const lazy = (load, scope = Singleton) => (b) => b.bindLazy(load).to(Report).in(scope);

describe("loading", () => {
  it("waits for a lookup, and is of the match alone (LOAD-1)", async () => {
    const loaded = [];
    const loader = (name) => lazy(() => (loaded.push(name), Promise.resolve(Pdf)));
    const locator = createLocator([loader("first"), loader("second")]);
    locator.getDescriptors({});
    locator.getAllServiceHandles(Report);
    assertEquals(loaded, []);
    await locator.getAsync(Report);
    assertEquals(loaded, ["first"]);
  });

  it("takes neither the name nor the scope from the class (LOAD-4)", async () => {
    @Service({ name: "own", scope: RequestScoped })
    class Opinionated {}
    const locator = createLocator([lazy(() => Promise.resolve(Opinionated), PerLookup)]);
    assert(await locator.getAsync(Report) !== locator.get(Report));
    assertEquals(locator.getService(Report, "own"), undefined);
  });

  it("needs a stated scope, and its singleton is destroyed at shutdown (LOAD-5)", async () => {
    const journal = new Journal();
    const load = () => Promise.resolve(journal.service("Pool"));
    assertThrowsCode(() => createLocator([(b) => b.bindLazy(load).to(Report)]), "INVALID");
    const locator = createLocator([lazy(load)]);
    await locator.getAsync(Report);
    await locator.shutdown();
    assertEquals(journal.destroyed, ["Pool"]);
  });
});

describe("reify", () => {
  it("loads a class once, in place, and creates nothing (LOAD-3)", async () => {
    const journal = new Journal();
    const Pool = journal.service("Pool");
    let loads = 0;
    const locator = createLocator([lazy(() => (loads++, Promise.resolve(Pool)))]);
    const descriptor = locator.getBestDescriptor(Report);
    assertEquals(classOf(descriptor), undefined);
    assertEquals(await Promise.all([reify(descriptor), reify(descriptor)]), [Pool, Pool]);
    assertEquals([await reify(descriptor), classOf(descriptor)], [Pool, Pool]);
    assertEquals([loads, journal.made], [1, []]);
    assertInstanceOf(locator.get(Report), Pool);
  });

  it("gives a bound class as it is, and nothing for what has none (LOAD-3)", async () => {
    const locator = createLocator([(b) => b.bind(Pdf), constant(Report, Pdf)]);
    assertEquals(await Promise.all(locator.getDescriptors({}).map(reify)), [Pdf, undefined]);
  });

  it("names the binding in a failure, and tries again (LOAD-2)", async () => {
    const reports = new Reports();
    const results = [Promise.resolve(Pdf), Promise.resolve(undefined)];
    const locator = createLocator([reports.binder, lazy(() => results.pop())]);
    const descriptor = locator.getBestDescriptor(Report);
    const error = await assertRejectsCode(() => reify(descriptor), "INVALID");
    assertStrictEquals(error.descriptor, descriptor);
    assertEquals(reports.summary, ["load Report"]);
    assertStrictEquals(await reify(descriptor), Pdf);
  });

  it("is refused a descriptor that is not bound", async () => {
    const descriptor = { load: () => Promise.resolve(Pdf), contracts: [Report], scope: Singleton };
    await assertRejectsCode(() => reify(descriptor), "INVALID");
    const uncommitted = createLocator().createDynamicConfiguration().bind(descriptor);
    await assertRejectsCode(() => reify(uncommitted), "INVALID");
  });
});
