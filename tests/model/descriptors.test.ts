import {
  contract,
  createLocator,
  Inject,
  PerLookup,
  PostConstruct,
  PreDestroy,
  qualifier,
  RequestScoped,
  Service,
  Singleton,
} from "@locus/di";
import {
  assertEquals,
  assertGreater,
  assertInstanceOf,
  assertNotStrictEquals,
  assertStrictEquals,
} from "@std/assert";
import { assertSpyCalls, spy } from "@std/testing/mock";
import { describe, it } from "node:test";
import { assertThrowsCode } from "../support/errors.ts";

const Db = contract("Db");
const Url = contract("Url");
const Primary = qualifier("Primary");
const url = { constant: "db://", contracts: [Url] };

class Plain {
  constructor(readonly url = "none") {}
}

function bound(...descriptors) {
  const locator = createLocator();
  const configuration = locator.createDynamicConfiguration();
  const active = descriptors.map((descriptor) => configuration.bind(descriptor));
  configuration.commit();
  return [locator, ...active];
}

function fieldsOf({ implementation, scope, name, rank, metadata, visibility }) {
  return { implementation, scope: scope.name, name, rank, metadata, visibility };
}

function assertSameItems(actual, expected) {
  assertEquals(actual.length, expected.length);
  assertEquals(expected.filter((item) => !actual.includes(item)), []);
}

describe("a descriptor", () => {
  it("has defaults for all but its source (DESC-1)", () => {
    const [locator, active] = bound({ class: Plain });
    assertEquals(fieldsOf(active), {
      implementation: "Plain",
      scope: "PerLookup",
      name: undefined,
      rank: 0,
      metadata: {},
      visibility: "normal",
    });
    assertSameItems(active.contracts, [Plain]);
    assertEquals([active.qualifiers, active.inject], [[], []]);
    assertNotStrictEquals(locator.get(Plain), locator.get(Plain));
  });

  it("keeps each option that it states (DESC-1, DESC-5)", () => {
    const [locator, active] = bound({
      class: Plain,
      inject: [Url],
      contracts: [Db],
      implementation: "Postgres",
      scope: Singleton,
      name: "main",
      qualifiers: [Primary],
      rank: -3,
      metadata: { zone: ["a", "b"], tier: "gold" },
      visibility: "local",
    }, url);
    assertEquals(fieldsOf(active), {
      implementation: "Postgres",
      scope: "Singleton",
      name: "main",
      rank: -3,
      metadata: { zone: ["a", "b"], tier: ["gold"] },
      visibility: "local",
    });
    assertStrictEquals(active.class, Plain);
    assertSameItems(active.contracts, [Db]);
    assertSameItems(active.qualifiers, [Primary]);
    assertSameItems(active.inject, [Url]);
    assertEquals(locator.getService(Db, "main", Primary).url, "db://");
  });

  it("takes its class's @Service as defaults (DESC-6, DESC-8, COMMIT-2)", () => {
    @Service({ contracts: [Db], inject: [Url], name: "main", rank: 2 })
    class Postgres extends Plain {}
    const [locator, defaults, overridden] = bound(
      { class: Postgres },
      { class: Postgres, scope: PerLookup, rank: 0 },
      url,
    );
    assertSameItems(defaults.contracts, [Postgres, Db]);
    assertEquals([defaults.scope.name, defaults.name, defaults.rank], ["Singleton", "main", 2]);
    assertEquals([overridden.scope.name, overridden.rank], ["PerLookup", 0]);
    assertEquals(locator.get(Db).url, "db://");
  });

  it("of a constant yields that value, never injected or destroyed (DESC-9)", async () => {
    const touched = spy();
    class Pool {
      @Inject(Url)
      url = "own";
      @PostConstruct
      @PreDestroy
      hook() {
        touched();
      }
      [Symbol.dispose] = touched;
    }
    const pool = new Pool();
    const [locator, active] = bound({ constant: pool, contracts: [Db] }, url);
    assertStrictEquals(locator.get(Db), pool);
    assertStrictEquals(active.constant, pool);
    assertStrictEquals(active.scope, Singleton);
    await locator.shutdown();
    assertEquals(pool.url, "own");
    assertSpyCalls(touched, 0);
  });

  it("of a constant may hold undefined", () => {
    const [locator] = bound({ constant: undefined, contracts: [Db] });
    assertEquals(locator.getAllServices(Db), [undefined]);
  });

  it("of a factory takes arguments and a dispose (FACT-2)", async () => {
    const dispose = spy();
    const [locator] = bound(
      { factory: (url) => `${url}main`, inject: [Url], dispose, scope: Singleton, contracts: [Db] },
      url,
    );
    assertEquals(locator.get(Db), "db://main");
    await locator.shutdown();
    assertEquals(dispose.calls.map((call) => call.args), [["db://main"]]);
  });

  it("of an async factory is awaited", async () => {
    const factory = () => Promise.resolve("ready");
    const [locator] = bound({ factory, async: true, scope: Singleton, contracts: [Db] });
    await locator.getAsync(Db);
    assertEquals(locator.get(Db), "ready");
  });

  it("of a lazy class takes only injection points and hooks from it (DESC-5)", async () => {
    @Service({ contracts: [Url], inject: [Url], name: "loaded", rank: 9, scope: Singleton })
    class Loaded extends Plain {
      @Inject(Url)
      field;
      @PostConstruct
      open() {
        this.opened = true;
      }
    }
    const load = spy(() => Promise.resolve(Loaded));
    const [locator, active] = bound({ load, scope: PerLookup, contracts: [Db] }, url);
    assertStrictEquals(locator.getBestDescriptor(Db), active);
    assertSpyCalls(load, 0);
    const service = await locator.getAsync(Db);
    assertInstanceOf(service, Loaded);
    assertEquals({ ...service }, { url: "db://", field: "db://", opened: true });
    assertEquals([active.name, active.rank, active.scope.name], [undefined, 0, "PerLookup"]);
    assertSameItems(active.contracts, [Db]);
    assertNotStrictEquals(await locator.getAsync(Db), service);
    assertSpyCalls(load, 1);
  });

  it("is copied when it is bound (COMMIT-2)", () => {
    const [contracts, inject, qualifiers, zone] = [[Db], [Url], [Primary], ["a"]];
    const descriptor = { class: Plain, contracts, inject, qualifiers, metadata: { zone } };
    const [locator] = bound(url);
    const configuration = locator.createDynamicConfiguration();
    const active = configuration.bind(descriptor);
    for (const list of [contracts, inject, qualifiers, zone]) list.length = 0;
    descriptor.name = "late";
    configuration.commit();
    assertEquals(locator.getService(Db, Primary).url, "db://");
    assertEquals([active.name, active.metadata], [undefined, { zone: ["a"] }]);
  });
});

