import {
  ConfigurationListener,
  contract,
  createLocator,
  named,
  qualified,
  qualifier,
  ServiceLocator,
} from "@locus/di";
import { runLevel, RunLevelController, runLevels } from "@locus/di/run-levels";
import { addDescriptor, bridge, unbridge } from "@locus/di/utilities";
import { assert, assertEquals, assertStrictEquals } from "@std/assert";
import { describe, it } from "node:test";
import { Journal, replacing, unbinding } from "../kernel/fixtures/journal.ts";
import { assertThrowsCode } from "../support/errors.ts";
import { bridged, commitsTo, constant, labelsIn } from "./fixtures/world.ts";

const [A, B] = [contract("A"), contract("B")];

describe("a bridge", () => {
  it("mirrors each normal binding that the source sees, and shares instances (BRIDGE-1)", () => {
    const journal = new Journal();
    const Region = qualifier<string>("Region");
    const Pool = journal.service("Pool", { inject: [A] });
    const parent = createLocator([constant(A, "parent's", { name: "p" })]);
    const from = parent.createChild([
      Pool,
      constant(A, "eu", { qualifiers: [Region.of("eu")], metadata: { team: "x" } }),
      constant(B, "local", { visibility: "local" }),
    ]);
    const into = createLocator([constant(A, "own")]);
    bridge(into, from);
    assertEquals(journal.made, []);
    assertStrictEquals(into.createChild().get(Pool), from.get(Pool));
    assertEquals(into.get(Pool).args, ["eu"]);
    assertEquals(into.getAllServices(A), ["own", "eu", "parent's"]);
    assertEquals([into.get(named(A, "p")), into.get(qualified(A, Region))], ["parent's", "eu"]);
    assertEquals(into.getDescriptors(A)[1].metadata.team, ["x"]);
    assertEquals([into.getService(B), from.getAllServices(A).length], [undefined, 2]);
  });

  it("follows each commit of the source and its ancestors, as one commit (BRIDGE-1)", () => {
    const root = createLocator();
    const from = root.createChild().createChild();
    const into = createLocator();
    bridge(into, from);
    const commits = commitsTo(into);
    root.install([constant(A, 1), constant(B, 2)]);
    from.install([constant(A, 0, { visibility: "local" })]);
    assertEquals([into.get(A), into.get(B), commits.length], [1, 2, 1]);
    root.install(replacing(constant(A, 3)));
    root.install(unbinding(B));
    assertEquals([into.getAllServices(A), into.getService(B)], [[3], undefined]);
  });

  it("follows a contract that replace takes from a binding with others", () => {
    const { from, into } = bridged([(b) => b.bindConstant("both").to(A).to(B)]);
    from.install(replacing(constant(A, "new")));
    assertEquals([into.getAllServices(A), into.getAllServices(B)], [["new"], ["both"]]);
  });

  it("mirrors only what its filter matches", () => {
    const from = createLocator([constant(A, 1), constant(B, 2)]);
    const into = createLocator();
    bridge(into, from, { filter: A });
    from.install([constant(A, 3), constant(B, 4)]);
    assertEquals([into.getAllServices(A), into.getAllServices(B)], [[1, 3], []]);
  });

  it("leaves out the services of the kernel's extension contracts, but not an alias of one", () => {
    const listener = { heard: 0, configurationChanged: () => listener.heard++ };
    const { into } = bridged([(b) => {
      b.bindConstant(listener).to(ConfigurationListener).to(B);
      b.bindAlias(B).to(A);
      b.bindConstant("impostor").to(ServiceLocator);
    }]);
    listener.heard = 0;
    into.install([]);
    assertEquals([listener.heard, into.getAllServices(ConfigurationListener)], [0, []]);
    assertEquals(into.getService(B), undefined);
    assertStrictEquals(into.get(A), listener);
    assertStrictEquals(into.get(ServiceLocator), into);
  });

  it("leaves a run-level service to the source's controller", async () => {
    const { from, into } = bridged([runLevels], [runLevels]);
    addDescriptor(from, { factory: () => ({}), contracts: [A], ...runLevel(1) });
    await into.get(RunLevelController).proceedTo(1);
    assertThrowsCode(() => into.get(A), "SCOPE_INACTIVE");
    await from.get(RunLevelController).proceedTo(1);
    assertStrictEquals(into.get(A), from.get(A));
  });

  it("does not bring back a mirror that was unbound or replaced by hand", () => {
    const { from, into } = bridged([constant(A, 1), constant(B, 2)]);
    into.install([...unbinding(A), ...replacing(constant(B, "fake"))]);
    from.install([constant(A, 3, { rank: 1 })]);
    assertEquals([into.getAllServices(A), into.getAllServices(B)], [[3], ["fake"]]);
  });

  it("goes on after the source has unbound everything", () => {
    const { from, into } = bridged([constant(A, 1)]);
    from.install([(b) => b.unbind({}), constant(A, 2)]);
    assertEquals(into.getAllServices(A), [2]);
    from.install([constant(A, 3)]);
    assertEquals(into.getAllServices(A), [2, 3]);
  });

  it("is refused within one line of locators, and a second time (BRIDGE-2)", () => {
    const { from, into } = bridged([constant(A, 1)]);
    const grandchild = from.createChild().createChild();
    const before = [labelsIn(from), labelsIn(into)];
    assertThrowsCode(() => bridge(from, from), "INVALID");
    assertThrowsCode(() => bridge(from, grandchild), "INVALID");
    assertThrowsCode(() => bridge(grandchild, from), "INVALID");
    assertThrowsCode(() => bridge(into, from), "DUPLICATE");
    assertEquals([labelsIn(from), labelsIn(into)], before);
  });

  it("refuses bad input, and a locator that has shut down", async () => {
    const [live, dead] = [createLocator(), createLocator()];
    await dead.shutdown();
    assertThrowsCode(() => bridge(live, dead), "SHUT_DOWN");
    assertThrowsCode(() => bridge(dead, live), "SHUT_DOWN");
    assertThrowsCode(() => bridge(live), "INVALID");
    assertThrowsCode(() => bridge(live, createLocator(), { filter: "A" }), "INVALID");
    assertThrowsCode(() => unbridge(live), "INVALID");
    assertEquals(labelsIn(live), []);
  });
});

