import { contract, optional, PreDestroy, Service } from "@locus/di";
import { Subscribe } from "@locus/di/topics";
import { assertEquals, assertNotStrictEquals } from "@std/assert";
import { describe, it } from "node:test";
import { deferred, tick } from "../support/async.ts";
import { assertRejectsCode } from "../support/errors.ts";
import { News, newsroom, throwing } from "./fixtures/news.ts";

const Edition = contract("Edition");

/** A subscriber that hands a per-lookup pen, and an optional edition, to each message. */
function start(close = () => {}, second = optional(Edition)) {
  const pens = [];
  class Pen {
    isOpen = true;
    constructor() {
      pens.push(this);
    }
    @PreDestroy
    close() {
      this.isOpen = false;
      return close();
    }
  }
  @Service()
  class Writer {
    @Subscribe(News, { inject: [Pen, second] })
    read(message, pen, edition) {
      return message(pen, edition);
    }
  }
  const room = newsroom(Writer, (b) => b.bind(Pen));
  room.locator.get(Writer);
  return { ...room, pens, open: () => pens.map(({ isOpen }) => isOpen) };
}

describe("a subscriber's other parameters", () => {
  it("are injected for each call, and per-lookup ones destroyed after it (TOPIC-5)", () => {
    const { locator, news, pens, open } = start();
    const seen = [];
    const note = (pen, edition) => seen.push([pen.isOpen, edition]);
    news.publish(note);
    locator.install([(b) => b.bindConstant("late").to(Edition)]);
    news.publish(note);
    assertEquals([seen, open()], [[[true, undefined], [true, "late"]], [false, false]]);
    assertNotStrictEquals(pens[0], pens[1]);
  });

  it("are destroyed when the call throws or rejects (TOPIC-5)", async () => {
    const { news, open } = start();
    news.publish(throwing(new Error("no")));
    assertEquals(open(), [false]);
    news.publish(() => Promise.reject(new Error("no")));
    await tick();
    assertEquals(open(), [false, false]);
  });

  it("live until an async subscriber settles (TOPIC-5)", async () => {
    const { news, open } = start();
    const gate = deferred();
    news.publish(() => gate.promise);
    await tick();
    assertEquals(open(), [true]);
    gate.resolve();
    await tick();
    assertEquals(open(), [false]);
  });

  it("fail that subscriber if one is missing, and leave nothing open", async () => {
    const { news, open } = start(undefined, Edition);
    const { errors } = await assertRejectsCode(() => news.publishAsync(() => {}), "REJECTED");
    assertEquals([errors.map(({ code }) => code), open().includes(true)], [["UNSATISFIED"], false]);
  });

  it("have their destruction awaited by publishAsync, and its failure reported too", async () => {
    const { news } = start(() => tick().then(throwing(new Error("leaky"))));
    const publish = () => news.publishAsync(throwing({ code: "own" }));
    const { errors } = await assertRejectsCode(publish, "REJECTED");
    assertEquals(errors.map(({ code }) => code), ["own", "DESTROY_FAILED"]);
  });
});
