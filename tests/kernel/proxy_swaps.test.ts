import { contract, createLocator, PerLookup, RequestScoped, Singleton } from "@locus/di";
import { enterScope } from "@locus/di/scopes";
import { assertEquals } from "@std/assert";
import { describe, it } from "node:test";
import { assertThrowsCode } from "../support/errors.ts";
import { Journal, replacing, unbinding } from "./fixtures/journal.ts";

const [Store, Stats] = [contract("Store"), contract("Stats")];

function swappable(scope, contracts = [Store]) {
  const journal = new Journal();
  const version = (name, own = scope) => (b) =>
    b.bind(journal.service(name)).to(Store).in(own).proxy(own !== PerLookup);
  const locator = createLocator([
    (b) => contracts.reduce((it, each) => it.to(each), version("v1")(b)),
  ]);
  const swap = (...args) => locator.install(replacing(version(...args)));
  return { journal, locator, version, swap, store: locator.get(Store) };
}

describe("a proxy of a singleton", () => {
  it("follows each replacement, and the old instances are destroyed", () => {
    const { journal, store, swap } = swappable(Singleton);
    const names = ["v2", "v3"].map((next) => [store.name, swap(next)][0]);
    assertEquals([names, store.name, journal.destroyed], [["v1", "v2"], "v3", ["v1", "v2"]]);
  });

  it("follows it in a kept method, and in instanceof", () => {
    class Old {
      version() {
        return 1;
      }
    }
    class New {
      version() {
        return 2;
      }
    }
    const bind = (type) => (b) => b.bind(type).to(Store).in(Singleton).proxy();
    const locator = createLocator([bind(Old)]);
    const store = locator.get(Store);
    const { version } = store;
    locator.install(replacing(bind(New)));
    assertEquals([version(), store instanceof Old, store instanceof New], [2, false, true]);
  });

  it("follows a replacement that is a plain constant", () => {
    const { locator, store } = swappable(Singleton);
    locator.install(replacing((b) => b.bindConstant({ name: "fake" }).to(Store)));
    assertEquals(store.name, "fake");
  });

  it("follows only under the contract that was replaced", () => {
    const { locator, store, swap } = swappable(Singleton, [Store, Stats]);
    const stats = locator.get(Stats);
    swap("v2");
    assertEquals([store.name, stats.name], ["v2", "v1"]);
  });

  const LOOKUPS = {
    "a handle": (locator) => locator.getServiceHandle(Store).getService(),
    "a filter": (locator) => locator.getAllServices({ contract: Store })[0],
  };
  for (const [way, look] of Object.entries(LOOKUPS)) {
    it(`with two contracts follows if it came from ${way}`, () => {
      const { locator, swap } = swappable(Singleton, [Store, Stats]);
      const store = look(locator);
      swap("v2");
      assertEquals(store.name, "v2");
    });
  }

  it("does not follow a binding that merely outranks its own", () => {
    const { locator, store, version } = swappable(Singleton);
    locator.install([(b) => version("better")(b).ranked(1)]);
    assertEquals([store.name, locator.get(Store).name], ["v1", "better"]);
  });

  it("follows a handle's destroy to the next instance", async () => {
    const { journal, locator, store } = swappable(Singleton);
    assertEquals(store.destroyed, false);
    await locator.getServiceHandle(Store).destroy();
    assertEquals([store.destroyed, journal.made], [false, ["v1", "v1"]]);
  });

  it("is INVALID once it is unbound, and creates nothing", () => {
    const { journal, locator, store } = swappable(Singleton);
    locator.install(unbinding(Store));
    assertThrowsCode(() => store.name, "INVALID");
    assertEquals(journal.made, []);
  });

  it("is INVALID once a per-lookup service has replaced it", () => {
    const { store, swap } = swappable(Singleton);
    swap("v2", PerLookup);
    assertThrowsCode(() => store.name, "INVALID");
  });
});

describe("a proxy of a request's service", () => {
  function requests() {
    const { locator, store, ...rest } = swappable(RequestScoped);
    const begin = () => {
      const open = locator.openScope(RequestScoped);
      return () => enterScope(open, () => store.name);
    };
    return { locator, begin, ...rest };
  }

  it("lets each request keep the instance that it has", () => {
    const { begin, swap } = requests();
    const flights = ["v2", "v3", "v4"].map((next) => {
      const name = begin();
      name();
      swap(next);
      return name;
    });
    assertEquals([...flights, begin()].map((name) => name()), ["v1", "v2", "v3", "v4"]);
  });

  it("gives the replacement to a request that had none yet", () => {
    const { begin, swap } = requests();
    const name = begin();
    swap("v2");
    assertEquals(name(), "v2");
  });

  it("lets a request keep its instance after an unbind", () => {
    const { locator, begin } = requests();
    const name = begin();
    name();
    locator.install(unbinding(Store));
    assertEquals(name(), "v1");
    assertThrowsCode(begin(), "INVALID");
  });

  it("agrees, within a request, with a proxy that was made later", () => {
    const { locator, store, swap } = swappable(RequestScoped);
    swap("v2");
    const later = locator.get(Store);
    enterScope(locator.openScope(RequestScoped), () => {
      assertEquals(later.name, "v2");
      swap("v3");
      assertEquals([store.name, later.name], ["v2", "v2"]);
    });
  });
});
