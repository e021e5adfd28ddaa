import { RequestScoped, Service, ServiceLocator, Singleton } from "@locus/di";
import { runLevel, RunLevelController, runLevels } from "@locus/di/run-levels";
import { enterScope, withScope } from "@locus/di/scopes";
import { Subscribe, TopicDistributor } from "@locus/di/topics";
import { assertEquals } from "@std/assert";
import { describe, it } from "node:test";
import { tick } from "../support/async.ts";
import { News, Reader } from "./fixtures/news.ts";
import {
  Audit,
  heardBy,
  open,
  Part,
  PerTenant,
  start,
  Tenant,
  User,
  Visit,
} from "./fixtures/requests.ts";

describe("a message published in a request", () => {
  it("reaches that request's subscribers and the singletons, among overlapping requests", async () => {
    const { locator, news } = start();
    const [audit, all] = [locator.get(Audit), locator.get(Reader)];
    const users = Array.from({ length: 20 }, (_, i) => `user ${i}`);
    const results = await Promise.all(
      users.map((user) =>
        withScope(locator, RequestScoped, async (scope) => {
          const visit = scope.seed(User, user).get(Visit);
          const readers = [visit, visit.part, scope.get(Part), locator.get(Part)];
          await tick();
          await news.publishAsync(user);
          await visit.news.publishAsync(user);
          return heardBy(...readers);
        })
      ),
    );
    assertEquals(results, users.map((user) => Array(4).fill([user, user])));
    assertEquals(
      audit.lines.sort(),
      [...users, ...users].map((user) => `${user} by ${user}`).sort(),
    );
    assertEquals(all.heard.length, 40);
  });

  it("does so too where scopes are only passed by hand", async () => {
    const { locator } = start();
    const audit = locator.get(Audit);
    const [a, b] = ["a", "b"].map((user) => open(locator, user).get(Visit));
    await Promise.all([a.news.publishAsync(1), b.news.named("derived").publishAsync(2)]);
    assertEquals(heardBy(a, a.part, b, b.part), [[1], [1], [2], [2]]);
    assertEquals(audit.lines, ["1 by a", "2 by b"]);
  });

  it("stays in it when another request calls its publisher, even after it has closed", async () => {
    const seen = [];
    @Service({ inject: [ServiceLocator] })
    class Nosy {
      constructor(locator) {
        this.locator = locator;
      }
      @Subscribe(News)
      read() {
        seen.push(this.locator.get(User));
      }
    }
    const { locator, surfaced } = start(Nosy);
    const [audit] = [locator.get(Audit), locator.get(Nosy)];
    const [first, second] = [open(locator, "a"), open(locator, "b")];
    const [a, b] = [first.get(Visit), second.get(Visit)];
    await enterScope(second, () => a.news.publishAsync(1));
    await first.close();
    enterScope(second, () => a.news.publish(2));
    await tick();
    assertEquals([heardBy(a, b), audit.lines, seen], [[[1], []], ["1 by a"], ["a"]]);
    assertEquals(surfaced[0].errors.map(({ code }) => code), ["SCOPE_INACTIVE", "SCOPE_INACTIVE"]);
  });

  it("stays in it when a distributor delivers during another request", async () => {
    const queue = [];
    const { locator, news, surfaced } = start((b) => {
      b.bindConstant({ distribute: (_, deliver) => queue.push(deliver) }).to(TopicDistributor);
    });
    const audit = locator.get(Audit);
    const [first, second] = [open(locator, "a"), open(locator, "b")];
    const [a, b] = [first.get(Visit), second.get(Visit)];
    enterScope(first, () => news.publish("from a"));
    news.publish("from none");
    await enterScope(second, () => Promise.all(queue.map((deliver) => deliver())));
    assertEquals([heardBy(a, b), audit.lines], [[["from a"], []], ["from a by a"]]);
    assertEquals(surfaced.map(({ errors }) => errors[0].code), ["SCOPE_INACTIVE"]);
  });

  it("goes to that request's distributor, if that is request-scoped", () => {
    @Service({ scope: RequestScoped, contracts: [TopicDistributor] })
    class Outbox {
      held = [];
      distribute({ message }) {
        this.held.push(message);
      }
    }
    const { locator } = start(Outbox);
    const requests = [open(locator, "a"), open(locator, "b")];
    requests.forEach((request, i) => request.get(Visit).news.publish(i));
    assertEquals(requests.map((request) => request.get(Outbox).held), [[0], [1]]);
  });

  it("misses a per-lookup subscriber that an earlier request made and left behind", async () => {
    const { locator, news } = start();
    const part = await withScope(locator, RequestScoped, () => locator.get(Part));
    await withScope(locator, RequestScoped, () => news.publish(1));
    news.publish(2);
    assertEquals(part.heard, []);
  });

  it("reaches the parts of a singleton that another request caused to be made", async () => {
    const { locator, news } = start((b) => b.bind(Visit).in(Singleton).ranked(1));
    const shared = await withScope(locator, RequestScoped, () => locator.get(Visit));
    await withScope(locator, RequestScoped, () => shared.news.publish(1));
    news.publish(2);
    assertEquals(heardBy(shared, shared.part), [[1, 2], [1, 2]]);
  });
});

describe("a message published in no scope", () => {
  it("reaches no request", () => {
    const { locator, news } = start();
    const readers = [open(locator, "a").get(Visit), locator.get(Reader), locator.get(Part)];
    news.publish(1);
    assertEquals(heardBy(...readers), [[], [1], [1]]);
  });
});

describe("lasting scopes", () => {
  it("hear their own requests, and no other tenant's", () => {
    const { locator, news } = start();
    const tenants = [locator.openScope(PerTenant), locator.openScope(PerTenant)];
    const [a, b] = tenants.map((tenant) => tenant.get(Tenant));
    const [ofA, otherOfA, ofB] = [0, 0, 1].map((i) => tenants[i].openScope(RequestScoped));
    const visits = [ofA, otherOfA, ofB].map((request) => request.get(Visit));
    const stray = enterScope(ofA, () => tenants[0].get(Part));
    visits[0].news.publish("request");
    enterScope(otherOfA, () => a.news.publish("tenant, in its request"));
    enterScope(ofB, () => a.news.publish("tenant, in another's"));
    news.publish("nowhere");
    const all = ["request", "tenant, in its request", "tenant, in another's"];
    assertEquals(heardBy(a, a.part, b, stray), [all, all, [], ["request"]]);
    assertEquals(heardBy(...visits), [["request"], ["tenant, in its request"], []]);
  });

  it("that a context serves, as run levels are, hear and speak as singletons do", async () => {
    @Service(runLevel(1))
    class Started extends Visit {}
    const { locator, news } = start(runLevels, Started);
    await locator.get(RunLevelController).proceedTo(1);
    const [started, request] = [locator.get(Started), open(locator, "a")];
    const visit = request.get(Visit);
    news.publish(1);
    visit.news.publish(2);
    enterScope(request, () => started.news.publish(3));
    assertEquals(heardBy(started, started.part, visit), [[1, 2, 3], [1, 2, 3], [2, 3]]);
  });
});
