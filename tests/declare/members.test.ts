import { contract, createLocator, Inject, optional, PostConstruct, Service } from "@locus/di";
import { assertEquals, assertNotStrictEquals, assertStrictEquals } from "@std/assert";
import { assertSpyCalls, spy } from "@std/testing/mock";
import { describe, it } from "node:test";
import { assertThrowsCode } from "../support/errors.ts";

const Url = contract("Url");
const Port = contract("Port");
const Missing = contract("Missing");

function settings(b) {
  b.bindConstant("smtp://").to(Url);
  b.bindConstant(25).to(Port);
}
const locatorOf = (...types) => createLocator([settings, (b) => types.forEach((t) => b.bind(t))]);
const make = (type) => locatorOf(type).get(type);

describe("@Inject", () => {
  it("sets each kind of field before the constructor's body, at every lookup", () => {
    const key = Symbol("key");
    class Client {
      @Inject(Url)
      field;
      @Inject(Port)
      #hidden;
      @Inject(Url)
      accessor visible;
      @Inject(Port)
      accessor #secret;
      @Inject(Url)
      [key];
      derived = `${this.field}:${this.#hidden}`;
      constructor() {
        this.seen = [this.field, this.#hidden, this.visible, this.#secret, this[key], this.derived];
      }
    }
    const locator = locatorOf(Client);
    for (let i = 0; i < 5; i++) {
      assertEquals(locator.get(Client).seen, [
        "smtp://",
        25,
        "smtp://",
        25,
        "smtp://",
        "smtp://:25",
      ]);
    }
  });

  it("overrides a field's own initial value", () => {
    class Client {
      @Inject(Port)
      port = 587;
      @Inject(optional(Missing))
      missing = "default";
    }
    assertEquals({ ...make(Client) }, { port: 25, missing: undefined });
  });

  it("calls setters and methods, #private ones too, with their lists", () => {
    class Client {
      calls = [];
      @Inject(Url)
      set url(url) {
        this.calls.push(["setter", url]);
      }
      @Inject(Port, Url)
      connect(...args) {
        this.calls.push(["method", ...args]);
      }
      // Deno 2.9.6 cannot compile a decorated #private method that declares a parameter.
      @Inject(Port)
      #listen() {
        this.calls.push(["private", ...arguments]);
      }
      @Inject()
      ready(...args) {
        this.calls.push(["bare", ...args]);
      }
    }
    assertEquals(make(Client).calls, [
      ["setter", "smtp://"],
      ["method", 25, "smtp://"],
      ["private", 25],
      ["bare"],
    ]);
  });

  it("skips static members, as the hooks do (INJ-2)", () => {
    const called = spy();
    class Client {
      @Inject(Missing)
      static shared = "own";
      @Inject(Missing)
      @PostConstruct
      static open() {
        called();
      }
    }
    assertEquals([{ ...make(Client) }, Client.shared], [{}, "own"]);
    assertSpyCalls(called, 0);
  });

  it("gives each point its own per-lookup object", () => {
    class Part {}
    class Whole {
      @Inject(Part)
      left;
      @Inject(Part)
      right;
    }
    const { left, right } = locatorOf(Part, Whole).get(Whole);
    assertNotStrictEquals(left, right);
  });

  it("comes after all dependencies are made, and before the hooks (INJ-1)", () => {
    const log = [];
    const made = (name) => (b) => b.bindFactory(() => log.push("made")).to(name);
    @Service({ inject: [Url] })
    class Client {
      @PostConstruct
      open() {
        log.push("hook");
      }
      @Inject(Missing)
      method() {
        log.push("method");
      }
      @Inject(Port)
      field;
      constructor() {
        log.push("constructor");
      }
    }
    createLocator([Client, made(Url), made(Port), made(Missing)]).get(Client);
    assertEquals(log, ["made", "made", "made", "constructor", "method", "hook"]);
  });

  it("creates nothing where any point lacks its service (INJ-4)", () => {
    const made = spy();
    @Service({ inject: [Url] })
    class Client {
      @Inject(Missing)
      method() {}
    }
    const locator = createLocator([Client, (b) => b.bindFactory(made).to(Url)]);
    assertThrowsCode(() => locator.get(Client), "UNSATISFIED");
    assertSpyCalls(made, 0);
  });
});

describe("a subclass", () => {
  it("is injected class by class from the base (INJ-1)", () => {
    class Base {
      log = [];
      @Inject(Url)
      #value;
      @Inject()
      first() {
        this.log.push(`base ${this.#value}`);
      }
    }
    class Middle extends Base {
      @Inject(Port)
      #value;
      @Inject()
      second() {
        this.log.push(`middle ${this.#value}`);
      }
    }
    class Undecorated extends Middle {}
    class Leaf extends Undecorated {
      @Inject()
      third() {
        this.log.push("leaf");
      }
    }
    assertEquals(make(Leaf).log, ["base smtp://", "middle 25", "leaf"]);
    assertEquals(make(Undecorated).log, ["base smtp://", "middle 25"]);
    assertEquals(make(Base).log, ["base smtp://"]);
  });

  it("has an overridden method injected only if the override is marked (INJ-2)", () => {
    class Base {
      log = [];
      @Inject(Missing)
      use(value) {
        this.log.push(`base ${value}`);
      }
    }
    class Marked extends Base {
      @Inject(Port)
      override use(value) {
        this.log.push(`marked ${value}`);
      }
    }
    class Unmarked extends Base {
      override use(value) {
        this.log.push(`unmarked ${value}`);
      }
    }
    assertEquals(make(Marked).log, ["marked 25"]);
    assertEquals(make(Unmarked).log, []);
  });

  it("can inject a field of its base with something else", () => {
    class Base {
      @Inject(Url)
      value;
    }
    class Derived extends Base {
      @Inject(Port)
      override value;
    }
    assertEquals([make(Derived).value, make(Base).value], [25, "smtp://"]);
  });
});

describe("an object made by hand", () => {
  it("keeps its own initial values, and has no method called", () => {
    class Client {
      @Inject(Url)
      url = "own";
      @Inject(Port)
      @PostConstruct
      connect() {
        this.connected = true;
      }
    }
    make(Client);
    assertEquals({ ...new Client() }, { url: "own" });
  });

  it("takes nothing meant for the injected object of its class that makes it", () => {
    class Node {
      @Inject(Url)
      url = "own";
      constructor(isRoot = true) {
        if (isRoot) this.inner = new Node(false);
      }
    }
    const root = make(Node);
    assertEquals([root.url, root.inner.url], ["smtp://", "own"]);
  });

  it("takes nothing after an injected constructor has thrown", () => {
    let refuse = true;
    class Base {
      constructor() {
        if (refuse) throw new Error("refused");
      }
    }
    class Client extends Base {
      @Inject(Url)
      url;
    }
    assertThrowsCode(() => make(Client), "CREATION_FAILED");
    refuse = false;
    assertStrictEquals(new Client().url, undefined);
  });

  it("takes nothing meant for an injected object of another class", () => {
    class Helper {
      @Inject(Url)
      url = "own";
    }
    class Client {
      helper = new Helper();
      @Inject(Url)
      url;
    }
    const { helper, url } = make(Client);
    assertEquals([helper.url, url], ["own", "smtp://"]);
  });

  it("keeps nothing meant for the injected object, though it was made before that one's fields", () => {
    let depth = 0;
    class Node {
      inner = depth++ === 0 ? new Node() : undefined;
      @Inject(Url)
      url;
    }
    const root = make(Node);
    assertEquals([root.url, root.inner.url], ["smtp://", undefined]);
  });
});
