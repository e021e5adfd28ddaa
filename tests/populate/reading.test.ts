import { formatDescriptors, parseDescriptors } from "@locus/di/populate";
import { assertEquals, assertFalse, assertStringIncludes } from "@std/assert";
import { readFileSync } from "node:fs";
import { describe, it } from "node:test";
import { assertThrowsCode } from "../support/errors.ts";
import { formsOf, SIZE_LIMIT, unreadableFormsOf } from "./fixtures/encodings.ts";
import { problemsOf } from "./fixtures/world.ts";

const stored = readFileSync(new URL("./fixtures/every_key.hk2", import.meta.url), "utf8");
const record = (implementation, fields = {}) => ({
  implementation,
  contracts: [implementation],
  scope: "PerLookup",
  qualifiers: [],
  type: "class",
  visibility: "normal",
  rank: 0,
  metadata: {},
  ...fields,
});
const read = (...lines) => parseDescriptors(["[A]", ...lines].join("\n"))[0];
const refusalOf = (input) => assertThrowsCode(() => parseDescriptors(input, "a.hk2"), "INVALID");

const STORED_RECORDS = [
  record("./tax.js#TaxTable", {
    contracts: ["shop.Rates", "Audited"],
    scope: "Singleton",
    name: "région=eu",
    qualifiers: ["Primary", 'Region("eu")', "Tier(2)", "jakarta.inject.Named"],
    visibility: "local",
    rank: -2147483648,
    analyzer: "statics",
    metadata: {
      zones: ["de", "fr"],
      note: ["net, not gross"],
      none: [],
      escapes: ["{}[]:;=\\\n\r"],
    },
  }),
  record("shop.Cart", {
    scope: "RequestScoped",
    rank: 2147483647,
    proxy: true,
    proxyForSameScope: false,
  }),
  record("shop.Pools", {
    contracts: ["shop.Pools", "org.glassfish.hk2.api.Factory"],
    scope: "Singleton",
  }),
  record("shop.Pools", { contracts: ["Pool"], type: "provide" }),
];

describe("a stored file that uses every key", () => {
  it("opens whole, in each encoding and with each line end (FILE-3)", () => {
    for (const form of formsOf(stored)) assertEquals(parseDescriptors(form), STORED_RECORDS);
  });

  it("is written back as it was, but for its comment (FILE-5, FILE-7)", () => {
    assertEquals(formatDescriptors(STORED_RECORDS), stored.slice(stored.indexOf("[")));
  });
});

