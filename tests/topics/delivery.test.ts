import {
  contract,
  createLocator,
  LifecycleListener,
  PerLookup,
  PostConstruct,
  PreDestroy,
  RequestScoped,
  Service,
  Singleton,
} from "@locus/di";
import { interception, intercepts, marker, MethodInterceptor } from "@locus/di/interception";
import { publisher, Subscribe, topic, topics } from "@locus/di/topics";
import { assertEquals } from "@std/assert";
import { describe, it } from "node:test";
import { deferred, tick } from "../support/async.ts";
import { assertThrowsCode } from "../support/errors.ts";
import { News, newsroom, reacting, Reader, throwing } from "./fixtures/news.ts";

const singleReader = (b) => b.bind(Reader).in(Singleton);

describe("a subscription", () => {
  it("works for a service that has frozen itself, and ends with it", async () => {
    class Frozen extends Reader {
      constructor() {
        super();
        Object.freeze(this);
      }
    }
    const { locator, news } = newsroom((b) => b.bind(Frozen));
    const handle = locator.getServiceHandle(Frozen);
    const { heard } = handle.getService();
    news.publish("during");
    await handle.close();
    news.publish("after");
    assertEquals(heard, ["during"]);
  });

  it("begins when its service is created, which publishing never does (TOPIC-2)", () => {
    const { locator, news } = newsroom(singleReader);
    news.publish("before");
    assertEquals(locator.getServiceHandle(Reader).isActive, false);
    const reader = locator.get(Reader);
    news.publish("after");
    assertEquals(reader.heard, ["after"]);
  });

  it("is only for what the locator creates once topics are enabled (TOPIC-2)", () => {
    const Other = contract("Other");
    const locator = createLocator([(b) => {
      b.bind(Reader);
      b.bindConstant(new Reader()).to(Other);
      b.bindFactory(() => new Reader()).to(Other);
    }]);
    const early = [1, 2, 3].map(() => locator.get(Reader));
    locator.install([topics]);
    const others = [...early, ...locator.getAllServices(Other), locator.create(Reader)];
    const late = locator.get(Reader);
    locator.get(publisher(News)).publish(1);
    assertEquals([late.heard, others.flatMap(({ heard }) => heard)], [[1], []]);
  });

  it("begins after an async @PostConstruct, also for a lazy class", async () => {
    const gate = deferred();
    class Slow extends Reader {
      @PostConstruct
      open() {
        return gate.promise;
      }
    }
    const { locator, news } = newsroom((b) => {
      b.bindLazy(() => Promise.resolve(Slow)).to(Reader).in(Singleton);
    });
    const reader = locator.getAsync(Reader);
    await tick();
    news.publish("early");
    gate.resolve();
    const { heard } = await reader;
    news.publish("ready");
    assertEquals(heard, ["ready"]);
  });

  it("is not left by a creation that a later listener fails", () => {
    let made;
    const { locator, news } = newsroom(singleReader, (b) => {
      b.bindConstant({ postProduction: ({ instance }) => throwing(made = instance)() })
        .to(LifecycleListener);
    });
    assertThrowsCode(() => locator.get(Reader), "CREATION_FAILED");
    news.publish(1);
    assertEquals(made.heard, []);
  });

  it("is one, however often the binder is installed", () => {
    const { locator } = newsroom();
    locator.install([topics]);
    const child = locator.createChild([topics, singleReader]);
    const { heard } = child.get(Reader);
    child.get(publisher(News)).publish(1);
    assertEquals(heard, [1]);
  });

  it("ends before the destroy hook, and the next instance has its own (TOPIC-7)", async () => {
    @Service()
    class Leaving extends Reader {
      @PreDestroy
      close() {
        news.publish("goodbye");
      }
    }
    const { locator, news } = newsroom(Leaving);
    const first = locator.get(Leaving);
    await locator.getServiceHandle(Leaving).destroy();
    const second = locator.get(Leaving);
    news.publish("hello");
    assertEquals([first.heard, second.heard], [[], ["hello"]]);
  });

  for (const scope of [Singleton, PerLookup, RequestScoped]) {
    it(`ends at the commit that unbinds it, with a request open: ${scope.name} (TOPIC-7)`, () => {
      const { locator } = newsroom((b) => b.bind(Reader).in(scope));
      const request = locator.openScope(RequestScoped);
      const [{ heard }, news] = [request.get(Reader), request.get(publisher(News))];
      news.publish("bound");
      locator.install([(b) => b.unbind(Reader)]);
      news.publish("unbound");
      assertEquals(heard, ["bound"]);
    });
  }

  it("is called through the method's interceptors", () => {
    const Doubled = marker("Doubled");
    @Doubled
    @Service()
    class Marked extends Reader {}
    const { locator, news } = newsroom(interception, Marked, (b) => {
      b.bindConstant({ invoke: (call) => call.proceed([call.arguments[0] * 2]) })
        .to(MethodInterceptor).qualifiedBy(intercepts(Doubled));
    });
    const { heard } = locator.get(Marked);
    news.publish(2);
    assertEquals(heard, [4]);
  });
});

