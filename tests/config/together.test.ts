import {
  all,
  contract,
  createLocator,
  ErrorService,
  PostConstruct,
  PreDestroy,
  Service,
} from "@locus/di";
import {
  configuration,
  configurationFrom,
  Configured,
  ConfiguredBy,
  fromProperties,
  Hub,
  HubListener,
  Integer,
  PostDynamicChange,
} from "@locus/di/config";
import { formatDescriptors, populate, recordOf } from "@locus/di/populate";
import { assertEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "node:test";
import { deferred, tick } from "../support/async.ts";
import { assertRejectsCode, assertThrowsCode } from "../support/errors.ts";
import { contentsOf, setUp } from "./fixtures/hubs.ts";

const from = (text) => configurationFrom(fromProperties(text));

@Service()
class Logger {
  changes = 0;
  @Configured(String, { default: "info", dynamic: true })
  level;
  @PostDynamicChange
  changed() {
    this.changes++;
  }
}

describe("a service that the commit of its sources creates", () => {
  @Service({ contracts: [ErrorService], inject: [Logger] })
  class Reporter {
    @Configured(String)
    dsn;
    onFailure() {}
  }

  it("gets their values, and each later change once", () => {
    const locator = createLocator([Reporter, Logger, from("dsn=a\nlevel=debug")]);
    const logger = locator.get(Logger);
    assertEquals([locator.get(Reporter).dsn, logger.level, logger.changes], ["a", "debug", 0]);
    locator.get(Hub).openLayer().read(fromProperties("level=warn"));
    assertEquals([logger.level, logger.changes], ["warn", 1]);
  });

  it("keeps none of them if that commit fails", () => {
    @Service({ contracts: [ErrorService], inject: [Logger] })
    class Broken {
      constructor() {
        throw new Error("no");
      }
    }
    const refuser = (b) =>
      b.registerTwoPhaseResources({
        prepare() {
          locator.get(Logger);
          throw new Error("no");
        },
      });
    const locator = createLocator([configuration, Logger]);
    assertThrowsCode(() => locator.install([from("level=debug"), Broken]), "CREATION_FAILED");
    assertThrowsCode(() => locator.install([from("level=debug"), refuser]), "REJECTED");
    assertEquals(locator.get(Logger).level, "info");
  });
});

describe("a service that is created while the hub commits", () => {
  it("is not told of the change that it was made from", () => {
    @Service()
    class Watcher {
      @Configured(String, { default: "", dynamic: true })
      level;
      @PostDynamicChange
      changed() {
        child.get(Logger);
      }
    }
    const { locator, layer } = setUp([Watcher]);
    const child = locator.createChild([configuration, Logger]);
    locator.get(Watcher);
    layer.read(fromProperties("level=debug"));
    assertEquals({ ...child.get(Logger) }, { level: "debug", changes: 0 });
  });

  it("may, if eager, read sources of its own", async () => {
    @ConfiguredBy("include", { eager: true })
    @Service({ inject: [Hub] })
    class Include {
      constructor(hub) {
        hub.openLayer().read(fromProperties("more.a.x=1"));
      }
    }
    const { hub, layer, surfaced } = setUp([Include]);
    layer.read(fromProperties("include.a.path=p"));
    await tick();
    assertEquals([contentsOf(hub)["more/a"], surfaced], [{ x: "1" }, []]);
  });
});

describe("an eager service", () => {
  function eager(started, options = {}) {
    @Service(options)
    @ConfiguredBy("job", { eager: true })
    class Job {
      @Configured("$instance")
      start(name) {
        started.push(name);
      }
    }
    return Job;
  }

  it("with a name starts once it is bound, though its instance is not there", async () => {
    const started = [];
    setUp([eager(started, { name: "a" })]);
    await tick();
    assertEquals(started, ["a"]);
  });

  it("does not start if a listener of its commit shuts its locator down", async () => {
    const started = [];
    const { locator, layer, surfaced } = setUp();
    const child = locator.createChild([configuration, eager(started)]);
    const commit = () => {
      child.install([eager(started)]);
      return child.shutdown();
    };
    locator.install([(b) => b.provide(HubListener).constant({ commit })]);
    layer.read(fromProperties("job.a.n=1"));
    await tick();
    assertEquals([started, surfaced, child.isShutdown], [[], [], true]);
  });
});

describe("a service on its way out", () => {
  it("hears nothing of the parent's hub while its locator shuts down", async () => {
    const closed = deferred();
    @Service({ inject: [Logger] })
    class Slow {
      @PreDestroy
      close() {
        return closed.promise;
      }
    }
    const { locator, layer, surfaced } = setUp();
    const child = locator.createChild([configuration, Logger, Slow]);
    child.get(Slow);
    const logger = child.get(Logger);
    const shutdown = child.shutdown();
    layer.read(fromProperties("level=debug"));
    closed.resolve();
    await shutdown;
    assertEquals([logger.level, logger.changes, surfaced], ["info", 0, []]);
  });

  it("is asked for no values if its instance went while it was being created", async () => {
    const opened = deferred();
    @ConfiguredBy("job")
    class Job {
      @Configured(Integer, { dynamic: true })
      n;
      @PostConstruct
      open() {
        return opened.promise;
      }
    }
    const { locator, layer, surfaced } = setUp([Job]);
    layer.read(fromProperties("job.a.n=1"));
    const creation = locator.getAsync(Job);
    await tick();
    layer.close();
    opened.resolve();
    await Promise.allSettled([creation]);
    assertEquals([locator.getService(Job), surfaced], [undefined, []]);
  });
});

describe("a hub listener", () => {
  it("hears the hub of its own locator, and no other", async () => {
    const log = [];
    const listener = (name, rank = 0) => (b) => {
      const commit = ({ after }) => log.push(`${name}: ${[...after.keys()]}`);
      b.bindConstant({ commit }).to(HubListener).ranked(rank);
    };
    const root = createLocator([listener("hubless")]);
    const parent = root.createChild([configuration, listener("parent", 1)]);
    const layer = parent.get(Hub).openLayer();
    const sharer = parent.createChild([configuration, listener("sharer", 2)]);
    parent.createChild([from("tenant.a.key=secret")]);
    layer.read(fromProperties("main.a.x=1"));
    assertEquals(log.splice(0), [
      "hubless: tenant",
      "sharer: main",
      "parent: main",
      "hubless: main",
    ]);
    await sharer.shutdown();
    layer.read(fromProperties("main.a.x=2"));
    assertEquals(log, ["parent: main", "hubless: main"]);
  });
});

describe("a template in a descriptor file", () => {
  const Queue = contract("Queue");

  @ConfiguredBy("queue")
  @Service({ contracts: [Queue] })
  class MailQueue {
    @Configured(Integer, { default: 1 })
    limit;
  }

  async function load(content) {
    const locator = createLocator([from("queue.a.limit=5\nqueue.b.limit=6")]);
    await populate(locator, { files: [{ content }], names: { Queue }, loader: () => MailQueue });
    return await locator.getAsync(all(Queue));
  }

  it("is still a template when it was written by recordOf", async () => {
    const record = recordOf(createLocator([MailQueue]).getBestDescriptor(Queue), { Queue });
    assertEquals((await load(formatDescriptors([record]))).map(({ limit }) => limit), [5, 6]);
  });

  it("is refused if its record does not say that it is one", async () => {
    const { message } = await assertRejectsCode(() => load("[q]S\ncontract={Queue}"), "INVALID");
    assertStringIncludes(message, 'the metadata configuredBy, with the value "queue"');
  });
});
