import {
  all,
  contract,
  createLocator,
  Inject,
  PerLookup,
  PostConstruct,
  PreDestroy,
  RequestScoped,
  Singleton,
} from "@locus/di";
import { assertEquals, assertStrictEquals } from "@std/assert";
import { assertSpyCalls, spy } from "@std/testing/mock";
import { describe, it } from "node:test";
import { assertThrowsCode } from "../support/errors.ts";

const Pool = contract("Pool");
const Url = contract("Url");
const Log = contract("Log");

function counter() {
  let count = 0;
  return () => ++count;
}

function locatorWith(binder) {
  const log = [];
  const locator = createLocator([binder, (b) => {
    b.bindConstant("db://").to(Url);
    b.bindConstant(log).to(Log);
  }]);
  return { locator, log };
}

describe("a factory function", () => {
  it("gets exactly its list, however long", () => {
    for (let length = 0; length <= 10; length++) {
      const contracts = Array.from({ length }, (_, i) => contract(`Argument${i}`));
      const locator = createLocator([(b) => {
        contracts.forEach((argument, i) => b.bindConstant(i).to(argument));
        b.bindFactory((...args) => args, contracts).to(Pool);
      }]);
      for (let i = 0; i < 4; i++) assertEquals(locator.get(Pool), [...contracts.keys()]);
    }
  });

  it("runs as often as its product's scope says, per lookup by default (FACT-2, BIND-5)", () => {
    const locator = createLocator([(b) => {
      b.bindFactory(counter()).to(Pool);
      b.bindFactory(counter()).to(Pool).in(Singleton);
      b.bindFactory(counter()).to(Pool).in(RequestScoped);
    }]);
    using first = locator.openScope(RequestScoped);
    using second = locator.openScope(RequestScoped);
    assertEquals(
      [first, first, second].map((open) => open.get(all(Pool))),
      [[1, 1, 1], [2, 1, 1], [3, 1, 2]],
    );
  });

  it("has a product that is neither injected nor hooked, only disposed (FACT-2)", async () => {
    const [touched, dispose] = [spy(), spy()];
    class Product {
      @Inject(Url)
      url;
      @PostConstruct
      @PreDestroy
      hook() {
        touched();
      }
      [Symbol.dispose] = touched;
    }
    const { locator } = locatorWith((b) => {
      b.bindFactory(() => new Product()).to(Pool).in(Singleton).disposedBy(dispose);
      b.bindFactory(() => new Product()).to(Pool).in(Singleton);
    });
    const products = locator.get(all(Pool));
    assertEquals(products.map((product) => product.url), [undefined, undefined]);
    await locator.shutdown();
    assertSpyCalls(touched, 0);
    assertSpyCalls(dispose, 1);
    assertStrictEquals(dispose.calls[0].args[0], products[0]);
  });

  it("disposes of nothing that it has not made (FACT-2)", async () => {
    const dispose = spy();
    const { locator } = locatorWith((b) => {
      b.bindFactory(() => JSON.parse("{")).to(Pool).in(Singleton).disposedBy(dispose);
      b.bindFactory(counter()).to(Pool).in(Singleton).disposedBy(dispose);
    });
    assertThrowsCode(() => locator.get(Pool), "CREATION_FAILED");
    await locator.shutdown();
    assertSpyCalls(dispose, 0);
  });

  it("may be a built-in that converts its argument", () => {
    const locator = createLocator([(b) => {
      b.bindConstant("25").to(Url);
      b.bindFactory(Number, [Url]).to(Pool);
    }]);
    assertStrictEquals(locator.get(Pool), 25);
  });
});

