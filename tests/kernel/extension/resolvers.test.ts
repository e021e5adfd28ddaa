import {
  all,
  contract,
  createLocator,
  forward,
  given,
  Inject,
  named,
  PerLookup,
  provider,
  RequestScoped,
  resolvedBy,
  resolverContract,
  Service,
  Singleton,
  SystemResolver,
} from "@locus/di";
import { withScope } from "@locus/di/scopes";
import { assert, assertEquals, assertStrictEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "node:test";
import { assertRejectsCode, assertThrowsCode } from "../../support/errors.ts";
import { constant, warm } from "../fixtures/extensions.ts";
import { Journal, throwing, unbinding } from "../fixtures/journal.ts";

const Settings = resolverContract("Settings");
const setting = (key) => resolvedBy(Settings, key);
const resolver = (resolve, rank?) => constant(Settings, { resolve }, rank);

@Service({ scope: PerLookup, inject: [given(0), setting("hello")] })
class Greeter {
  @Inject(setting("bye"))
  #bye;
  ask;
  constructor(_, readonly hello) {}
  @Inject(given(0), setting("ask"))
  setUp(_, ask) {
    this.ask = ask;
  }
  get said() {
    return [this.hello, this.#bye, this.ask];
  }
}

describe("a resolver of one's own kind", () => {
  it("gives arguments, fields and methods their values at each injection (RESOLVE-1, RESOLVE-3)", () => {
    const settings = new Map([["hello", "Hi"], ["bye", null]]);
    const locator = createLocator([Greeter, resolver((key) => settings.get(key))]);
    warm(locator, Greeter);
    assertEquals(locator.get(Greeter).said, ["Hi", null, undefined]);
    settings.set("hello", "Moin");
    assertEquals(locator.get(Greeter).hello, "Moin");
    assertEquals(locator.get(setting("hello")), "Moin");
  });

  it("is told where each value goes (RESOLVE-1, INJ-3)", () => {
    const locator = createLocator([Greeter, resolver((_, injectee) => injectee)]);
    const points = locator.createChild().get(Greeter).said;
    assertEquals(points.map(({ member, position }) => [member, position]), [
      [undefined, 1],
      ["#bye", -1],
      ["setUp", 1],
    ]);
    for (const point of points) {
      assertStrictEquals(point.class, Greeter);
      assertStrictEquals(point.descriptor, locator.getBestDescriptor(Greeter));
      assertStrictEquals(point.locator, locator);
    }
  });

  it("is missed before anything is made, and may be bound later (RESOLVE-4)", () => {
    const journal = new Journal();
    const Clock = journal.service("Clock");
    const Shop = journal.service("Shop", { inject: [Clock, setting("open")] });
    const locator = createLocator([Clock, Shop]);
    const { message } = assertThrowsCode(() => locator.get(Shop), "UNSATISFIED");
    assertStringIncludes(message, "Nothing provides Settings\n  Needed by: Shop, argument 2");
    assertEquals(journal.made, []);
    locator.install([resolver(() => "9 to 5")]);
    assertEquals(locator.get(Shop).args[1], "9 to 5");
  });

  it("gives way to a better one, in a child's cached plans too (RESOLVE-1, CHILD-5)", () => {
    const parent = createLocator([resolver(() => "old")]);
    const child = parent.createChild([Greeter]);
    warm(child, Greeter);
    parent.install([resolver(() => "new", 1)]);
    assertEquals(child.get(Greeter).hello, "new");
  });

  it("must be a singleton with a resolve method (COMMIT-7, RESOLVE-1)", () => {
    assertThrowsCode(() => createLocator([(b) => b.bind(class {}).to(Settings)]), "INVALID");
    const locator = createLocator([Greeter, constant(Settings, {})]);
    assertThrowsCode(() => locator.get(Greeter), "INVALID");
  });

  it("fails the creation when it throws, and is asked again", () => {
    const cause = new Error("no such key");
    const locator = createLocator([Greeter, resolver(throwing(cause))]);
    for (let i = 0; i < 2; i++) {
      const error = assertThrowsCode(() => locator.get(Greeter), "CREATION_FAILED");
      assertEquals([error.path, error.cause], [["Greeter"], cause]);
    }
  });

  it("never has its result awaited, unless that comes from resolveAsync", async () => {
    const promise = Promise.resolve("sync");
    const plain = createLocator([Greeter, resolver(() => promise)]);
    assertStrictEquals((await plain.getAsync(Greeter)).hello, promise);
    const both = { resolve: () => "sync", resolveAsync: (key) => Promise.resolve(`async ${key}`) };
    const locator = createLocator([Greeter, constant(Settings, both)]);
    assertEquals((await locator.getAsync(Greeter)).said, ["async hello", "async bye", "async ask"]);
    assertEquals(await locator.getAsync(setting("x")), "async x");
    assertEquals(locator.get(Greeter).hello, "sync");
  });
});

describe("an injection root", () => {
  it("has per-lookup objects and clean-ups go after the service (RESOLVE-1)", async () => {
    const journal = new Journal();
    const Part = journal.service("Part", { scope: PerLookup });
    const Owner = journal.service("Owner", { inject: [setting("part")] });
    const locator = createLocator([
      Part,
      Owner,
      resolver((_key, _point, root) => {
        root.onDestroy(() => journal.destroyed.push("clean-up"));
        return root.get(Part);
      }),
    ]);
    assertEquals(locator.get(Owner).args[0].name, "Part");
    await locator.shutdown();
    assertEquals(journal.destroyed, ["Owner", "Part", "clean-up"]);
  });

  it("cleans up after a creation that fails, in its own lookup or later", async () => {
    const journal = new Journal();
    const Part = journal.service("Part", { scope: PerLookup });
    const construct = throwing(new Error("no"));
    const Broken = journal.service("Broken", { scope: PerLookup, inject: [Part], construct });
    const Owner = journal.service("Owner", { inject: [setting("part")], construct });
    const resolveAsync = async (_key, _point, root) => {
      await Promise.resolve();
      assertThrowsCode(() => root.get(Broken), "CREATION_FAILED");
      assertEquals(journal.destroyed, ["Part"]);
      return root.get(Part);
    };
    const locator = createLocator([
      Part,
      Broken,
      Owner,
      constant(Settings, { resolve() {}, resolveAsync }),
    ]);
    assertEquals((await assertRejectsCode(() => locator.getAsync(Owner), "CREATION_FAILED")).path, [
      "Owner",
    ]);
    assertEquals(journal.destroyed, ["Part", "Part"]);
  });

  it("serves a request from its own scope, and never lets a singleton keep one", async () => {
    const journal = new Journal();
    const Cart = journal.service("Cart", { scope: RequestScoped });
    const Call = journal.service("Call", { scope: RequestScoped, inject: [setting("cart")] });
    const Shop = journal.service("Shop", { inject: [setting("cart")] });
    const seen = [];
    const cart = resolver((_key, _point, root) => (seen.push(root.scope), root.get(Cart)));
    const locator = createLocator([Cart, Call, Shop, cart]);
    await using request = locator.openScope(RequestScoped);
    assertStrictEquals(request.get(Call).args[0], request.get(Cart));
    assertThrowsCode(() => request.get(Shop), "SCOPE_MISMATCH");
    assert(seen[0] === request && seen[1] === undefined);
  });

  it("keeps a handle from showing one request's service to another", async () => {
    const journal = new Journal();
    const Cart = journal.service("Cart", { scope: RequestScoped });
    const View = journal.service("View", { scope: PerLookup, inject: [setting("cart")] });
    const locator = createLocator([Cart, View, resolver((_key, _point, root) => root.get(Cart))]);
    const handle = locator.getServiceHandle(View);
    await withScope(locator, RequestScoped, () => {
      assertStrictEquals(handle.getService().args[0], locator.get(Cart));
      assertStrictEquals(handle.getService(), handle.getService());
    });
    await withScope(locator, RequestScoped, () => {
      assertThrowsCode(() => handle.getService(), "SCOPE_INACTIVE");
    });
  });

  it("is refused once its call has ended", () => {
    const root = createLocator([resolver((_key, _point, root) => root)]).get(setting("root"));
    assertThrowsCode(() => root.get(given(1)), "INVALID");
    assertThrowsCode(() => root.onDestroy(() => {}), "INVALID");
  });
});

describe("a system resolver", () => {
  const Url = contract("Url");
  const system = (resolve, rank?) => constant(SystemResolver, { resolve }, rank);
  const client = (...inject) => (b) => b.bindFactory((...args) => args, inject).to(Client);
  const Client = contract("Client");

  it("takes over cached plans, in children too, and may leave a point to the system (RESOLVE-2, CHILD-5)", () => {
    const parent = createLocator([constant(Url, "bound")]);
    const child = parent.createChild([client(forward(() => Url), all(Url))]);
    warm(child, Client);
    parent.install([system((dependency) => dependency === Url ? given("own") : dependency)]);
    assertEquals(child.get(Client), ["own", ["bound"]]);
    assertEquals(child.get(Url), "bound");
    parent.install(unbinding(SystemResolver));
    assertEquals(child.get(Client), ["bound", ["bound"]]);
  });

  it("can serve every named point, with no binding behind it (RESOLVE-1)", () => {
    const locator = createLocator([
      client(named(Url, "smtp"), provider(Url)),
      resolver((key) => `${key}://localhost`),
      system((dependency, { name }) => name ? setting(name) : dependency),
    ]);
    const [url, urls] = locator.get(Client);
    assertEquals([url, urls.size], ["smtp://localhost", 0]);
  });

  it("is the best one bound, and follows a change of rank (RESOLVE-2)", () => {
    const locator = createLocator([client(Url), system(() => given(1), 1), system(() => given(2))]);
    warm(locator, Client);
    assertEquals(locator.get(Client), [1]);
    locator.getDescriptors(SystemResolver)[1].setRanking(2);
    assertEquals(locator.get(Client), [2]);
  });

  it("has its answers planned, so that mistakes show before anything is made", () => {
    const Cart = new Journal().service("Cart", { scope: RequestScoped });
    const answering = (answer) =>
      createLocator([Cart, system(() => answer), (b) => {
        b.bindFactory(throwing("made"), [Url]).to(Client).in(Singleton);
      }]);
    assertThrowsCode(() => answering(Cart).get(Client), "SCOPE_MISMATCH");
    assertThrowsCode(() => answering(Client).get(Client), "CYCLE");
    assertThrowsCode(() => answering(undefined).get(Client), "INVALID");
    const { path } = assertThrowsCode(() => answering(named(Url, "x")).get(Client), "UNSATISFIED");
    assertEquals(path, ["Client", 'Url named "x"']);
  });
});
