import {
  all,
  contract,
  createLocator,
  forward,
  Inject,
  mapOf,
  named,
  optional,
  PerLookup,
  provider,
  qualifier,
  RequestScoped,
  Service,
  Singleton,
} from "@locus/di";
import { assertEquals, assertInstanceOf, assertStringIncludes } from "@std/assert";
import { assertSpyCalls, spy } from "@std/testing/mock";
import { describe, it } from "node:test";
import { assertRejectsCode, assertThrowsCode } from "../support/errors.ts";

const Shop = qualifier("Shop");

@Service({ scope: RequestScoped, name: "main", qualifiers: [Shop.of("eu")] })
class Cart {}

@Service({ scope: PerLookup, inject: [Cart] })
class Helper {}

function byConstructor(dependency) {
  @Service({ inject: [dependency] })
  class PriceCache {
    constructor(readonly held) {}
  }
  return PriceCache;
}

const CAPTORS = {
  "directly": () => byConstructor(Cart),
  "by name": () => byConstructor(named(Cart, "main")),
  "through optional": () => byConstructor(optional(Cart)),
  "through all": () => byConstructor(all(Cart)),
  "through mapOf": () => byConstructor(mapOf(Cart, Shop)),
  "through forward": () => byConstructor(forward(() => Cart)),
  "through a per-lookup service": () => byConstructor(Helper),
  "in a field"() {
    @Service()
    class PriceCache {
      @Inject(Cart)
      cart;
    }
    return PriceCache;
  },
  "by a method"() {
    @Service()
    class PriceCache {
      @Inject(Cart)
      setCart(_cart) {}
    }
    return PriceCache;
  },
};

function assertNamesBoth(error) {
  assertStringIncludes(error.message, "PriceCache");
  assertStringIncludes(error.message, "Cart");
}

describe("a singleton that would hold a request-scoped service", () => {
  for (const [route, define] of Object.entries(CAPTORS)) {
    it(`${route} is refused, whether or not a request is open`, async () => {
      const PriceCache = define();
      const Page = contract("Page");
      const locator = createLocator([Cart, Helper, PriceCache, (b) => {
        b.bindFactory(() => ({}), [Cart, Helper, PriceCache]).to(Page).in(RequestScoped);
      }]);
      assertNamesBoth(assertThrowsCode(() => locator.get(PriceCache), "SCOPE_MISMATCH"));

      const request = locator.openScope(RequestScoped);
      // With these live and their plans cached, nothing but the check stands in the way.
      for (let i = 0; i < 3; i++) assertInstanceOf(request.get(Helper), Helper);
      for (const service of [PriceCache, Page]) {
        assertNamesBoth(assertThrowsCode(() => request.get(service), "SCOPE_MISMATCH"));
        assertNamesBoth(await assertRejectsCode(() => request.getAsync(service), "SCOPE_MISMATCH"));
      }
    });
  }

  it("is refused before anything is created", () => {
    const [Clock, Cache] = [contract("Clock"), contract("Cache")];
    const factory = spy(() => ({}));
    const locator = createLocator([Cart, (b) => {
      b.bindFactory(factory).to(Clock).in(Singleton);
      b.bindFactory(factory, [Clock, Cart]).to(Cache).in(Singleton);
    }]);
    assertThrowsCode(() => locator.openScope(RequestScoped).get(Cache), "SCOPE_MISMATCH");
    assertSpyCalls(factory, 0);
  });

  it("is refused when that service is a seed", () => {
    const User = contract("User");
    const PriceCache = byConstructor(User);
    const locator = createLocator([PriceCache, (b) => b.bindSeed(User).in(RequestScoped)]);
    const request = locator.openScope(RequestScoped);
    request.seed(User, "ada");
    assertThrowsCode(() => request.get(PriceCache), "SCOPE_MISMATCH");
  });

  it("is refused when a later commit makes its dependency request-scoped", () => {
    const Rates = contract("Rates");
    const PriceCache = byConstructor(Rates);
    const locator = createLocator([PriceCache, (b) => b.bindConstant("fixed").to(Rates)]);
    for (let i = 0; i < 3; i++) assertEquals(locator.get(PriceCache).held, "fixed");
    locator.getServiceHandle(PriceCache).destroy();
    locator.install([(b) => b.bind(Cart).to(Rates).ranked(1)]);
    assertThrowsCode(() => locator.openScope(RequestScoped).get(PriceCache), "SCOPE_MISMATCH");
  });

  it("cannot reach the request that created it through a provider", () => {
    const PriceCache = byConstructor(provider(Cart));
    const request = createLocator([Cart, PriceCache]).openScope(RequestScoped);
    request.get(Cart);
    const carts = request.get(PriceCache).held;
    assertThrowsCode(() => carts.get(), "SCOPE_INACTIVE");
  });
});
