import { all, contract, createLocator, named, qualifier, Singleton } from "@locus/di";
import { assertEquals, assertInstanceOf, assertStrictEquals } from "@std/assert";
import { describe, it } from "node:test";
import { assertThrowsCode } from "../support/errors.ts";

describe("a contract", () => {
  it("keeps its name", () => {
    assertEquals(contract("Mailer").name, "Mailer");
  });

  it("differs from another of the same name (LOOKUP-5)", () => {
    const [First, Second, Third] = [contract("List"), contract("List"), contract("List")];
    const locator = createLocator([(b) => {
      b.bindConstant(["a"]).to(First);
      b.bindConstant([1]).to(Second);
    }]);
    assertEquals(locator.get(all(First)), [["a"]]);
    assertEquals(locator.get(all(Second)), [[1]]);
    assertThrowsCode(() => locator.get(Third), "UNSATISFIED");
  });

  it("differs from a class of the same name", () => {
    const makeClass = () => class Clock {};
    const [Bound, Namesake] = [makeClass(), makeClass()];
    const locator = createLocator([(b) => b.bind(Bound)]);
    assertInstanceOf(locator.get(Bound), Bound);
    assertStrictEquals(locator.getService(Namesake), undefined);
    assertStrictEquals(locator.getService(contract("Clock")), undefined);
  });

  it("may be an abstract class", () => {
    abstract class Store {}
    class DiskStore extends Store {}
    assertInstanceOf(createLocator([(b) => b.bind(DiskStore).to(Store)]).get(Store), DiskStore);
  });

  it("may be a built-in class, which stays untouched", () => {
    const keys = Reflect.ownKeys(Date);
    const locator = createLocator([(b) => b.bindConstant(new Date(7)).to(Date)]);
    for (let i = 0; i < 5; i++) assertEquals(locator.get(Date).getTime(), 7);
    assertEquals(Reflect.ownKeys(Date), keys);
  });

  it("may be frozen", () => {
    const Token = Object.freeze(contract("Token"));
    const Frozen = Object.freeze(class Frozen {});
    const locator = createLocator([(b) => {
      b.bindConstant(1).to(Token);
      b.bind(Frozen);
    }]);
    for (let i = 0; i < 5; i++) {
      assertEquals(locator.get(Token), 1);
      assertInstanceOf(locator.get(Frozen), Frozen);
    }
  });

  it("is not confused with its subclass, however often either is asked for (LOOKUP-1)", () => {
    class Base {}
    class Derived extends Base {}
    const locator = createLocator([(b) => b.bind(Base).in(Singleton)]);
    for (let i = 0; i < 5; i++) {
      assertStrictEquals(locator.get(Base).constructor, Base);
      assertThrowsCode(() => locator.get(Derived), "UNSATISFIED");
    }
    locator.install([(b) => b.bind(Derived)]);
    for (let i = 0; i < 5; i++) {
      assertStrictEquals(locator.get(Derived).constructor, Derived);
      assertEquals(locator.getAllServices(Base).length, 1);
    }
  });

  for (const name of ["__proto__", "constructor", "toString"]) {
    it(`may be called ${name}, as may its binding`, () => {
      const Odd = contract(name);
      const locator = createLocator([(b) => b.bindConstant(1).to(Odd)]);
      assertStrictEquals(locator.getService(Odd, name), undefined);
      assertEquals(locator.getDescriptors({ name }), []);
      locator.install([(b) => b.bindConstant(2).to(Odd).named(name)]);
      assertEquals([locator.get(Odd), locator.get(named(Odd, name))], [1, 2]);
    });
  }

  it("needs a name, as a qualifier does", () => {
    for (const name of [undefined, null, "", 1, Symbol("Mailer"), {}]) {
      assertThrowsCode(() => contract(name), "INVALID");
      assertThrowsCode(() => qualifier(name), "INVALID");
    }
  });
});
