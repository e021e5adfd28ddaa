import {
  all,
  contract,
  createLocator,
  Inject,
  named,
  PostConstruct,
  PreDestroy,
  RequestScoped,
  Service,
  Singleton,
  ValidationService,
} from "@locus/di";
import {
  configuration,
  Configured,
  configured,
  ConfiguredBy,
  fromObject,
  fromProperties,
  Hub,
  Integer,
} from "@locus/di/config";
import { assert, assertEquals, assertStrictEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "node:test";
import { tick } from "../support/async.ts";
import { assertThrowsCode } from "../support/errors.ts";
import { namesOf, setUp } from "./fixtures/hubs.ts";

function serverClass(log = [], options = {}, service = {}) {
  @Service(service)
  @ConfiguredBy("server", options)
  class Server {
    @Configured(Integer)
    port;
    @PostConstruct
    open() {
      log.push(`open ${this.port}`);
    }
    @PreDestroy
    close() {
      log.push(`close ${this.port}`);
    }
  }
  return Server;
}

const TWO = fromProperties("server.a.port = 1 \n server.b.port = 2 \n other.c.port = 3");

describe("a template", () => {
  it("is hidden, and yields a service for each instance, whichever came first (CONF-1)", () => {
    const [Early, Late] = [serverClass(), serverClass()];
    const { locator, layer } = setUp([Early]);
    assertEquals([locator.getService(Early), locator.get(all(Early))], [undefined, []]);
    assertEquals(locator.createChild().getService(Early), undefined);
    layer.read(TWO);
    locator.install([Late]);
    for (const Server of [Early, Late]) {
      assertEquals(namesOf(locator, Server), ["a", "b"]);
      assertEquals(locator.get(named(Server, "b")).port, 2);
    }
  });

  it("may be bound before the binder is installed (CONF-1)", () => {
    const Server = serverClass();
    const locator = createLocator([Server]);
    const { message } = assertThrowsCode(() => locator.get(Server), "UNSATISFIED");
    assertStringIncludes(message, "@locus/di/config");
    locator.install([configuration]);
    locator.get(Hub).openLayer().read(TWO);
    assertEquals(namesOf(locator, Server), ["a", "b"]);
  });

  it("makes each service once, on demand, and destroys it with its instance (CONF-2)", () => {
    const log = [];
    const Server = serverClass(log);
    const { locator, layer } = setUp([Server]);
    layer.read(TWO);
    assertEquals(log, []);
    assertStrictEquals(locator.get(named(Server, "a")), locator.get(named(Server, "a")));
    layer.read(fromProperties("server.b.port = 2"));
    assertEquals([log, namesOf(locator, Server)], [["open 1", "close 1"], ["b"]]);
  });

  it("if eager, makes each as it appears, after the one it replaces has gone (CONF-2)", () => {
    const log = [];
    const { layer, change } = setUp([serverClass(log, { eager: true })]);
    layer.read(TWO);
    change((edit) => {
      edit.removeInstance("server", "a");
      edit.addInstance("server", "a", { port: 4 });
    });
    assertEquals(log, ["open 1", "open 2", "close 1", "open 4"]);
  });

  it("surfaces the failure of an eager service, and starts the others", async () => {
    const started = [];
    @ConfiguredBy("server", { eager: true })
    class Server {
      @Configured(Integer)
      port;
      @PostConstruct
      async open() {
        await Promise.resolve();
        if (this.port === 1) throw new Error("in use");
        started.push(this.port);
      }
    }
    const { layer, surfaced } = setUp([Server]);
    layer.read(TWO);
    await tick();
    assertEquals([started, surfaced.map(({ cause }) => cause.message)], [[2], ["in use"]]);
  });

  it("passes its rank and options on, and takes its services with it (CONF-7)", () => {
    const log = [];
    const Listener = contract("Listener");
    const Server = serverClass(log, {}, { rank: 7, contracts: [Listener], metadata: { a: "b" } });
    const { locator, layer } = setUp();
    const binding = locator.createDynamicConfiguration();
    const template = binding.bind({ class: Server });
    binding.commit();
    layer.read(TWO);
    const ranks = () => locator.getDescriptors(Listener).map(({ rank }) => rank);
    assertEquals(ranks(), [7, 7]);
    assertEquals(locator.getBestDescriptor(Server).metadata, {
      a: ["b"],
      configuredBy: ["server"],
    });
    template.setRanking(9);
    assertEquals(ranks(), [9, 9]);
    locator.get(Listener);
    locator.install([(b) => b.unbind({ matches: (each) => each === template })]);
    assertEquals([ranks(), log], [[], ["open 1", "close 1"]]);
    layer.read(fromProperties("server.c.port = no longer checked"));
    assertEquals(ranks(), []);
  });

  it("with a name is the one service of that instance, there or not", () => {
    @ConfiguredBy("server")
    @Service({ name: "b" })
    class Server {
      @Configured(Integer, { default: 80, dynamic: true })
      port;
    }
    const { locator, layer } = setUp([Server]);
    assertEquals(locator.get(Server).port, 80);
    layer.read(TWO);
    assertEquals([namesOf(locator, Server), locator.get(Server).port], [["b"], 2]);
  });

  it("may be a factory or a lazy class, marked by metadata", async () => {
    const [Port, Lazy] = [contract("Port"), contract("Lazy")];
    const { locator, layer } = setUp([(b) => {
      b.bindFactory((port) => port, [configured("port", Integer)]).to(Port)
        .withMetadata("configuredBy", "server");
      b.bindLazy(() => Promise.resolve(serverClass())).to(Lazy).in(Singleton)
        .withMetadata("configuredBy", "other");
    }]);
    layer.read(TWO);
    assertEquals([locator.get(all(Port)), (await locator.getAsync(Lazy)).port], [[1, 2], 3]);
    assertThrowsCode(() => layer.read(fromProperties("other.d.port = x")), "REJECTED");
  });

  it("tries again at the next change, if its services could not be bound", () => {
    const Server = serverClass();
    let allowed = false;
    const { locator, layer } = setUp([Server, (b) => {
      b.provide(ValidationService).constant({ allowsBind: () => allowed });
    }]);
    assertThrowsCode(() => layer.read(TWO), "CREATION_FAILED");
    allowed = true;
    layer.read(TWO);
    assertEquals(namesOf(locator, Server), ["a", "b"]);
  });

  it("is refused if it is eager and short-lived, or has a dynamic argument", () => {
    const Short = serverClass([], { eager: true }, { scope: RequestScoped });
    const Stuck = serverClass([], {}, { inject: [configured("a", String, { dynamic: true })] });
    for (const [Server, text] of [[Short, "is eager"], [Stuck, "dynamic argument"]]) {
      assertStringIncludes(assertThrowsCode(() => setUp([Server]), "REJECTED").message, text);
      const { locator } = setUp();
      assertStringIncludes(
        assertThrowsCode(() => locator.install([Server]), "REJECTED").message,
        text,
      );
    }
  });
});

describe("a configured point", () => {
  it("gives a property unconverted, by the member's name or a key (CONF-3)", () => {
    class Base {
      @Configured()
      #inherited;
      inherited = () => this.#inherited;
    }
    @ConfiguredBy("t")
    @Service({ inject: [configured("argument")] })
    class All extends Base {
      @Configured()
      field;
      @Configured("field")
      accessor renamed;
      seen;
      constructor(argument) {
        super();
        this.seen = [argument, this.field];
      }
      @Configured()
      set setter(value) {
        this.seen.push(value);
      }
      @Configured()
      single(value) {
        this.seen.push(value);
      }
      @Inject(configured("a"), configured("b"))
      pair(a, b) {
        this.seen.push(a, b);
      }
    }
    const { locator, change } = setUp([All]);
    const field = new Date();
    const bean = { inherited: 0, argument: "1", field, setter: 2, single: 3, a: null, b: false };
    change((edit) => edit.addInstance("t", "x", bean));
    const service = locator.get(All);
    assertEquals([service.inherited(), ...service.seen], [0, "1", field, 2, 3, null, false]);
    assertStrictEquals(service.renamed, field);
    assertThrowsCode(() => configured(), "INVALID");
  });

  it("that is missing is undefined for a map, and an error for an object (CONF-3)", () => {
    @ConfiguredBy("t")
    class Reader {
      @Configured("constructor")
      value = "unset";
    }
    const { locator, change } = setUp([Reader]);
    assertThrowsCode(() => change((edit) => edit.addInstance("t", "x", {})), "REJECTED");
    change((edit) => edit.addInstance("t", "x", new Map()));
    assertEquals(locator.get(Reader).value, undefined);
  });

  it("gives the type, the key, the bean and its metadata (CONF-4)", () => {
    const inject = ["$type", "$instance", "$bean", "$metadata"].map((key) => configured(key));
    const Facts = contract("Facts");
    const { locator, change } = setUp([(b) => {
      b.bindFactory((...facts) => facts, inject).to(Facts).withMetadata("configuredBy", "t");
    }]);
    const bean = {};
    change((edit) => edit.addInstance("t", "x", bean, "about"));
    assertEquals(locator.get(Facts), ["t", "x", bean, "about"]);
    assertStrictEquals(locator.get(Facts)[2], bean);
    assertThrowsCode(() => configured("$name"), "INVALID");
  });

  it("outside a template takes a whole key, in unmanaged objects too", () => {
    class Plain {
      @Configured("server.http.tls.cert", String)
      cert;
    }
    const { locator, layer } = setUp();
    assertThrowsCode(() => locator.create(Plain), "INVALID");
    layer.read(fromObject({ top: 1, db: { size: 2 }, server: { http: { tls: { cert: "pem" } } } }));
    assertEquals(locator.create(Plain).cert, "pem");
    assertEquals([locator.get(configured("top")), locator.get(configured("db.size"))], [1, 2]);
  });

  it("gives each request an object of its own", async () => {
    @Service({ scope: RequestScoped })
    class Call {
      @Configured(URL)
      url;
    }
    const { locator, layer } = setUp([Call]);
    layer.read(fromProperties("url = https://example.com/"));
    await using first = locator.openScope(RequestScoped);
    await using second = locator.openScope(RequestScoped);
    assert(first.get(Call).url !== second.get(Call).url);
  });
});
