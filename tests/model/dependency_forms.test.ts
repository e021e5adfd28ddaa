import {
  all,
  contract,
  createLocator,
  forward,
  given,
  Inject,
  mapOf,
  named,
  optional,
  ownDescriptor,
  provider,
  qualified,
  qualifier,
  RequestScoped,
  Service,
  ServiceLocator,
  unqualified,
} from "@locus/di";
import { assertEquals, assertInstanceOf, assertStrictEquals } from "@std/assert";
import { assertSpyCalls, spy } from "@std/testing/mock";
import { describe, it } from "node:test";
import { assertThrowsCode } from "../support/errors.ts";

const Db = contract("Db");
const Missing = contract("Missing");
const Out = contract("Out");
const Fast = qualifier("Fast");
const Region = qualifier("Region");

function databases(b) {
  b.bindConstant("a").to(Db);
  b.bindConstant("b").to(Db).named("main").qualifiedBy(Region.of("eu"));
  b.bindConstant("c").to(Db).named("main").qualifiedBy(Region.of("us"), Fast);
  b.bindConstant("d").to(Db).qualifiedBy(Region.of("eu"), Fast).ranked(1);
}

/** What a dependency gives at each place where one can stand. */
async function everywhere(dependency) {
  @Service({ inject: [dependency] })
  class Consumer {
    @Inject(dependency)
    field;
    constructor(readonly argument) {}
    @Inject(dependency)
    method(value) {
      this.parameter = value;
    }
  }
  const locator = createLocator([databases, Consumer, (b) => {
    b.bindFactory((value) => value, [dependency]).to(Out);
  }]);
  const { argument, field, parameter } = locator.get(Consumer);
  return [
    argument,
    field,
    parameter,
    locator.get(Out),
    locator.get(dependency),
    await locator.getAsync(dependency),
    locator.createChild().get(dependency),
    locator.openScope(RequestScoped).get(dependency),
    locator.assistedInject({ echo: (value) => value }, "echo", [dependency]),
  ];
}

const REGIONS = { b: "eu", c: "us", d: "eu" };
const SELECTORS = {
  "a contract": [(d) => d, ["d", "a", "b", "c"]],
  "named": [(d) => named(d, "main"), ["b", "c"]],
  "qualified": [(d) => qualified(d, Fast), ["d", "c"]],
  "unqualified": [(d) => unqualified(d), ["a"]],
  "named(qualified)": [(d) => named(qualified(d, Fast), "main"), ["c"]],
  "qualified(named)": [(d) => qualified(named(d, "main"), Fast), ["c"]],
  "unqualified(named)": [(d) => unqualified(named(d, "main"), Fast), ["b"]],
};
const bestByRegion = (found) =>
  new Map(found.filter((db) => db in REGIONS).reverse().map((db) => [REGIONS[db], db]));
const QUANTITIES = {
  "the best of": [(d) => d, (found) => found[0]],
  "optional": [optional, (found) => found[0]],
  "all": [all, (found) => found],
  "mapOf": [(d) => mapOf(d, Region), bestByRegion],
};
const later = (d) => forward(() => d);

describe("each nesting gives the same wherever it stands", () => {
  for (const [selectorName, [select, found]] of Object.entries(SELECTORS)) {
    for (const [quantityName, [quantify, expect]] of Object.entries(QUANTITIES)) {
      it(`${quantityName} ${selectorName}, with or without provider and forward`, async () => {
        const nestings = [
          quantify(select(Db)),
          quantify(select(later(Db))),
          quantify(later(select(Db))),
          later(later(quantify(select(Db)))),
        ];
        for (const nesting of nestings) {
          for (const value of await everywhere(nesting)) assertEquals(value, expect(found));
          for (const deferred of [provider(nesting), later(provider(nesting))]) {
            for (const value of await everywhere(deferred)) {
              assertEquals(value.get(), expect(found));
            }
          }
        }
      });
    }
  }
});

describe("other nestings", () => {
  const wrappers = {
    named: (d) => named(d, "main"),
    qualified: (d) => qualified(d, Fast),
    unqualified,
    optional,
    all,
    mapOf: (d) => mapOf(d, Region),
    provider,
  };
  const finals = [provider(Db), ownDescriptor(), given(1)];
  const quantities = [optional(Db), all(Db), mapOf(Db, Region)];

  for (const [name, wrap] of Object.entries(wrappers)) {
    it(`${name} refuses a form that it cannot wrap, behind a forward too (INJ-9)`, () => {
      const locator = createLocator([databases]);
      for (const inner of name === "provider" ? finals : [...finals, ...quantities]) {
        assertThrowsCode(() => wrap(inner), "INVALID");
        assertThrowsCode(() => locator.get(wrap(later(inner))), "INVALID");
      }
    });

    it(`${name} refuses what is not a dependency`, () => {
      for (const bad of [undefined, null, "Db", 1, {}, [Db], Fast, RequestScoped]) {
        assertThrowsCode(() => wrap(bad), "INVALID");
      }
    });
  }
});

describe("named", () => {
  it("refuses an empty name, and a second that differs (LOOKUP-3, INJ-3)", () => {
    for (const bad of ["", undefined, 1]) assertThrowsCode(() => named(Db, bad), "INVALID");
    assertThrowsCode(() => named(named(Db, "main"), "other"), "INVALID");
    assertEquals(createLocator([databases]).get(named(named(Db, "main"), "main")), "b");
  });

  it("leaves the selector that it wraps as it was", () => {
    const fast = qualified(Db, Fast);
    const locator = createLocator([databases]);
    assertEquals([locator.get(named(fast, "main")), locator.get(fast)], ["c", "d"]);
  });
});

