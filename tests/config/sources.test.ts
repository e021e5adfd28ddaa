import {
  Configured,
  configured,
  ConfiguredBy,
  fromObject,
  fromProperties,
  HubListener,
  Integer,
} from "@locus/di/config";
import { assertEquals, assertMatch, assertNotMatch } from "@std/assert";
import { describe, it } from "node:test";
import { inspect } from "node:util";
import { assertThrowsCode } from "../support/errors.ts";
import { contentsOf, linesOf, setUp } from "./fixtures/hubs.ts";

function read(...sources) {
  const { hub, layer } = setUp();
  layer.read(...sources);
  return contentsOf(hub);
}

describe("fromProperties", () => {
  it("has a default type and instance, for which a blank does not count (PROP-1)", () => {
    for (const options of [undefined, { type: " ", instance: "" }]) {
      assertEquals(read(fromProperties("p=1", options)), { "DEFAULT_TYPE/DEFAULT": { p: "1" } });
    }
    const pairs = new Map([["p", "1"]]);
    assertEquals(read(fromProperties(pairs, { type: "t", instance: "i" })), { "t/i": { p: "1" } });
  });

  it("splits a key into at most three parts (PROP-2)", () => {
    const file = new TextEncoder().encode("p=1\ni.p=2\nt.i.p=3\nt.i.p.q.r=4\n.a.b=5");
    assertEquals(read(fromProperties(file, { instance: "own" })), {
      "DEFAULT_TYPE/own": { p: "1", ".a.b": "5" },
      "DEFAULT_TYPE/i": { p: "2" },
      "t/i": { p: "3", "p.q.r": "4" },
    });
    assertThrowsCode(() => fromProperties("t..p=1"), "INVALID");
  });

  it("for one type never takes the type from a key (PROP-3)", () => {
    assertEquals(read(fromProperties("a.b.c=1", { type: "t" })), { "t/a": { "b.c": "1" } });
  });

  it("names the line of a malformed file, before anything is applied", () => {
    const { hub, layer } = setUp();
    const { message } = assertThrowsCode(
      () => layer.read(fromProperties("a=1\nb=\\u12")),
      "INVALID",
    );
    assertMatch(message, /line 2/i);
    assertEquals(hub.snapshot.size, 0);
  });
});

describe("fromObject", () => {
  it("reads nesting as dots, and keeps deeper values whole", () => {
    const http = { tls: { cert: "pem" }, absent: undefined };
    assertEquals(
      read(fromObject({ p: [1], i: { p: 2 }, t: { http, bare: {} }, "t.http.q": null })),
      {
        "DEFAULT_TYPE/DEFAULT": { p: [1] },
        "DEFAULT_TYPE/i": { p: 2 },
        "t/http": { tls: { cert: "pem" }, q: null },
        "t/bare": {},
      },
    );
    const object = { a: { b: { c: 1 } } };
    assertEquals(read(fromObject(object, { type: "t" })), { "t/a": { b: { c: 1 } } });
    assertEquals(read(fromObject(object, { type: "t", instance: "i" })), { "t/i": object });
  });

  it("takes a copy, and refuses what is no plain object or holds itself", () => {
    const object = { list: [1] };
    const source = fromObject(object);
    object.list.push(object);
    assertEquals(read(source), { "DEFAULT_TYPE/DEFAULT": { list: [1] } });
    assertThrowsCode(() => fromObject(object), "LIMIT");
    for (const bad of ["{}", [], null, new Map(), Promise.resolve({})]) {
      assertThrowsCode(() => fromObject(bad), "INVALID");
    }
  });
});

describe("any source", () => {
  it("takes __proto__ as an ordinary key", () => {
    const key = "__proto__.__proto__.__proto__";
    const json = '{"__proto__":{"__proto__":{"__proto__":"x"}}}';
    for (const source of [fromProperties(`${key}=x`), fromObject(JSON.parse(json))]) {
      const { locator, layer } = setUp();
      layer.read(source);
      assertEquals(locator.get(configured(key, String)), "x");
      assertEquals(locator.get(configured("__proto__.__proto__.toString")), undefined);
    }
  });

  it("shows no value when it is logged, and is the only thing that a layer reads", () => {
    assertNotMatch(inspect(fromProperties("p=hunter2"), { depth: 9 }), /hunter2/);
    assertThrowsCode(() => setUp().layer.read({ p: 1 }), "INVALID");
    assertThrowsCode(() => fromProperties("", { typ: "t" }), "INVALID");
  });
});