describe("a factory class", () => {
  class PoolFactory {
    @Inject(Log)
    log;
    constructor(readonly url) {}
    @PostConstruct
    open() {
      this.id = this.log.filter((entry) => entry.startsWith("open")).length + 1;
      this.log.push(`open ${this.id}`);
    }
    provide() {
      return `${this.url}${this.id}`;
    }
    dispose(pool) {
      this.log.push(`${this.id} disposes ${pool}`);
    }
    @PreDestroy
    close() {
      this.log.push(`close ${this.id}`);
    }
  }
  const inScope = (scope) => (b) => b.bindFactory(PoolFactory, [Url]).to(Pool).in(scope);

  it("is one descriptor, for the product (FACT-1)", () => {
    const locator = createLocator([inScope(Singleton)]);
    assertEquals(locator.getDescriptors({}).map((found) => found.implementation), ["PoolFactory"]);
    assertStrictEquals(locator.getService(PoolFactory), undefined);
  });

  it("is injected, provides, disposes, and is then destroyed (FACT-2, FACT-4)", async () => {
    const { locator, log } = locatorWith(inScope(Singleton));
    assertEquals([locator.get(Pool), locator.get(Pool)], ["db://1", "db://1"]);
    await locator.shutdown();
    assertEquals(log, ["open 1", "1 disposes db://1", "close 1"]);
  });

  it("has each product disposed by the instance that provided it (FACT-4)", async () => {
    const { locator, log } = locatorWith(inScope(PerLookup));
    const handles = [1, 2].map(() => locator.getServiceHandle(Pool));
    assertEquals(handles.map((handle) => handle.getService()), ["db://1", "db://2"]);
    for (const handle of handles) await handle.close();
    assertEquals(log.slice(2), ["1 disposes db://1", "close 1", "2 disposes db://2", "close 2"]);
  });

  it("is destroyed where its provide throws (FACT-4, INJ-4)", () => {
    class Failing extends PoolFactory {
      override provide() {
        throw new Error("refused");
      }
    }
    const { locator, log } = locatorWith((b) =>
      b.bindFactory(Failing, [Url]).to(Pool).in(Singleton)
    );
    assertThrowsCode(() => locator.get(Pool), "CREATION_FAILED");
    assertEquals(log, ["open 1", "close 1"]);
  });

  it("is the one that the product was bound with (FACT-5)", () => {
    const { locator } = locatorWith((b) => {
      b.bindConstant({ provide: () => "impostor" }).to(PoolFactory).ranked(9);
      inScope(Singleton)(b);
    });
    assertEquals(locator.get(Pool), "db://1");
  });

  it("may provide asynchronously, and disposes of the awaited product", async () => {
    class Later extends PoolFactory {
      override provide() {
        return Promise.resolve(super.provide());
      }
    }
    const { locator, log } = locatorWith((b) =>
      b.bindAsyncFactory(Later, [Url]).to(Pool).in(Singleton)
    );
    assertEquals(await locator.getAsync(Pool), "db://1");
    await locator.shutdown();
    assertEquals(log, ["open 1", "1 disposes db://1", "close 1"]);
  });

  it("must state its scope if it has a dispose", () => {
    assertThrowsCode(
      () => locatorWith((b) => b.bindFactory(PoolFactory, [Url]).to(Pool)),
      "INVALID",
    );
  });

  it("is refused if it has no provide (FACT-1)", () => {
    class NotAFactory {}
    const bindAndGet = () => createLocator([(b) => b.bindFactory(NotAFactory).to(Pool)]).get(Pool);
    assertThrowsCode(bindAndGet, "INVALID");
  });
});

describe("a factory object", () => {
  const makeFactory = () => ({
    log: [],
    provide() {
      return this.log.push("provide");
    },
    dispose(pool) {
      this.log.push(`dispose ${pool}`);
    },
    [Symbol.dispose]() {
      this.log.push("destroyed");
    },
  });

  it("provides and disposes, and stays its caller's (BIND-5, FACT-2)", async () => {
    const factory = makeFactory();
    const locator = createLocator([(b) => b.bindFactory(factory).to(Pool).in(Singleton)]);
    assertEquals(locator.getAllServices({}), [1]);
    await locator.shutdown();
    assertEquals(factory.log, ["provide", "dispose 1"]);
  });

  it("gives way to disposedBy", async () => {
    const [factory, dispose] = [makeFactory(), spy()];
    const locator = createLocator([(b) => {
      b.bindFactory(factory).to(Pool).in(Singleton).disposedBy(dispose);
    }]);
    locator.get(Pool);
    await locator.shutdown();
    assertSpyCalls(dispose, 1);
    assertEquals(factory.log, ["provide"]);
  });

  it("needs a provide, and a scope if it has a dispose", () => {
    for (const factory of [{}, { provide: "pool" }, makeFactory()]) {
      assertThrowsCode(() => createLocator([(b) => b.bindFactory(factory).to(Pool)]), "INVALID");
    }
  });
});
