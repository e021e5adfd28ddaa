import { contract, createLocator, defineScope, RequestScoped, Service, Singleton } from "@locus/di";
import { formatDescriptors, fromRecords, parseDescriptors, recordOf } from "@locus/di/populate";
import { assertEquals, assertGreater, assertStringIncludes } from "@std/assert";
import { describe, it } from "node:test";
import { assertThrowsCode } from "../support/errors.ts";
import { Log, Pool, Primary, Rates, Region } from "./fixtures/contracts.ts";
import { SIZE_LIMIT } from "./fixtures/encodings.ts";
import { anyClass, populated, problemsOf } from "./fixtures/world.ts";

const PIECES = [...'abé😀 {}[]:;=,\\#S-n"\t\u2028\uFEFF', "__proto__", "[X]S", "rank=9"];
const HARMFUL = ["\n", "\r", "\n\n[X]\n", "\0", "\uD83D"];

function randomRecords(seed) {
  const below = (n) => (seed = seed * 48271 % 2147483647) % n;
  const pick = (list) => list[below(list.length)];
  const some = (make) => Array.from({ length: below(3) }, make);
  const piece = () => pick(below(40) ? PIECES : HARMFUL);
  const text = () => piece() + some(piece).join("");
  const set = () => [...new Set(some(text))];
  return Array.from({ length: 1 + below(2) }, () => {
    const implementation = text();
    const others = set().filter((name) => name !== implementation);
    return {
      implementation,
      contracts: below(2) ? [implementation, ...others] : others,
      scope: pick(["Singleton", "PerLookup", text()]),
      qualifiers: set(),
      type: pick(["class", "provide"]),
      visibility: pick(["normal", "local"]),
      rank: below(30) ? below(9) - 4 : pick([0.5, 2 ** 31, -(2 ** 31)]),
      metadata: Object.fromEntries(
        some(() => [some(piece).join(""), some(() => some(piece).join(""))]),
      ),
      ...below(2) && { name: text() },
      ...below(2) && { analyzer: text() },
      ...below(2) && { proxy: !below(2) },
      ...below(2) && { proxyForSameScope: !below(2) },
    };
  });
}

describe("formatDescriptors", () => {
  it("writes the keys in HK2's order, and leaves out defaults (FILE-7)", () => {
    const text = "[A]\ncontract={B}\nname=n\nscope=s\nqualifier={Q}\ntype=PROVIDE\n" +
      "visibility=LOCAL\nrank=1\nproxiable=false\nproxyForSameScope=true\nanalysis=a\n" +
      "metadata=k={v}\n\n";
    const shuffled = `[A]\n${text.trim().split("\n").slice(1).reverse().join("\n")}`;
    assertEquals(formatDescriptors(parseDescriptors(shuffled)), text);
    assertEquals(
      formatDescriptors([{ implementation: "A", scope: "jakarta.inject.Singleton" }]),
      "[A]S\n\n",
    );
    assertEquals(formatDescriptors([{ implementation: "A", contracts: [] }]), "[A]-\n\n");
  });

  it("has a record advertise its implementation, unless told not to or a product (BIND-9)", () => {
    const records = [{}, { contracts: ["B"] }, { type: "provide" }]
      .map((fields) => ({ implementation: "A", ...fields }));
    const contracts = parseDescriptors(formatDescriptors(records)).map((each) => each.contracts);
    assertEquals(contracts, [["A"], ["B"], []]);
  });

  it("refuses each record that a file cannot hold (FILE-7)", () => {
    const records = [
      { name: "a\n\n[Injected]" },
      { scope: "a\r[Injected]" },
      { analyzer: "a " },
      { implementation: "A]S" },
      { implementation: "A\n[Injected" },
      { metadata: { "a\n[Injected]": ["1"] } },
      { metadata: { "a=b": ["1"] } },
      { metadata: { a: [""] } },
      { rank: 1.5 },
      { qualifiers: ["\uD83D"] },
      { contracts: [Rates] },
      { type: "PROVIDE" },
      { colour: "red" },
    ].map((fields) => ({ implementation: "A", ...fields }));
    const error = assertThrowsCode(() => formatDescriptors(records), "INVALID");
    assertEquals(
      problemsOf(error).map((problem) => problem.split(":")[0]).sort(),
      records.map((_, i) => `Record ${i + 1}`).sort(),
    );
  });

  it("refuses to write more bytes than can be read", () => {
    const name = "é".repeat(SIZE_LIMIT / 2);
    assertThrowsCode(() => formatDescriptors([{ implementation: "A", name }]), "LIMIT");
  });

  it("writes random records so that they read back equal, or refuses them (FILE-5, FILE-7)", () => {
    let refused = 0;
    for (let seed = 1; seed <= 3000; seed++) {
      const records = randomRecords(seed);
      let text;
      try {
        text = formatDescriptors(records);
      } catch (error) {
        assertEquals(error.code, "INVALID");
        refused++;
        continue;
      }
      assertEquals(parseDescriptors(new TextEncoder().encode(text)), records, `seed ${seed}`);
    }
    assertGreater(Math.min(refused, 3000 - refused), 750);
  });
});

