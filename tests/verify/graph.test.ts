import {
  all,
  createLocator,
  Inject,
  named,
  provider,
  qualifier,
  RequestScoped,
  Service,
  ServiceLocator,
  Singleton,
} from "@locus/di";
import { graphOf, graphOfAsync, verify } from "@locus/di/verify";
import { assertEquals, assertNotMatch } from "@std/assert";
import { describe, it } from "node:test";
import { contracts, locatorOf, service } from "./fixtures/wiring.ts";

const { A, B, C, X } = contracts();

function edgesOf({ nodes, edges }) {
  const labels = new Map(nodes.map(({ id, label }) => [id, label]));
  return edges.map(({ from, to, site, via }) => [labels.get(from), labels.get(to), site, via]);
}

describe("graphOf", () => {
  it("describes each service, and survives JSON with no constant in it", () => {
    const Region = qualifier<string>("Region");
    const parent = createLocator([(b) => {
      b.bindConstant("hunter2").to(A).to(B).named("db").qualifiedBy(Region.of("eu")).ranked(3);
    }], { name: "app" });
    const graph = graphOf(parent.createChild([service(C, [named(X, "x")])], { name: "eu" }));
    assertEquals(JSON.parse(JSON.stringify(graph)), graph);
    assertNotMatch(JSON.stringify(graph), /hunter2/);
    const rest = { qualifiers: [], locator: "eu" };
    assertEquals([graph.name, ...graph.nodes], ["eu", {
      id: "n1",
      label: 'A named "db"',
      kind: "constant",
      scope: "Singleton",
      rank: 3,
      contracts: ["A", "B"],
      name: "db",
      qualifiers: ['@Region("eu")'],
      locator: "app",
    }, {
      ...{ id: "n2", label: "C", kind: "factory", scope: "PerLookup", rank: 0, contracts: ["C"] },
      ...rest,
    }, { id: "n3", label: 'X named "x"', kind: "missing", contracts: ["X"], name: "x", ...rest }]);
  });

  it("has an edge for each service that a point gets, and shows a factory's class as the factory", () => {
    class Maker {
      provide() {}
    }
    @Service({ inject: [all(A), ServiceLocator] })
    class App {
      @Inject(provider(A))
      later;
      @Inject(B)
      start(_b) {}
    }
    const graph = graphOf(locatorOf(App, service(A), (b) => {
      service(A)(b).named("2");
      b.bindFactory(Maker, [A]).to(B).in(RequestScoped).proxy();
    }));
    assertEquals(graph.nodes.map(({ kind }) => kind), [
      "class",
      "factory",
      "factory",
      "factory",
      "locator",
    ]);
    assertEquals(edgesOf(graph), [
      ["App", "A", "argument 1", "direct"],
      ["App", 'A named "2"', "argument 1", "direct"],
      ["App", "ServiceLocator", "argument 2", "direct"],
      ["App", "A", 'field "later"', "provider"],
      ["App", "Maker", 'method "start", argument 1', "proxy"],
      ["Maker", "A", "argument 1", "direct"],
    ]);
  });

  it("places each problem of verify on its nodes and edges", () => {
    const locator = locatorOf(
      service(A, [X, B], Singleton),
      service(B, [B, C]),
      service(C, [], RequestScoped),
    );
    const options = { entryPoints: [B] };
    const { problems } = graphOf(locator, options);
    assertEquals(
      problems.map(({ message }) => message),
      verify(locator, options).map(({ message }) => message),
    );
    assertEquals(problems.map(({ code, nodes, edges }) => [code, nodes.join(), edges]), [
      ["UNSATISFIED", "n1,n4", [0]],
      ["CYCLE", "n2", [2]],
      ["SCOPE_MISMATCH", "n1,n2,n3", [1, 3]],
      ["UNREACHED", "n1", []],
    ]);
  });

  it("keeps the edges of live singletons, and marks a class that is not bound", () => {
    @Service({ inject: [A] })
    class Draft {}
    const locator = locatorOf((b) => {
      b.bindFactory(() => 1, [B]).to(A).in(Singleton);
      b.bindConstant(1).to(B);
    });
    const before = graphOf(locator, { unbound: [Draft] });
    locator.get(A);
    assertEquals(graphOf(locator, { unbound: [Draft] }), before);
    assertEquals(before.nodes.map(({ unbound }) => unbound), [undefined, undefined, true]);
    assertEquals(before.edges.length, 2);
  });

  it("sees into a lazy class only in its async form", async () => {
    @Service({ inject: [B] })
    class Loaded {}
    const locator = locatorOf(service(B), (b) => {
      b.bindLazy(() => Promise.resolve(Loaded)).to(A).in(Singleton);
    });
    const plain = graphOf(locator);
    assertEquals([plain.nodes[1].kind, plain.edges, plain.problems[0].nodes], ["lazy", [], ["n2"]]);
    assertEquals(edgesOf(await graphOfAsync(locator)), [["A", "B", "argument 1", "direct"]]);
  });
});
