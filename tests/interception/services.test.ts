import {
  ClassAnalyzer,
  contract,
  createLocator,
  ErrorService,
  LifecycleListener,
  PerLookup,
  Service,
  Singleton,
} from "@locus/di";
import {
  interceptedDescriptor,
  interception,
  InterceptionService,
  InterceptorOrdering,
} from "@locus/di/interception";
import { assertEquals, assertStrictEquals } from "@std/assert";
import { describe, it } from "node:test";
import { tick } from "../support/async.ts";
import { assertThrowsCode } from "../support/errors.ts";
import { around, aroundNew, Traced, wrapping } from "./fixtures/tracing.ts";

class Bare {
  constructor(...words) {
    this.words = words;
  }
  one() {
    return "x";
  }
  two() {
    return "x";
  }
}

@Traced
@Service({ scope: PerLookup })
class Marked extends Bare {}

const wrapper = (label) => ({ label, invoke: wrapping(label) });
const adding = (word) => ({ construct: (call) => call.proceed([...call.arguments, word]) });
const supply = (service, rank = 0) => (b) =>
  b.bindConstant(service).to(InterceptionService).ranked(rank);
const order = (ordering) => (b) => b.bindConstant(ordering).to(InterceptorOrdering);
const start = (...binders) =>
  createLocator([interception, Marked, (b) => b.bind(Bare), ...binders]);

describe("interception services", () => {
  it("have their lists joined in order, first outermost, and then the markers' (AOP-1)", () => {
    const locator = start(
      around(Traced, wrapping("marker")),
      supply({
        methodInterceptors: ({ method }) => method === "one" ? [wrapper("c")] : undefined,
        constructorInterceptors: () => [adding("c")],
      }),
      supply({
        methodInterceptors: () => [wrapper("a"), wrapper("b")],
        constructorInterceptors: () => [adding("a"), adding("b")],
      }, 1),
    );
    const bare = locator.get(Bare);
    assertEquals([bare.one(), bare.two(), bare.words], ["a(b(c(x)))", "a(b(x))", ["a", "b", "c"]]);
    assertEquals(locator.get(Marked).two(), "a(b(marker(x)))");
  });

  it("are asked at each creation, and only where their filter matches (AOP-1)", () => {
    let asked = 0;
    const locator = start(supply({
      filter: { matches: (descriptor) => descriptor.class === Bare },
      methodInterceptors: ({ method }) => method === "one" ? [wrapper(++asked)] : [],
    }));
    const all = [Bare, Bare, Marked].map((type) => locator.get(type));
    assertEquals(all.map((each) => each.one()), ["1(x)", "2(x)", "x"]);
  });

  it("may choose other methods for each of very many instances", () => {
    const names = Array.from({ length: 100 }, (_, i) => `m${i}`);
    class Wide {}
    for (const name of names) Wide.prototype[name] = () => "x";
    let chosen;
    const locator = start(
      (b) => b.bind(Wide),
      supply({ methodInterceptors: ({ method }) => method === chosen ? [wrapper("in")] : [] }),
    );
    const choices = [...names, ...names];
    const instances = choices.map((name) => (chosen = name, locator.get(Wide)));
    assertEquals(
      instances.map((each) => names.filter((name) => each[name]() === "in(x)").join()),
      choices,
    );
  });

  it("take effect when bound later, as classes, in a child too", () => {
    @Service({ contracts: [InterceptionService] })
    class Everything {
      methodInterceptors() {
        return [wrapper("late")];
      }
    }
    const parent = start();
    const child = parent.createChild([(b) => b.bind(Bare)]);
    const results = () => [parent, parent, child, child].map((at) => at.get(Bare).one());
    assertEquals(results(), ["x", "x", "x", "x"]);
    parent.install([Everything]);
    assertEquals(results(), ["late(x)", "late(x)", "late(x)", "late(x)"]);
  });

  it("must be singletons (COMMIT-7)", () => {
    assertThrowsCode(() => start((b) => b.bind(Bare).to(InterceptionService)), "INVALID");
  });

  it("fail the creation by throwing, or by giving something other than interceptors", () => {
    const giving = (methodInterceptors) => () => start(supply({ methodInterceptors })).get(Bare);
    assertThrowsCode(giving(() => JSON.parse("{")), "CREATION_FAILED");
    assertThrowsCode(giving(() => wrapper("no list")), "INVALID");
    assertThrowsCode(giving(() => [adding("no invoke")]), "INVALID");
    assertThrowsCode(giving(() => Promise.reject(new Error("never unhandled"))), "INVALID");
  });

  it("never reach constants, factory products or the locator's own extensions (AOP-4)", () => {
    const Thing = contract("Thing");
    class Extension extends Bare {
      postProduction() {}
      methodInterceptors() {}
      analyze() {
        return {};
      }
    }
    const locator = start(supply({ methodInterceptors: () => [wrapper("in")] }));
    locator.install([(b) => {
      b.bindConstant(new Marked()).to(Thing);
      b.bindFactory(() => new Marked()).to(Thing);
      b.bind(Extension).to(Thing).to(LifecycleListener).in(Singleton);
      b.bind(Extension).to(Thing).to(InterceptionService).in(Singleton);
      b.bind(Bare).to(Thing).to(InterceptorOrdering);
      b.bind(Extension).to(Thing).to(ClassAnalyzer).named("own").in(Singleton);
      b.bind(Bare).to(Thing);
    }]);
    assertEquals(
      locator.getAllServices(Thing).map((each) => each.one()),
      ["x", "x", "x", "x", "x", "x", "in(x)"],
    );
  });
});

