import {
  ConstructionService,
  contract,
  createLocator,
  PerLookup,
  PreDestroy,
  provider,
  RequestScoped,
  Service,
  Singleton,
} from "@locus/di";
import { interception, intercepts, MethodInterceptor } from "@locus/di/interception";
import { withScope } from "@locus/di/scopes";
import { assertEquals, assertStrictEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "node:test";
import { tick } from "../support/async.ts";
import { assertThrowsCode } from "../support/errors.ts";
import { around, Traced, wrapping } from "./fixtures/tracing.ts";

const Label = contract("Label");

@Service({ scope: PerLookup })
class Target {
  @Traced
  run() {
    return "x";
  }
}

class Labelling {
  constructor(label) {
    this.invoke = wrapping(label);
  }
}

const bindInterceptor = (b, type, inject) =>
  b.bind(type, inject).to(MethodInterceptor).qualifiedBy(intercepts(Traced));
const labelled = (label) => around(Traced, wrapping(label));
const runIn = (...locators) => locators.map((locator) => locator.get(Target).run());

describe("where interceptors apply", () => {
  it("two locators do not see each other's", () => {
    const a = createLocator([interception, Target, labelled("a")]);
    const b = createLocator([interception, Target, labelled("b")]);
    const off = createLocator([Target, labelled("off")]);
    assertEquals(runIn(a, b, off, a), ["a(x)", "b(x)", "x", "a(x)"]);
  });

  it("binding, ranking and unbinding act on later instances, past cached plans", () => {
    @Service({ scope: PerLookup, inject: [Target] })
    class Holder {
      constructor(target) {
        this.target = target;
      }
    }
    const locator = createLocator([interception, Target, Holder]);
    const made = [];
    const makeThree = () => made.push([1, 2, 3].map(() => locator.get(Holder).target));
    makeThree();
    locator.install([labelled("a"), labelled("b")]);
    makeThree();
    locator.getDescriptors(MethodInterceptor)[1].setRanking(1);
    makeThree();
    locator.install([(b) => b.unbind(MethodInterceptor)]);
    makeThree();
    assertEquals(
      made.map((three) => [...new Set(three.map((target) => target.run()))]),
      [["x"], ["a(b(x))"], ["b(a(x))"], ["x"]],
    );
  });

  it("a child's services get its own and its ancestors', and a parent's never a child's", () => {
    const parent = createLocator([interception, Target]);
    const binding = parent.createChild([Target, labelled("child")]);
    const borrowing = parent.createChild([labelled("other")]);
    assertEquals(runIn(parent, binding, borrowing), ["x", "child(x)", "x"]);
    parent.install([labelled("parent"), (b) => void labelled("local")(b).local()]);
    assertEquals(
      runIn(parent, binding, borrowing),
      ["parent(local(x))", "child(parent(x))", "parent(local(x))"],
    );
  });

  it("installing the binder again, or in a child, intercepts once", () => {
    const parent = createLocator([interception, Target, labelled("a")]);
    parent.install([interception]);
    const child = parent.createChild([interception, Target]);
    assertEquals(runIn(parent, child, child.createChild([Target])), ["a(x)", "a(x)", "a(x)"]);
  });

  it("alongside another construction service that makes a subclass, inside or outside", () => {
    const extend = ({ class: base, arguments: args, proceed }) =>
      proceed(
        args,
        class extends base {
          run() {
            return `sub(${super.run()})`;
          }
        },
      );
    const ranked = (rank) =>
      createLocator([interception, Target, labelled("a"), (b) => {
        b.bindConstant({ filter: Target, construct: extend }).to(ConstructionService).ranked(rank);
      }]);
    assertEquals(runIn(ranked(1), ranked(-1)), ["a(sub(x))", "sub(a(x))"]);
  });

  it("a lazy class is intercepted from its first instance, and by those bound later", async () => {
    const locator = createLocator([interception, labelled("a"), (b) => {
      b.bindLazy(() => Promise.resolve(Target)).to(Target).in(PerLookup);
    }]);
    assertEquals((await locator.getAsync(Target)).run(), "a(x)");
    locator.install([labelled("b")]);
    assertEquals(runIn(locator), ["a(b(x))"]);
  });

  it("a class that nothing intercepts is made as it is, and creates no interceptor", () => {
    class Unmarked {}
    const locator = createLocator([interception, Target, (b) => b.bind(Unmarked)]);
    assertStrictEquals(Object.getPrototypeOf(locator.get(Target)), Target.prototype);
    locator.install([(b) => bindInterceptor(b, Labelling, [Label])]);
    assertStrictEquals(Object.getPrototypeOf(locator.get(Unmarked)), Unmarked.prototype);
    assertThrowsCode(() => locator.get(Target), "UNSATISFIED");
  });
});

describe("an interceptor as a service", () => {
  it("may have async dependencies", async () => {
    const locator = createLocator([interception, Target, (b) => {
      bindInterceptor(b, Labelling, [Label]).in(Singleton);
      b.bindAsyncFactory(() => tick().then(() => "slow")).to(Label).in(Singleton);
    }]);
    assertEquals((await locator.getAsync(Target)).run(), "slow(x)");
  });

  for (const scope of [Singleton, PerLookup]) {
    it(`is destroyed after what it intercepts: ${scope.name}`, async () => {
      const log = [];
      class Closing extends Labelling {
        @PreDestroy
        close() {
          log.push("interceptor");
        }
      }
      @Service()
      class Closed extends Target {
        @PreDestroy
        close() {
          log.push(this.run());
        }
      }
      const locator = createLocator([interception, Closed, (b) => {
        bindInterceptor(b, Closing, [Label]).in(scope);
        b.bindConstant("a").to(Label);
      }]);
      locator.get(Closed);
      await locator.shutdown();
      assertEquals(log, ["a(x)", "interceptor"]);
    });

    it(`is a CYCLE if it needs what it intercepts, unless by a provider: ${scope.name}`, () => {
      const needing = (dependency) =>
        createLocator([interception, (b) => {
          b.bind(Target).in(scope);
          bindInterceptor(b, Labelling, [dependency]).in(scope);
        }]);
      const { path } = assertThrowsCode(() => needing(Target).get(Target), "CYCLE");
      assertEquals(path, ["Target", "Labelling", "Target"]);
      assertStringIncludes(needing(provider(Target)).get(Target).run(), "(x)");
    });
  }

  it("is refused a marker of its own", () => {
    @Traced
    class Marked extends Labelling {}
    const locator = createLocator([interception, Target, (b) => bindInterceptor(b, Marked, [])]);
    const { message } = assertThrowsCode(() => locator.get(Target), "INVALID");
    assertStringIncludes(message, "Marked has a marker");
  });

  it("is refused without its method", () => {
    const locator = createLocator([
      interception,
      Target,
      (b) => bindInterceptor(b, Object, [Label]),
    ]);
    locator.install([(b) => b.bindConstant({}).to(Label)]);
    assertStringIncludes(assertThrowsCode(() => locator.get(Target), "INVALID").message, "invoke");
  });
});

describe("a request's interceptor", () => {
  const start = (scope, proxy = false, ...more) =>
    createLocator([interception, ...more, (b) => {
      b.bind(Target).in(scope);
      b.bindSeed(Label).in(RequestScoped);
      bindInterceptor(b, Labelling, [Label]).in(RequestScoped).proxy(proxy);
    }]);
  const request = (locator, label, type = Target) =>
    withScope(locator, RequestScoped, async (open) => {
      open.seed(Label, label);
      const target = locator.get(type);
      await tick();
      return target.run();
    });

  it("serves its own request, among overlapping ones", async () => {
    for (const locator of [start(RequestScoped), start(PerLookup), start(Singleton, true)]) {
      const results = await Promise.all([request(locator, "a"), request(locator, "b")]);
      assertEquals(results, ["a(x)", "b(x)"]);
    }
  });

  it("is never captured by a singleton, or by a part of one", async () => {
    @Service({ inject: [Target] })
    class Holder {}
    for (
      const [locator, type] of [[start(Singleton), Target], [
        start(PerLookup, false, Holder),
        Holder,
      ]]
    ) {
      assertEquals(await request(locator, "a", type).catch(({ code }) => code), "SCOPE_MISMATCH");
    }
  });
});
