import {
  all,
  ConstructionService,
  contract,
  createLocator,
  defineScope,
  forward,
  Inject,
  isProxy,
  LocusError,
  mapOf,
  named,
  optional,
  PerLookup,
  provider,
  qualified,
  qualifier,
  RequestScoped,
  Service,
  Singleton,
  unproxyAsync,
  ValidationService,
} from "@locus/di";
import { withScope } from "@locus/di/scopes";
import { verify, verifyAsync } from "@locus/di/verify";
import { assert, assertEquals, assertGreater } from "@std/assert";
import fc from "fast-check";
import { describe, it } from "node:test";

const Step = defineScope("Step", { within: RequestScoped });
const SCOPES = { PerLookup, Singleton, RequestScoped, Step };
const CONTRACTS = Array.from({ length: 5 }, (_, i) => contract(`C${i}`));
const Region = qualifier<string>("Region");

const rarely = fc.nat(5).map((n) => n === 5);
const oneOf = (words) => fc.constantFrom(...words.split(" "));
const aDependency = fc.record({
  contract: fc.nat(CONTRACTS.length - 1),
  selector: oneOf("none none none none none none none none named qualified"),
  quantity: oneOf("one one one optional all map"),
  provided: fc.nat(2).map((n) => n === 2),
  forward: rarely,
});
const aBinding = fc.record({
  contract: fc.nat(CONTRACTS.length - 1),
  kind: oneOf("class class factory maker async lazy constant constant seed"),
  scope: oneOf("PerLookup PerLookup Singleton RequestScoped Step"),
  dependencies: fc.array(aDependency, { maxLength: 2 }),
  rank: fc.nat(1),
  ...Object.fromEntries(
    "named qualified proxy local inChild".split(" ").map((key) => [key, rarely]),
  ),
});
const aGraph = fc.record({
  bindings: fc.array(aBinding, { minLength: 2, maxLength: 8 }),
  /** The contracts that a constant of the lowest rank stands by for. */
  spares: fc.array(rarely.map((lacks) => !lacks), { minLength: 5, maxLength: 5 }),
  hidden: fc.option(fc.nat(CONTRACTS.length - 1), { freq: 2 }),
  wrapper: fc.tuple(rarely, aDependency),
  /** Singletons are made, and then one contract is unbound under them. */
  unboundLater: fc.tuple(rarely, fc.nat(CONTRACTS.length - 1)),
});

function toDependency(spec) {
  let dependency = CONTRACTS[spec.contract];
  if (spec.selector === "named") dependency = named(dependency, "x");
  if (spec.selector === "qualified") dependency = qualified(dependency, Region);
  const quantities = { one: (d) => d, optional, all, map: (d) => mapOf(d, Region) };
  dependency = quantities[spec.quantity](dependency);
  if (spec.provided) dependency = provider(dependency);
  return spec.forward ? forward(() => dependency) : dependency;
}

/** A class with its first dependency in the constructor, and any second in a method. */
function classOf([first, ...rest], note) {
  @Service({ inject: first ? [first] : [] })
  class Base {
    constructor(...values) {
      note(values);
    }
    provide() {
      return {};
    }
  }
  @Service({ inject: first ? [first] : [] })
  class WithMethod extends Base {
    @Inject(...rest.length > 0 ? rest : [all(contract("Nothing"))])
    start(...values) {
      note(values);
    }
  }
  return rest.length > 0 ? WithMethod : Base;
}

function bind(b, spec, noteOf) {
  const note = (values) => noteOf(values, spec);
  const inject = spec.dependencies.map(toDependency);
  const offered = CONTRACTS[spec.contract];
  const make = (...values) => (note(values), {});
  const isScoped = spec.scope !== "PerLookup" && spec.scope !== "Singleton";
  const builder = {
    class: () => b.bind(classOf(inject, note)),
    factory: () => b.bindFactory(make, inject),
    maker: () => b.bindFactory(classOf(inject, note)),
    async: () => b.bindAsyncFactory(make, inject),
    lazy: () => b.bindLazy(() => Promise.resolve(classOf(inject, note))),
    constant: () => b.bindConstant({}),
    seed: () => isScoped ? b.bindSeed(offered) : b.bindConstant({}),
  }[spec.kind]().to(offered).in(SCOPES[spec.scope]).ranked(spec.rank);
  if (spec.named) builder.named("x");
  if (spec.qualified) builder.qualifiedBy(Region.of("eu"));
  if (spec.proxy && spec.scope !== "PerLookup") builder.proxy();
  // Only in the child, since an ancestor's local binding need not be reached at all.
  if (spec.local && spec.inChild) builder.local();
}

