import { aliasOf, contract, createLocator, PerLookup, Service, Singleton } from "@locus/di";
import {
  addClasses,
  addDescriptor,
  equalTo,
  findDescriptor,
  parseFilter,
  removeDescriptors,
} from "@locus/di/utilities";
import { assertEquals, assertInstanceOf, assertStrictEquals } from "@std/assert";
import { describe, it } from "node:test";
import { Journal } from "../kernel/fixtures/journal.ts";
import { assertThrowsCode } from "../support/errors.ts";
import { commitsTo, constant, validator } from "./fixtures/world.ts";

const [A, B, C] = [contract("A"), contract("B"), contract("C")];

@Service({ contracts: [A], name: "first", rank: 3 })
class First {}
class Second {}

describe("addClasses", () => {
  it("analyses and binds classes in one commit, and returns their descriptors (SLF-8)", () => {
    const locator = createLocator();
    const commits = commitsTo(locator);
    const added = addClasses(locator, [First, Second, First]);
    assertEquals(commits, [added]);
    assertEquals(added.map(({ name, rank, scope }) => [name, rank, scope]), [
      ["first", 3, Singleton],
      [undefined, 0, PerLookup],
    ]);
    assertInstanceOf(locator.get(A), First);
  });

  it("fails whole on an equal visible descriptor, if idempotent (SLF-8)", () => {
    const parent = createLocator([First, (b) => b.bind(Second).named("other")]);
    const existing = parent.getBestDescriptor(First);
    existing.setRanking(0);
    const child = parent.createChild();
    const add = (classes) => addClasses(child, classes, { idempotent: true });
    assertStrictEquals(
      assertThrowsCode(() => add([Second, First]), "DUPLICATE").descriptor,
      existing,
    );
    assertEquals(child.getDescriptors(Second).length, 1);
    assertEquals(add([Second]).length, 1);
    addClasses(child, [First]);
    assertEquals(child.getDescriptors(First).length, 2);
  });

  it("binds nothing if its input is bad", () => {
    const locator = createLocator();
    assertThrowsCode(() => addClasses(locator, [First, undefined]), "INVALID");
    assertThrowsCode(() => addClasses(locator, First), "INVALID");
    assertThrowsCode(() => addClasses(locator, [First], { idempotent: "yes" }), "INVALID");
    assertThrowsCode(() => addClasses(undefined, [First]), "INVALID");
    assertEquals(locator.getDescriptors({}), []);
  });
});

describe("addDescriptor", () => {
  it("commits a constant, a class or a factory once, and returns it (SLF-9)", () => {
    class Maker {
      provide = () => "made";
    }
    const locator = createLocator();
    const commits = commitsTo(locator);
    const added = [
      { constant: 1, name: "one", contracts: [A, B] },
      { class: Second },
      { factory: Maker, contracts: [C], name: "class" },
      { factory: new Maker(), contracts: [C], name: "constant", scope: Singleton },
    ].map((descriptor) => addDescriptor(locator, descriptor));
    assertEquals(commits, added.map((each) => [each]));
    assertEquals(locator.getService(B, "one"), 1);
    assertInstanceOf(locator.get(Second), Second);
    assertEquals(locator.getAllServices(C), ["made", "made"]);
    assertEquals(added.slice(2).map(({ scope }) => scope), [PerLookup, Singleton]);
  });
});

describe("findDescriptor", () => {
  const plain = { constant: 1, contracts: [A] };

  it("matches by ids, then by equality, else gives undefined (SLF-10)", () => {
    const locator = createLocator();
    const [first, second] = [addDescriptor(locator, plain), addDescriptor(locator, plain)];
    assertStrictEquals(findDescriptor(locator.createChild(), second), second);
    assertStrictEquals(findDescriptor(locator, plain), first);
    assertStrictEquals(findDescriptor(locator, addDescriptor(createLocator(), plain)), first);
    removeDescriptors(locator, equalTo(second));
    assertStrictEquals(findDescriptor(locator, second), first);
    assertStrictEquals(findDescriptor(locator, { ...plain, constant: 2 }), undefined);
  });

  it("leads to a service in one line, as a contract's name does (SLF-10)", () => {
    const locator = createLocator([constant(A, 1)]);
    const by = (filter) => locator.getAllServiceHandles(filter)[0]?.getService();
    assertEquals(locator.getServiceHandle(findDescriptor(locator, plain)).getService(), 1);
    assertEquals([by(equalTo(plain)), by(equalTo({ ...plain, name: "n" }))], [1, undefined]);
    assertEquals([by(parseFilter("A")), by(parseFilter("B"))], [1, undefined]);
  });
});

describe("removeDescriptors", () => {
  it("unbinds one by its ids, or every equal one (SLF-11)", () => {
    const plain = { constant: 1, contracts: [A] };
    const locator = createLocator([constant(A, 2)]);
    const [first, second, third] = [0, 1, 2].map(() => addDescriptor(locator, plain));
    assertEquals(removeDescriptors(locator, equalTo(second)), [second]);
    assertEquals(removeDescriptors(locator, equalTo(second)), []);
    assertEquals(removeDescriptors(locator, equalTo(plain)), [first, third]);
    assertEquals(locator.getAllServices(A), [2]);
  });

  it("unbinds all of its own that match, hidden ones too, and destroys them (SLF-11)", () => {
    const journal = new Journal();
    const parent = createLocator([constant(A, "parent's")]);
    const child = parent.createChild([journal.service("Pool", { contracts: [A] })]);
    child.get(A);
    child.install([validator({ lookupFilter: { name: "hidden" }, allowsLookup: () => false })]);
    addDescriptor(child, { constant: 0, contracts: [A], name: "hidden" });
    assertEquals(removeDescriptors(child, A).length, 2);
    assertEquals(journal.destroyed, ["Pool"]);
    assertEquals(child.getAllServices(A), ["parent's"]);
  });

  it("takes aliases, and theirs, in the same commit only if asked (SLF-11)", () => {
    for (const aliases of [true, false]) {
      const locator = createLocator();
      const [target, other] = addClasses(locator, [First, Second]);
      const alias = addDescriptor(locator, { ...aliasOf(target), contracts: [B], rank: 5 });
      const far = addDescriptor(locator, { ...aliasOf(alias), contracts: [C], rank: 9 });
      const kept = addDescriptor(locator, { ...aliasOf(other), contracts: [B], rank: -1 });
      const commits = commitsTo(locator);
      const removed = removeDescriptors(locator, equalTo(target), { aliases });
      assertEquals(removed, aliases ? [far, alias, target] : [target]);
      assertEquals(locator.getDescriptors(B), aliases ? [kept] : [alias, kept]);
      assertEquals(commits.length, 1);
    }
  });

  it("refuses a missing filter, which must not match everything", () => {
    const locator = createLocator([First]);
    assertThrowsCode(() => removeDescriptors(locator), "INVALID");
    assertThrowsCode(() => removeDescriptors(locator, A, { alias: true }), "INVALID");
    assertEquals(locator.getDescriptors({}).length, 1);
  });
});
