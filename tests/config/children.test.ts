import {
  contract,
  Inject,
  named,
  PerLookup,
  PostConstruct,
  RequestScoped,
  Service,
  Singleton,
} from "@locus/di";
import { child, children, Configured, ConfiguredBy, fromObject } from "@locus/di/config";
import { withScope } from "@locus/di/scopes";
import { assertEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "node:test";
import { tick } from "../support/async.ts";
import { assertRejectsCode, assertThrowsCode } from "../support/errors.ts";
import { setUp } from "./fixtures/hubs.ts";

const Part = contract("Part");
const Owner = contract("Owner");

/** What the service named "a" gets, among parts that are their own names. */
function injected(dependency, names, ranked?) {
  return setUp([(b) => {
    b.bindFactory((value) => value, [dependency]).to(Owner).named("a");
    for (const name of names) b.bindConstant(name).to(Part).named(name).ranked(+(name === ranked));
  }]).locator.get(Owner);
}

describe("child()", () => {
  it("gives the best service under the owner's name and the suffix (CONF-8)", () => {
    const names = ["b.tls", "a.log", "a.tls", "a.tls.next"];
    assertEquals(injected(child(Part, { suffix: ".tls" }), names), "a.tls");
    assertEquals(injected(child(Part, { suffix: ".tls" }), names, "a.tls.next"), "a.tls.next");
  });

  it("fails with none, unless it is optional (CONF-8)", () => {
    const { message } = assertThrowsCode(() => injected(child(Part), ["b.x"]), "UNSATISFIED");
    assertStringIncludes(message, "a.*");
    assertEquals(injected(child(Part, { optional: true }), ["b.x"]), undefined);
  });

  it("waits for an asynchronous child", async () => {
    const { locator } = setUp([(b) => {
      b.bindFactory((part) => part, [child(Part)]).to(Owner).named("a");
      b.bindAsyncFactory(() => Promise.resolve("late")).to(Part).named("a.x").in(Singleton);
    }]);
    assertEquals(await locator.getAsync(Owner), "late");
  });

  it("waits for an asynchronous child of the request, unless its owner outlives that", async () => {
    let made = 0;
    const withOwnerIn = (scope) =>
      setUp([(b) => {
        b.bindFactory((part) => part, [child(Part)]).to(Owner).named("a").in(scope);
        b.bindAsyncFactory(() => Promise.resolve(++made)).to(Part).named("a.x").in(RequestScoped);
      }]).locator;
    for (const scope of [RequestScoped, PerLookup]) {
      made = 0;
      const locator = withOwnerIn(scope);
      await using request = locator.openScope(RequestScoped);
      assertEquals([await request.getAsync(Owner), request.get(Part)], [1, 1]);
      assertEquals(await withScope(locator, RequestScoped, () => locator.getAsync(Owner)), 2);
    }
    const locator = withOwnerIn(Singleton);
    await assertRejectsCode(() => locator.getAsync(Owner), "SCOPE_MISMATCH");
    await using request = locator.openScope(RequestScoped);
    await assertRejectsCode(() => request.getAsync(Owner), "SCOPE_MISMATCH");
    assertEquals(made, 2);
  });

  it("makes a request's child once, though only its start shows that it is asynchronous", async () => {
    let made = 0;
    @Service({ contracts: [Part], name: "a.x", scope: RequestScoped })
    class Slow {
      number = ++made;
      @PostConstruct
      async start() {
        await tick();
      }
    }
    const owner = (b) => b.bindFactory((part) => part, [child(Part)]).to(Owner).named("a");
    await using request = setUp([Slow, owner]).locator.openScope(RequestScoped);
    assertEquals([(await request.getAsync(Owner)).number, made], [1, 1]);
  });

  it("gives getAsync a per-lookup child, made once, or none", async () => {
    let made = 0;
    const inject = [child(Part), child(Part, { suffix: ".y", optional: true })];
    const { locator } = setUp([(b) => {
      b.bindFactory((...parts) => parts, inject).to(Owner).named("a");
      b.bindFactory(() => ++made).to(Part).named("a.x").in(PerLookup);
    }]);
    assertEquals(await locator.getAsync(Owner), [1, undefined]);
  });

  it("is refused where there is no name", () => {
    @Service({ inject: [child(Part)] })
    class Nameless {}
    assertThrowsCode(() => setUp([Nameless]).locator.get(Nameless), "INVALID");
  });
});

describe("children()", () => {
  it("matches whole segments only (CONF-8)", () => {
    const names = ["ab.x", "a.x", "a.xy.z", "a.x.z"];
    assertEquals([...injected(children(Part), names)], ["a.x", "a.xy.z", "a.x.z"]);
    assertEquals([...injected(children(Part, { suffix: ".x" }), names)], ["a.x", "a.x.z"]);
    assertEquals([...injected(children(Part, { suffix: ".x." }), names)], ["a.x.z"]);
  });

  it("finds one by its key, after any separator (CONF-8)", () => {
    const dotted = injected(children(Part), ["a.ax", "a.x", "b.y"]);
    assertEquals([dotted.byKey("x"), dotted.byKey("y")], ["a.x", undefined]);
    assertEquals(injected(children(Part, { separator: "/" }), ["a.x", "a/x"]).byKey("x"), "a/x");
  });

  it("refuses a bad suffix, separator or key, with or without children", () => {
    assertThrowsCode(() => children(Part, { suffix: 1 }), "INVALID");
    assertThrowsCode(() => children(Part, { separator: "" }), "INVALID");
    for (const names of [[], ["a.x"]]) {
      assertThrowsCode(() => injected(children(Part), names).byKey(""), "INVALID");
    }
  });

  it("follows the hub, and leaves out the owner", () => {
    @ConfiguredBy("node")
    @Service({ contracts: [Part] })
    class Node {
      @Configured("$instance")
      name;
      @Inject(children(Part))
      below;
    }
    const { locator, layer } = setUp([Node]);
    const nodes = (...keys) => keys.map((instance) => fromObject({}, { type: "node", instance }));
    layer.read(...nodes("a", "a.x"));
    const { below } = locator.get(named(Node, "a"));
    layer.read(...nodes("a", "a.y", "a.z"));
    assertEquals([...below].map(({ name }) => name), ["a.y", "a.z"]);
  });
});
