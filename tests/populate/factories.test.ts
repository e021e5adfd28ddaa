import { createLocator, DefaultUnqualified, named, PreDestroy, RequestScoped } from "@locus/di";
import { dropDuplicates, fromRecords, parseDescriptors } from "@locus/di/populate";
import { assertEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "node:test";
import { assertRejectsCode } from "../support/errors.ts";
import { Pool } from "./fixtures/contracts.ts";
import { populated, problemsOf } from "./fixtures/world.ts";

const factory = (header, more = "") =>
  `${header}\ncontract={org.glassfish.hk2.api.Factory}\n${more}\n`;
const product = (header, more = "") => `${header}-\ncontract={Pool}\ntype=PROVIDE\n${more}\n`;

/** A loader of factory classes, whose instances are numbered, and the log of what they do. */
function factories() {
  const log = [];
  let made = 0;
  const loader = (name) =>
    class {
      id = name + ++made;
      provide() {
        log.push(`${this.id} provides`);
        return `pool of ${this.id}`;
      }
      dispose(pool) {
        log.push(`${this.id} disposes of ${pool}`);
      }
      @PreDestroy
      close() {
        log.push(`${this.id} closes`);
      }
    };
  return { log, loader };
}

describe("a factory pair", () => {
  it("provides as its product's scope says, from a factory in its own (FACT-1, FACT-2, BIND-9)", async () => {
    const { log, loader } = factories();
    const text = factory("[F]S") + product("[F]", "scope=RequestScoped");
    const { locator } = await populated(text, { loader });
    for (let i = 0; i < 2; i++) {
      await using request = locator.openScope(RequestScoped);
      assertEquals([await request.getAsync(Pool), request.get(Pool)], ["pool of F1", "pool of F1"]);
    }
    await locator.shutdown();
    const turn = ["F1 provides", "F1 disposes of pool of F1"];
    assertEquals(log, [...turn, ...turn, "F1 closes"]);
  });

  it("has the per-lookup factory that provided dispose, and then destroys it (FACT-4)", async () => {
    const { log, loader } = factories();
    const records = parseDescriptors(product("[F]S") + factory("[F]"));
    const locator = createLocator([fromRecords(records, { names: { Pool }, loader })]);
    await locator.getAsync(Pool);
    await locator.shutdown();
    assertEquals(log, ["F1 provides", "F1 disposes of pool of F1", "F1 closes"]);
  });

  it("keeps each product to the factory that it was bound with (FACT-5)", async () => {
    const { locator } = await populated(
      factory("[F]S") + factory("[G]S", "rank=9") + product("[F]", "name=a") +
        product("[G]", "name=b") + factory("[F]S", "rank=9") + product("[F]", "name=c"),
      { loader: factories().loader },
    );
    const pools = [];
    for (const name of "abca") pools.push(await locator.getAsync(named(Pool, name)));
    assertEquals(pools, ["pool of F1", "pool of G2", "pool of F3", "pool of F1"]);
  });

  it("finds a factory that was dropped as a duplicate of one in the locator", async () => {
    const options = { loader: factories().loader, postProcessors: [dropDuplicates()] };
    const { locator } = await populated(factory("[F]S") + product("[F]"), options);
    await locator.getAsync(Pool);
    const child = locator.createChild();
    const { bound } = await populated(factory("[F]S") + product("[F]", "name=b"), options, child);
    assertEquals([bound.length, await child.getAsync(named(Pool, "b"))], [1, "pool of F1"]);
  });

  it("finds a factory that the default Unqualified hides from others", async () => {
    const { locator } = await populated(
      factory("[F]", "name=f\nqualifier={Primary}") + product("[F]"),
      { loader: factories().loader },
      createLocator([(b) => b.bindConstant([]).to(DefaultUnqualified)]),
    );
    assertEquals(await locator.getAsync(Pool), "pool of F1");
  });

  it("is refused without its factory's record (FACT-1)", async () => {
    const problems = async (text) =>
      problemsOf(await assertRejectsCode(() => populated(text), "INVALID"));
    assertEquals(await problems(`[F]\n${product("[F]")}${factory("[G]")}`), [
      'Line 2 of a.hk2: "F" has type=PROVIDE, but no record of its factory',
    ]);
    assertEquals(await problems(factory("[F]", "rank=x") + product("[F]")), [
      "Line 3 of a.hk2 has a bad rank",
    ]);
  });

  it("never lets a singleton hold a request's factory", async () => {
    const text = factory("[F]", "scope=RequestScoped") + product("[F]S");
    const { locator } = await populated(text, { loader: factories().loader });
    await assertRejectsCode(
      () => locator.openScope(RequestScoped).getAsync(Pool),
      "SCOPE_MISMATCH",
    );
  });

  it("says so if its class has no provide", async () => {
    const { locator } = await populated(factory("[F]") + product("[F]"));
    const { message } = await assertRejectsCode(() => locator.getAsync(Pool), "INVALID");
    assertStringIncludes(message, 'The method provide of "F" is undefined');
  });
});
