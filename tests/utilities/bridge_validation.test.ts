import { ConfigurationListener, contract, createLocator } from "@locus/di";
import { bridge, unbridge } from "@locus/di/utilities";
import { assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "node:test";
import { throwing, unbinding } from "../kernel/fixtures/journal.ts";
import { assertThrowsCode } from "../support/errors.ts";
import { bridged, constant, labelsIn, surfacedTo, validator } from "./fixtures/world.ts";

const [A, B] = [contract("A"), contract("B")];

describe("a bridge among validators", () => {
  it("is not half made, whichever of its bindings is refused", () => {
    let refused = 0;
    for (;; refused++) {
      let turn = 0;
      const strict = validator({ allowsBind: () => turn++ !== refused });
      const from = createLocator([constant(A, 1)]).createChild([constant(B, 2)]);
      const into = createLocator();
      from.parent.install([strict]);
      into.install([strict]);
      const state = () => [from.parent, from, into].map(labelsIn);
      const before = state();
      try {
        bridge(into, from);
        break;
      } catch (error) {
        assertEquals([error.code, state()], ["REJECTED", before]);
      }
      bridge(into, from);
      assertEquals([into.get(A), into.get(B)], [1, 2]);
    }
    // Three watches, the resolver and two mirrors.
    assertEquals(refused, 6);
  });

  it("is not half made if its filter throws", () => {
    const [from, into] = [createLocator([constant(A, 1)]), createLocator()];
    const filter = { matches: throwing(new RangeError()) };
    assertThrows(() => bridge(into, from, { filter }), RangeError);
    assertEquals([labelsIn(from), labelsIn(into)], [["A"], []]);
  });

  it("surfaces a later mirror that is refused, once, and follows the rest", () => {
    const errors = [];
    const { from, into } = bridged([constant(B, "old")], [
      surfacedTo(errors),
      validator({ allowsBind: ({ name }) => name !== "bad" }),
    ]);
    from.install([...unbinding(B), constant(A, 1, { name: "bad" }), constant(A, 2)]);
    from.install([constant(A, 3)]);
    assertEquals([from.getAllServices(A), into.getAllServices(A)], [[1, 2, 3], [2, 3]]);
    assertEquals([into.getService(B), errors.map(({ code }) => code)], [undefined, ["REJECTED"]]);
  });

  it("binds no more mirrors once a listener has ended it between two of them", () => {
    const { from, into } = bridged([], [
      surfacedTo([]),
      validator({ allowsBind: ({ name }) => name !== "bad" }),
    ]);
    const configurationChanged = () => into.getService(A) && unbridge(into, from);
    into.install([constant(ConfigurationListener, { configurationChanged })]);
    from.install([constant(A, 1, { name: "bad" }), constant(A, 2), constant(B, 3)]);
    assertEquals(labelsIn(into), ["ErrorService", "ValidationService", "ConfigurationListener"]);
  });

  it("drops a mirror that has lost one contract here, and the other in the source", () => {
    const { from, into } = bridged([constant(A, "both", { contracts: [A, B] })]);
    into.install([(b) => b.replace([constant(A, "ours")])]);
    assertEquals(into.get(B), "both");
    from.install([(b) => b.replace([constant(B, "theirs")])]);
    assertEquals([into.getAllServices(A), into.getAllServices(B)], [["ours"], ["theirs"]]);
  });

  it("surfaces a commit of the source from within a validator, and catches up at the next", () => {
    const errors = [];
    const { from, into } = bridged([], [surfacedTo(errors)]);
    const allowsBind = ({ name }) => (name === "trigger" && from.install([constant(A, 1)]), true);
    into.install([validator({ allowsBind })]);
    into.install([constant(B, 0, { name: "trigger" })]);
    assertEquals([into.getAllServices(A), errors.map(({ code }) => code)], [[], ["INVALID"]]);
    from.install([constant(A, 2)]);
    assertEquals(into.getAllServices(A), [1, 2]);
  });

  it("stands whole if unbridging is refused", () => {
    let locked = true;
    const { from, into } = bridged([constant(A, 1)], [validator({ allowsUnbind: () => !locked })]);
    assertThrowsCode(() => unbridge(into, from), "REJECTED");
    from.install([constant(A, 2)]);
    assertEquals(into.getAllServices(A), [1, 2]);
    locked = false;
    unbridge(into, from);
    assertEquals(labelsIn(into), ["ValidationService"]);
  });

  it("does not fail the source's shutdown if its mirrors cannot be unbound", async () => {
    const errors = [];
    const { from, into } = bridged([constant(A, 1)], [
      surfacedTo(errors),
      validator({ allowsUnbind: ({ contracts }) => !contracts.includes(A) }),
    ]);
    await from.shutdown();
    assertEquals(errors.map(({ code }) => code), ["REJECTED"]);
    assertThrowsCode(() => into.get(A), "SHUT_DOWN");
  });

  it("is no way round the source's lookup validators", () => {
    let allowed = true;
    const { into } = bridged([
      constant(A, 1),
      constant(B, 2),
      validator({ lookupFilter: A, allowsLookup: () => allowed }),
      validator({ lookupFilter: B, allowsLookup: () => false }),
    ]);
    assertEquals([into.get(A), into.getService(B)], [1, undefined]);
    allowed = false;
    assertThrowsCode(() => into.get(A), "UNSATISFIED");
  });
});
