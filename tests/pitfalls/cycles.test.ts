import {
  all,
  contract,
  createLocator,
  forward,
  Inject,
  optional,
  PerLookup,
  provider,
  RequestScoped,
  Service,
  Singleton,
} from "@locus/di";
import {
  assertEquals,
  assertNotMatch,
  assertStrictEquals,
  assertStringIncludes,
} from "@std/assert";
import { describe, it } from "node:test";
import { assertRejectsCode, assertThrowsCode } from "../support/errors.ts";

/** Binds a factory for each name of `graph`, depending on the names listed for it. */
function wire(graph, { scope = Singleton, wrap = (dependency) => dependency, async = false } = {}) {
  const contracts = Object.fromEntries(Object.keys(graph).map((name) => [name, contract(name)]));
  const created = [];
  const locator = createLocator();
  const configuration = locator.createDynamicConfiguration();
  for (const [name, needs] of Object.entries(graph)) {
    configuration.bind({
      implementation: name,
      contracts: [contracts[name]],
      scope,
      async,
      inject: needs.map((need) => wrap(contracts[need])),
      factory: () => async ? Promise.resolve(created.push(name)) : created.push(name),
    });
  }
  configuration.commit();
  return { request: locator.openScope(RequestScoped), contracts, created };
}

function assertLoop(error, loop) {
  assertEquals(error.message.match(/\w+(?: -> \w+)+/g), [loop]);
  assertStringIncludes(error.message, "provider(");
}

/** `Entry` and `Hall` lead to the loop; `Leaf` and `Aside` hang off it. */
const GRAPH = {
  Entry: ["Leaf", "Hall"],
  Hall: ["Alpha"],
  Alpha: ["Aside", "Beta"],
  Beta: ["Leaf", "Gamma", "Aside"],
  Gamma: ["Alpha"],
  Aside: ["Leaf"],
  Leaf: [],
};

const VARIANTS = {
  "of singletons": {},
  "of per-lookup services": { scope: PerLookup },
  "of request-scoped services": { scope: RequestScoped },
  "through optional": { wrap: optional },
  "through all": { wrap: all },
  "through forward": { wrap: (dependency) => forward(() => dependency) },
};

describe("a cycle", () => {
  for (const [name, options] of Object.entries(VARIANTS)) {
    it(`${name} is shown in order, with nothing outside it, and creates nothing`, () => {
      const { request, contracts, created } = wire(GRAPH, options);
      for (let i = 0; i < 3; i++) {
        const error = assertThrowsCode(() => request.get(contracts.Entry), "CYCLE");
        assertLoop(error, "Alpha -> Beta -> Gamma -> Alpha");
        assertNotMatch(error.message, /Hall|Leaf|Aside/);
      }
      assertEquals(created, []);
    });
  }

  it("of async factories rejects, from both ends at once, rather than hang", async () => {
    const { request, contracts } = wire(GRAPH, { async: true });
    const [fromAlpha, fromGamma] = await Promise.all(
      [contracts.Alpha, contracts.Gamma]
        .map((service) => assertRejectsCode(() => request.getAsync(service), "CYCLE")),
    );
    assertLoop(fromAlpha, "Alpha -> Beta -> Gamma -> Alpha");
    assertLoop(fromGamma, "Gamma -> Alpha -> Beta -> Gamma");
  });

  it("of one service is shown as such", () => {
    const { request, contracts } = wire({ Entry: ["Alpha"], Alpha: ["Alpha"] });
    assertLoop(assertThrowsCode(() => request.get(contracts.Entry), "CYCLE"), "Alpha -> Alpha");
  });

  it("through a field and a method is found too", () => {
    @Service()
    class Alpha {
      @Inject(forward(() => Beta))
      beta;
    }
    @Service()
    class Beta {
      @Inject(Alpha)
      setAlpha(_alpha) {}
    }
    const error = assertThrowsCode(() => createLocator([Alpha, Beta]).get(Beta), "CYCLE");
    assertLoop(error, "Beta -> Alpha -> Beta");
  });

  it("is not seen in a diamond, nor in the services beside a loop", () => {
    const diamond = wire({ Top: ["Left", "Right"], Left: ["Base"], Right: ["Base"], Base: [] });
    diamond.request.get(diamond.contracts.Top);
    assertEquals(diamond.created, ["Base", "Left", "Right", "Top"]);

    const { request, contracts, created } = wire(GRAPH);
    assertThrowsCode(() => request.get(contracts.Entry), "CYCLE");
    request.get(contracts.Aside);
    assertEquals(created, ["Leaf", "Aside"]);
  });

  it("is broken by a provider, as the message says", () => {
    const [Alpha, Beta] = [contract("Alpha"), contract("Beta")];
    const alpha = createLocator([(b) => {
      b.bindFactory((beta) => ({ beta }), [Beta]).to(Alpha).in(Singleton);
      b.bindFactory((alphas) => ({ alphas }), [provider(Alpha)]).to(Beta).in(Singleton);
    }]).get(Alpha);
    assertStrictEquals(alpha.beta.alphas.get(), alpha);
  });
});
