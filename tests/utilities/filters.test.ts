import { contract, createLocator, qualifier } from "@locus/di";
import { anyOf, equalTo, formatFilter, parseFilter } from "@locus/di/utilities";
import { assertEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "node:test";
import { assertThrowsCode } from "../support/errors.ts";
import { constant, randomInts } from "./fixtures/world.ts";

const [Url, Port] = [contract("Url"), contract("Port")];
const [Primary, Region] = [qualifier("Primary"), qualifier<string>("Region")];

const locator = createLocator([
  constant(Url, "plain"),
  constant(Url, "db", { name: "db", qualifiers: [Primary] }),
  constant(Url, "eu", { qualifiers: [Primary, Region.of("eu")] }),
  constant(Port, 1, { name: "db" }),
  constant(Url, "plain"),
]);
const found = (filter) => locator.getAllServices(filter);

describe("the stock filters", () => {
  it("match all, a contract, a name or both (LOOKUP-8)", () => {
    assertEquals(found({}), ["plain", "db", "eu", 1, "plain"]);
    assertEquals(found(Port), [1]);
    assertEquals(found({ name: "db" }), ["db", 1]);
    assertEquals(found({ contract: Url, name: "db" }), ["db"]);
  });

  it("match one bound descriptor, or all that equal a plain one (LOOKUP-8)", () => {
    const [first, , , , twin] = locator.getDescriptors({});
    assertEquals(locator.getDescriptors(equalTo(twin)), [twin]);
    const alike = equalTo({ constant: "plain", contracts: [Url] });
    assertEquals(locator.getDescriptors(alike), [first, twin]);
  });

  it("match any of several filters, each binding once and in order (LOOKUP-8)", () => {
    assertEquals(found(anyOf(Port, { name: "db" })), ["db", 1]);
    const unnamed = { qualifiers: [Primary], matches: ({ name }) => !name };
    assertEquals(found(anyOf(anyOf(Port), unnamed)), ["eu", 1]);
    assertEquals(found(anyOf()), []);
  });

  it("refuse bad input when they are made", () => {
    assertThrowsCode(() => anyOf(Url, undefined), "INVALID");
    assertThrowsCode(() => anyOf({ nmae: "db" }), "INVALID");
    assertThrowsCode(() => equalTo(Url), "INVALID");
  });
});

describe("the text form of a filter", () => {
  it("has a contract, a name and qualifiers, each optional (LOOKUP-8)", () => {
    const expected = {
      "": ["plain", "db", "eu", 1, "plain"],
      "Port": [1],
      "Port;": [1],
      "Url;name=db": ["db"],
      ";name=db": ["db", 1],
      "name=db": ["db", 1],
      ";qualifier=Primary": ["db", "eu"],
      "Url;qualifier=Region;qualifier=Primary": ["eu"],
      "Url;qualifier=Primary;name=db": ["db"],
      "Port;qualifier=Primary": [],
      "url": [],
    };
    for (const [text, values] of Object.entries(expected)) {
      assertEquals(found(parseFilter(text)), values, text);
    }
  });

  it("is refused with an unknown key or a missing value, by part (LOOKUP-8)", () => {
    const problems = {
      "Url;rank=1": 'Part 2 of a filter has the unknown key "rank"',
      "Url;Port": 'Part 2 of a filter has the unknown key "Port"',
      "=x": 'Part 1 of a filter has the unknown key ""',
      "Url;name": "Part 2 of a filter gives name no value",
      "Url;name=db;qualifier=": "Part 3 of a filter gives qualifier no value",
      ";name=a;name=b": "Part 3 of a filter gives a second name",
      "Url;name=a\\": "Part 2 of a filter has a stray backslash",
      "U\\rl": "Part 1 of a filter has a stray backslash",
    };
    for (const [text, problem] of Object.entries(problems)) {
      assertStringIncludes(assertThrowsCode(() => parseFilter(text), "INVALID").message, problem);
    }
    assertThrowsCode(() => parseFilter(undefined), "INVALID");
  });

  it("is written in HK2's order (LOOKUP-8)", () => {
    assertEquals(formatFilter({}), "");
    assertEquals(formatFilter(Url), "Url");
    assertEquals(formatFilter({ name: "a;b" }), ";name=a\\;b");
    const whole = { qualifiers: [Primary, Region], name: "db", contract: Url };
    assertEquals(formatFilter(whole), "Url;name=db;qualifier=Primary;qualifier=Region");
    assertEquals(formatFilter({ ...parseFilter("Url"), name: "db" }), "Url;name=db");
  });

  it("is not written where it would match more than the filter does", () => {
    const unwritable = [
      { matches: () => true },
      { qualifiers: [Region.of("eu")] },
      (() => class {})(),
      { ...parseFilter("Url"), contract: Port },
    ];
    for (const filter of unwritable) assertThrowsCode(() => formatFilter(filter), "INVALID");
  });

  it("survives a round trip, whatever the names hold (LOOKUP-8)", () => {
    const random = randomInts(8);
    const pieces = [";", "=", "\\", "name", "qualifier", " ", "\n", "$&", "é", "😀", "a"];
    const word = () =>
      Array.from({ length: 1 + random(4) }, () => pieces[random(pieces.length)]).join("");
    for (let round = 0; round < 500; round++) {
      const wanted = contract(word());
      const name = random(2) ? word() : undefined;
      const qualifiers = Array.from({ length: random(3) }, () => qualifier(word()));
      const text = formatFilter({ contract: wanted, name, qualifiers });
      const filter = parseFilter(text);
      assertEquals(formatFilter(filter), text);
      const world = createLocator([
        constant(contract(`${wanted.name}!`), "other", { name, qualifiers }),
        constant(wanted, "it", { name, qualifiers }),
      ]);
      assertEquals(world.getAllServices(filter), ["it"], text);
    }
  });
});
