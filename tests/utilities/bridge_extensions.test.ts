import { contract, createLocator, Service } from "@locus/di";
import { configuration, Hub, HubListener } from "@locus/di/config";
import {
  ConstructorInterceptor,
  interception,
  InterceptorOrdering,
  MethodInterceptor,
} from "@locus/di/interception";
import { RunLevelListener, RunLevelSorter } from "@locus/di/run-levels";
import { ImmediateErrorHandler } from "@locus/di/scopes";
import { publisher, topic, TopicDistributor, TopicErrorHandler, topics } from "@locus/di/topics";
import { bridge, removeDescriptors, unbridge } from "@locus/di/utilities";
import { assertEquals } from "@std/assert";
import { describe, it } from "node:test";
import { around, Traced, wrapping } from "../interception/fixtures/tracing.ts";
import { bridged, commitsTo, constant, labelsIn } from "./fixtures/world.ts";

const A = contract("A");

describe("a bridge between locators with extensions", () => {
  it("shows the source none of the other side's calls, messages or configuration", () => {
    @Service()
    class Page {
      @Traced
      title() {
        return "home";
      }
    }
    const seen = [];
    const { into } = bridged([
      around(Traced, wrapping("from")),
      constant(TopicDistributor, { distribute: () => seen.push("message") }),
      constant(HubListener, { commit: () => seen.push("configuration") }),
    ], [interception, topics, configuration, Page, around(Traced, wrapping("into"))]);
    into.get(publisher(topic("Secret"))).publish("hunter2");
    const edit = into.get(Hub).edit();
    edit.addInstance("db", "main", { password: "hunter2" });
    edit.commit();
    assertEquals([into.get(Page).title(), seen], ["into(home)", []]);
  });

  it("mirrors what an extension calls under its other contracts only", () => {
    for (
      const hook of [
        ConstructorInterceptor,
        HubListener,
        ImmediateErrorHandler,
        InterceptorOrdering,
        MethodInterceptor,
        RunLevelListener,
        RunLevelSorter,
        TopicDistributor,
        TopicErrorHandler,
      ]
    ) {
      const { from, into } = bridged([constant(hook, 1), constant(A, 2, { contracts: [hook, A] })]);
      const commits = commitsTo(into);
      from.install([constant(hook, 3)]);
      assertEquals([into.getAllServices(hook), into.getAllServices(A), commits], [[], [2], []]);
    }
  });
});

describe("the bindings that a bridge keeps for itself", () => {
  it("come back for later mirrors, after its own locator has unbound everything", () => {
    const { from, into } = bridged([constant(A, 1)]);
    removeDescriptors(into, {});
    from.install([constant(A, 2)]);
    assertEquals(into.getAllServices(A), [2]);
    unbridge(into, from);
    assertEquals(labelsIn(into), []);
  });

  it("are shared in a source, so one bridge comes and goes with no work for the others", async () => {
    const from = createLocator().createChild([constant(A, 1)]);
    const [first, second, third] = [1, 2, 3].map(() => createLocator());
    let readings = 0;
    bridge(first, from, { filter: { contract: A, matches: () => ++readings > 0 } });
    bridge(second, from);
    bridge(third, from);
    await third.shutdown();
    assertEquals(readings, 1);

    unbridge(first, from);
    from.parent.install([constant(A, 2)]);
    assertEquals([first.getAllServices(A), second.getAllServices(A)], [[], [1, 2]]);
    unbridge(second, from);
    assertEquals([labelsIn(from), labelsIn(from.parent)], [["A", "A"], ["A"]]);

    for (const into of [first, second]) bridge(into, from);
    await from.parent.shutdown();
    assertEquals([first, second].map(labelsIn), [[], []]);
  });
});