describe("optional", () => {
  it("gives undefined where nothing matches (INJ-5)", async () => {
    for (const dependency of [optional(Missing), optional(named(Db, "other"))]) {
      for (const value of await everywhere(dependency)) assertStrictEquals(value, undefined);
    }
  });

  it("throws where the match fails, or lacks a dependency itself (INJ-5)", () => {
    const locator = createLocator([(b) => {
      b.bindFactory(() => JSON.parse("{")).to(Db);
      b.bindFactory((missing) => missing, [Missing]).to(Out);
    }]);
    assertThrowsCode(() => locator.get(optional(Db)), "CREATION_FAILED");
    assertThrowsCode(() => locator.get(optional(Out)), "UNSATISFIED");
  });

  it("throws where the match's scope is not open (INJ-5)", () => {
    const locator = createLocator([(b) => b.bindFactory(() => 1).to(Db).in(RequestScoped)]);
    assertThrowsCode(() => locator.get(optional(Db)), "SCOPE_INACTIVE");
  });

  it("gives the scoped instance (INJ-6)", () => {
    @Service()
    class Clock {}
    const locator = createLocator([Clock]);
    assertStrictEquals(locator.get(optional(Clock)), locator.get(Clock));
  });
});

describe("all and mapOf", () => {
  it("are empty where nothing matches (LOOKUP-1)", () => {
    assertEquals(createLocator().get(all(Missing)), []);
    assertEquals(createLocator().get(mapOf(Missing, Region)), new Map());
  });

  it("are not changed by what a caller does to an earlier result", () => {
    const locator = createLocator([databases]);
    const [list, map] = [all(Db), mapOf(Db, Region)];
    for (let i = 0; i < 5; i++) {
      assertEquals(locator.get(list).splice(0), ["d", "a", "b", "c"]);
      assertEquals(locator.get(map).delete("eu"), true);
    }
  });

  it("mapOf creates only the best service for each value", () => {
    const loser = spy();
    const locator = createLocator([databases, (b) => {
      b.bindFactory(loser).to(Db).qualifiedBy(Region.of("eu"));
      b.bindFactory(loser).to(Db);
    }]);
    assertEquals([...locator.get(mapOf(Db, Region))], [["eu", "d"], ["us", "c"]]);
    assertSpyCalls(loser, 0);
  });
});

describe("forward", () => {
  it("is read at first use, and once", () => {
    const read = spy(() => Db);
    const dependency = all(named(forward(read), "main"));
    const join = (found) => found.join();
    const locator = createLocator([databases, (b) => b.bindFactory(join, [dependency]).to(Out)]);
    assertSpyCalls(read, 0);
    assertEquals([locator.get(Out), locator.get(Out)], ["b,c", "b,c"]);
    assertSpyCalls(read, 1);
  });

  it("lets a class name one that is defined later", () => {
    @Service({ inject: [forward(() => Clock)] })
    class Timer {
      constructor(readonly clock) {}
    }
    @Service()
    class Clock {}
    assertInstanceOf(createLocator([Timer, Clock]).get(Timer).clock, Clock);
  });

  it("is read again after it was read too early", () => {
    const module = {};
    const dependency = forward(() => module.Db);
    const locator = createLocator([databases]);
    assertThrowsCode(() => locator.get(dependency), "INVALID");
    module.Db = Db;
    assertEquals(locator.get(dependency), "d");
  });

  it("refuses what is not a function that gives a dependency", () => {
    class Clock {}
    assertThrowsCode(() => forward(Db), "INVALID");
    assertThrowsCode(() => createLocator().get(forward(() => "Db")), "INVALID");
    assertThrowsCode(() => createLocator().get(forward(Clock)), "INVALID");
  });

  it("refuses to stand for itself, without overflowing the stack", () => {
    const loop = forward(() => loop);
    assertThrowsCode(() => createLocator().get(loop), "INVALID");
  });
});

describe("ownDescriptor", () => {
  it("gives each binding of a class its own descriptor (INJ-9)", () => {
    @Service({ inject: [ownDescriptor()] })
    class Worker {
      @Inject(later(ownDescriptor()))
      field;
      constructor(readonly argument) {}
    }
    const locator = createLocator([(b) => {
      b.bind(Worker).named("first");
      b.bind(Worker).named("second");
    }]);
    for (const name of ["first", "second"]) {
      const worker = locator.get(named(Worker, name));
      assertStrictEquals(worker.argument, locator.getBestDescriptor({ name }));
      assertStrictEquals(worker.field, worker.argument);
    }
  });

  it("gives a factory the descriptor of its product (INJ-9)", () => {
    const locator = createLocator([(b) => {
      b.bindFactory((self) => self.name, [ownDescriptor()]).to(Out).named("audit");
    }]);
    assertEquals(locator.get(Out), "audit");
  });

  it("is refused where no service is being created (INJ-9)", () => {
    assertThrowsCode(() => createLocator().get(ownDescriptor()), "INVALID");
  });
});

describe("ServiceLocator", () => {
  it("is a dependency that needs no binding (LOOKUP-11)", () => {
    const locator = createLocator();
    assertStrictEquals(locator.get(ServiceLocator), locator);
    assertStrictEquals(locator.get(optional(ServiceLocator)), locator);
    assertStrictEquals(locator.get(provider(ServiceLocator)).get(), locator);
    assertStrictEquals(locator.get(later(ServiceLocator)), locator);
    assertStrictEquals(locator.getService(ServiceLocator), locator);
  });
});
