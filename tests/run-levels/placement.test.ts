import {
  AbstractBinder,
  contract,
  createLocator,
  provider,
  Provides,
  RequestScoped,
  Service,
  Singleton,
} from "@locus/di";
import {
  INITIAL_LEVEL,
  inRunLevel,
  RunLevel,
  runLevel,
  RunLevelController,
  runLevels,
} from "@locus/di/run-levels";
import { assert, assertEquals, assertStrictEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "node:test";
import { assertThrowsCode } from "../support/errors.ts";
import { boot, System } from "./fixtures/system.ts";

const Value = contract("Value");
const withMetadata = (metadata) => (b) => {
  const binding = b.bindFactory(() => 1).to(Value).in(RunLevel);
  for (const [key, values] of Object.entries(metadata)) binding.withMetadata(key, values);
};

describe("a service's run level", () => {
  it("is 0 by default, -1 where nothing states it, and -2 is below both (RUN-1)", async () => {
    const system = new System();
    @Service(runLevel())
    class Default {
      constructor() {
        system.log.push("+Default");
      }
    }
    const Bare = system.service("Bare", undefined, { scope: RunLevel });
    const { locator, controller } = boot([Default, Bare, system.recorder]);
    assertEquals([controller.level, INITIAL_LEVEL], [-2, -2]);
    await controller.proceedTo(0);
    assertEquals(system.log, ["from -2", "+Bare", "at -1", "+Default", "at 0"]);
    assertStrictEquals(locator.get(Default), locator.get(Default));
  });

  it("can be given as metadata, with its mode (RUN-1)", async () => {
    const strict = boot([withMetadata({ runLevelValue: "3", runLevelMode: "1" })]);
    await strict.controller.proceedTo(2);
    assertThrowsCode(() => strict.locator.get(Value), "SCOPE_INACTIVE");
    await strict.controller.proceedTo(3);
    assertEquals(strict.locator.get(Value), 1);
    const lenient = boot([withMetadata({ runLevelValue: "3", runLevelMode: "0" })]);
    assertEquals(lenient.locator.get(Value), 1);
  });

  it("can be stated in a binder, a descriptor and @Provides, and for a lazy class", async () => {
    const system = new System();
    const make = (name) => () => system.log.push(`+${name}`);
    class Provided extends AbstractBinder {
      configure() {}
      @Provides(Value, runLevel(3))
      provide() {
        return make("Provided")();
      }
    }
    const { locator, controller } = boot([new Provided(), (b) => {
      inRunLevel(4, b.bindLazy(() => Promise.resolve(system.service("Lazy")))).to(Value);
      inRunLevel(1, b.bind(system.service("Moved", 9, { validating: false })));
    }]);
    const configuration = locator.createDynamicConfiguration();
    configuration.bind({ ...runLevel(2), factory: make("Described"), contracts: [Value] });
    configuration.commit();
    await controller.proceedTo(4);
    assertEquals(system.log, ["+Moved", "+Described", "+Provided", "+Lazy"]);
  });

  it("sits beside the user's own metadata", () => {
    const locator = createLocator([(b) => {
      const binding = b.bindFactory(() => 1).to(Value).withMetadata("team", "a");
      inRunLevel(2, binding, { validating: false, metadata: { tier: "x" } });
    }]);
    assertEquals(locator.getBestDescriptor(Value).metadata, {
      team: ["a"],
      tier: ["x"],
      runLevelValue: ["2"],
      runLevelMode: ["0"],
    });
  });

  it("is never lost silently", () => {
    const system = new System();
    for (
      const [binder, message] of [
        [system.service("A", 5, { metadata: { team: "a" } }), "A is in RunLevel and has metadata"],
        [withMetadata({ runlevelvalue: "5" }), "but has no level"],
        [(b) => b.bindLazy(() => Promise.resolve(Object)).to(Value).in(RunLevel), "and lazy"],
        [system.service("B", 5, { scope: Singleton }), "B has a run level, but is Singleton"],
        [(b) => b.bindFactory(() => 1).to(Value).withMetadata("runLevelValue", "5"), "PerLookup"],
      ]
    ) {
      const { controller } = boot([binder]);
      const error = assertThrowsCode(() => controller.proceedTo(5), "INVALID");
      assertStringIncludes(error.message, message);
    }
  });

  it("is dropped by a binder that gives the class another scope", async () => {
    const system = new System();
    await boot([(b) => b.bind(system.service("A", 1)).in(Singleton)]).controller.proceedTo(1);
    assertEquals(system.log, []);
  });

  it("refuses bad metadata before anything starts, and at a lookup", () => {
    const levels = ["five", "", "1.5", "-2", "1e3", " 1", "9".repeat(20), ["1", "2"], []];
    for (
      const metadata of [
        ...levels.map((runLevelValue) => ({ runLevelValue })),
        { runLevelValue: "1", runLevelMode: "false" },
      ]
    ) {
      const system = new System();
      const { locator, controller } = boot([system.service("A", -1), withMetadata(metadata)]);
      const error = assertThrowsCode(() => controller.proceedTo(0), "INVALID");
      assertStringIncludes(error.message, "Value has the runLevel");
      assertEquals([controller.job, controller.level, system.log], [undefined, -2, []]);
      assertEquals(assertThrowsCode(() => locator.get(Value), "INVALID").path, ["Value"]);
    }
  });

  it("lets everything stop in spite of bad metadata", async () => {
    const system = new System();
    const { locator, controller } = boot([system.service("A", 1)]);
    await controller.proceedTo(1);
    locator.install([withMetadata({ runLevelValue: "five" })]);
    await controller.proceedTo(INITIAL_LEVEL);
    assertEquals(system.log, ["+A", "-A"]);
  });

  it("refuses bad arguments", () => {
    for (const level of [NaN, Infinity, 1.5, -2, "1", null, 2 ** 53]) {
      assertThrowsCode(() => runLevel(level), "INVALID");
    }
    for (
      const options of [{ validating: 0 }, { mode: 0 }, null, { metadata: { runLevelValue: "2" } }]
    ) {
      assertThrowsCode(() => runLevel(1, options), "INVALID");
    }
    assertThrowsCode(() => inRunLevel(1, Object), "INVALID");
  });
});

describe("the scope RunLevel", () => {
  it("refuses a validating service above the level, and never caches that (RUN-3, RUN-13)", async () => {
    const system = new System();
    const High = system.service("High", 5);
    const User = system.service("User", undefined, { scope: RequestScoped, inject: [High] });
    const { locator, controller } = boot([High, User]);
    await controller.proceedTo(4);
    const request = locator.openScope(RequestScoped);
    const error = assertThrowsCode(() => request.get(User), "SCOPE_INACTIVE");
    assertEquals(error.path, ["User", "High"]);
    assertStringIncludes(error.message, "High runs at level 5, and the run level is 4");
    assertEquals(system.log, []);
    await controller.proceedTo(5);
    assertStrictEquals(request.get(User).args[0], locator.get(High));
  });

  it("creates a non-validating service on demand, once (RUN-3)", async () => {
    const system = new System();
    const Early = system.service("Early", 5, { validating: false });
    const { locator, controller } = boot([Early]);
    const early = locator.get(Early);
    await controller.proceedTo(5);
    assertStrictEquals(locator.get(Early), early);
    assertEquals(system.log, ["+Early"]);
  });

  it("lets the controller override the mode of all (RUN-3)", () => {
    const system = new System();
    const Strict = system.service("Strict", 5);
    const Lenient = system.service("Lenient", 5, { validating: false });
    const { locator, controller } = boot([Strict, Lenient]);
    controller.validating = true;
    assertThrowsCode(() => locator.get(Lenient), "SCOPE_INACTIVE");
    controller.validating = false;
    locator.get(Strict);
    controller.validating = undefined;
    locator.get(Lenient);
    assertEquals(system.log, ["+Strict", "+Lenient"]);
  });

  it("is held by a singleton only through a provider or proxy, which follow a restart", async () => {
    const system = new System();
    const Plain = system.service("Plain", 1);
    const Proxied = system.service("Proxied", 1, { proxy: true });
    const Captor = system.service("Captor", undefined, { inject: [Plain] });
    const Holder = system.service("Holder", undefined, { inject: [provider(Plain), Proxied] });
    const { locator, controller } = boot([Plain, Proxied, Captor, Holder]);
    await controller.proceedTo(1);
    assertEquals(system.take(), ["+Plain", "+Proxied"]);
    assertThrowsCode(() => locator.get(Captor), "SCOPE_MISMATCH");
    const [plain, proxy] = locator.get(Holder).args;
    const [first, firstArgs] = [plain.get(), proxy.args];
    await controller.proceedTo(0);
    assertThrowsCode(() => plain.get(), "SCOPE_INACTIVE");
    assertThrowsCode(() => proxy.args, "SCOPE_INACTIVE");
    await controller.proceedTo(1);
    assert(plain.get() !== first && proxy.args !== firstArgs);
  });

  it("needs its binder, which is harmless to install twice", async () => {
    const system = new System();
    const A = system.service("A", 1);
    const locator = createLocator([A]);
    const error = assertThrowsCode(() => locator.get(A), "SCOPE_INACTIVE");
    assertStringIncludes(error.message, "install the binder of RunLevel");
    locator.install([runLevels, runLevels]);
    locator.install([runLevels]);
    assertEquals(locator.getAllServices(RunLevelController).length, 1);
    await locator.get(RunLevelController).proceedTo(1);
    assertEquals(system.log, ["+A"]);
  });
});
