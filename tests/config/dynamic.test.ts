import { contract, Inject, PerLookup, PostConstruct, RequestScoped, Service } from "@locus/di";
import {
  Configured,
  configured,
  ConfiguredBy,
  fromObject,
  Integer,
  OnPropertyChange,
  PostDynamicChange,
  PreDynamicChange,
} from "@locus/di/config";
import { assertEquals, assertStrictEquals } from "@std/assert";
import { describe, it } from "node:test";
import { deferred, tick } from "../support/async.ts";
import { setUp } from "./fixtures/hubs.ts";

const dynamic = { dynamic: true };
const bean = (values) => fromObject(values, { type: "t", instance: "x" });

/** A live service whose hooks log, and then do as `behaviour` says. */
function hooked(behaviour = {}) {
  const log = [];
  @ConfiguredBy("t")
  class Hooked {
    @Configured(Integer, dynamic)
    a;
    @Configured(Integer, dynamic)
    b(value) {
      log.push(`b ${value}, a ${this.a}`);
      return behaviour.method?.(value);
    }
    @PreDynamicChange
    before(changes) {
      log.push(`before ${changes.map(({ name }) => name)}, a ${this.a}`);
      return behaviour.before?.();
    }
    @OnPropertyChange
    each({ name, before, after }) {
      log.push(`${name} ${before} to ${after}, a ${this.a}`);
      return behaviour.each?.();
    }
    @PostDynamicChange
    after(changes) {
      log.push(`after ${changes.length}`);
      return behaviour.after?.();
    }
  }
  const world = setUp([Hooked]);
  world.layer.read(bean({ a: 1, b: 1 }));
  const service = world.locator.get(Hooked);
  log.length = 0;
  return { ...world, log, service, Hooked };
}