describe("an active descriptor", () => {
  it("has its locator's id, and a service id that rises with each bind (DESC-2)", () => {
    const [locator, first, second] = bound(url, url);
    locator.install([(b) => b.bind(Plain)]);
    assertEquals([first.locatorId, second.locatorId], [locator.locatorId, locator.locatorId]);
    assertGreater(second.serviceId, first.serviceId);
    assertGreater(locator.getBestDescriptor(Plain).serviceId, second.serviceId);
  });

  it("gets new ids when a copy of it is bound elsewhere (DESC-2)", () => {
    const [, , original] = bound(url, { class: Plain, name: "main", rank: 4 });
    const [locator, copy] = bound({ ...original, locatorId: 1e6, serviceId: 1e6 });
    assertEquals(copy.locatorId, locator.locatorId);
    assertGreater(1e6, copy.serviceId);
    assertEquals(fieldsOf(copy), fieldsOf(original));
  });

  it("shows its rank through a Proxy and to an heir", () => {
    const found = createLocator([(b) => b.bind(class {}).ranked(1)]).getBestDescriptor({});
    const views = [new Proxy(found, {}), Object.create(found)];
    found.setRanking(2);
    assertEquals(views.map(({ rank, contracts }) => [rank, contracts.length]), [[2, 1], [2, 1]]);
  });

  it("is one object, however it is reached (DESC-3)", () => {
    const [locator, first, twin] = bound(url, url);
    assertNotStrictEquals(first, twin);
    assertStrictEquals(locator.getBestDescriptor(Url), first);
    assertStrictEquals(locator.getDescriptors({})[1], twin);
    assertStrictEquals(locator.getServiceHandle(Url).descriptor, first);
    assertStrictEquals(locator.createChild().getBestDescriptor(Url), first);
  });

  it("is read-only, to its depth", () => {
    const [, active] = bound({ class: Plain, qualifiers: [Primary], metadata: { zone: ["a"] } });
    for (const key of ["name", "rank", "scope", "contracts", "serviceId", "class"]) {
      assertEquals(Reflect.set(active, key, 1), false, key);
    }
    const { contracts, qualifiers, inject, metadata } = active;
    for (const part of [contracts, qualifiers, inject, metadata, metadata.zone]) {
      assertEquals(Reflect.set(part, 0, 1), false);
    }
  });

  it("returns the old rank from setRanking (DESC-4)", () => {
    const [, active] = bound({ ...url, rank: 3 });
    assertEquals([active.setRanking(7), active.setRanking(-1), active.rank], [3, 7, -1]);
  });

  it("keeps its rank when given one that is not a number", () => {
    const [, active] = bound({ ...url, rank: 3 });
    for (const bad of [NaN, "4", undefined]) {
      assertThrowsCode(() => active.setRanking(bad), "INVALID");
    }
    assertEquals(active.rank, 3);
  });
});

