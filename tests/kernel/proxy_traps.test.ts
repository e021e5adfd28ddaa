import { contract, createLocator, RequestScoped, Singleton, unproxy } from "@locus/di";
import { withScope } from "@locus/di/scopes";
import { assertEquals, assertInstanceOf, assertStrictEquals, assertThrows } from "@std/assert";
import { describe, it } from "node:test";
import { proxyOf } from "./fixtures/proxied.ts";

const tag = Symbol("tag");

class Point {
  x = 1;
  y = 2;
  [tag] = "point";
  sum() {
    return this.x + this.y;
  }
  toString() {
    return `(${this.x}, ${this.y})`;
  }
}

describe("a proxy answers as its target does", () => {
  const QUESTIONS = {
    "reading": (it) => [it.x, it[tag], it.missing, it.sum(), it.constructor === Point],
    "writing": (it) => [it.x = 5, it.z = 6, it.sum(), { ...it }],
    "deleting": (it) => [delete it.x, delete it.missing, { ...it }],
    "in": (it) => ["x", "sum", tag, "missing"].map((key) => key in it),
    "own keys": (it) => [Reflect.ownKeys(it), Object.entries(it), Object.hasOwn(it, "sum")],
    "for...in"(it) {
      const keys = [];
      for (const key in it) keys.push(key);
      return keys;
    },
    "descriptors": (it) => Object.getOwnPropertyDescriptors(it),
    "defining": (it) => [Object.defineProperty(it, "z", { value: 3 }).z, Object.keys(it)],
    "the prototype": (it) => [it instanceof Point, Object.getPrototypeOf(it) === Point.prototype],
    "a new prototype": (it) => Object.setPrototypeOf(it, { sum: () => 0 }).sum(),
    "conversion": (it) => [`${it}`, JSON.stringify(it), typeof it],
    "a method's identity": (it) => [it.sum === it.sum, it.sum.name, it.sum.length],
    "a method that is overwritten": (it) => [it.sum(), (it.sum = () => 0, it.sum())],
    "a method that is overwritten with data": (it) => [it.sum(), (it.sum = 7, it.sum)],
    "a class that is kept as data": (it) => (it.type = Point, new it.type().sum()),
  };
  const PROXIES = {
    "a class": () => createLocator([(b) => b.bind(Point).in(Singleton).proxy()]).get(Point),
    "a factory": () => proxyOf(new Point()),
  };
  for (const [question, ask] of Object.entries(QUESTIONS)) {
    it(`for ${question}`, () => {
      for (const [kind, make] of Object.entries(PROXIES)) {
        assertEquals(ask(make()), ask(new Point()), kind);
      }
    });
  }

  it("for a frozen target", () => {
    const point = proxyOf(Object.freeze(new Point()));
    assertEquals([{ ...point }, point.sum()], [{ x: 1, y: 2, [tag]: "point" }, 3]);
    assertThrows(() => point.x = 5, TypeError);
    assertThrows(() => delete point.x, TypeError);
  });

  it("for a target with no prototype", () => {
    const bare = proxyOf(Object.assign(Object.create(null), { x: 1 }));
    assertEquals([bare.x, bare.toString, Object.getPrototypeOf(bare)], [1, undefined, null]);
  });

  it("when each request's target has another shape", async () => {
    const Shape = contract("Shape");
    const locator = createLocator([(b) => b.bindSeed(Shape).in(RequestScoped).proxy()]);
    const shape = locator.get(Shape);
    const ask = (it) => [Object.entries(it), typeof it.sum, it instanceof Point];
    for (const target of [Object.freeze(new Point()), { sum: 3 }, [], new Point()]) {
      const seen = await withScope(
        locator,
        RequestScoped,
        (open) => (open.seed(Shape, target), ask(shape)),
      );
      assertEquals(seen, ask(target));
    }
  });
});

describe("a proxy differs from its target", () => {
  it("in having no then", () => {
    const query = proxyOf({ then() {} });
    assertEquals([query.then, "then" in query], [undefined, false]);
  });

  it("in refusing to be frozen or given a fixed property, which changes nothing", () => {
    const target = new Point();
    const point = proxyOf(target);
    assertThrows(() => Object.freeze(point), TypeError);
    assertThrows(() => Object.defineProperty(point, "z", { configurable: false }), TypeError);
    assertEquals([Object.isExtensible(target), "z" in target, point.x = 5], [true, false, 5]);
  });
});

describe("a proxy of a built-in", () => {
  it("works for an array", () => {
    const list = proxyOf([1, 2]);
    list.push(3);
    assertEquals([list.length, list[2], [...list], list.map((n) => n * 2)], [3, 3, [1, 2, 3], [
      2,
      4,
      6,
    ]]);
    list.length = 1;
    assertEquals([JSON.stringify({ list }), Object.keys(list)], ['{"list":[1]}', ["0"]]);
    assertInstanceOf(list, Array);
  });

  it("works for a Set", () => {
    const set = proxyOf(new Set([1]));
    set.add(2);
    assertEquals([set.size, set.has(2), [...new Set(set)]], [2, true, [1, 2]]);
  });

  it("works for a Date", () => {
    const date = proxyOf(new Date(0));
    date.setUTCFullYear(1971);
    assertEquals([+date, JSON.stringify(date)], [31_536_000_000, '"1971-01-01T00:00:00.000Z"']);
  });

  it("works for a URL", () => {
    const url = proxyOf(new URL("https://localhost/a"));
    url.pathname = "/b";
    url.searchParams.set("q", "1");
    assertEquals([`${url}`, new URL("c", url).pathname], ["https://localhost/b?q=1", "/c"]);
  });

  it("works for a Request", async () => {
    const request = proxyOf(new Request("https://localhost/", { method: "POST", body: "[1]" }));
    assertEquals([request.method, await request.clone().json()], ["POST", [1]]);
    assertEquals(await new Request(unproxy(request)).text(), "[1]");
    assertInstanceOf(request, Request);
  });

  it("works for an EventTarget", () => {
    const events = proxyOf(new EventTarget());
    let heard;
    events.addEventListener("news", (event) => heard = event);
    const event = new Event("news");
    events.dispatchEvent(event);
    assertStrictEquals(heard, event);
  });
});
