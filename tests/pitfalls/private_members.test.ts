import { createLocator, RequestScoped, Service } from "@locus/di";
import { withScope } from "@locus/di/scopes";
import { assertEquals } from "@std/assert";
import { describe, it } from "node:test";
import { proxyOf } from "../kernel/fixtures/proxied.ts";

class Account {
  #balance = 0;
  get balance() {
    return this.#balance;
  }
  set balance(amount) {
    this.#balance = amount;
  }
  deposit(amount) {
    return this.#add(amount);
  }
  /** An own property, where the other methods are inherited. */
  credit = this.deposit;
  async depositLater(amount) {
    return this.#add(await amount);
  }
  *[Symbol.iterator]() {
    yield this.#balance;
  }
  #add(amount) {
    return this.#balance += amount;
  }
}

@Service({ scope: RequestScoped, proxy: true })
class Wallet extends Account {
  accessor owner = "nobody";
}

function inRequest(work) {
  const locator = createLocator([Wallet]);
  const wallet = locator.get(Wallet);
  return withScope(locator, RequestScoped, () => work(wallet));
}

describe("through a proxy", () => {
  it("methods reach #private members", () =>
    inRequest(async (wallet) => {
      assertEquals([wallet.deposit(2), await wallet.depositLater(3), ...wallet], [2, 5, 5]);
    }));

  it("a method that is an own property reaches them", () =>
    inRequest((wallet) => assertEquals(wallet.credit(2), 2)));

  it("getters, setters and auto-accessors reach them", () =>
    inRequest((wallet) => {
      Object.assign(wallet, { balance: 7, owner: "ann" });
      assertEquals([wallet.balance, wallet.owner], [7, "ann"]);
    }));

  it("a Map works", () => {
    const map = proxyOf(new Map([["a", 1]]));
    map.set("b", 2);
    assertEquals([map.size, map.get("b"), Object.fromEntries(map)], [2, 2, { a: 1, b: 2 }]);
  });

  it("Headers work", () => {
    const headers = proxyOf(new Headers({ accept: "*/*" }));
    headers.append("x-id", "1");
    assertEquals([headers.get("X-Id"), [...headers]], ["1", [["accept", "*/*"], ["x-id", "1"]]]);
    assertEquals(new Headers(headers).get("accept"), "*/*");
  });
});
