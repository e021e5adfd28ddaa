import { parseProperties } from "@locus/di/config";
import { assertEquals, assertFalse, assertStringIncludes } from "@std/assert";
import { Buffer } from "node:buffer";
import { readFileSync } from "node:fs";
import { describe, it } from "node:test";
import {
  ENCODINGS,
  formsOf,
  SIZE_LIMIT,
  unreadableFormsOf,
} from "../populate/fixtures/encodings.ts";
import { assertThrowsCode } from "../support/errors.ts";

/** Texts, each with the pairs that Java 17's `Properties` reads in it. */
const cases = readFileSync(new URL("./properties-cases.jsonl", import.meta.url), "utf8")
  .trim().split("\n").map((line) => JSON.parse(line));

const pairsOf = (input) => [...parseProperties(input)];
const sortedPairsOf = (input) => pairsOf(input).sort(([a], [b]) => a < b ? -1 : 1);
const refusalOf = (input) => assertThrowsCode(() => parseProperties(input), "INVALID").message;

describe("parseProperties", () => {
  it("reads 200 texts as Java does", () => {
    assertEquals(cases.length, 200);
    for (const { text, pairs } of cases) assertEquals(sortedPairsOf(text), pairs, text);
  });

  it("reads them alike in each encoding, and with each line end", () => {
    for (const { text, pairs } of cases) {
      for (const form of formsOf(text)) assertEquals(sortedPairsOf(form), pairs, text);
    }
  });

  it("follows Java where a line is only a backslash, or an escape spans lines", () => {
    assertEquals(pairsOf("\\\n#a=1\nb=2"), [["b", "2"]]);
    assertEquals(pairsOf("\\\n\\\n a=1"), [["a", "1"]]);
    assertEquals(pairsOf("\\\n\n"), []);
    // Java reads nothing in the CRLF form; here line ends make no difference.
    for (const text of ["\\", "\\\n", "\\\r\n"]) assertEquals(pairsOf(text), [["", ""]]);
    assertEquals(pairsOf("a=\\u00\\\n  e9"), [["a", "é"]]);
  });

  it("takes no other space for a blank, and no other break for a line end", () => {
    assertEquals(pairsOf("\xa0a\v=1\u20282\x853\\\u2029 "), [["\xa0a\v", "1\u20282\x853\u2029 "]]);
  });

  it("keeps a key's first place and last value, whatever the key", () => {
    assertEquals(
      pairsOf("__proto__=1\n2=b\nconstructor=c\n__proto__=4"),
      [["__proto__", "4"], ["2", "b"], ["constructor", "c"]],
    );
  });

  it("reads an empty file in each encoding", () => {
    for (const encode of Object.values(ENCODINGS)) assertEquals(pairsOf(encode("")), []);
  });

  it("reads Latin-1 as ISO 8859-1, and not as windows-1252", () => {
    const value = String.fromCharCode(...Array.from({ length: 128 }, (_, i) => 128 + i));
    assertEquals(pairsOf(Buffer.from(`a=${value}`, "latin1")), [["a", value]]);
  });

  it("names the very line of a malformed escape, and quotes nothing", () => {
    for (const form of formsOf("# note\na=1\n\nhunter2=x\\\n  \\\n  C:\\users\\\n  y\nb=2")) {
      const message = refusalOf(form);
      assertStringIncludes(message, "Line 6 of the properties file has a \\u without four");
      assertFalse(message.includes("hunter2"));
    }
    for (const text of ["a=\\u12", "a\\u12=34", "a=\\u+123", "a=\\u"]) {
      assertStringIncludes(refusalOf(`\n${text}`), "Line 2 ");
    }
  });

  it("refuses UTF-32, and UTF-16 without its mark", () => {
    for (const form of unreadableFormsOf("a=é\n")) {
      assertStringIncludes(refusalOf(form), "UTF-32, or UTF-16 read without a byte-order mark");
    }
    assertEquals(pairsOf("a=\\u0000"), [["a", "\0"]]);
  });

  it("names the line where a marked encoding is broken", () => {
    const start = Buffer.from("\uFEFFa=\uFFFD\r\nb=");
    for (const rest of [[0xe9, 10, 99], [0xef, 0xbf, 10, 99], [0xef, 0xbf]]) {
      const message = refusalOf(Buffer.from([...start, ...rest]));
      assertStringIncludes(message, "Line 2 of the properties file is not UTF-8");
    }
    const utf16 = ENCODINGS["UTF-16BE"];
    for (const bytes of [utf16("a=😀\nb=2").subarray(0, -1), utf16("a=😀\nb=\uD83D\nc")]) {
      assertStringIncludes(refusalOf(bytes), "Line 2 of the properties file has half a UTF-16");
    }
  });

  it("refuses UTF-8 with a stray byte, but not Latin-1 that looks like UTF-8 in one place", () => {
    const mixed = Buffer.concat([Buffer.from("a=Däbä\nb=Se"), Buffer.from("ë\n", "latin1")]);
    assertStringIncludes(refusalOf(mixed), "Line 2 of the properties file is not UTF-8");
    assertEquals(pairsOf(Buffer.from("a=«CAFÉ»", "latin1")), [["a", "«CAFÉ»"]]);
  });

  it("reads a file at the size limit, and refuses a larger one unread", () => {
    const value = "é".repeat(SIZE_LIMIT - 2);
    for (const input of [`a=${value}`, Buffer.from(`a=${value}`, "latin1")]) {
      assertEquals(parseProperties(input).get("a") === value, true);
    }
    for (const input of ["\0".repeat(SIZE_LIMIT + 1), new Uint8Array(SIZE_LIMIT + 1)]) {
      const { message } = assertThrowsCode(() => parseProperties(input), "LIMIT");
      assertStringIncludes(message, "the limit is 4194304");
    }
  });

  it("refuses what is neither text nor bytes", () => {
    for (const input of [undefined, null, 5, [97], new ArrayBuffer(1), new Uint16Array(1)]) {
      assertStringIncludes(refusalOf(input), "pass a string or a Uint8Array");
    }
  });
});
