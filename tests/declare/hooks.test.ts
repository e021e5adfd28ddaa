import { createLocator, PostConstruct, PreDestroy } from "@locus/di";
import { assertEquals } from "@std/assert";
import { describe, it } from "node:test";

describe("hooks", () => {
  async function lifeOf(type) {
    const handle = createLocator([(b) => b.bind(type)]).getServiceHandle(type);
    const { log } = handle.getService();
    log.push("|");
    await handle.close();
    return log.join(" ");
  }

  class Base {
    log = [];
    @PostConstruct
    open(...args) {
      this.log.push("open", ...args);
    }
    @PreDestroy
    close(...args) {
      this.log.push("close", ...args);
    }
  }

  it("run base first, and in reverse to destroy, with no arguments (INJ-10)", async () => {
    class Derived extends Base {
      @PostConstruct
      #start() {
        this.log.push("start");
      }
      @PreDestroy
      #stop() {
        this.log.push("stop");
      }
    }
    assertEquals(await lifeOf(Derived), "open start | stop close");
    assertEquals(await lifeOf(Base), "open | close");
  });

  it("run once when overridden, whether or not the override is marked (INJ-10)", async () => {
    class Derived extends Base {
      @PostConstruct
      override open() {
        this.log.push("reopen");
      }
      override close() {
        this.log.push("reclose");
      }
    }
    assertEquals(await lifeOf(Derived), "reopen | reclose");
  });

  it("are found by their mark, never by their name (INJ-10)", async () => {
    class Unmarked {
      log = [];
      postConstruct() {
        this.log.push("postConstruct");
      }
      preDestroy() {
        this.log.push("preDestroy");
      }
    }
    assertEquals(await lifeOf(Unmarked), "|");
  });

  it("run through another decorator that wraps them", async () => {
    const logged = (method) =>
      function () {
        this.log.push("wrapper");
        method.call(this);
      };
    class Wrapped {
      log = [];
      @logged
      @PostConstruct
      open() {
        this.log.push("open");
      }
    }
    assertEquals(await lifeOf(Wrapped), "wrapper open |");
  });
});
