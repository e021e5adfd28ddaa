import { assertEquals, assertStringIncludes } from "@std/assert";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, it } from "node:test";
import { findFiles, ROOT } from "../scripts/project.ts";

/** How many rules each section of HK2's behaviour has. */
// deno-fmt-ignore
const SECTIONS = {
  DESC: 10, FILE: 7, LOOKUP: 11, CHILD: 5, COMMIT: 10, BIND: 10, INJ: 13, FACT: 7, SCOPE: 7, IMM: 5,
  OP: 7, HANDLE: 5, PROXY: 5, RESOLVE: 4, JIT: 4, VALID: 3, ERR: 6, LIFE: 7, AOP: 7, ANALYZE: 3,
  LOAD: 5, POP: 4, BRIDGE: 5, TOPIC: 7, RUN: 13, HUB: 7, CONF: 8, PROP: 7, SLF: 14,
};

const RULES = Object.entries(SECTIONS)
  .flatMap(([section, count]) => Array.from({ length: count }, (_, i) => `${section}-${i + 1}`));
const ID = new RegExp(`\\b(?:${Object.keys(SECTIONS).join("|")})-\\d+\\b`, "g");
const END_OF_NAME = /\([A-Z]+-\d+(?:, [A-Z]+-\d+)*\)["'`]/g;

const read = (file) => readFileSync(join(ROOT, file), "utf8");
const cited = new Set(
  findFiles("tests", ".test.ts").flatMap((file) =>
    read(file).match(END_OF_NAME)?.join().match(ID) ?? []
  ),
);

describe("HK2's rules", () => {
  it("are each cited at the end of a test's name, as the manual says", () => {
    assertEquals(RULES.filter((id) => !cited.has(id)), []);
    assertStringIncludes(read("docs/hk2.md"), `Each of the ${RULES.length} rules has tests`);
  });

  it("are the only ids that the tests and the manual cite", () => {
    const ids = [...cited, ...read("docs/hk2.md").match(ID)];
    assertEquals(ids.filter((id) => !RULES.includes(id)), []);
  });
});
