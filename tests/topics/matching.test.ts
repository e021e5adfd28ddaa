import { createLocator, Inject, qualifier, Service, Singleton } from "@locus/di";
import { MessageReceiver, publisher, Subscribe, topic } from "@locus/di/topics";
import { assertEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "node:test";
import { assertRejectsCode, assertThrowsCode } from "../support/errors.ts";
import { News, newsroom, Reader } from "./fixtures/news.ts";

const Sport = topic("Sport", { extends: [News] });
const Local = topic("Local", { extends: [News] });
const Derby = topic("Derby", { extends: [Sport, Local] });
const Urgent = qualifier("Urgent");
const Region = qualifier("Region");

/** The messages that a subscription hears, of those that `publish` sends. */
function heardBy(subject, options, publish) {
  @Service()
  class Listener {
    heard = [];
    @Subscribe(subject, options)
    read(message) {
      this.heard.push(message);
    }
  }
  const { locator, news } = newsroom(Listener);
  const { heard } = locator.get(Listener);
  publish(news, locator);
  return heard;
}

const toEachTopic = (news) =>
  [News, Sport, Local, Derby, topic("News")].forEach((each) =>
    news.ofType(each).publish(each.name)
  );

function toEachAddress(news) {
  news.publish("plain");
  news.named("wire").publish("named");
  news.qualifiedWith(Urgent).publish("urgent");
  news.qualifiedWith(Region.of("eu")).publish("eu");
  news.qualifiedWith(Region.of("us")).qualifiedWith(Urgent).publish("us urgent");
}

describe("a subscriber hears", () => {
  it("its topic and those that extend it, once each (TOPIC-3)", () => {
    assertEquals(heardBy(News, {}, toEachTopic), ["News", "Sport", "Local", "Derby"]);
    assertEquals(heardBy(Sport, {}, toEachTopic), ["Sport", "Derby"]);
  });

  it("the publishers with its name and all its qualifiers (TOPIC-1, TOPIC-3)", () => {
    const heard = (options) => heardBy(News, options, toEachAddress);
    assertEquals(heard({}), ["plain", "named", "urgent", "eu", "us urgent"]);
    assertEquals(heard({ name: "wire" }), ["named"]);
    assertEquals(heard({ qualifiers: [Region.of("eu")] }), ["eu"]);
    assertEquals(heard({ qualifiers: [Region] }), ["eu", "us urgent"]);
    assertEquals(heard({ qualifiers: [Region, Urgent] }), ["us urgent"]);
  });

  it("none that its unqualified excludes (TOPIC-3)", () => {
    const heard = (unqualified) => heardBy(News, { unqualified }, toEachAddress);
    assertEquals(heard([]), ["plain"]);
    assertEquals(heard([Urgent]), ["plain", "named", "eu"]);
  });

  it("only the topics of its class's MessageReceiver, if that lists any (TOPIC-3)", () => {
    @MessageReceiver(Sport)
    class Fan extends Reader {}
    class Heir extends Fan {}
    @MessageReceiver()
    class Lapsed extends Fan {}
    const types = [Fan, Heir, Lapsed, Reader];
    const { locator, news } = newsroom((b) => types.forEach((type) => b.bind(type)));
    const readers = types.map((type) => locator.get(type));
    toEachTopic(news);
    const all = ["News", "Sport", "Local", "Derby"];
    assertEquals(readers.map(({ heard }) => heard), [
      ["Sport", "Derby"],
      ["Sport", "Derby"],
      all,
      all,
    ]);
  });
});

describe("a publisher", () => {
  it("is injected with its point's name and qualifiers, and derives new ones (TOPIC-1)", () => {
    @Service()
    class Desk {
      @Inject(publisher(News, { name: "wire", qualifiers: [Urgent] }))
      news;
    }
    const heard = heardBy(Sport, { name: "wire", qualifiers: [Urgent] }, (_, locator) => {
      locator.install([Desk]);
      const { news } = locator.get(Desk);
      const sport = news.ofType(Sport);
      sport.named("other").publish("renamed");
      news.publish("wider");
      ["passed on"].forEach(sport.publish);
    });
    assertEquals(heard, ["passed on"]);
  });

  it("refuses null and undefined, and no other falsy message (TOPIC-1)", async () => {
    const { news } = newsroom();
    for (const nothing of [null, undefined]) {
      assertThrowsCode(() => news.publish(nothing), "INVALID");
      await assertRejectsCode(() => news.publishAsync(nothing), "INVALID");
    }
    const falsy = [0, "", false];
    assertEquals(heardBy(News, {}, (news) => falsy.forEach(news.publish)), falsy);
  });

  it("is UNSATISFIED without the binder, which the message names (TOPIC-1)", () => {
    const { message } = assertThrowsCode(() => createLocator().get(publisher(News)), "UNSATISFIED");
    assertStringIncludes(message, "binder `topics`");
  });

  it("is refused after shutdown", async () => {
    const { locator, news } = newsroom();
    await locator.shutdown();
    assertThrowsCode(() => news.publish(1), "SHUT_DOWN");
  });
});

describe("@Subscribe", () => {
  it("works on #private and inherited methods, and an override takes its method's place", () => {
    const log = [];
    class Base {
      @Subscribe(News)
      #own() {
        log.push("base's private");
      }
      @Subscribe(News)
      kept() {
        log.push("base's kept");
      }
      @Subscribe(News)
      moved() {
        log.push("base's moved");
      }
    }
    class Middle extends Base {}
    @Service()
    class Derived extends Middle {
      @Subscribe(News)
      #own() {
        log.push("private");
      }
      kept() {
        log.push("kept");
      }
      @Subscribe(Sport)
      moved() {
        log.push("moved");
      }
    }
    const { locator, news } = newsroom(Derived, (b) => b.bind(Base).in(Singleton));
    locator.get(Derived);
    news.publish(1);
    assertEquals(log.splice(0), ["base's private", "kept", "private"]);
    locator.get(Base);
    news.ofType(Sport).publish(1);
    assertEquals(log.slice(3), ["moved", "base's private", "base's kept", "base's moved"]);
  });

  it("is refused twice on one method (TOPIC-2)", () => {
    assertThrowsCode(() =>
      class {
        @Subscribe(Sport)
        @Subscribe(Local)
        read() {}
      }, "INVALID");
  });

  it("refuses a second @MessageReceiver", () => {
    const { message } = assertThrowsCode(() => {
      @MessageReceiver(Sport)
      @MessageReceiver(Local)
      class Twice {}
      return Twice;
    }, "INVALID");
    assertEquals(message.includes("Twice has @MessageReceiver twice"), true);
  });

  it("is refused on a field or a static method", () => {
    assertThrowsCode(() =>
      class {
        @Subscribe(News)
        read = () => {};
      }, "INVALID");
    assertThrowsCode(() =>
      class {
        @Subscribe(News)
        static read() {}
      }, "INVALID");
  });

  it("refuses bad arguments, as topic, publisher and MessageReceiver do", () => {
    const { news } = newsroom();
    const mistakes = [
      () => topic(""),
      () => topic("A", { extend: [News] }),
      () => topic("A", { extends: News }),
      () => topic("A", { extends: [undefined] }),
      () => Subscribe("News"),
      () => Subscribe(News, [Reader]),
      () => Subscribe(News, { inject: [undefined] }),
      () => Subscribe(News, { unqualified: true }),
      () => Subscribe(News)({}, "legacy", {}),
      () => MessageReceiver(Reader),
      () => publisher(Reader),
      () => publisher(News, { qualifiers: ["Urgent"] }),
      () => news.named(""),
      () => news.ofType(undefined),
    ];
    for (const mistake of mistakes) assertThrowsCode(mistake, "INVALID");
  });
});
