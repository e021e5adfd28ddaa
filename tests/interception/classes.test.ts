import {
  contract,
  createLocator,
  Inject,
  PostConstruct,
  PreDestroy,
  RequestScoped,
  Service,
} from "@locus/di";
import { interception } from "@locus/di/interception";
import { withScope } from "@locus/di/scopes";
import { assertEquals, assertInstanceOf, assertStrictEquals } from "@std/assert";
import { stub } from "@std/testing/mock";
import { describe, it } from "node:test";
import { assertThrowsCode } from "../support/errors.ts";
import { around, Traced, tracing, wrapping } from "./fixtures/tracing.ts";

const Port = contract("Port");
const port = (b) => b.bindConstant(80).to(Port);

@Service()
class Plain {
  @Traced
  echo(value, _unused) {
    return value;
  }
}

describe("an intercepted instance", () => {
  it("keeps its class, its name, its keys and the shape of its methods", () => {
    const plain = tracing([Plain]).locator.get(Plain);
    assertInstanceOf(plain, Plain);
    assertStrictEquals(plain.constructor, Plain);
    assertEquals([plain.echo.name, plain.echo.length], ["echo", 2]);
    assertEquals(Reflect.ownKeys({ ...plain }), []);
    for (const key in plain) throw new Error(`${key} is enumerable`);
  });

  it("leaves the class, and objects made by hand, untouched", () => {
    const { echo } = Plain.prototype;
    const { locator, calls } = tracing([Plain]);
    const made = locator.get(Plain);
    for (const other of [new Plain(), new made.constructor(), locator.create(Plain)]) other.echo(1);
    assertEquals(calls, []);
    assertStrictEquals(Plain.prototype.echo, echo);
  });

  it("has its injected fields by the body of its constructor, and new.target its name", () => {
    @Service({ inject: [Port] })
    class Server {
      @Inject(Port)
      #port;
      constructor(argument) {
        this.seen = [argument, this.#port, new.target.name];
      }
      @Traced
      listen() {}
    }
    assertEquals(tracing([Server, port]).locator.get(Server).seen, [80, 80, "Server"]);
  });

  it("has inherited, overriding and symbol-keyed methods intercepted, once each", () => {
    const key = Symbol("key");
    class Base {
      @Traced
      inherited() {}
      @Traced
      overridden() {
        return "base";
      }
      @Traced
      [key]() {}
    }
    class Middle extends Base {}
    @Service()
    class Derived extends Middle {
      overridden() {
        return `${super.overridden()} and derived`;
      }
    }
    const { locator, calls } = tracing([Derived]);
    const derived = locator.get(Derived);
    derived.inherited();
    derived[key]();
    assertEquals(derived.overridden(), "base and derived");
    assertEquals(calls, ["inherited", key, "overridden"]);
  });

  it("may extend a built-in class", () => {
    @Traced
    @Service()
    class Cache extends Map {}
    const { locator, calls } = tracing([Cache]);
    assertEquals(locator.get(Cache).set("a", 1).size, 1);
    assertEquals(calls, ["set"]);
  });

  it("has calls from its constructor intercepted, and methods that it binds there", () => {
    @Service()
    class Eager {
      early = this.echo("field");
      constructor() {
        this.echo = this.echo.bind(this);
      }
      @Traced
      echo(value) {
        return value;
      }
    }
    const locator = createLocator([interception, Eager, around(Traced, wrapping("in"))]);
    const { early, echo } = locator.get(Eager);
    assertEquals([early, echo("bound")], ["in(field)", "in(bound)"]);
  });

  it("may be frozen by its constructor, or wrapped in a Proxy", () => {
    @Service()
    class Frozen extends Plain {
      constructor() {
        super();
        Object.freeze(this);
      }
    }
    const { locator, calls } = tracing([Frozen, Plain]);
    locator.get(Frozen).echo();
    new Proxy(locator.get(Plain), {}).echo();
    assertEquals(calls, ["echo", "echo"]);
  });

  it("works behind a scope's proxy", async () => {
    const { locator, calls } = tracing([(b) => b.bind(Plain).in(RequestScoped).proxy()]);
    const proxy = locator.get(Plain);
    assertEquals(await withScope(locator, RequestScoped, () => proxy.echo(1)), 1);
    assertEquals(calls, ["echo"]);
  });

  it("calls what is on the class's prototype now", () => {
    const plain = tracing([Plain]).locator.get(Plain);
    using _ = stub(Plain.prototype, "echo", () => "stubbed");
    assertEquals(plain.echo(1), "stubbed");
  });

  it("refuses a call that has lost its instance, rather than skip the interceptors", () => {
    const { echo } = tracing([Plain]).locator.get(Plain);
    assertThrowsCode(() => echo(1), "INVALID");
    assertThrowsCode(() => echo.call(new Plain(), 1), "INVALID");
  });

  it("keeps its first interceptors if its constructor returns it again", () => {
    let kept;
    @Service()
    class Reused extends Plain {
      constructor() {
        super();
        return kept ??= this;
      }
    }
    const [first, second] = [tracing([Reused]), tracing([Reused])];
    assertStrictEquals(first.locator.get(Reused), second.locator.get(Reused));
    kept.echo(1);
    assertEquals([first.calls, second.calls], [["echo"], []]);
  });

  it("is refused if its constructor returns an object of another class", () => {
    @Service()
    class Impostor extends Plain {
      constructor() {
        super();
        return new Plain();
      }
    }
    assertThrowsCode(() => tracing([Impostor]).locator.get(Impostor), "INVALID");
  });
});

describe("a marker on a class", () => {
  it("covers its public methods, and no getter, field, hook or method of Object (AOP-6)", async () => {
    @Service()
    @Traced
    class Store {
      arrow = () => this.#hidden();
      #hidden() {}
      get size() {
        throw new Error("a getter was run");
      }
      @Inject(Port)
      setPort() {}
      @PostConstruct
      open() {}
      read() {}
      @PreDestroy
      close() {}
      [Symbol.dispose]() {}
    }
    const { locator, calls } = tracing([Store, port]);
    const store = locator.get(Store);
    for (const key of ["arrow", "read", "toString", Symbol.dispose]) store[key]();
    await locator.shutdown();
    assertEquals(calls, ["read"]);
  });
});

describe("a marker on a hook", () => {
  it("has that intercepted, and still awaited", async () => {
    @Service()
    class Store {
      @Traced
      @PostConstruct
      async open() {
        this.state = await Promise.resolve("open");
      }
      @PreDestroy
      @Traced
      close() {}
    }
    const { locator, calls } = tracing([Store]);
    assertEquals((await locator.getAsync(Store)).state, "open");
    await locator.shutdown();
    assertEquals(calls, ["open", "close"]);
  });
});
