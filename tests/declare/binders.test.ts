import {
  AbstractBinder,
  all,
  contract,
  createLocator,
  named,
  Provides,
  qualifier,
  Service,
  Singleton,
} from "@locus/di";
import { assertEquals, assertNotStrictEquals, assertStrictEquals } from "@std/assert";
import { assertSpyCalls, spy } from "@std/testing/mock";
import { describe, it } from "node:test";
import { assertThrowsCode } from "../support/errors.ts";

const Step = contract("Step");
const Host = contract("Host");
const Pool = contract("Pool");
const step = (value) => (b) => b.bindConstant(value).to(Step);
const stepsOf = (...binders) => createLocator(binders).get(all(Step));

class StepBinder extends AbstractBinder {
  constructor(readonly value) {
    super();
  }
  override configure() {
    this.bindConstant(this.value).to(Step);
  }
}

@Service({ contracts: [Step] })
class ClassStep {}

describe("a list of binders", () => {
  it("takes functions, AbstractBinders and @Service classes, in order (BIND-1)", () => {
    assertEquals(stepsOf(step(1), ClassStep, new StepBinder(2)), [1, new ClassStep(), 2]);
  });

  it("keeps the written order around an install (BIND-8)", () => {
    const steps = stepsOf((b) => {
      const first = b.bindConstant(1);
      b.install([step(2), (b) => b.install([new StepBinder(3)])]);
      b.bindDescriptor({ constant: 4, contracts: [Step] });
      b.bindConstant(5).to(Step);
      first.to(Step);
    });
    assertEquals(steps, [1, 2, 3, 4, 5]);
  });

  it("counts a binder of any kind once in a commit, and again in the next (BIND-1)", () => {
    for (const binder of [step(1), new StepBinder(1), ClassStep]) {
      const locator = createLocator([binder, (b) => b.install([binder]), binder]);
      assertEquals(locator.get(all(Step)).length, 1);
      locator.install([binder]);
      assertEquals(locator.get(all(Step)).length, 2);
    }
  });

  it("counts each once in a long list too", () => {
    const values = Array.from({ length: 100 }, (_, i) => i);
    const binders = values.map(step);
    assertEquals(stepsOf(...binders, ...binders), values);
  });

  it("counts two instances of one AbstractBinder as two", () => {
    assertEquals(stepsOf(new StepBinder(1), new StepBinder(2)), [1, 2]);
  });

  it("lets two binders install each other (BIND-1)", () => {
    const first = (b) => b.install([second, step(1)]);
    const second = (b) => b.install([first, step(2)]);
    assertEquals(stepsOf(first), [2, 1]);
  });

  it("takes a function written with the function keyword, or bound", () => {
    function declared(b) {
      b.bindConstant(1).to(Step);
    }
    assertEquals(stepsOf(declared, declared.bind(null)), [1, 1]);
  });

  it("refuses any other item, and binds nothing", () => {
    class Undecorated {}
    const locator = createLocator();
    const asyncBinder = async (b) => step(await 1)(b);
    const bad = [undefined, null, "db", Step, {}, [step(2)], Undecorated, StepBinder, asyncBinder];
    for (const item of bad) {
      assertThrowsCode(() => locator.install([step(1), item]), "INVALID");
      assertThrowsCode(() => locator.createChild([item]), "INVALID");
    }
    assertEquals(locator.getDescriptors({}), []);
  });

  it("must be a list", () => {
    for (const bad of [step(1), ClassStep, new StepBinder(1), null]) {
      assertThrowsCode(() => createLocator(bad), "INVALID");
      assertThrowsCode(() => createLocator().install(bad), "INVALID");
      assertThrowsCode(() => createLocator([(b) => b.install(bad)]), "INVALID");
    }
  });

  it("refuses a binder or a builder that is kept past its commit (BIND-1, COMMIT-1)", () => {
    let binder, builder;
    const locator = createLocator([(b) => builder = step(1)(binder = b)]);
    assertThrowsCode(() => binder.bindConstant(2), "INVALID");
    assertThrowsCode(() => binder.unbind(Step), "INVALID");
    assertThrowsCode(() => builder.named("late"), "INVALID");
    assertEquals(locator.getDescriptors({}).map((found) => found.name), [undefined]);
  });
});

