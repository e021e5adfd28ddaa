import { contract, createLocator, defineScope, named, RequestScoped } from "@locus/di";
import { child, configurationFrom, configured, fromEnv, Hub } from "@locus/di/config";
import { HttpRequest, platformEnv, requestSeeds } from "@locus/di/edge";
import { RunLevelController, runLevels } from "@locus/di/run-levels";
import {
  ImmediateController,
  immediateScope,
  OperationManager,
  operationOf,
  operations,
} from "@locus/di/scopes";
import { publisher, topic, topics } from "@locus/di/topics";
import { verify } from "@locus/di/verify";
import { assertEquals } from "@std/assert";
import { describe, it } from "node:test";
import { assertThrowsCode } from "./support/errors.ts";

const App = contract("App");
const Mailer = contract("Mailer");
const Job = defineScope("Job");

const needing = (inject, scope = RequestScoped) => (b) =>
  b.bindFactory(() => ({}), inject).to(App).in(scope);
const fixOf = ({ message }) => /Fix: (.*)/.exec(message)[1];

function fixOfLookup(inject, scope = RequestScoped) {
  const open = createLocator([needing(inject, scope)]).openScope(scope);
  return fixOf(assertThrowsCode(() => open.get(App), "UNSATISFIED"));
}

describe("a dependency that an extension's binder would give", () => {
  const config = ["configurationFrom(...sources) of @locus/di/config", configurationFrom()];
  const seeds = ["requestSeeds of @locus/di/edge", requestSeeds];
  const cases = {
    HttpRequest: [HttpRequest, ...seeds],
    platformEnv: [platformEnv(), ...seeds],
    configured: [configured("port", Number, { default: 80 }), ...config],
    child: [child(Mailer), ...config],
    Hub: [Hub, ...config],
    publisher: [publisher(topic("Sale")), "topics of @locus/di/topics", topics],
    RunLevelController: [RunLevelController, "runLevels of @locus/di/run-levels", runLevels],
    ImmediateController: [
      ImmediateController,
      "immediateScope of @locus/di/scopes",
      immediateScope,
    ],
    OperationManager: [OperationManager, "operations(scope) of @locus/di/scopes", operations(Job)],
    operationOf: [operationOf(Job), "operations(Job) of @locus/di/scopes", operations(Job), Job],
  };
  for (const [name, [dependency, words, binder, scope]] of Object.entries(cases)) {
    it(`names the binder that mends it: ${name}`, () => {
      const fix = `install the binder ${words} in locator "root"`;
      const app = needing([dependency], scope);
      assertEquals(fixOfLookup([dependency], scope), fix);
      assertEquals(verify(createLocator([app])).map(fixOf), [fix]);
      assertEquals(verify(createLocator([app, binder])), []);
    });
  }

  it("names each binder once, beside what else is missing", () => {
    assertEquals(
      fixOfLookup([HttpRequest, platformEnv(), Mailer]),
      "install the binder requestSeeds of @locus/di/edge; " +
        'bind the rest in locator "root", or ask with optional()',
    );
  });

  it("names none for a name that the binder would not bind", () => {
    assertEquals(
      fixOfLookup([named(HttpRequest, "upstream")]),
      'bind it in locator "root", or ask with optional()',
    );
  });
});

describe("a commit that the configuration refuses", () => {
  it("says so in the configuration's own words", () => {
    const binders = [needing([configured("port", Number)]), configurationFrom(fromEnv({}))];
    const error = assertThrowsCode(() => createLocator(binders), "REJECTED");
    assertEquals(error.message.split("\n")[0], "[locus/REJECTED] The configuration has 1 bad key");
    assertEquals(error.cause.errors.length, 1);
  });
});
