import {
  ClassAnalyzer,
  contract,
  createLocator,
  given,
  Inject,
  PerLookup,
  Service,
  Singleton,
} from "@locus/di";
import { assertEquals, assertStrictEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "node:test";
import { assertThrowsCode } from "../../support/errors.ts";
import { constant, warm } from "../fixtures/extensions.ts";
import { Journal, throwing, unbinding } from "../fixtures/journal.ts";

const Host = contract("Host");
const Port = contract("Port");
const address = (b) => b.install([constant(Host, "localhost"), constant(Port, 80)]);
const staticInject = (type) => ({ inject: type.inject });
const analyzer = (analyze, name?, rank?) => (b) =>
  b.bindDescriptor({ constant: { analyze }, contracts: [ClassAnalyzer], name, rank });

class Client {
  static inject = [Host, Port];
  constructor(readonly host, readonly port) {}
}

@Service({ scope: PerLookup, inject: [Host] })
class Decorated {
  @Inject(Port)
  port;
  args;
  constructor(...args) {
    this.args = args;
  }
}

describe("a class analyzer", () => {
  it("reads static inject from undecorated classes, even those bound before it (ANALYZE-1)", () => {
    const locator = createLocator([
      (b) => b.bind(Client),
      Decorated,
      address,
      analyzer(staticInject),
    ]);
    assertEquals(locator.get(Client), new Client("localhost", 80));
    assertEquals({ ...locator.get(Decorated) }, { port: 80, args: ["localhost"] });
    const child = locator.createChild();
    const configuration = child.createDynamicConfiguration();
    configuration.bind({ class: Client, name: "plain" });
    configuration.commit();
    assertEquals(child.getService(Client, "plain").port, 80);
  });

  it("picks fields, methods and hooks, for unmanaged objects too (ANALYZE-1)", async () => {
    const log = [];
    class Server {
      host;
      listen(port) {
        log.push(`${this.host}:${port}`);
      }
      start = undefined;
      open() {
        log.push("open");
      }
      close() {
        log.push("close");
      }
    }
    const analysis = {
      fields: { host: Host },
      methods: { listen: [Port] },
      postConstruct: ["open"],
      preDestroy: ["close"],
    };
    const locator = createLocator([
      address,
      analyzer(() => analysis),
      (b) => b.bind(Server).in(Singleton),
    ]);
    assertEquals([locator.create(Server).host, log], ["localhost", []]);
    const own = new Server();
    locator.inject(own);
    locator.postConstruct(own);
    await locator.preDestroy(own);
    locator.get(Server);
    await locator.shutdown();
    assertEquals(log, ["localhost:80", "open", "close", "localhost:80", "open", "close"]);
  });

  it("with a name reads only the classes that ask for it, and the best wins (ANALYZE-1, ANALYZE-3, BIND-6)", async () => {
    @Service({ analyzer: "static" })
    class Marked extends Client {}
    class Maker {
      static inject = [Host, Port];
      constructor(readonly host, readonly port) {}
      provide() {
        return `${this.host}:${this.port}`;
      }
    }
    const [Lazy, Made] = [contract("Lazy"), contract("Made")];
    const locator = createLocator([address, Marked, (b) => {
      b.bind(Client).analyzeWith("static");
      b.bindLazy(() => Promise.resolve(Client)).to(Lazy).in(Singleton).analyzeWith("static");
      b.bindFactory(Maker).to(Made).analyzeWith("static");
    }]);
    locator.install([analyzer(throwing("worse"), "static"), analyzer(staticInject, "static", 1)]);
    assertEquals([locator.get(Client).port, locator.get(Marked).port], [80, 80]);
    assertEquals([(await locator.getAsync(Lazy)).port, locator.get(Made)], [80, "localhost:80"]);
    assertEquals(locator.create(Marked).port, 80);
    assertEquals(locator.getBestDescriptor(Client).analyzer, "static");
    assertThrowsCode(() => locator.install([(b) => b.bind(Client)]), "INVALID");
    const making = (b) => b.bindFactory(Maker).to(Made);
    assertThrowsCode(() => locator.install([making]), "INVALID");
    assertEquals(
      createLocator([making, address, analyzer(staticInject)]).get(Made),
      "localhost:80",
    );
  });

  it("without one applies to @Service classes and cached plans, until it is unbound (ANALYZE-1, ANALYZE-3, CHILD-5)", () => {
    const parent = createLocator([address]);
    const child = parent.createChild([
      Decorated,
      (b) => b.bind(Decorated, [given(0)]).named("listed"),
    ]);
    warm(child, Decorated);
    let calls = 0;
    parent.install([analyzer(() => (calls++, { inject: [Port, Port], fields: {} }))]);
    assertEquals({ ...child.get(Decorated) }, { port: undefined, args: [80, 80] });
    assertEquals(child.getService(Decorated, "listed").args, [0]);
    assertEquals(calls, 1);
    parent.install(unbinding(ClassAnalyzer));
    assertEquals({ ...child.get(Decorated) }, { port: 80, args: ["localhost"] });
  });

  it("has a creation under way start again with its own dependencies", async () => {
    const pool = new Journal().gated(Host);
    const locator = createLocator([pool.binder, constant(Port, 80), Decorated]);
    const pending = locator.getAsync(Decorated);
    locator.install([analyzer(() => ({ inject: [Port, Port] }))]);
    assertEquals(locator.get(Decorated).args, [80, 80]);
    pool.calls[0].resolve();
    assertEquals({ ...await pending }, { port: 80, args: [80, 80] });
  });

  it("must be there, and cannot read itself (ANALYZE-2)", () => {
    const locator = createLocator([(b) => b.bind(Client).analyzeWith("static")]);
    const { message, path } = assertThrowsCode(() => locator.get(Client), "INVALID");
    assertStringIncludes(message, 'the analyzer "static"');
    assertEquals(path, ["Client"]);
    @Service({ contracts: [ClassAnalyzer], name: "static", analyzer: "static" })
    class Own {
      analyze = staticInject;
    }
    assertThrowsCode(() => locator.install([Own]), "INVALID");
  });

  it("fails the lookup by throwing, or with a result that could not work (ANALYZE-2)", () => {
    const lookUp = (analyze) => () =>
      createLocator([analyzer(analyze), (b) => b.bind(Client)]).get(Client);
    const cause = new Error("broken");
    assertStrictEquals(assertThrowsCode(lookUp(throwing(cause)), "CREATION_FAILED").cause, cause);
    assertThrowsCode(
      () => createLocator([analyzer(throwing(cause))]).create(Client),
      "CREATION_FAILED",
    );
    assertThrowsCode(lookUp(() => Promise.reject(cause)), "INVALID");
    const { inject } = Client;
    for (
      const analysis of [
        undefined,
        {},
        { inject: [Host] },
        { inject: null },
        { inject, fields: null },
        { inject, fields: { host: undefined } },
        { inject, methods: { nothing: [] } },
        { inject, preDestroy: "close" },
        { inject, misspelt: [] },
      ]
    ) assertThrowsCode(lookUp(() => analysis), "INVALID");
  });

  it("reads the other extension services of its own commit", () => {
    class Second extends Client {
      analyze = () => ({ inject: [given(this.port)] });
    }
    @Service({ contracts: [ClassAnalyzer] })
    class First {
      analyze = staticInject;
    }
    const locator = createLocator([address, First, (b) => {
      b.bind(Second).to(ClassAnalyzer).named("second").in(Singleton);
      b.bind(Decorated).analyzeWith("second");
    }]);
    assertEquals(locator.get(Decorated).args, [80]);
  });

  it("leaves a decorated field as it starts, if it gives other fields", () => {
    class Mixed {
      @Inject(Host)
      host = "own";
    }
    const fields = analyzer(() => ({ fields: { port: Port } }));
    const mixed = createLocator([address, fields, (b) => b.bind(Mixed)]).get(Mixed);
    assertEquals({ ...mixed }, { host: "own", port: 80 });
  });
});
