import {
  all,
  contract,
  createLocator,
  greedyDefault,
  greedyResolution,
  JustInTimeResolver,
  named,
  optional,
  PerLookup,
  provider,
  qualified,
  qualifier,
  RequestScoped,
  Service,
  ValidationService,
} from "@locus/di";
import { assert, assertEquals, assertInstanceOf, assertStrictEquals } from "@std/assert";
import { describe, it } from "node:test";
import { assertThrowsCode } from "../../support/errors.ts";
import { constant, Reports, warm } from "../fixtures/extensions.ts";
import { Journal, throwing } from "../fixtures/journal.ts";

const Queue = contract("Queue");
const User = contract("User");
const jit = (resolve, rank?) => constant(JustInTimeResolver, { resolve }, rank);
const user = (dependency) => (b) => b.bindFactory((queue) => queue, [dependency]).to(User);

/** Binds a Queue that is its own name. */
function bindQueue({ locator, contract, name }) {
  if (contract !== Queue) return false;
  locator.install([
    (b) => b.bindDescriptor({ constant: name ?? "plain", contracts: [Queue], name }),
  ]);
  return true;
}

describe("a just-in-time resolver", () => {
  const singles = {
    "get": (locator) => locator.get(Queue),
    "getService": (locator) => locator.getService(Queue),
    "a handle": (locator) => locator.getServiceHandle(Queue).getService(),
    "a provider": (locator) => locator.get(provider(Queue)).get(),
    "a provider's handle": (locator) => locator.get(provider(Queue)).getHandle().getService(),
    "an injection": (locator) => locator.createChild([user(Queue)]).get(User),
    "an optional injection": (locator) => locator.createChild([user(optional(Queue))]).get(User),
  };
  for (const [way, lookUp] of Object.entries(singles)) {
    it(`binds what ${way} does not find (JIT-1)`, () => {
      assertEquals(lookUp(createLocator([jit(bindQueue)])), "plain");
    });
  }

  it("is not asked for lists, by filters, or for what is there (JIT-1)", () => {
    const locator = createLocator([jit(throwing("asked")), constant(User, "ann")]);
    assertEquals(locator.get(all(Queue)), []);
    assertEquals(locator.getAllServices(Queue), []);
    assertEquals(locator.getBestDescriptor(Queue), undefined);
    assertEquals([...locator.get(provider(Queue))], []);
    assertEquals(locator.get(User), "ann");
  });

  it("is one of all that are asked, best first, before one more search (JIT-1)", () => {
    const asked = [];
    const saying = (name, answer) => () => (asked.push(name), answer);
    const locator = createLocator([jit(saying("low", false)), jit(saying("high", true), 1)]);
    assertThrowsCode(() => locator.get(Queue), "UNSATISFIED");
    assertEquals(asked, ["high", "low"]);
  });

  it("takes effect on cached misses, in children too, and is asked at each miss (CHILD-5)", () => {
    const parent = createLocator([constant(Queue, "other")]);
    const child = parent.createChild([user(optional(named(Queue, "b")))]);
    warm(parent, optional(named(Queue, "a")));
    warm(child, User);
    let willing = false;
    parent.install([jit((injectee) => willing && bindQueue(injectee))]);
    assertEquals(parent.getService(Queue, "a"), undefined);
    willing = true;
    assertEquals(parent.getService(Queue, "a"), "a");
    assertEquals(child.get(User), "b");
  });

  it("sees the name, the qualifiers and the consumer, through a provider too (JIT-3, INJ-3)", () => {
    const Fast = qualifier("Fast");
    const seen = [];
    const locator = createLocator([
      constant(Queue, "other"),
      user(provider(optional(qualified(Queue, Fast)))),
      jit((injectee) => void seen.push(injectee)),
    ]);
    assertEquals(locator.getService(Queue, "mail"), undefined);
    assertEquals(locator.get(User).get(), undefined);
    assertEquals(
      seen.map((
        each,
      ) => [each.name, each.qualifiers, each.optional, each.descriptor?.implementation]),
      [["mail", [], true, undefined], [undefined, [Fast], true, "User"]],
    );
  });

  it("fails the request with the errors of all, after all have run (JIT-2)", () => {
    const errors = [new Error("first"), new Error("second")];
    const locator = createLocator([
      user(optional(Queue)),
      jit(throwing(errors[0])),
      jit(bindQueue),
      jit(throwing(errors[1])),
    ]);
    const error = assertThrowsCode(() => locator.get(User), "CREATION_FAILED");
    assertEquals([error.errors, error.cause, error.path], [errors, errors[0], ["User", "Queue"]]);
    assertEquals(locator.get(User), "plain");
  });

  it("fails a request for a handle in the same way (JIT-2)", () => {
    const locator = createLocator([jit(throwing("broken"))]);
    assertThrowsCode(() => locator.getServiceHandle(Queue), "CREATION_FAILED");
    assertThrowsCode(() => locator.get(provider(Queue)).getHandle(), "CREATION_FAILED");
  });

  it("is asked once at each optional injection, even if it commits each time (JIT-1)", () => {
    let asked = 0;
    const links = Array.from({ length: 32 }, () => contract("Link"));
    const locator = createLocator([
      jit(({ locator }) => (asked++, locator.install([]), true)),
      (b) => {
        links.forEach((link, i) =>
          b.bindFactory(() => i, [optional(Queue), ...links.slice(i + 1, i + 2)]).to(link)
        );
      },
    ]);
    warm(locator, links[0]);
    assertEquals(asked, 3 * 32);
  });

  it("is refused where it could never be made: in an open scope, or by waiting", () => {
    for (
      const bind of [
        (b) => b.bindFactory(throwing("made")).in(RequestScoped),
        (b) => b.bindAsyncFactory(throwing("made")).in(PerLookup),
        (b) => b.bindLazy(throwing("loaded")).in(PerLookup),
      ]
    ) assertThrowsCode(() => createLocator([(b) => bind(b).to(JustInTimeResolver)]), "INVALID");
  });

  it("is refused a promise", () => {
    const locator = createLocator([jit(() => Promise.reject(new Error("late")))]);
    const { cause } = assertThrowsCode(() => locator.get(Queue), "CREATION_FAILED");
    assertEquals(cause.code, "INVALID");
  });

  it("is skipped for its own dependencies, and if it cannot be made (JIT-2)", () => {
    const reports = new Reports();
    const Missing = contract("Missing");
    const locator = createLocator([reports.binder, jit(bindQueue), (b) => {
      b.bindFactory(() => ({ resolve: throwing("asked") }), [Missing]).to(JustInTimeResolver);
    }]);
    assertEquals(locator.get(Queue), "plain");
    assertEquals(reports.summary, ["creation JustInTimeResolver"]);
    assertThrowsCode(() => locator.get(all(JustInTimeResolver)), "UNSATISFIED");
  });

  it("is destroyed afterwards if it is per-lookup (JIT-2)", () => {
    const journal = new Journal();
    const Resolver = journal.service("Resolver", {
      scope: PerLookup,
      contracts: [JustInTimeResolver],
    });
    Resolver.prototype.resolve = bindQueue;
    assertEquals(createLocator([Resolver]).get(Queue), "plain");
    assertEquals(journal.destroyed, ["Resolver"]);
  });

  it("may itself look for what is missing", () => {
    const check = (injectee) => !injectee.locator.getService(Queue) && bindQueue(injectee);
    assertEquals(createLocator([jit(check)]).get(Queue), "plain");
    const chained = (it) => (it.name === "b" || it.locator.get(named(Queue, "b"))) && bindQueue(it);
    assertEquals(createLocator([jit(chained)]).get(named(Queue, "a")), "a");
  });

  it("is not asked while a commit is being checked", () => {
    const locator = createLocator([jit(bindQueue)]);
    const seen = [];
    const prepare = () => void seen.push(locator.getService(Queue));
    locator.install([(b) => b.registerTwoPhaseResources({ prepare })]);
    assertEquals(seen, [undefined]);
  });
});

