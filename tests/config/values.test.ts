import { all, contract, createLocator, Service } from "@locus/di";
import {
  configurationFrom,
  Configured,
  configured,
  ConfiguredBy,
  fromEnv,
  fromObject,
  fromProperties,
  PostDynamicChange,
} from "@locus/di/config";
import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "node:test";
import * as v from "valibot";
import { z } from "zod";
import { assertThrowsCode } from "../support/errors.ts";
import { linesOf, setUp } from "./fixtures/hubs.ts";

describe("a key that reaches into an object", () => {
  const file = fromObject({ s: { h: { tls: { cert: "old", key: "k", ca: { path: "old" } } } } });
  const uppers = {
    "a file": fromProperties("s.h.tls.cert=new\ns.h.tls.ca.path=new"),
    "a variable": fromEnv({ S_H_TLS_CERT: "new", S_H_TLS_CA_PATH: "new" }),
  };

  for (const [name, upper] of Object.entries(uppers)) {
    it(`is replaced by ${name} for every reader`, () => {
      const locator = createLocator([configurationFrom(file, upper)]);
      const tls = { cert: "new", key: "k", ca: { path: "new" } };
      assertEquals(locator.get(configured("s.h.tls.cert")), "new");
      assertEquals(locator.get(configured("s.h.tls")), tls);
      assertEquals(locator.get(configured("s.h.$bean", z.any())), { tls });
      const below = createLocator([configurationFrom(upper, file)]);
      assertEquals(below.get(configured("s.h.tls.cert")), "old");
    });
  }

  it("gives way to a JSON variable above it", () => {
    const sources = [file, uppers["a file"], fromEnv({ S_H_TLS: { cert: "json" } })];
    const locator = createLocator([configurationFrom(...sources)]);
    assertEquals(locator.get(configured("s.h.tls.cert")), "json");
  });

  it("may be __proto__", () => {
    const lower = fromObject(JSON.parse('{"s":{"h":{"o":{"__proto__":{"x":1}}}}}'));
    const locator = createLocator([
      configurationFrom(lower, fromProperties("s.h.o.__proto__.x=2")),
    ]);
    assertEquals(JSON.stringify(locator.get(configured("s.h.o"))), '{"__proto__":{"x":"2"}}');
    assertEquals({}.x, undefined);
  });
});

describe("a date or a URL in a source", () => {
  it("is shared with neither its giver nor another reader", () => {
    const since = new Date(0);
    const locator = createLocator([
      configurationFrom(fromObject({ since, api: new URL("http://api/") })),
    ]);
    since.setTime(5);
    locator.get(configured("since", z.date())).setTime(6);
    locator.get(configured("api", URL)).pathname = "/tenant";
    assertEquals(locator.get(configured("since", Date)).getTime(), 0);
    assertEquals(locator.get(configured("api", URL)).href, "http://api/");
  });

  it("is no change when it is read again", () => {
    const heard = [];
    @Service()
    class Feed {
      @Configured(Date, { dynamic: true })
      since;
      @Configured(URL, { dynamic: true })
      api;
      @PostDynamicChange
      changed(changes) {
        heard.push(changes.map(({ name }) => name));
      }
    }
    const { locator, layer } = setUp([Feed]);
    const read = (time) => layer.read(fromObject({ since: new Date(time), api: new URL("a:b") }));
    read(0);
    locator.get(Feed);
    read(0);
    read(1);
    assertEquals(heard, [["since"]]);
  });
});

describe("beans that are added by hand", () => {
  it("are compared though they hold themselves, or are deeper than the stack", () => {
    const nested = (leaf) => Array.from({ length: 20_000 }).reduce((next) => ({ next }), leaf);
    const [short, long] = [{}, { next: {} }];
    short.next = short;
    long.next.next = long;
    const edit = setUp().hub.edit();
    edit.addInstance("t", "i", short);
    const counts = [long, nested(1), nested(1), nested(2)]
      .map((bean) => edit.modifyInstance("t", "i", bean).length);
    assertEquals(counts, [0, 1, 0, 1]);
  });

  it("differ where a nested key has only been renamed", () => {
    const edit = setUp().hub.edit();
    edit.addInstance("t", "i", { tls: { cert: undefined } });
    const changes = edit.modifyInstance("t", "i", { tls: { key: undefined } });
    assertEquals(changes.map(({ name }) => name), ["tls"]);
  });

  it("give the getters of their classes, and none of their methods", () => {
    class Address {
      get port() {
        return 80;
      }
      connect() {}
    }
    const { locator, change } = setUp();
    change((edit) => edit.addInstance("t", "i", new (class extends Address {})()));
    assertEquals(locator.get(configured("t.i.port")), 80);
    assertThrowsCode(() => locator.get(configured("t.i.connect")), "INVALID");
  });
});

