import {
  all,
  contract,
  createLocator,
  forward,
  Inject,
  mapOf,
  named,
  optional,
  provider,
  Provides,
  qualified,
  qualifier,
  RequestScoped,
  Service,
  Singleton,
  unqualified,
} from "@locus/di";
import { assertStrictEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "node:test";
import { assertThrowsCode } from "../support/errors.ts";
import { Customer } from "./fixtures/import_cycle_customer.ts";
import { Order } from "./fixtures/import_cycle_order.ts";

/** What a bundle gives for an import whose module has not run yet. */
const Early = undefined;
const Known = contract("Known");
const Region = qualifier("Region");
class Plain {}

const install = (binder) => () => createLocator([binder]);
const commit = (descriptor) => () => {
  const configuration = createLocator().createDynamicConfiguration();
  configuration.bind(descriptor);
  configuration.commit();
};

const AS_DEPENDENCY = {
  "named": () => named(Early, "name"),
  "qualified": () => qualified(Early, Region.of("eu")),
  "unqualified": () => unqualified(Early),
  "optional": () => optional(Early),
  "all": () => all(Early),
  "mapOf": () => mapOf(Early, Region),
  "provider": () => provider(Early),
  "@Service's inject"() {
    @Service({ inject: [Known, Early] })
    class _Consumer {}
  },
  "@Inject on a field"() {
    class _Consumer {
      @Inject(Early)
      field;
    }
  },
  "@Inject on a method"() {
    class _Consumer {
      @Inject(Known, Early)
      method(_known, _early) {}
    }
  },
  "@Provides' inject"() {
    class _Binder {
      @Provides(Known, { inject: [Early] })
      make(_early) {}
    }
  },
  "bind's list": install((b) => b.bind(Plain, [Early])),
  "bindAsContract's list": install((b) => b.bindAsContract(Plain, [Early])),
  "bindFactory's list": install((b) => b.bindFactory(() => 1, [Early]).to(Known)),
  "bindAsyncFactory's list": install((b) =>
    b.bindAsyncFactory(() => Promise.resolve(1), [Early]).to(Known).in(Singleton)
  ),
  "provide's list": install((b) => b.provide(Known).factory(() => 1, [Early])),
  "a descriptor's inject": commit({ class: Plain, inject: [Early] }),
};

const ELSEWHERE = {
  "@Service's contracts"() {
    @Service({ contracts: [Early] })
    class _Implementation {}
  },
  "@Provides"() {
    class _Binder {
      @Provides(Early)
      make() {}
    }
  },
  "to": install((b) => b.bind(Plain).to(Early)),
  "bind": install((b) => b.bind(Early).to(Known)),
  "bindSeed": install((b) => b.bindSeed(Early).in(RequestScoped)),
  "provide": install((b) => b.provide(Early).constant(1)),
  "unbind": install((b) => b.unbind(Early)),
  "a list of binders": install(Early),
  "a descriptor's contracts": commit({ constant: 1, contracts: [Early] }),
  "a filter": () => createLocator().getDescriptors({ contract: Early }),
  "get": () => createLocator().get(Early),
  "getService": () => createLocator().getService(Early),
  "getAllServices": () => createLocator().getAllServices(Early),
  "what forward returns": () => createLocator().get(forward(() => Early)),
};

describe("a contract left undefined by an import cycle", () => {
  for (const [place, declare] of Object.entries(AS_DEPENDENCY)) {
    it(`fails at once in ${place}, and suggests forward`, () => {
      assertStringIncludes(assertThrowsCode(declare, "INVALID").message, "forward");
    });
  }

  for (const [place, use] of Object.entries(ELSEWHERE)) {
    it(`is refused in ${place}`, () => {
      assertThrowsCode(use, "INVALID");
    });
  }

  it("is cured by forward, between two modules that import each other", () => {
    const customer = createLocator([Customer, Order]).get(Customer);
    assertStrictEquals(customer.order.customers.get(), customer);
  });
});