describe("a bad descriptor is refused, and binds nothing (COMMIT-2, DESC-1)", () => {
  const contracts = [Db];
  const factory = () => 1;
  const load = () => Promise.resolve(Plain);
  const BAD = {
    "undefined": undefined,
    "null": null,
    "a class in place of an object": Plain,
    "no source": { contracts },
    "two sources": { class: Plain, constant: 1, contracts },
    "a class that is undefined": { class: undefined, contracts },
    "a class that is an arrow function": { class: factory, contracts },
    "a factory that is a string": { factory: "make", contracts },
    "a load that is a promise": { load: load(), contracts, scope: Singleton },
    "a constant with no contract": { constant: new Plain() },
    "a factory with no contract": { factory },
    "a lazy class with no contract": { load, scope: Singleton },
    "an empty list of contracts": { constant: 1, contracts: [] },
    "a contract that is undefined": { class: Plain, contracts: [undefined] },
    "contracts that are not a list": { class: Plain, contracts: Db },
    "an async factory with no scope": { factory, async: true, contracts },
    "a factory with dispose and no scope": { factory, dispose() {}, contracts },
    "a lazy class with no scope": { load, contracts },
    "a dispose that is a string": { factory, dispose: "close", contracts, scope: Singleton },
    "a dispose on a class": { class: Plain, dispose() {}, scope: Singleton },
    "a dispose on a constant": { constant: 1, dispose() {}, contracts, scope: Singleton },
    "async on a class": { class: Plain, async: true, scope: Singleton },
    "arguments for a constant": { constant: 1, inject: [Url], contracts },
    "an inject that is not a list": { class: Plain, inject: Url },
    "a dependency that is undefined": { class: Plain, inject: [undefined] },
    "a scope that is a string": { class: Plain, scope: "Singleton" },
    "an empty name": { class: Plain, name: "" },
    "a qualifier that is a string": { class: Plain, qualifiers: ["Primary"] },
    "a rank that is NaN": { class: Plain, rank: NaN },
    "a rank that is a string": { class: Plain, rank: "1" },
    "an unknown visibility": { class: Plain, visibility: "LOCAL" },
    "a metadata key with =": { class: Plain, metadata: { "a=b": ["c"] } },
    "a metadata value that is a number": { class: Plain, metadata: { a: [1] } },
    "an implementation that is a class": { class: Plain, implementation: Plain },
    "a misspelt option": { class: Plain, scopes: RequestScoped },
  };
  for (const [what, descriptor] of Object.entries(BAD)) {
    it(what, () => {
      const locator = createLocator();
      const configuration = locator.createDynamicConfiguration();
      assertThrowsCode(() => configuration.bind(descriptor), "INVALID");
      configuration.commit();
      assertEquals(locator.getDescriptors({}), []);
    });
  }
});
