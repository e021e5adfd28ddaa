import {
  all,
  contract,
  createLocator,
  forward,
  Inject,
  named,
  optional,
  provider,
  qualifier,
  Singleton,
} from "@locus/di";
import { compile } from "@locus/di/compile";
import { assert, assertEquals, assertLess, assertNotStrictEquals } from "@std/assert";
import process from "node:process";
import { describe, it } from "node:test";
import { assertThrowsCode } from "../support/errors.ts";
import { Probe } from "./probe.ts";

const EVERY_LOCATOR_IS_COMPILED = process.env.LOCUS_COMPILED === "1";
const [Root, Leaf, Limit] = ["Root", "Leaf", "Limit"].map((name) => contract(name));

const tree = (b) => {
  b.bindConstant(1).to(Limit);
  b.bind(Probe, [Limit]).to(Leaf);
  b.bind(Probe, [Leaf, Leaf]).to(Root);
};

/** The first instance shows whether a service needs destroying; code takes over from the second. */
function warm(locator, dependency) {
  locator.get(dependency);
  return locator.get(dependency);
}

/** Runs `work`, and returns the sources that were made into functions meanwhile. */
function sourcesFrom(work, { refuse = false } = {}) {
  const sources = [];
  const real = globalThis.Function;
  globalThis.Function = new Proxy(real, {
    construct(_, args) {
      if (refuse) throw new EvalError("Code generation from strings disallowed");
      sources.push(args.join("\n"));
      return new real(...args);
    },
  });
  try {
    work();
  } finally {
    globalThis.Function = real;
  }
  return sources;
}