describe("orderings", () => {
  it("take turns to reorder, add and drop, and undefined keeps the list (AOP-7)", () => {
    const marked = start(
      around(Traced, wrapping("a")),
      around(Traced, wrapping("b")),
      aroundNew(Traced, adding("a").construct),
      order({
        orderMethod: (_, list) => list.toReversed(),
        orderConstructor: (_, list) => [adding("first"), ...list],
      }),
      order({ orderMethod: () => undefined, orderConstructor: () => null }),
      order({
        orderMethod: ({ method }, list) => method === "one" ? [...list, wrapper("c")] : [list[0]],
      }),
    ).get(Marked);
    assertEquals([marked.one(), marked.two(), marked.words], ["b(a(c(x)))", "b(x)", [
      "first",
      "a",
    ]]);
  });

  it("may add to a marked class that has no interceptor, or drop them all (AOP-7)", () => {
    const adder = start(order({ orderMethod: () => [wrapper("added")] }));
    assertEquals([adder.get(Marked).one(), adder.get(Bare).one()], ["added(x)", "x"]);
    const marked = start(around(Traced, wrapping("a")), order({ orderMethod: () => [] })).get(
      Marked,
    );
    assertEquals([marked.one(), interceptedDescriptor(marked)], ["x", undefined]);
  });

  it("have their errors surfaced, and leave the list as it was (AOP-7)", () => {
    const error = new Error("no order");
    const reports = [];
    const marked = start(
      around(Traced, wrapping("a")),
      (b) => b.bindConstant({ onFailure: ({ error }) => reports.push(error) }).to(ErrorService),
      order({
        orderMethod({ method }, list) {
          if (method === "two") return [undefined];
          list.length = 0;
          throw error;
        },
      }),
      order({ orderMethod: (_, list) => [wrapper("next"), ...list] }),
    ).get(Marked);
    assertEquals([marked.one(), marked.two()], ["next(a(x))", "next(a(x))"]);
    assertStrictEquals(reports[0], error);
    assertEquals([reports.length, reports[1].code], [2, "INVALID"]);
  });

  it("cannot be async, and have a rejection surfaced too (AOP-7)", async () => {
    const reports = [];
    const marked = start(
      around(Traced, wrapping("a")),
      (b) => b.bindConstant({ onFailure: ({ error }) => reports.push(error) }).to(ErrorService),
      order({ orderMethod: ({ method }) => method === "one" ? Promise.reject("late") : undefined }),
    ).get(Marked);
    await tick();
    assertEquals([marked.one(), ...reports.map((each) => each.code ?? each)], [
      "a(x)",
      "INVALID",
      "late",
    ]);
  });
});