describe("an AbstractBinder", () => {
  it("offers what a binder function is offered (BIND-1)", () => {
    const prepare = spy();
    class Upgrade extends AbstractBinder {
      override configure() {
        this.addIdempotentFilter(Host);
        this.registerTwoPhaseResources({ prepare });
        this.unbind(Step);
        this.install([step(2), step(3)]);
        this.provide(Host).constant("remote");
        this.replace([(b) => b.bindConstant("local").to(Host)]);
      }
    }
    const locator = createLocator([step(1)]);
    locator.install([new Upgrade()]);
    assertEquals(locator.getAllServices({}), [2, 3, "local"]);
    assertSpyCalls(prepare, 1);
    assertThrowsCode(() => locator.install([new Upgrade()]), "DUPLICATE");
  });

  it("refuses to bind outside configure (BIND-1)", () => {
    const binder = new StepBinder(1);
    assertThrowsCode(() => binder.configure(), "INVALID");
    assertEquals(stepsOf(binder), [1]);
    assertThrowsCode(() => binder.bindConstant(2), "INVALID");
  });

  it("refuses to run inside itself, and can be used again afterwards (BIND-1)", () => {
    class Recursive extends StepBinder {
      recurse = true;
      override configure() {
        if (this.recurse) createLocator([this]);
        super.configure();
      }
    }
    const binder = new Recursive(1);
    assertThrowsCode(() => stepsOf(binder), "INVALID");
    binder.recurse = false;
    assertEquals(stepsOf(binder), [1]);
  });
});

describe("@Provides", () => {
  class Pools extends AbstractBinder {
    constructor(readonly size) {
      super();
    }
    @Provides(Host)
    #host() {
      return "localhost";
    }
    @Provides(Pool, { inject: [Host] })
    pool(host) {
      return { host, size: this.size };
    }
  }

  it("makes a method a per-lookup factory, called on its binder (FACT-3, FACT-7)", () => {
    const locator = createLocator([new Pools(1), new Pools(2)]);
    assertEquals(locator.get(all(Pool)), [1, 2].map((size) => ({ host: "localhost", size })));
    assertNotStrictEquals(locator.get(Pool), locator.get(Pool));
  });

  it("describes the product with its options (FACT-3, FACT-7)", async () => {
    const Primary = qualifier("Primary");
    const dispose = spy();
    const options = { name: "main", qualifiers: [Primary], rank: 2, visibility: "local" };
    class Described extends AbstractBinder {
      @Provides(Pool, { ...options, metadata: { zone: "a" }, scope: Singleton, dispose })
      pool() {
        return {};
      }
    }
    const locator = createLocator([new Described()]);
    const pool = locator.getService(Pool, "main", Primary);
    const { rank, visibility, metadata } = locator.getBestDescriptor(Pool);
    assertEquals([rank, visibility, metadata], [2, "local", { zone: ["a"] }]);
    assertStrictEquals(locator.get(Pool), pool);
    await locator.shutdown();
    assertSpyCalls(dispose, 1);
    assertStrictEquals(dispose.calls[0].args[0], pool);
  });

  it("awaits the method only where async is stated", async () => {
    const promise = Promise.resolve("pool");
    class Later extends AbstractBinder {
      @Provides(Pool, { async: true, scope: Singleton, name: "awaited" })
      @Provides(Pool, { name: "plain" })
      pool() {
        return promise;
      }
    }
    const locator = createLocator([new Later()]);
    await locator.getAsync(named(Pool, "awaited"));
    assertEquals(locator.get(named(Pool, "awaited")), "pool");
    assertStrictEquals(locator.get(named(Pool, "plain")), promise);
  });

  it("is inherited, and an override provides in its place", () => {
    class Unmarked extends Pools {
      override pool() {
        return "unmarked";
      }
    }
    class Marked extends Pools {
      @Provides(Pool)
      override pool() {
        return "marked";
      }
    }
    assertEquals(createLocator([new Unmarked(1)]).get(all(Pool)), ["unmarked"]);
    assertEquals(createLocator([new Marked(1)]).getAllServices({}), ["localhost", "marked"]);
  });

  it("refuses bad options", () => {
    class NoScope extends AbstractBinder {
      @Provides(Pool, { dispose() {} })
      pool() {}
    }
    assertThrowsCode(() => createLocator([new NoScope()]), "INVALID");
    assertThrowsCode(() => Provides(undefined), "INVALID");
    assertThrowsCode(() => Provides(Pool, { injects: [Host] }), "INVALID");
    assertThrowsCode(() => Provides(Pool, { inject: [undefined] }), "INVALID");
  });

  it("is refused on a service, where it would bind nothing", () => {
    @Service()
    class NotABinder {
      @Provides(Pool)
      pool() {}
    }
    assertThrowsCode(() => createLocator([NotABinder]), "INVALID");
  });
});
