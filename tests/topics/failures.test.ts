import { createLocator, qualifier } from "@locus/di";
import { publisher, TopicDistributor, TopicErrorHandler, topics } from "@locus/di/topics";
import {
  assertEquals,
  assertNotMatch,
  assertRejects,
  assertStrictEquals,
  assertStringIncludes,
  assertThrows,
} from "@std/assert";
import { assertSpyCalls, stub } from "@std/testing/mock";
import { describe, it } from "node:test";
import { deferred, tick } from "../support/async.ts";
import { assertRejectsCode } from "../support/errors.ts";
import { News, reacting, Reactor, throwing } from "./fixtures/news.ts";

const [first, second] = [new Error("first"), new Error("second")];
const handler = (deliveryFailed) => (b) => b.bindConstant({ deliveryFailed }).to(TopicErrorHandler);
const distributor = (distribute, rank = 0) => (b) =>
  b.bindConstant({ distribute }).to(TopicDistributor).ranked(rank);
const causesOf = (reports) => reports.map((error) => error.code ? error.errors : error);

describe("the failures of subscribers", () => {
  it("stop nothing, and go as one error, with topic and message, to each handler (TOPIC-6)", () => {
    const log = [];
    const note = handler(({ topic, message }, { errors }) => log.push([topic, message, errors]));
    const { news, surfaced } = reacting(
      [throwing(first), throwing(second), () => log.push("third")],
      note,
      (b) => note(b),
    );
    news.publish("hello");
    const report = [News, "hello", [first, second]];
    assertEquals([log, surfaced], [["third", report, report], []]);
  });

  it("are surfaced if there is no handler, and name the method but not the message (TOPIC-6)", () => {
    const { news, surfaced } = reacting([throwing(first)]);
    news.publish("secret");
    assertEquals(causesOf(surfaced), [[first]]);
    assertStringIncludes(
      surfaced[0].message,
      "News failed in part\n  1. Reactor.read: Error: first",
    );
    assertNotMatch(surfaced[0].message, /secret/);
  });

  it("are logged if there is no error service either (TOPIC-6)", () => {
    using logged = stub(console, "error");
    const locator = createLocator([topics, (b) => b.bind(Reactor)]);
    const reactor = locator.get(Reactor);
    reactor.react = throwing(first);
    locator.get(publisher(News)).publish(reactor);
    assertSpyCalls(logged, 1);
  });

  it("are reported as they come under publish, whoever else hangs (TOPIC-6)", async () => {
    const { news, surfaced } = reacting([
      () => deferred().promise,
      () => Promise.reject(second),
      throwing(first),
    ]);
    news.publish(1);
    assertEquals(causesOf(surfaced), [[first]]);
    await tick();
    assertEquals(causesOf(surfaced), [[first], [second]]);
  });

  it("are still reported once the locator has shut down", async () => {
    using logged = stub(console, "error");
    const gate = deferred();
    const { locator, news, surfaced } = reacting([() => gate.promise], handler(() => {}));
    news.publish(1);
    await locator.shutdown();
    gate.reject(first);
    await tick();
    assertEquals(causesOf([...surfaced, ...logged.calls.map(({ args }) => args[0])]), [[first]]);
  });

  it("reject publishAsync once all have settled, and are not surfaced as well", async () => {
    const { news, surfaced } = reacting([() => tick().then(throwing(second)), throwing(first)]);
    const { errors } = await assertRejectsCode(() => news.publishAsync(1), "REJECTED");
    assertEquals([errors, surfaced], [[first, second], []]);
  });

  it("reach the handlers under publishAsync too (TOPIC-6)", async () => {
    const heard = [];
    const { news } = reacting([throwing(first)], handler((_, error) => heard.push(error)));
    await assertRejectsCode(() => news.publishAsync(1), "REJECTED");
    assertEquals(causesOf(heard), [[first]]);
  });

  it("are surfaced along with a handler's own, if no handler took them", async () => {
    for (const fail of [throwing(second), () => Promise.reject(second)]) {
      const { news, surfaced } = reacting([throwing(first)], handler(fail));
      news.publish(1);
      await tick();
      assertEquals(causesOf(surfaced), [second, [first]]);
    }
  });
});

describe("a distributor", () => {
  it("gets each message if it is the best, from the commit that binds it (TOPIC-1)", () => {
    const log = [];
    const Urgent = qualifier("Urgent");
    const { locator, news } = reacting([(message) => log.push(message)]);
    news.publish("direct");
    let seen;
    locator.install([
      distributor(() => log.push("worse")),
      distributor((publication, deliver) => publication.name && (seen = publication, deliver()), 1),
    ]);
    news.publish("dropped");
    news.named("wire").qualifiedWith(Urgent).publish("passed");
    assertEquals(log, ["direct", "passed"]);
    assertEquals([seen.name, seen.qualifiers, seen.message], ["wire", [Urgent], "passed"]);
    assertStrictEquals(seen.topic, News);
    assertStrictEquals(seen.locator, locator);
  });

  it("serves a child that installs the binder too", () => {
    const log = [];
    const { locator } = reacting([], distributor(({ message }) => log.push(message)));
    locator.createChild([topics]).get(publisher(News)).publish(1);
    assertEquals(log, [1]);
  });

  it("is awaited by publishAsync, with the failures of what it delivers", async () => {
    const later = distributor((_, deliver) => tick().then(deliver));
    const { news } = reacting([throwing(first)], later);
    assertEquals((await assertRejectsCode(() => news.publishAsync(1), "REJECTED")).errors, [first]);
  });

  it("has failures surfaced that come after publishAsync has resolved", async () => {
    const queue = [];
    const { news, surfaced } = reacting([throwing(first)], distributor((_, go) => queue.push(go)));
    await news.publishAsync(1);
    await queue[0]();
    assertEquals(causesOf(surfaced), [[first]]);
  });

  it("has its own throw reach the publisher, and its rejection surfaced under publish", async () => {
    assertThrows(() => reacting([], distributor(throwing(first))).news.publish(1), Error, "first");
    const failing = distributor((_, deliver) => deliver().then(throwing(second)));
    const { news, surfaced } = reacting([(n) => n === 2 && throwing(first)()], failing);
    news.publish(1);
    await tick();
    await assertRejects(() => news.publishAsync(2), Error, "second");
    assertEquals(causesOf(surfaced), [second, [first]]);
  });
});