describe("a live service", () => {
  it("gets its changed dynamic fields, then methods; static points stay (CONF-5)", () => {
    const Part = contract("Part");
    const calls = [];
    class Base {
      @Configured(Integer, dynamic)
      #size;
      size = () => this.#size;
    }
    @ConfiguredBy("t")
    @Service({ inject: [configured("size", Integer)] })
    class Pool extends Base {
      @Inject(Part, configured("size", Integer, dynamic), configured("name", String))
      resize(part, size, name) {
        calls.push([part, size, name, this.size()]);
      }
      @Configured("name", String)
      fixed;
      @Configured("name", String, dynamic)
      accessor #current;
      current = () => this.#current;
      @Configured(URL, dynamic)
      url;
      constructor(readonly first) {
        super();
      }
    }
    let parts = 0;
    const { locator, layer } = setUp([Pool, (b) => b.bindFactory(() => ++parts).to(Part)]);
    layer.read(bean({ size: 1, name: "old", url: "https://a.example/" }));
    const pool = locator.get(Pool);
    const { url } = pool;
    layer.read(bean({ size: 2, name: "new", url: "https://a.example/" }));
    assertEquals([pool.size(), pool.current(), pool.fixed, pool.first], [2, "new", "old", 1]);
    assertStrictEquals(pool.url, url);
    layer.read(bean({ size: 2, name: "newer", url: "https://b.example/" }));
    assertEquals(pool.url.host, "b.example");
    assertEquals(calls, [[1, 1, "old", 1], [1, 2, "old", 2]]);
  });

  it("that is created later sees the new bean, and a destroyed one no more (CONF-5)", async () => {
    const { locator, layer, service, log, Hooked } = hooked();
    await locator.getServiceHandle(Hooked).destroy();
    layer.read(bean({ a: 2, b: 1 }));
    assertEquals([service.a, log], [1, []]);
    assertEquals(locator.get(Hooked).a, 2);
  });

  it("runs its hooks around the updates (CONF-6)", () => {
    const { layer, log } = hooked();
    layer.read(bean({ a: 2, b: 3 }));
    assertEquals(log, ["before a,b, a 1", "a 1 to 2, a 1", "b 1 to 3, a 1", "b 3, a 2", "after 2"]);
  });

  it("hears nothing of other instances, or of a read that changes nothing", () => {
    const { layer, log } = hooked();
    layer.read(bean({ a: 1, b: 1 }), fromObject({ t: { y: { a: 5, b: 5 } } }));
    assertEquals(log, []);
  });

  it("may decline a change, and catches up at the next (CONF-6)", () => {
    let agrees = false;
    const { layer, log, service } = hooked({ before: () => agrees });
    layer.read(bean({ a: 2, b: 1 }));
    assertEquals([log, service.a], [["before a, a 1"], 1]);
    agrees = true;
    layer.read(bean({ a: 2, b: 3 }));
    assertEquals(log.slice(-2), ["b 3, a 2", "after 1"]);
  });

  it("has its failures surfaced, and the rest goes on (CONF-6)", async () => {
    const failing = (text) => () => {
      throw new Error(text);
    };
    const { layer, surfaced, service } = hooked({
      before: failing("before"),
      each: failing("each"),
      method: (value) => value === 1 || failing("method")(),
      after: () => Promise.reject(new Error("after")),
    });
    layer.read(bean({ a: 2, b: 2 }));
    await tick();
    assertEquals(surfaced.map(({ message }) => message), [
      "before",
      "each",
      "each",
      "method",
      "after",
    ]);
    assertEquals(service.a, 2);
  });

  it("inherits hooks, once each, and leaves its base's alone", () => {
    const log = [];
    @ConfiguredBy("t")
    class Base {
      @PostDynamicChange
      changed() {
        log.push("base");
      }
    }
    @ConfiguredBy("t")
    class Heir extends Base {}
    @ConfiguredBy("t")
    class Rebel extends Base {
      @PostDynamicChange
      changed() {
        log.push("rebel");
      }
      @PostDynamicChange
      #more() {
        log.push("more");
      }
    }
    const { locator, layer } = setUp([Base, Heir, Rebel]);
    layer.read(bean({ a: 1 }));
    for (const type of [Base, Heir, Rebel]) locator.get(type);
    layer.read(bean({ a: 2 }));
    assertEquals(log, ["base", "base", "rebel", "more"]);
  });

  it("inherits hooks though only its members have decorators, and skips static ones", () => {
    const log = [];
    class Base {
      @PostDynamicChange
      first() {
        log.push("base");
      }
    }
    class Middle extends Base {
      @Configured(Integer, dynamic)
      a;
      @PostDynamicChange
      second() {
        log.push("middle");
      }
      @PostDynamicChange
      static second() {
        log.push("static");
      }
    }
    @Service()
    class Heir extends Middle {}
    const { locator, layer } = setUp([Heir]);
    layer.read(fromObject({ a: 1 }));
    locator.get(Heir);
    layer.read(fromObject({ a: 2 }));
    assertEquals(log, ["base", "middle"]);
  });

  it("gets the values of a bean whose changes were not listed", () => {
    const { change, log } = hooked();
    change((edit) => edit.modifyInstance("t", "x", { a: 2, b: 3 }, []));
    assertEquals(log, ["before , a 1", "b 3, a 2", "after 0"]);
  });

  it("misses no change that comes while it is being created", async () => {
    const opened = deferred();
    @ConfiguredBy("t")
    class Slow {
      @Configured(URL, dynamic)
      url;
      @PostConstruct
      open() {
        return opened.promise;
      }
    }
    const { locator, layer } = setUp([Slow]);
    layer.read(bean({ url: "https://old.example/" }));
    const creation = locator.getAsync(Slow);
    await tick();
    layer.read(bean({ url: "https://new.example/" }));
    opened.resolve();
    assertEquals((await creation).url.host, "new.example");
  });

  it("with no template follows the keys that it reads, back to their defaults", () => {
    const heard = [];
    @Service()
    class Settings {
      @Configured("log.level", String, { default: "info", dynamic: true })
      level;
      @OnPropertyChange
      changed(change) {
        heard.push(change);
      }
    }
    const { locator, layer } = setUp([Settings]);
    const settings = locator.get(Settings);
    layer.read(fromObject({ log: { level: "debug", other: 1 } }));
    assertEquals(settings.level, "debug");
    layer.close();
    assertEquals(settings.level, "info");
    assertEquals(heard, [
      { name: "log.level", before: undefined, after: "debug" },
      { name: "log.level", before: "debug", after: undefined },
    ]);
  });

  it("keeps its values if it lives for one request or lookup", async () => {
    for (const scope of [RequestScoped, PerLookup]) {
      @Service({ scope })
      class Short {
        @Configured(Integer, dynamic)
        n;
      }
      const { locator, layer } = setUp([Short]);
      layer.read(fromObject({ n: 1 }));
      await using first = locator.openScope(RequestScoped);
      const early = first.get(Short);
      layer.read(fromObject({ n: 2 }));
      await using second = locator.openScope(RequestScoped);
      assertEquals([early.n, second.get(Short).n], [1, 2]);
    }
  });
});
