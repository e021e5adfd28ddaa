import { createLocator, defineScope, greedyResolution, Service } from "@locus/di";
import { configuration } from "@locus/di/config";
import { interception, intercepts, marker, MethodInterceptor } from "@locus/di/interception";
import { runLevels } from "@locus/di/run-levels";
import { immediateScope, operations } from "@locus/di/scopes";
import { publisher, Subscribe, topic, topics } from "@locus/di/topics";
import { bridge, tracing } from "@locus/di/utilities";
import { assertEquals, assertGreater } from "@std/assert";
import { describe, it } from "node:test";
import { constant } from "./fixtures/world.ts";

const Batch = defineScope("Batch");
const sink = () => {};

const ENABLERS = {
  greedyResolution,
  immediateScope,
  operations: (b) => operations(Batch)(b),
  runLevels,
  interception,
  topics,
  configuration,
  tracing: (b) => tracing({ sink })(b),
};
// Wrapped, since a commit by itself counts one function once.
const everyEnabler = () => Object.values(ENABLERS).map((enable) => (b) => enable(b));

const [Loud, Rung] = [marker("Loud"), topic("Rung")];

/** Binds and uses a service that is greedily supplied, intercepted and subscribed. */
function exercise(locator) {
  const log = [];
  class Unbound {}
  @Service({ inject: [Unbound] })
  class Bell {
    @Subscribe(Rung)
    hear() {
      log.push("heard");
    }
    @Loud
    ring() {}
  }
  const invoke = (call) => (log.push("intercepted"), call.proceed());
  locator.install([
    Bell,
    constant(MethodInterceptor, { invoke }, { qualifiers: [intercepts(Loud)] }),
  ]);
  locator.get(Bell).ring();
  locator.get(publisher(Rung)).publish({});
  assertEquals([log, locator.getDescriptors(Unbound).length], [["intercepted", "heard"], 1]);
}

describe("an enabling binder", () => {
  it("binds nothing more when it is installed again, in one commit or later (SLF-5)", async () => {
    for (const [name, enable] of Object.entries(ENABLERS)) {
      await using once = createLocator([enable]);
      await using twice = createLocator([enable, (b) => enable(b)]);
      const bound = twice.getDescriptors({});
      assertGreater(bound.length, 0, name);
      assertEquals(bound.length, once.getDescriptors({}).length, name);
      twice.install([enable]);
      assertEquals(twice.getDescriptors({}), bound, name);
    }
  });

  it("takes effect once, also in a child whose parent has it (SLF-5)", async () => {
    await using alone = createLocator([...everyEnabler(), ...everyEnabler()]);
    alone.install(everyEnabler());
    exercise(alone);
    await using parent = createLocator(everyEnabler());
    exercise(parent.createChild(everyEnabler()));
  });

  it("takes effect in a locator that has a bridge from another with it", async () => {
    await using from = createLocator(everyEnabler());
    await using into = createLocator();
    bridge(into, from);
    into.install(everyEnabler());
    exercise(into);
  });
});
