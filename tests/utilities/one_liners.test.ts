import { contract, createLocator, Inject, PerLookup, PostConstruct, Singleton } from "@locus/di";
import {
  Immediate,
  ImmediateController,
  immediateScope,
  InheritableFlow,
  PerFlow,
} from "@locus/di/scopes";
import { createLocatorRegistry } from "@locus/di/utilities";
import { assertEquals, assertNotStrictEquals, assertStrictEquals } from "@std/assert";
import { describe, it } from "node:test";
import { Journal } from "../kernel/fixtures/journal.ts";
import { tick } from "../support/async.ts";
import { commitsTo, constant } from "./fixtures/world.ts";

const [A, B] = [contract("A"), contract("B")];

describe("HK2's helpers that are one line here", () => {
  it("enable the Immediate scope suspended or started, and leave its state (SLF-6)", async () => {
    const journal = new Journal();
    await using locator = createLocator([journal.service("Eager", { scope: Immediate })]);
    locator.install([immediateScope]);
    await tick();
    assertEquals([locator.get(ImmediateController).state, journal.made], ["suspended", []]);
    await locator.get(ImmediateController).resume();
    locator.install([immediateScope]);
    assertEquals([locator.get(ImmediateController).state, journal.made], ["running", ["Eager"]]);
  });

  it("run binders in one commit, on a locator found or created by name (SLF-7)", () => {
    const registry = createLocatorRegistry();
    registry.create("default").install([constant(A, 1)]);
    const commits = commitsTo(registry.find("default"));
    registry.create("default").install([constant(A, 2), constant(B, 3)]);
    assertEquals(commits.map((added) => added.length), [2]);
    assertEquals(registry.find("default").getAllServices(A), [1, 2]);
  });

  it("start an empty configuration (SLF-7)", () => {
    const locator = createLocator();
    const commits = commitsTo(locator);
    locator.createDynamicConfiguration().commit();
    assertEquals(commits, [[]]);
  });

  it("find a service, or else create an unmanaged one (SLF-12)", async () => {
    class Job {
      @Inject(A)
      a;
      state = "new";
      @PostConstruct
      start() {
        this.state = "started";
      }
      [Symbol.dispose]() {
        this.state = "destroyed";
      }
    }
    const locator = createLocator([constant(A, 1)]);
    const findOrCreate = () => locator.getService(Job) ?? locator.createAndInitialize(Job);
    const unmanaged = findOrCreate();
    assertNotStrictEquals(findOrCreate(), unmanaged);
    locator.install([(b) => b.bind(Job).in(Singleton)]);
    assertStrictEquals(findOrCreate(), locator.get(Job));
    await locator.shutdown();
    assertEquals([unmanaged.a, unmanaged.state], [1, "started"]);
  });

  it("read a key's first value from a descriptor or a handle (SLF-12)", () => {
    const locator = createLocator([constant(A, 1, { metadata: { team: ["x", "y"], none: [] } })]);
    for (
      const descriptor of [locator.getBestDescriptor(A), locator.getServiceHandle(A).descriptor]
    ) {
      const firsts = ["team", "none", "absent"].map((key) => descriptor.metadata[key]?.[0]);
      assertEquals(firsts, ["x", undefined, undefined]);
    }
  });

  it("name the stock scopes by their values (SLF-14)", () => {
    for (const scope of [Singleton, PerLookup, PerFlow, InheritableFlow, Immediate]) {
      const locator = createLocator([(b) => b.bindFactory(() => 1).to(A).in(scope)]);
      assertStrictEquals(locator.getBestDescriptor(A).scope, scope);
    }
  });
});