describe("thousands of variables", () => {
  it("each reach the bean of the instance with the longest name", () => {
    @ConfiguredBy("q")
    class Queue {
      @Configured("$bean", z.any())
      bean;
    }
    const ids = Array.from({ length: 1000 }, (_, i) => String(i));
    const file = ids.map((i) => `q.i${i}.id=${i}\nq.i${i}-b.id=b${i}`).join("\n");
    const env = new Map(ids.flatMap((i) => [[`Q_I${i}_N`, i], [`Q_I${i}_B_N`, `b${i}`]]));
    const locator = createLocator([Queue, configurationFrom(fromProperties(file), fromEnv(env))]);
    assertEquals(
      locator.get(all(Queue)).map(({ bean }) => bean),
      ids.flatMap((i) => [i, `b${i}`]).map((id) => ({ id, n: id })),
    );
  });
});

describe("bad input", () => {
  it("that is no environment is refused, and not taken for an empty one", () => {
    for (const env of [Promise.resolve({}), ["A=1"], () => ({}), new Map([[1, "a"]])]) {
      assertThrowsCode(() => fromEnv(env), "INVALID");
    }
  });

  it("that is no key or no option of a source is refused", () => {
    assertThrowsCode(() => fromProperties(new Map([[1, "a"]])), "INVALID");
    assertThrowsCode(() => fromObject({ db: { "": { port: 1 } } }), "INVALID");
    assertThrowsCode(() => fromObject({}, { type: 1 }), "INVALID");
  });

  it("that shares its lists over and over, as YAML's aliases can, is a LIMIT", () => {
    let list = Array(1000).fill(0);
    for (let i = 0; i < 4; i++) list = Array(1000).fill(list);
    const { message } = assertThrowsCode(() => fromObject({ list }), "LIMIT");
    assertStringIncludes(message, '"list" takes its source past 1000000 repeats');
  });

  it("that is a misplaced decorator says what to write", () => {
    const symbol = Symbol("port");
    const mistakes = {
      "@Configured was not called": () =>
        class {
          @Configured
          port;
        },
      "@Configured on Symbol(port) has no key": () =>
        class {
          @Configured(String)
          [symbol];
        },
      "@PostDynamicChange was called": () => PostDynamicChange(),
      "Twice has @ConfiguredBy twice"() {
        @ConfiguredBy("a")
        @ConfiguredBy("b")
        class Twice {}
        return Twice;
      },
    };
    for (const [text, mistake] of Object.entries(mistakes)) {
      assertStringIncludes(assertThrowsCode(mistake, "INVALID").message, text);
    }
  });

  it("is not suspected of a schema that has a kind, as a decorator's context has", () => {
    @Service()
    class Settings {
      @Configured("theme", v.string())
      name;
    }
    const locator = createLocator([Settings, configurationFrom(fromObject({ theme: "dark" }))]);
    assertEquals(locator.get(Settings).name, "dark");
  });

  it("that is metadata from which no template can be made is refused", () => {
    class Maker {
      provide() {}
    }
    const mistakes = [
      [() => 1, ["a", "b"], "does not have one type"],
      [() => 1, [""], "does not have one type"],
      [Maker, ["a"], "a class as its factory"],
    ];
    for (const [factory, configuredBy, text] of mistakes) {
      const descriptor = { factory, contracts: [contract("A")], metadata: { configuredBy } };
      const error = assertThrowsCode(
        () => setUp([(b) => b.bindDescriptor(descriptor)]),
        "REJECTED",
      );
      assertStringIncludes(error.message, text);
    }
  });

  it("that is a pasted private key does not show as unknown keys", () => {
    @ConfiguredBy("db", { strict: true })
    class Db {
      @Configured(String)
      key;
    }
    const file = fromProperties("key=BEGIN\nSECRETa+/\nSECRETb=\nSECRETc==\nprot=1", {
      type: "db",
    });
    const error = assertThrowsCode(() => setUp([Db]).layer.read(file), "REJECTED");
    assert([error, ...error.errors].every(({ message }) => !message.includes("SECRET")));
    assertEquals(linesOf(error).map((line) => line.split(",")[0]), [
      '"db.DEFAULT.*" is unknown and empty',
      '"db.DEFAULT.prot" is unknown',
    ]);
  });
});