describe("delivery", () => {
  it("is synchronous, to every live instance, in order of creation (TOPIC-4)", () => {
    const Sport = topic("Sport", { extends: [News] });
    const log = [];
    class Wide {
      @Subscribe(News)
      read() {
        log.push(this.turn);
      }
    }
    class Narrow extends Wide {
      @Subscribe(Sport)
      read() {
        super.read();
      }
    }
    const { locator } = newsroom((b) => b.bind(Wide));
    const child = locator.createChild([(b) => b.bind(Narrow)]);
    const request = child.openScope(RequestScoped);
    const made = [[locator, Wide], [request, Narrow], [child, Narrow], [request, Wide], [
      child,
      Wide,
    ]]
      .map(([from, type], turn) => Object.assign(from.get(type), { turn }));
    request.get(publisher(Sport)).publish("goal");
    assertEquals(log, made.map((_, turn) => turn));
  });

  it("of a message that a subscriber publishes ends before the first goes on", () => {
    const log = [];
    const { news } = reacting([
      (message) => (log.push(`a${message}`), message === 1 && news.publish(2)),
      (message) => log.push(`b${message}`),
    ]);
    news.publish(1);
    assertEquals(log, ["a1", "a2", "b2", "b1"]);
  });

  it("leaves out a subscriber that is created or destroyed meanwhile (TOPIC-7)", () => {
    const log = [];
    const { news, add, handles } = reacting([
      () => {
        handles[0].close();
        handles[1].close();
        add((message) => log.push(`new ${message}`));
      },
      () => log.push("destroyed"),
      (message) => log.push(`last ${message}`),
    ]);
    news.publish(1);
    news.publish(2);
    assertEquals(log, ["last 1", "last 2", "new 2"]);
  });

  it("stops once a subscriber has shut the locator down", () => {
    const log = [];
    const { locator, news } = reacting([() => locator.shutdown(), () => log.push("late")]);
    news.publish(1);
    assertEquals(log, []);
  });

  it("cuts a loop of subscribers short with LIMIT, and works afterwards", () => {
    let calls = 0;
    const echo = (message) => (calls++, message === "loop" && news.publish(message));
    const { news, surfaced } = reacting([echo, echo]);
    news.publish("loop");
    assertEquals(calls, 200);
    assertEquals([...new Set(surfaced.flatMap(({ errors }) => errors.map((e) => e.code)))], [
      "LIMIT",
    ]);
    news.publish("once");
    assertEquals(calls, 202);
  });

  it("by publishAsync starts all subscribers at once, and waits for them all", async () => {
    const log = [];
    const gates = [deferred(), deferred()];
    const { news } = reacting(gates.map((gate, i) => () => (log.push(i), gate.promise)));
    const done = news.publishAsync(1).then(() => log.push("done"));
    assertEquals(log, [0, 1]);
    gates[1].resolve();
    await tick();
    assertEquals(log, [0, 1]);
    gates[0].resolve();
    await done;
    assertEquals(log, [0, 1, "done"]);
  });
});