describe("several bridges", () => {
  it("chain, and list a mirror's sources in its metadata (BRIDGE-3)", () => {
    const [a, b, c] = [createLocator(), createLocator(), createLocator()];
    bridge(c, b);
    bridge(b, a);
    a.install([constant(A, "a's")]);
    const ids = [a, b].map((each) => `${each.locatorId}.${each.getBestDescriptor(A).serviceId}`);
    assertEquals([c.get(A), c.getBestDescriptor(A).metadata.__MirrorOf], ["a's", ids]);
    unbridge(b, a);
    assertEquals(c.getService(A), undefined);
  });

  it("form cycles, in which no mirror returns to a locator it has passed (BRIDGE-3)", () => {
    for (const size of [2, 3, 5]) {
      const ring = Array.from({ length: size }, (_, i) => createLocator([constant(A, i)]));
      ring.forEach((each, i) => bridge(each, ring[(i + 1) % size]));
      ring[0].install([constant(B, "late")]);
      ring[0].getBestDescriptor(B).setRanking(4);
      for (const each of ring) {
        assertEquals(each.getAllServices(A).sort(), [...ring.keys()]);
        assertEquals(each.getDescriptors(B).map(({ rank }) => rank), [4]);
      }
      ring[0].install(unbinding(B));
      assertEquals(ring.flatMap((each) => each.getDescriptors(B)), []);
    }
  });

  it("do not mirror what a locator already sees through a common ancestor", () => {
    const parent = createLocator([constant(A, "parent's")]);
    const [left, right] = ["left", "right"].map((side) => parent.createChild([constant(A, side)]));
    bridge(left, right);
    bridge(right, left);
    assertEquals(left.getAllServices(A), ["left", "right", "parent's"]);
  });

  it("cope with a listener that commits to the source, or unbridges, as it hears", () => {
    const { from, into } = bridged();
    const reactions = [() => {}, () => from.install([constant(A, 2)])];
    const configurationChanged = () => reactions.shift()?.();
    into.install([constant(ConfigurationListener, { configurationChanged })]);
    from.install([constant(A, 1)]);
    assertEquals(into.getAllServices(A), [1, 2]);
    reactions.push(() => unbridge(into, from));
    from.install([constant(A, 3)]);
    assertEquals(labelsIn(into), ["ConfigurationListener"]);
  });

  it("leave no mirror if a listener commits to the source while one is removed", () => {
    const { from, into } = bridged([constant(A, 1)]);
    const reactions = [() => {}, () => from.install([constant(A, 2)])];
    const configurationChanged = () => reactions.shift()?.();
    into.install([constant(ConfigurationListener, { configurationChanged })]);
    unbridge(into, from);
    assertEquals([labelsIn(into), from.getAllServices(A)], [["ConfigurationListener"], [1, 2]]);
  });

  it("carry a commit along a chain of 1,000, and never show a stack overflow", () => {
    const chain = Array.from({ length: 1000 }, () => createLocator());
    chain.slice(1).forEach((each, i) => bridge(each, chain[i]));
    chain[0].install([constant(A, 1)]);
    assertEquals([chain[100].get(A), chain[999].getDescriptors(A).length], [1, 1]);
    // How deep a lookup can go depends on the runtime's stack.
    let outcome;
    try {
      outcome = chain[999].get(A);
    } catch (error) {
      outcome = error.code;
    }
    assert(outcome === 1 || outcome === "LIMIT", String(outcome));
    unbridge(chain[1], chain[0]);
    assertEquals(chain[999].getDescriptors(A), []);
  });
});
