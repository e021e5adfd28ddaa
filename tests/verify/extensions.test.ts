import {
  ConstructionService,
  ErrorService,
  given,
  greedyDefault,
  greedyResolution,
  JustInTimeResolver,
  LifecycleListener,
  named,
  provider,
  RequestScoped,
  Service,
  SystemResolver,
  ValidationService,
} from "@locus/di";
import {
  configuration,
  configurationFrom,
  configured,
  ConfiguredBy,
  fromProperties,
} from "@locus/di/config";
import { requestSeeds } from "@locus/di/edge";
import { interception, intercepts, marker, MethodInterceptor } from "@locus/di/interception";
import { RunLevel, runLevel, runLevels } from "@locus/di/run-levels";
import { Immediate, immediateScope } from "@locus/di/scopes";
import { Subscribe, topic, topics } from "@locus/di/topics";
import { graphOf, verify } from "@locus/di/verify";
import { assertEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "node:test";
import { contracts, locatorOf, service, summary } from "./fixtures/wiring.ts";

const { A, B, X, Y } = contracts();

@Service()
class Plain {}

describe("verify, with extensions", () => {
  it("takes what a validator hides for missing", () => {
    const hiding = { lookupFilter: B, allowsLookup: (_b, { descriptor }) => !descriptor };
    const locator = locatorOf(service(A, [B]), service(B), (b) => {
      b.provide(ValidationService).constant(hiding);
    });
    const problems = verify(locator);
    assertEquals(summary(problems), ["UNSATISFIED A B"]);
    assertStringIncludes(problems[0].message, "withheld by an extension");
  });

  it("checks what a system resolver asks for instead", () => {
    const resolve = (dependency) => dependency === X ? given(1) : Y;
    const locator = locatorOf(service(A, [X, B]), service(B), (b) => {
      b.provide(SystemResolver).constant({ resolve });
    });
    assertEquals(summary(verify(locator)), ["UNSATISFIED A Y"]);
  });

  it("checks the dependencies of a construction service as the class's own", () => {
    const locator = locatorOf(Plain, service(A, [], RequestScoped), (b) => {
      b.provide(ConstructionService)
        .constant({ dependencies: () => [X, A], construct: ({ proceed }) => proceed() });
    });
    assertEquals(summary(verify(locator)), ["UNSATISFIED Plain X", "SCOPE_MISMATCH Plain A"]);
  });

  it("finds a loop through an interceptor", () => {
    const Audited = marker("Audited");
    @Service()
    class Ledger {
      @Audited
      write() {}
    }
    @Service({
      contracts: [MethodInterceptor],
      qualifiers: [intercepts(Audited)],
      inject: [Ledger],
    })
    class Auditor {
      invoke() {}
    }
    assertEquals(summary(verify(locatorOf(interception, Ledger, Auditor))), [
      "CYCLE Ledger Auditor Ledger",
    ]);
  });

  it("reports a class that interception refuses, and goes on to the others", () => {
    @marker("Audited")
    @Service({ contracts: [MethodInterceptor] })
    class Auditor {
      invoke() {}
    }
    const problems = verify(locatorOf(interception, Auditor, service(A, [X])));
    assertEquals(summary(problems), ["UNSATISFIED A X", "INVALID Auditor"]);
    assertStringIncludes(problems[1].message, "never intercepted");
  });

  it("reports a just-in-time resolver that fails, behind a provider or for an entry point", () => {
    const locator = locatorOf(
      service(A, [provider(Y)]),
      service(B, [provider(named(Y, "y"))]),
      (b) => {
        b.provide(JustInTimeResolver).constant({ resolve: () => JSON.parse("{") });
      },
    );
    assertEquals(summary(verify(locator, { entryPoints: [A, B, X], justInTime: true })), [
      "CREATION_FAILED A Y",
      'CREATION_FAILED B Y named "y"',
      "CREATION_FAILED X",
    ]);
  });

  it("checks the arguments of a subscriber, which may live less long", () => {
    @Service()
    class Inbox {
      @Subscribe(topic("News"), { inject: [A, X] })
      hear(_news, _a, _x) {}
    }
    const problems = verify(locatorOf(topics, Inbox, service(A, [], RequestScoped)));
    assertEquals(summary(problems), ["UNSATISFIED Inbox X"]);
    assertStringIncludes(problems[0].message, 'Inbox, method "hear", argument 3');
  });

  it("reports the binder that a scope or a configured value needs, once", () => {
    const binders = [service(A, [], RunLevel), service(B, [], RunLevel), service(X, [], Immediate)];
    const port = service(Y, [configured("port", Number, { default: 80 })]);
    assertEquals(summary(verify(locatorOf(...binders, port))), [
      "UNSATISFIED Y configuration (the binder of @locus/di/config)",
      "SCOPE_INACTIVE A",
      "SCOPE_INACTIVE X",
    ]);
    const binderOfEach = [runLevels, immediateScope, configuration];
    assertEquals(verify(locatorOf(...binders, port, ...binderOfEach)), []);
  });

  it("tells no listener and no error service", () => {
    const heard = [];
    const locator = locatorOf(Plain, service(A, [X]), (b) => {
      b.provide(ErrorService).constant({ onFailure: (report) => heard.push(report) });
      b.provide(LifecycleListener).constant({ preProduction: (event) => heard.push(event) });
    });
    assertEquals(verify(locator).length, 1);
    assertEquals(heard, []);
  });

  it("takes for unreached nothing that extensions bind or start, nor what that needs", () => {
    @Service({ ...runLevel(1), inject: [A] })
    class Server {}
    @ConfiguredBy("pool")
    class Pool {}
    const locator = locatorOf(
      ...[runLevels, immediateScope, interception, topics, requestSeeds, greedyResolution],
      ...[greedyDefault(Y, Plain), configurationFrom(fromProperties("pool.main.size=1"))],
      ...[Server, Pool, service(A), service(B, [], Immediate), service(X)],
    );
    assertEquals(summary(verify(locator, { entryPoints: [] })), ["UNREACHED X"]);
    assertEquals(graphOf(locator).nodes.map(({ label }) => label), [
      ...["GreedyResolver", "Server", "Pool", "A", "B", "X", "Pool", "ServiceLocator"],
    ]);
  });
});