describe("compile", () => {
  it("has generated code make a service and its per-lookup dependencies", () => {
    const locator = createLocator([tree]);
    assertEquals(compile(locator), true);
    const root = warm(locator, Root);
    assertEquals([root, ...root.args].map(({ generated }) => generated), [true, true, true]);
    assertNotStrictEquals(root.args[0], root.args[1]);
    assertEquals(root.args[0].args, [1]);
  });

  it("leaves other locators and children alone, except in a run that compiles them all", () => {
    const parent = createLocator();
    compile(parent);
    assertEquals(warm(createLocator([tree]), Root).generated, EVERY_LOCATOR_IS_COMPILED);
    assertEquals(warm(parent.createChild([tree]), Root).generated, EVERY_LOCATOR_IS_COMPILED);
  });

  it("of a child covers what the child gets from its parent", () => {
    const child = createLocator([tree]).createChild();
    compile(child);
    assert(warm(child, Root).generated);
  });

  it("of a child generates nothing more for a compiled parent", () => {
    const parent = createLocator([tree]);
    compile(parent);
    const forNothing = sourcesFrom(() => compile(createLocator()));
    assertEquals(sourcesFrom(() => compile(parent.createChild())).length, forNothing.length);
    assert(warm(parent.createChild(), Root).generated);
  });

  it("takes over plans that are already in use, and may be called twice", () => {
    const locator = createLocator([tree]);
    warm(locator, Root);
    assertEquals([compile(locator), compile(locator)], [true, true]);
    assert(locator.get(Root).generated);
  });

  it("creates nothing, reads no forward(), and leaves mistakes for the lookup", () => {
    const calls = [];
    const locator = createLocator([(b) => {
      b.bindFactory(() => calls.push("singleton")).to(Limit).in(Singleton);
      b.bind(Probe, [Limit, forward(() => (calls.push("forward"), Root))]).to(Leaf);
      b.bind(Probe, [Root]).to(Root);
      b.bind(Probe, [contract("Missing")]);
    }]);
    assertEquals([compile(locator), calls], [true, []]);
    assertThrowsCode(() => locator.get(Root), "CYCLE");
    assertThrowsCode(() => locator.get(Probe), "UNSATISFIED");
  });

  it("generates up front all that the lookups need, whatever the dependency forms", () => {
    class Fields extends Probe {
      @Inject(Leaf)
      leaf;
    }
    const forms = [named(Leaf, "x"), optional(Leaf), forward(() => Leaf), Fields, Root];
    const locator = createLocator([tree, (b) => {
      b.bind(Fields);
      b.bindFactory(() => "x").to(Leaf).named("x");
      b.bind(Probe, [...forms, all(Leaf), provider(Leaf), optional(contract("None"))]);
    }]);
    compile(locator);
    let probe;
    assertEquals(sourcesFrom(() => probe = warm(locator, Probe)), []);
    assertEquals([probe, probe.args[1], probe.args[2]].map((p) => p.generated), [true, true, true]);
    assertEquals([probe.args[0], probe.args[3].leaf.args, probe.args[5][1]], ["x", [1], "x"]);
  });

  it("follows a commit that swaps a value, with the code that it has", () => {
    const locator = createLocator([tree]);
    compile(locator);
    warm(locator, Root);
    const sources = sourcesFrom(() => {
      locator.install([(b) => b.replace([(b) => b.bindConstant(2).to(Limit)])]);
      const root = locator.get(Root);
      assertEquals([root.generated, root.args[0].args], [true, [2]]);
    });
    assertEquals(sources, []);
  });

  it("generates anew after a commit that reshapes a plan, or adds one", () => {
    const locator = createLocator([tree]);
    compile(locator);
    warm(locator, Root);
    locator.install([(b) => {
      b.replace([(b) => b.bind(Probe, [Limit, Limit]).to(Leaf)]);
      b.bind(Probe, [Root]);
    }]);
    const [leaf] = warm(locator, Root).args;
    assertEquals([leaf.generated, leaf.args], [true, [1, 1]]);
    assert(warm(locator, Probe).generated);
  });

  it("follows a commit that a constructor makes, in the lookup under way", () => {
    let meddle = () => {};
    const Meddler = contract("Meddler");
    const locator = createLocator([tree, (b) => {
      b.bindFactory(() => meddle()).to(Meddler);
      b.bind(Probe, [Meddler, Leaf]);
    }]);
    compile(locator);
    warm(locator, Probe);
    meddle = () => {
      locator.install([(b) => b.replace([(b) => b.bindConstant(2).to(Limit)])]);
      locator.get(Leaf);
    };
    assertEquals(locator.get(Probe).args[1].args, [2]);
  });

  it("writes none of the user's text into the code", () => {
    const text = "NEEDLE*/\n`${1}`\"'); throw 1; //";
    const Hostile = { [text]: class extends Probe {} }[text];
    const Named = contract(text);
    const sources = sourcesFrom(() => {
      const locator = createLocator([(b) => {
        b.bindConstant(text).to(Named).named(text).qualifiedBy(qualifier(text).of(text));
        b.bind(Hostile, [named(Named, text)]).withMetadata(text, text);
        b.bindFactory((hostile) => hostile, [Hostile]).to(Root);
      }], { name: text });
      compile(locator);
      assertEquals(warm(locator, Root).args, [text]);
    });
    assert(sources.some((source) => source.includes("compiledPlan")));
    assertEquals(sources.filter((source) => source.includes("NEEDLE")), []);
  });

  it("keeps the code small for a ladder of 60 diamonds", () => {
    const rungs = Array.from({ length: 61 }, (_, i) => contract(`Rung ${i}`));
    const locator = createLocator([(b) => {
      rungs.forEach((rung, i) => b.bind(Probe, i ? [rungs[i - 1], rungs[i - 1]] : []).to(rung));
    }]);
    const sources = sourcesFrom(() => compile(locator));
    assertLess(Math.max(0, ...sources.map(({ length }) => length)), 20_000);
    const count = (probe) => probe.args.reduce((sum, arg) => sum + count(arg), +probe.generated);
    assertEquals(count(warm(locator, rungs[10])), 2 ** 11 - 1);
  });

  it("runs a chain of 1,000 services, and gives the whole path of its failure", () => {
    const links = Array.from({ length: 1000 }, (_, i) => contract(`Link ${i}`));
    let fails = false;
    const locator = createLocator([(b) => {
      b.bindFactory(() => fails ? JSON.parse("") : 1).to(links[0]);
      for (let i = 1; i < 1000; i++) b.bindFactory((n) => n + 1, [links[i - 1]]).to(links[i]);
    }]);
    compile(locator);
    assertEquals(warm(locator, links[999]), 1000);
    fails = true;
    const { path } = assertThrowsCode(() => locator.get(links[999]), "CREATION_FAILED");
    assertEquals(path, links.map(({ name }) => name).reverse());
  });

  it("returns false where code cannot be generated, and works once it can", () => {
    const locator = createLocator([tree]);
    sourcesFrom(() => {
      assertEquals(compile(locator), false);
      assertEquals(warm(locator, Root).args[0].args, [1]);
    }, { refuse: true });
    assertEquals(compile(locator), true);
    assert(locator.get(Root).generated);
  });

  it("refuses what is no locator, and one that has shut down", async () => {
    assertThrowsCode(() => compile({}), "INVALID", "createLocator()");
    const locator = createLocator();
    await locator.shutdown();
    assertThrowsCode(() => compile(locator), "SHUT_DOWN");
  });
});