describe("recordOf", () => {
  const only = (binder) => createLocator([binder]).getBestDescriptor(Rates);
  class Flat {}

  it("gives back what was populated, with its rank and contracts as they are now", async () => {
    const text = '[A]S\ncontract={Rates,Log}\nqualifier={Region("eu")}\nproxiable=false\n\n' +
      "[F]\ncontract={org.glassfish.hk2.api.Factory}\n\n[F]-\ncontract={Pool}\ntype=PROVIDE\n\n";
    const { locator, bound } = await populated(text);
    const write = () => formatDescriptors(bound.map((each) => recordOf(each)));
    await locator.getAsync(Rates);
    assertEquals(write(), text);
    bound[0].setRanking(4);
    locator.install([
      (b) => b.replace([(b) => b.bindConstant([]).to(Log).qualifiedBy(Region.of("eu"))]),
    ]);
    assertEquals(write(), text.replace(",Log", "").replace("proxiable", "rank=4\nproxiable"));
  });

  it("describes a class so that another locator binds its equal", () => {
    const Tenant = defineScope("Tenant", { proxy: true });
    const key = Region.of({});
    @Service({
      contracts: [Rates],
      scope: Tenant,
      name: "eu",
      qualifiers: [
        Primary,
        key,
        ...["1", 1, null, false, 'a,"}\n'].map((value) => Region.of(value)),
      ],
      rank: 3,
      metadata: { zone: "de" },
      visibility: "local",
      proxy: false,
      proxyForSameScope: false,
      analyzer: "statics",
      inject: [Log],
    })
    class TaxTable {}
    const names = { "shop.Rates": Rates, "shop.TaxTable": TaxTable, Tenant, Primary, Region, key };
    const original = only(TaxTable);
    const records = parseDescriptors(formatDescriptors([recordOf(original, names)]));
    const copy = only(fromRecords(records, { names, loader: anyClass }));
    assertEquals(copy.implementation, "shop.TaxTable");
    for (
      const key of "contracts scope name rank metadata visibility proxy proxyForSameScope analyzer"
        .split(
          " ",
        )
    ) {
      assertEquals(copy[key], original[key], key);
    }
    const facts = ({ qualifiers }) => qualifiers.map(({ name, value }) => [name, value]);
    assertEquals(facts(copy), facts(original));
  });

  it("takes the stated implementation, else the class's name", () => {
    const stated = { contracts: [Rates], scope: RequestScoped, implementation: "./a.js#A" };
    const implementations = [
      (b) => b.bindDescriptor({ ...stated, class: Flat }),
      (b) => b.bindDescriptor({ ...stated, load: anyClass }),
      (b) => b.bindAsContract(Flat).to(Rates),
    ].map((binder) => recordOf(only(binder), { Rates }).implementation);
    assertEquals(implementations, ["./a.js#A", "./a.js#A", "Flat"]);
  });

  it("refuses a binding of which a record would lose something", () => {
    const cases = [
      [(b) => b.bindConstant(1), "it is not bound to a class"],
      [(b) => b.bindFactory(() => 1), "it is not bound to a class"],
      [(b) => b.bind(Flat, [Log]), "its inject list is not its class's own"],
      [(b) => b.bindLazy(anyClass).in(Singleton), "it is lazy, and names no class"],
      [(b) => b.bind(Flat).to(Pool), 'its contract "Pool" has no name'],
      [(b) => b.bind(Flat).to(contract("Rates")), 'its contract "Rates" has no name'],
      [(b) => b.bind(Flat).in(defineScope("Singleton")), 'its scope "Singleton" has no name'],
      [(b) => b.bind(Flat).qualifiedBy(Region.of({})), 'its qualifier "Region" has no name'],
      [(b) => b.bind(Flat).qualifiedBy(Region.of(NaN)), 'its qualifier "Region" has no name'],
    ];
    for (const [bind, reason] of cases) {
      const descriptor = only((b) => bind(b).to(Rates));
      const error = assertThrowsCode(() => recordOf(descriptor, { Rates, Region }), "INVALID");
      assertStringIncludes(error.message, reason);
    }
    assertThrowsCode(() => recordOf({ class: Flat }), "INVALID");
  });
});
