import {
  createLocator,
  Inject,
  RequestScoped,
  resolvedBy,
  resolverContract,
  Service,
} from "@locus/di";
import { enterScope, withScope } from "@locus/di/scopes";
import { publisher } from "@locus/di/topics";
import { bridge } from "@locus/di/utilities";
import { assertEquals } from "@std/assert";
import { describe, it } from "node:test";
import { tick } from "../support/async.ts";
import { News, newsroom } from "./fixtures/news.ts";
import { heardBy, Part, PerTenant } from "./fixtures/requests.ts";

@Service()
class Holder {
  @Inject(Part)
  part;
}

@Service({ scope: RequestScoped })
class Page extends Holder {}

@Service({ scope: PerTenant })
class Quota extends Holder {}

for (const kin of ["unrelated locators", "siblings"]) {
  describe(`a per-lookup subscriber over a bridge between ${kin}`, () => {
    function start() {
      const { locator: root } = newsroom();
      const from = root.createChild([Part]);
      const holders = [Holder, Page, Quota];
      const into = kin === "siblings" ? root.createChild(holders) : createLocator(holders);
      bridge(into, from);
      return { into, news: from.get(publisher(News)) };
    }

    it("hears the request that it was made in, and no other", async () => {
      const { into, news } = start();
      const serve = (user) =>
        withScope(into, RequestScoped, async () => {
          const { part } = into.get(Page);
          await tick();
          news.publish(user);
          await tick();
          return part;
        });
      assertEquals(heardBy(...await Promise.all([serve("a"), serve("b")])), [["a"], ["b"]]);
    });

    it("hears no other request if its own is only passed by hand", async () => {
      const { into, news } = start();
      const [first, second] = [0, 1].map(() => into.openScope(RequestScoped));
      const parts = [first.get(Page).part, (await second.getAsync(Page)).part];
      await enterScope(second, () => news.publish("second"));
      news.publish("of none");
      assertEquals(heardBy(...parts), [[], ["second"]]);
    });

    it("outlives that request as a part of what does", async () => {
      const { into, news } = start();
      const tenant = into.openScope(PerTenant);
      const parts = await withScope(
        into,
        RequestScoped,
        async () => [(await into.getAsync(Holder)).part, tenant.get(Quota).part],
      );
      news.publish("later");
      assertEquals(heardBy(...parts), [["later"], ["later"]]);
    });
  });
}

describe("a per-lookup subscriber that a resolver looks up for a bridged service", () => {
  it("hears no other request", async () => {
    const Lookup = resolverContract("Lookup");
    const from = newsroom(Part, (b) => {
      b.bindConstant({ resolve: (key, _, root) => root.get(key) }).to(Lookup);
      b.bindFactory((part) => ({ part }), [resolvedBy(Lookup, Part)]).to(Holder);
    });
    const into = createLocator([
      (b) => b.bindFactory((it) => it, [Holder]).to(Page).in(RequestScoped),
    ]);
    bridge(into, from.locator);
    const [first, second] = [0, 1].map(() => into.openScope(RequestScoped));
    const parts = [first.get(Page).part, second.get(Page).part];
    await enterScope(second, () => from.news.publish("second"));
    from.news.publish("of none");
    assertEquals(heardBy(...parts), [[], ["second"]]);
  });
});
