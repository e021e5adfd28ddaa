import { createLocator } from "@locus/di";
import { configurationFrom, configured, fromObject, Integer } from "@locus/di/config";
import { assertEquals, assertNotMatch, assertStringIncludes } from "@std/assert";
import { describe, it } from "node:test";
import { inspect } from "node:util";
import * as v from "valibot";
import { z } from "zod";
import { tick } from "../support/async.ts";
import { assertThrowsCode } from "../support/errors.ts";
import { linesOf } from "./fixtures/hubs.ts";

// In two parts, as a logged error may show the source around it.
const SECRET = ["hunter", "2"].join("");

function convert(conversion, p, options?) {
  return createLocator([
    (b) => b.bindFactory((value) => value, [configured("p", conversion, options)]).to(Object),
    configurationFrom(fromObject({ p }, { instance: "DEFAULT" })),
  ]).get(Object);
}

const refusal = (conversion, raw) => assertThrowsCode(() => convert(conversion, raw), "REJECTED");
const faults = (conversion, raw) =>
  linesOf(refusal(conversion, raw)).map((line) => line.replace(", for Object", ""));

describe("a conversion", () => {
  class Host {
    constructor(readonly name) {
      if (name === "") throw new Error("empty");
    }
  }
  const date = new Date("2024-02-29");
  const CASES = [
    ["String", String, [[" a ", " a "], ["", ""], [80, "80"]], [null, ["a"], {}]],
    ["Integer", Integer, [["010", 10], [" -7 ", -7], ["-0", 0], [8, 8]], [
      "",
      "1.0",
      "1e3",
      "0x10",
      "8a",
      "9007199254740992",
      1.5,
      true,
    ]],
    ["a range", Integer.between(1, 9), [["1", 1], ["9", 9]], ["0", "10"]],
    ["Number", Number, [["1.5", 1.5], ["-.5e1", -5], [1e21, 1e21]], [
      "",
      " ",
      "NaN",
      "Infinity",
      "1e999",
      "0x10",
      "1,5",
    ]],
    ["BigInt", BigInt, [["9007199254740993", 9007199254740993n]], ["", "0x10", "1.5"]],
    ["Boolean", Boolean, [["true", true], ["TRUE ", true], ["False", false], [false, false]], [
      "",
      "yes",
      "1",
      "truely",
      0,
    ]],
    ["Date", Date, [["2024-02-29", date], ["2024-02-29T00:00:00Z", date], [date, date]], [
      "room 1",
      "2023-02-30",
      "2024-01-01Tx",
    ]],
    ["a class", Host, [["a", new Host("a")]], [""]],
    ["a function", (text) => text[0], [["xyz", "x"]], [["xyz"]]],
  ];
  for (const [name, conversion, good, bad] of CASES) {
    it(`to ${name} takes only what is exactly that (PROP-6)`, () => {
      for (const [raw, value] of good) assertEquals(convert(conversion, raw), value);
      for (const raw of bad) assertStringIncludes(faults(conversion, raw)[0], '"p" ');
      assertEquals(faults(conversion, undefined), ['"p" is missing']);
    });
  }

  it("leaves a default as it is, and uses it only for a missing key", () => {
    assertEquals(convert(Integer, undefined, { default: "auto" }), "auto");
    assertEquals(convert(Integer, undefined, { default: undefined }), undefined);
    assertThrowsCode(() => convert(Integer, "", { default: 1 }), "REJECTED");
  });

  it("is refused where it is none", () => {
    for (const bad of ["number", {}, null, Array]) {
      assertThrowsCode(() => configured("p", bad), "INVALID");
    }
    assertThrowsCode(() => configured("p", String, { defualt: 1 }), "INVALID");
    assertThrowsCode(() => Integer.between(2, 1), "INVALID");
  });
});

describe("a Standard Schema", () => {
  const VENDORS = {
    zod: {
      port: z.coerce.number().int().default(80),
      tls: z.object({ cert: z.string(), ports: z.array(z.number()) }),
      slow: z.string().refine(() => Promise.resolve(true)),
    },
    valibot: {
      port: v.pipe(v.optional(v.string(), "80"), v.transform(Number), v.integer()),
      tls: v.object({ cert: v.string(), ports: v.array(v.number()) }),
      slow: v.pipeAsync(v.string(), v.checkAsync(() => Promise.resolve(true))),
    },
  };
  for (const [vendor, { port, tls, slow }] of Object.entries(VENDORS)) {
    it(`of ${vendor} converts, has its own default, and names each bad part`, () => {
      assertEquals([convert(port, "81"), convert(port, undefined)], [81, 80]);
      assertEquals(faults(tls, undefined), ['"p" is missing']);
      assertEquals(faults(tls, { ports: [1, "2"] }), [
        '"p.cert" is missing',
        `"p.ports.1" does not fit its ${vendor} schema`,
      ]);
    });

    it(`of ${vendor} is refused if it is asynchronous`, () => {
      assertStringIncludes(faults(slow, "a")[0], "asynchronous");
    });
  }

  it("does not coerce a missing value into a word", () => {
    assertEquals(faults(z.coerce.string(), undefined), ['"p" is missing']);
  });
});

describe("a refusal", () => {
  const quoting = (text) => {
    throw new Error(text);
  };
  const CONVERSIONS = {
    URL,
    BigInt,
    JSON: JSON.parse,
    "a function that throws": quoting,
    "a function that rejects": (text) => Promise.reject(new Error(text)),
    "a valibot message": v.pipe(v.string(), v.email()),
    "a valibot transform": v.pipe(v.string(), v.transform(quoting)),
    "a zod message": z.string().refine(() => false, { error: ({ input }) => input }),
    "a zod transform": z.string().transform(quoting),
    "a path within the text": z.string().transform((text) => ({ [text]: 1 })).pipe(
      z.record(z.string(), z.string()),
    ),
  };
  for (const [name, conversion] of Object.entries(CONVERSIONS)) {
    it(`shows nothing of the value, with ${name}`, async () => {
      const locator = createLocator([configurationFrom(fromObject({ p: SECRET }))]);
      const direct = assertThrowsCode(() => locator.get(configured("p", conversion)), "INVALID");
      for (const error of [refusal(conversion, SECRET), direct]) {
        assertStringIncludes(error.message, '"p"');
        assertNotMatch(inspect(error, { depth: 20, showHidden: true }), new RegExp(SECRET));
        for (let at = error; at; at = at.cause) {
          for (const each of [at, ...at.errors]) assertNotMatch(each.message, new RegExp(SECRET));
        }
      }
      await tick();
    });
  }
});