describe("parseDescriptors", () => {
  it("trims lines, and ignores those between records (FILE-1)", () => {
    const text = "# [X]\nrank=1\n \t[A] \n  name=a \t\n \nrank=x\ncontract={\n[B]";
    assertEquals(parseDescriptors(text), [record("A", { name: "a" }), record("B")]);
    assertEquals(parseDescriptors(""), []);
  });

  it("reads the flags S and -, and ignores others (FILE-2)", () => {
    assertEquals(parseDescriptors("[S-]\n[A]S\n[A]-\n[A]x-?S\n[A]s"), [
      record("S-"),
      record("A", { scope: "Singleton" }),
      record("A", { contracts: [] }),
      record("A", { contracts: [], scope: "Singleton" }),
      record("A"),
    ]);
  });

  it("knows HK2's names of scopes, its booleans and its ranks (FILE-3)", () => {
    assertEquals(read("scope=jakarta.inject.Singleton").scope, "Singleton");
    assertEquals(read("scope=javax.inject.Singleton").scope, "Singleton");
    assertEquals(parseDescriptors("[A]S\nscope=org.glassfish.hk2.api.PerLookup"), [record("A")]);
    for (const [text, flag] of [["TRUE", true], ["tRue", true], ["yes", false], ["", false]]) {
      const { proxy, proxyForSameScope } = read(`proxiable=${text}`, `proxyForSameScope=${text}`);
      assertEquals([proxy, proxyForSameScope], [flag, flag]);
    }
    assertEquals(["+7", "007", "-0"].map((rank) => read(`rank=${rank}`).rank), [7, 7, 0]);
  });

  it("splits a line at its first =, and trims neither side (FILE-4)", () => {
    assertEquals(read("name= a=\\n{b}", "rank =1"), record("A", { name: " a=\\n{b}" }));
  });

  it("gathers contracts in any case, and keeps the last of other keys (FILE-4)", () => {
    const lines = ["CONTRACT={B}", "Contract={C,B,A}", "qualifier={P}", "qualifier={Q}", "name=a"];
    assertEquals(
      read(...lines, "name=b", "NAME=c", "metadata=a={1}", "metadata=b={2}"),
      record("A", {
        contracts: ["A", "B", "C"],
        qualifiers: ["Q"],
        name: "b",
        metadata: { b: ["2"] },
      }),
    );
  });

  it("ignores unknown keys, other types and visibilities, and lines with no = (FILE-4)", () => {
    const lines = [
      "colour={",
      "type=provide",
      "visibility=HIDDEN",
      "rank",
      "#rank=1",
      "__proto__=x",
    ];
    assertEquals(read(...lines), record("A"));
  });

  it("unescapes the items of a set, and neither trims them nor unescapes keys (FILE-5)", () => {
    assertEquals(read("qualifier={a\\nb\\r, c ,\\t\\,\\}\\\\}").qualifiers, [
      "a\nb\r",
      " c ",
      "t,}\\",
    ]);
    assertEquals(read("metadata=a\\n={,}b,c={1}").metadata, { "a\\n": ["", ""], "b,c": ["1"] });
  });

  it("skips spaces and tabs before a set", () => {
    const { qualifiers, metadata } = read("qualifier= \t{Q}", "metadata=a= {1},b=\t{2}");
    assertEquals([qualifiers, metadata], [["Q"], { a: ["1"], b: ["2"] }]);
  });

  it("reads {} as an empty set, and starts a record at every header (FILE-6)", () => {
    assertEquals(parseDescriptors("[A]\ncontract={}\nqualifier={}\nmetadata=a={}\n[B]\nrank=1"), [
      record("A", { metadata: { a: [] } }),
      record("B", { rank: 1 }),
    ]);
  });

  it("takes __proto__ as an ordinary key", () => {
    const { metadata } = read("metadata=__proto__={a},constructor={b}");
    assertEquals(Object.entries(metadata), [["__proto__", ["a"]], ["constructor", ["b"]]]);
  });

  it("reads files that were joined with their byte-order marks", () => {
    assertEquals(parseDescriptors("\uFEFF[A]\n\uFEFF[B]\n"), [record("A"), record("B")]);
  });

  it("names every malformed line, and quotes none (FILE-1, FILE-5)", () => {
    const faults = [
      ["contract=hunter2}", 'has a set with no "{"'],
      ["qualifier={hunter2\\}", 'has a set with no "}"'],
      ["metadata=key={hunter2\\", 'has a set with no "}"'],
      ["metadata=key={a},hunter2", "has a metadata key with no set"],
      ["contract={a}hunter2", "has text after its set"],
      ["contract={a,}", "has an empty name in its set"],
      ["name=", "has an empty name"],
      ...["hunter2", "", " 1", "1.0", "1e3", "0x1", "2147483648", "-2147483649"]
        .map((rank) => [`rank=${rank}`, "has a bad rank"]),
      ["[hunter2", 'has a header with no "]"'],
      ["[]", "has a header with no implementation"],
    ];
    for (const form of formsOf(["[A]", ...faults.map(([line]) => line)].join("\n"))) {
      const error = refusalOf(form);
      assertEquals(
        problemsOf(error),
        faults.map(([, fault], i) => `Line ${i + 2} of a.hk2 ${fault}`),
      );
      assertFalse(error.message.includes("hunter2"));
    }
  });

  it("stops at 100 problems", () => {
    const { errors, message } = refusalOf("[\n".repeat(5000));
    assertEquals(errors.length, 100);
    assertStringIncludes(message, "Cannot read a.hk2: at least 100 problems");
  });

  it("refuses UTF-32, UTF-16 without its mark, and a file past the limit", () => {
    for (const form of unreadableFormsOf("[A]\n")) {
      assertStringIncludes(refusalOf(form).message, "Line 1 of a.hk2 has a NUL character");
    }
    assertEquals(parseDescriptors("[A]".padEnd(SIZE_LIMIT)), [record("A")]);
    assertThrowsCode(() => parseDescriptors("[A]".padEnd(SIZE_LIMIT + 1)), "LIMIT");
  });
});