describe("a layer", () => {
  it("adds, replaces whole and removes in one commit, and leaves types and others (PROP-4)", () => {
    const commits = [];
    const { hub, layer, change } = setUp([(b) => {
      b.provide(HubListener).constant({ commit: ({ changes }) => commits.push(changes) });
    }]);
    change((edit) => {
      edit.addInstance("t", "foreign", { p: 0 });
      edit.addInstance("t", "kept", { byHand: true });
    });
    layer.read(fromProperties("u.gone.p=1\nt.gone.p=1\nt.kept.p=1\nt.kept.q=1"));
    layer.read(fromProperties("t.kept.p=2\nt.new.p=3"));
    assertEquals(contentsOf(hub), {
      "t/foreign": { p: 0 },
      "t/kept": { p: "2" },
      "t/new": { p: "3" },
    });
    assertEquals([[...hub.snapshot.keys()], commits.length], [["t", "u"], 3]);
  });

  it("gives maps of strings, which reach a class's setters converted (PROP-5)", () => {
    @ConfiguredBy("agent", { strict: true })
    class Agent {
      @Configured("snmpPort", Integer)
      set SNMPPort(port) {
        this.port = port;
      }
    }
    const { locator, hub, layer } = setUp([Agent]);
    layer.read(fromProperties("agent.a.snmpPort=161"));
    const before = hub.snapshot;
    assertEquals(before.get("agent").instances.get("a").bean, new Map([["snmpPort", "161"]]));
    assertEquals(locator.get(Agent).port, 161);
    const bad = fromProperties("agent.a.snmpPort=x\nagent.a.smtpPort=25");
    assertEquals(linesOf(assertThrowsCode(() => layer.read(bad), "REJECTED")), [
      '"agent.a.snmpPort" is not a whole number within ±(2^53 - 1), for Agent',
      '"agent.a.smtpPort" is unknown, for Agent',
    ]);
    assertEquals(hub.snapshot === before, true);
  });

  it("takes its instances away when it closes, once, and then refuses to read (PROP-7)", () => {
    const { hub, layer } = setUp();
    layer.read(fromProperties("t.a.p=1"));
    hub.openLayer().read(fromProperties("t.b.p=2"));
    layer.close();
    layer.close();
    assertThrowsCode(() => layer.read(fromProperties("t.a.p=1")), "INVALID");
    assertEquals(contentsOf(hub), { "t/b": { p: "2" } });
  });

  it("wins over older ones property by property, whichever was read last", () => {
    const { hub, layer: lower } = setUp();
    const upper = hub.openLayer();
    upper.read(fromObject({ t: { a: { p: "upper" } } }));
    lower.read(fromProperties("t.a.p=lower\nt.a.q=lower"));
    assertEquals(contentsOf(hub), { "t/a": { p: "upper", q: "lower" } });
    upper.close();
    assertEquals(contentsOf(hub), { "t/a": { p: "lower", q: "lower" } });
  });

  it("lets a nested object override a dotted key, and the reverse", () => {
    const sources = [
      fromProperties("t.a.tls.cert=file"),
      fromObject({ t: { a: { tls: { cert: "json" } } } }),
    ];
    const { locator, layer } = setUp();
    for (const expected of ["json", "file"]) {
      layer.read(...sources);
      assertEquals(locator.get(configured("t.a.tls.cert")), expected);
      sources.reverse();
    }
  });

  it("keeps its old sources when a read is refused", () => {
    const { hub, layer } = setUp([
      (b) => b.bindFactory(Number, [configured("n", Integer)]).to(Number),
    ]);
    layer.read(fromProperties("n=1"));
    assertThrowsCode(() => layer.read(fromProperties("n=x")), "REJECTED");
    assertThrowsCode(() => layer.close(), "REJECTED");
    hub.openLayer().read(fromProperties("m=2"));
    assertEquals(contentsOf(hub), { "DEFAULT_TYPE/DEFAULT": { n: "1", m: "2" } });
  });
});
