import { contract, createLocator } from "@locus/di";
import { addDescriptor, bridge, equalTo, removeDescriptors } from "@locus/di/utilities";
import { assertEquals, assertStrictEquals } from "@std/assert";
import { describe, it } from "node:test";
import { replacing } from "../kernel/fixtures/journal.ts";
import { bridged, constant, randomInts } from "./fixtures/world.ts";

const [A, B, C] = [contract("A"), contract("B"), contract("C")];

describe("the order of mirrors", () => {
  it("is the source's, also after a replacement and a child's later binding (BRIDGE-5)", () => {
    const parent = createLocator(["x", "y", "z"].map((name) => constant(A, name, { name })));
    const from = parent.createChild();
    const into = createLocator();
    bridge(into, from);
    assertEquals(into.getAllServices(A), ["x", "y", "z"]);
    parent.install(replacing(constant(A, "X", { name: "x" })));
    from.install([constant(A, "near")]);
    assertEquals(into.getAllServices(A), ["near", "X", "y", "z"]);
  });

  it("follows a change of rank at once (BRIDGE-5)", () => {
    const { from, into } = bridged([constant(A, "mirrored")], [constant(A, "own")]);
    assertEquals(into.get(A), "own");
    from.getBestDescriptor(A).setRanking(1);
    assertEquals([into.get(A), into.getBestDescriptor(A).rank], ["mirrored", 1]);
  });

  it("keeps a rank that was set on the mirror, until the source's changes", () => {
    const { from, into } = bridged([constant(A, 1)]);
    const mirror = into.getBestDescriptor(A);
    mirror.setRanking(7);
    from.install([constant(B, 2)]);
    assertStrictEquals(into.getBestDescriptor(A), mirror);
    assertEquals([mirror.rank, from.getBestDescriptor(A).rank], [7, 0]);
    from.getBestDescriptor(A).setRanking(2);
    assertEquals(mirror.rank, 2);
  });

  it("stays the source's through random changes, over two bridges (BRIDGE-1, BRIDGE-5)", () => {
    for (let seed = 1; seed <= 25; seed++) {
      const random = randomInts(seed * 7919);
      const pick = (list) => list[random(list.length)];
      const parent = createLocator();
      const from = parent.createChild();
      const [middle, last] = [createLocator(), createLocator()];
      bridge(middle, from);
      bridge(last, middle);
      for (let step = 0; step < 40; step++) {
        const at = pick([parent, from]);
        const own = pick(at.getDescriptors({
          matches: (each) => each.locatorId === at.locatorId && "constant" in each,
        }));
        const action = own ? random(6) : 5;
        if (action === 0) removeDescriptors(at, equalTo(own));
        else if (action === 1) own.setRanking(random(2));
        else if (action === 2) {
          at.install(replacing(constant(pick(own.contracts), step, { name: own.name })));
        } else {
          const contracts = [pick([A, B, C]), pick([A, B, C])];
          addDescriptor(at, { constant: step, contracts, name: pick(["x", "y"]), rank: random(2) });
        }
        for (const filter of [A, B, C, { name: "x" }]) {
          const expected = from.getAllServices(filter);
          assertEquals(middle.getAllServices(filter), expected, `seed ${seed}, step ${step}`);
          assertEquals(last.getAllServices(filter), expected, `seed ${seed}, step ${step}`);
        }
      }
    }
  });
});