describe("greedyResolution", () => {
  it("says where it belongs, if it is called with a locator", () => {
    assertThrowsCode(() => greedyResolution(createLocator()), "INVALID", "in a list of binders");
  });

  const Fast = qualifier("Fast");
  class Plain {}
  @Service({ inject: [Plain] })
  class Engine {
    constructor(readonly part) {}
  }
  @Service({ qualifiers: [Fast], inject: [Engine] })
  class Car {
    constructor(readonly engine) {}
  }
  const labels = (locator) => locator.getDescriptors({}).map((each) => each.implementation);

  it("binds the classes that are asked for, as their decorators say (JIT-4)", () => {
    const parent = createLocator([greedyResolution]);
    const car = parent.createChild().get(qualified(Car, Fast));
    assertInstanceOf(car.engine.part, Plain);
    assertStrictEquals(parent.get(Car), car);
    assert(parent.get(Plain) !== parent.get(Plain));
  });

  it("binds a contract's default, and without one declines (JIT-4)", () => {
    const locator = createLocator([greedyResolution, greedyDefault(Queue, Plain)]);
    assertInstanceOf(locator.get(Queue), Plain);
    assertThrowsCode(() => locator.get(User), "UNSATISFIED");
  });

  it("declines where a binding could not match, or would be a copy (JIT-4)", () => {
    const locator = createLocator([greedyResolution, Engine]);
    locator.install([
      constant(ValidationService, { lookupFilter: Engine, allowsLookup: () => false }),
    ]);
    const before = labels(locator);
    for (const wanted of [qualified(Plain, Fast), named(Car, "red"), named(Engine, "v8"), Engine]) {
      assertEquals(locator.get(optional(wanted)), undefined);
    }
    assertEquals(labels(locator), before);
  });

  it("declines built-ins, and undecorated classes that take arguments", () => {
    const locator = createLocator([greedyResolution]);
    class Needy {
      constructor(readonly need) {}
    }
    for (const type of [Map, Headers, Request, Needy]) {
      assertThrowsCode(() => locator.get(type), "UNSATISFIED");
    }
  });

  it("leaves a class to any other resolver, and is harmless to install twice", () => {
    const own = new Plain();
    const locator = createLocator([greedyResolution]);
    locator.install([greedyResolution, jit(() => (locator.install([constant(Plain, own)]), true))]);
    assertStrictEquals(locator.createChild([greedyResolution]).get(Plain), own);
    assertEquals(locator.getDescriptors(Plain).length, 1);
    assertEquals(locator.getDescriptors(JustInTimeResolver).length, 2);
  });
});
