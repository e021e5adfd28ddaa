import { contract, createLocator, qualifier, Service, ValidationService } from "@locus/di";
import { assertEquals, assertStrictEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "node:test";
import { assertThrowsCode } from "../../support/errors.ts";
import { constant, Reports } from "../fixtures/extensions.ts";
import { replacing, throwing, unbinding } from "../fixtures/journal.ts";

const Key = contract("Key");
const User = contract("User");
const Outer = contract("Outer");
const Tier = qualifier("Tier");
const validator = (service, rank?) => constant(ValidationService, service, rank);
const keys = (b) => {
  b.bindConstant("secret").to(Key).named("k").qualifiedBy(Tier.of(1)).ranked(1);
  b.bindConstant("public").to(Key).named("k").qualifiedBy(Tier.of(1));
};
const isPublic = (descriptor) => descriptor.constant !== "secret";

describe("validating a commit", () => {
  it("starts with the next commit, and one refusal fails all of it (VALID-1)", () => {
    const locator = createLocator([validator({ allowsBind: isPublic }), constant(Key, "secret")]);
    const commit = () => locator.install([constant(User, "ann"), constant(User, "secret")]);
    const error = assertThrowsCode(commit, "REJECTED");
    assertStringIncludes(error.message, "The validator ValidationService refused to bind User");
    assertEquals(error.descriptor.constant, "secret");
    assertEquals(locator.getAllServices(User), []);
    assertEquals(locator.get(Key), "secret");
  });

  it("covers each way to lose a binding or a contract (VALID-1)", () => {
    const locator = createLocator([validator({ allowsUnbind: isPublic }), (b) => {
      b.bindConstant("secret").to(Key);
      b.bindConstant("secret").to(User).to(Outer);
    }]);
    for (
      const change of [unbinding(Key), replacing(constant(Key, 1)), replacing(constant(User, 1))]
    ) {
      assertThrowsCode(() => locator.install(change), "REJECTED");
    }
    assertEquals([locator.get(Key), locator.get(User)], ["secret", "secret"]);
  });

  it("asks ancestors first, about unbinds first, before filters and resources (VALID-1, VALID-3, COMMIT-3)", () => {
    const calls = [];
    const noting = (name) => {
      const note = (verb) => (descriptor, at) =>
        calls.push([name, verb, descriptor.constant, at.name]) > 0;
      return { allowsBind: note("bind"), allowsUnbind: note("unbind") };
    };
    const parent = createLocator();
    const child = parent.createChild([constant(Key, 1), validator(noting("own"), 9)], {
      name: "c",
    });
    parent.install([validator(noting("parent's"))]);
    const commit = (b) => {
      b.registerTwoPhaseResources({ prepare: () => calls.push("prepared") });
      b.addIdempotentFilter(Key);
      b.bindConstant(2).to(Key);
      b.unbind(Key);
    };
    assertThrowsCode(() => child.install([commit]), "DUPLICATE");
    assertEquals(calls, [
      ["parent's", "unbind", 1, "c"],
      ["own", "unbind", 1, "c"],
      ["parent's", "bind", 2, "c"],
      ["own", "bind", 2, "c"],
    ]);
  });

  it("shows the whole commit with each binding (VALID-3)", () => {
    const allowsUnbind = (_descriptor, _locator, { added }) => added.length > 0;
    const locator = createLocator([constant(Key, 1), validator({ allowsUnbind })]);
    assertThrowsCode(() => locator.install(unbinding(Key)), "REJECTED");
    locator.install([...unbinding(Key), constant(Key, 2)]);
    assertEquals(locator.get(Key), 2);
  });

  it("reaches new children, unless the validator is local (CHILD-5)", () => {
    const refusing = { allowsBind: () => false };
    assertThrowsCode(() => createLocator([validator(refusing)]).createChild([keys]), "REJECTED");
    const parent = createLocator([(b) => b.bindConstant(refusing).to(ValidationService).local()]);
    assertEquals(parent.createChild([keys]).get(Key), "secret");
  });

  it("takes a throw, a promise or anything but true as a refusal (VALID-3)", () => {
    const cause = new Error("broken");
    const reports = new Reports();
    const refusals = [throwing(cause), () => Promise.resolve(true), () => 1].map((allowsBind) => {
      const locator = createLocator([reports.binder, validator({ allowsBind })]);
      return assertThrowsCode(() => locator.install([constant(Key, 1)]), "REJECTED");
    });
    assertStrictEquals(refusals[0].cause, cause);
    assertEquals(refusals[1].message.split("\n  "), [
      "[locus/REJECTED] The validator ValidationService refused to bind Key: A validator returned a promise",
      "Fix: answer synchronously",
      "Help: docs/errors.md#rejected",
    ]);
    assertStrictEquals(reports.all[0].error, cause);
    assertEquals(reports.summary, [
      "validation Key",
      "commit",
      "validation Key",
      "commit",
      "commit",
    ]);
  });

  it("outlasts the destruction of the validator's instance", async () => {
    @Service({ contracts: [ValidationService] })
    class Guard {
      allowsBind = isPublic;
    }
    const locator = createLocator([Guard]);
    await locator.getServiceHandle(Guard).destroy();
    assertThrowsCode(() => locator.install([constant(Key, "secret")]), "REJECTED");
  });

  it("covers a commit that the validator makes elsewhere while it is asked", () => {
    const asked = [];
    const allowsBind = (descriptor, locator) => {
      if (locator === first) second.install([constant(Outer, "nested")]);
      return asked.push(descriptor.constant) > 0;
    };
    const root = createLocator([validator({ allowsBind })]);
    const [first, second] = [root.createChild(), root.createChild()];
    first.install([constant(User, "user")]);
    assertEquals([asked, second.get(Outer)], [["nested", "user"], "nested"]);
  });
});