function build({ bindings, spares, hidden, wrapper: [wraps, wanted] }, note) {
  const own = (inChild) => (b) =>
    bindings.filter((spec) => spec.inChild === inChild).forEach((spec) => bind(b, spec, note));
  const parent = createLocator([own(false), (b) => {
    CONTRACTS.filter((_, i) => spares[i]).forEach((each) => b.bindConstant({}).to(each).ranked(-1));
    if (wraps) {
      b.provide(ConstructionService).constant({
        dependencies: () => [toDependency(wanted)],
        construct({ values, descriptor: { contracts: [offered], scope }, proceed }) {
          note(values, { contract: CONTRACTS.indexOf(offered), scope: scope.name });
          return proceed();
        },
      });
    }
  }]);
  const child = parent.createChild([own(true)]);
  const descriptors = child.getDescriptors({});
  if (hidden !== null) {
    const allowsLookup = (_descriptor, { position }) => position !== 1;
    parent.install([
      (b) =>
        b.provide(ValidationService).constant({ lookupFilter: CONTRACTS[hidden], allowsLookup }),
    ]);
  }
  return [child, descriptors];
}

/** The codes that creating each service, and using each provider that was injected, fails with. */
async function tryAll(locator, descriptors, providers) {
  const codes = new Set();
  const attempt = (work) =>
    work().catch((error) => {
      assert(error instanceof LocusError, error);
      // One seed is given for each contract and scope, which says nothing against the wiring.
      if (!/was given no/.test(error.message)) codes.add(error.code);
      else codes.add("unseeded");
    });
  const seed = (open) => {
    const seeds = descriptors.filter((each) => "seed" in each && each.scope === open.scope);
    for (const { contracts: [each], name, qualifiers } of seeds) {
      try {
        open.seed(qualified(name ? named(each, name) : each, ...qualifiers), {});
      } catch {
        // Its selector stands for a better seed too, or it has been unbound.
      }
    }
  };
  await withScope(locator, RequestScoped, (request) =>
    withScope(locator, Step, async (step) => {
      [request, step].forEach(seed);
      for (const descriptor of descriptors) {
        await attempt(async () =>
          await unproxyAsync(await locator.getServiceHandle(descriptor).getServiceAsync())
        );
      }
      // Each use may inject more; those of the same points would only repeat these.
      for (const each of providers.slice()) await attempt(() => each.getAsync());
    }));
  return codes;
}

describe("verify, on random graphs", () => {
  it("is empty exactly when every service can be created and every provider's get succeeds", async () => {
    const seen = { sound: 0, UNSATISFIED: 0, CYCLE: 0, SCOPE_MISMATCH: 0 };
    const property = fc.asyncProperty(aGraph, async (graph) => {
      const providers = [];
      let created = 0;
      const holders = new Map();
      const note = (values, holder) => {
        created++;
        for (const value of values.filter((value) => !isProxy(value) && value?.qualifiedWith)) {
          providers.push(value);
          holders.set(value, holder);
        }
      };
      let [locator, descriptors] = build(graph, note);
      const lazies = graph.bindings.filter(({ kind }) => kind === "lazy").length;
      assertEquals(verify(locator).filter(({ code }) => code === "ASYNC").length, lazies);
      let problems = await verifyAsync(locator);
      assertEquals(created, 0);
      let failures = await tryAll(locator, descriptors, providers);
      const [unbinds, gone] = graph.unboundLater;
      if (unbinds && problems.length === 0) {
        locator.install([(b) => b.unbind(CONTRACTS[gone])]);
        locator.parent.install([(b) => b.unbind(CONTRACTS[gone])]);
        descriptors = descriptors.filter(({ contracts }) => contracts[0] !== CONTRACTS[gone]);
        // The providers of all else are injected anew, or have gone with their holders.
        const stays = ({ contract, scope, kind }) =>
          contract !== gone && (scope === "Singleton" || kind === "maker");
        providers.push(...providers.splice(0).filter((each) => stays(holders.get(each))));
        problems = verify(locator);
        failures = await tryAll(locator, descriptors, providers);
      }
      fc.pre(!failures.has("unseeded"));
      const reported = new Set(problems.map(({ code }) => code));
      assertEquals(reported.size === 0, failures.size === 0, `${[...reported]} / ${[...failures]}`);
      assertEquals([...failures].filter((code) => !reported.has(code)), []);
      for (const code of reported.size === 0 ? ["sound"] : reported) seen[code]++;
    });
    await fc.assert(property, { seed: 5, numRuns: 1500 });
    for (const count of Object.values(seen)) assertGreater(count, 100, JSON.stringify(seen));
  });
});
