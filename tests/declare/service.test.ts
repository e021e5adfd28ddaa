import {
  contract,
  createLocator,
  Inject,
  PerLookup,
  PostConstruct,
  Provides,
  qualifier,
  Service,
} from "@locus/di";
import { assertEquals, assertInstanceOf, assertStrictEquals } from "@std/assert";
import { describe, it } from "node:test";
import { assertThrowsCode } from "../support/errors.ts";

const Mailer = contract("Mailer");
const Url = contract("Url");
const Port = contract("Port");
const Primary = qualifier("Primary");

function settings(b) {
  b.bindConstant("smtp://").to(Url);
  b.bindConstant(25).to(Port);
}

@Service({
  contracts: [Mailer],
  scope: PerLookup,
  name: "smtp",
  qualifiers: [Primary],
  rank: 5,
  metadata: { zone: ["a", "b"] },
  visibility: "local",
  inject: [Url, Port],
})
class Smtp {
  constructor(readonly url, readonly port) {}
}

function optionsOf(locator, type) {
  const { contracts, scope, name, qualifiers, rank, metadata, visibility } = locator
    .getBestDescriptor(type);
  const names = (list) => list.map((item) => item.name).sort();
  return [names(contracts), scope.name, name, names(qualifiers), rank, metadata, visibility];
}
const SMTP = [
  ["Mailer", "Smtp"],
  "PerLookup",
  "smtp",
  ["Primary"],
  5,
  { zone: ["a", "b"] },
  "local",
];

describe("@Service", () => {
  it("when bare, makes a singleton that advertises its class (DESC-6, DESC-8)", () => {
    @Service()
    class Clock {}
    const locator = createLocator([Clock]);
    assertEquals(optionsOf(locator, Clock), [
      ["Clock"],
      "Singleton",
      undefined,
      [],
      0,
      {},
      "normal",
    ]);
    assertStrictEquals(locator.get(Clock), locator.get(Clock));
  });

  it("puts each option in the descriptor (DESC-6, DESC-7, DESC-8)", () => {
    assertEquals(optionsOf(createLocator([Smtp]), Smtp), SMTP);
  });

  it("passes the constructor its list, in order (INJ-2)", () => {
    assertEquals({ ...createLocator([Smtp, settings]).get(Mailer) }, { url: "smtp://", port: 25 });
  });

  it("gives one singleton under all its contracts, each counted once (DESC-6)", () => {
    @Service({ contracts: [Mailer, Url, Mailer] })
    class Relay {}
    const locator = createLocator([Relay]);
    assertStrictEquals(locator.get(Mailer), locator.get(Relay));
    assertStrictEquals(locator.get(Url), locator.get(Relay));
    assertEquals(locator.getAllServices(Mailer).length, 1);
  });

  it("binds nothing by itself, and shares nothing between locators", () => {
    @Service()
    class Clock {}
    assertThrowsCode(() => createLocator().get(Clock), "UNSATISFIED");
    assertEquals(new Set([1, 2].map(() => createLocator([Clock]).get(Clock))).size, 2);
  });

  it("hands a subclass none of its options, and is not altered by it (DESC-6, DESC-8)", () => {
    @Service({ inject: [Port, Url] })
    class Swapped extends Smtp {}
    const locator = createLocator([Swapped, Smtp, settings]);
    assertEquals(
      optionsOf(locator, Swapped),
      [["Swapped"], "Singleton", undefined, [], 0, {}, "normal"],
    );
    assertEquals({ ...locator.get(Swapped) }, { url: 25, port: "smtp://" });
    assertEquals(optionsOf(locator, Smtp), SMTP);
  });

  it("does not make a service of an undecorated subclass (DESC-8)", () => {
    class Quiet extends Smtp {}
    assertThrowsCode(() => createLocator([Quiet]), "INVALID");
    const locator = createLocator([settings, (b) => b.bind(Quiet, [Url, Port])]);
    assertEquals(optionsOf(locator, Quiet), [
      ["Quiet"],
      "PerLookup",
      undefined,
      [],
      0,
      {},
      "normal",
    ]);
  });

  it("refuses a subclass that inherits a constructor but states no list for it", () => {
    @Service()
    class Forgetful extends Smtp {}
    assertThrowsCode(() => createLocator([Forgetful, settings]), "INVALID");
  });

  it("works beneath a decorator that swaps the class for a subclass", () => {
    const traced = (Base) => class extends Base {};
    @traced
    @Service({ contracts: [Mailer] })
    class Traced {
      @Inject(Url)
      url;
    }
    const mailer = createLocator([Traced, settings]).get(Mailer);
    assertInstanceOf(mailer, Traced);
    assertEquals(mailer.url, "smtp://");
  });
});

describe("@Service refuses", () => {
  const BAD = {
    "options that are null": null,
    "a list in place of options": [Url],
    "a contract in place of options": Mailer,
    "a misspelt option": { contract: [Mailer] },
    "an undefined contract": { contracts: [undefined] },
    "an undefined dependency": { inject: [Url, undefined] },
    "a dependency outside a list": { inject: Url },
    "a scope that is a string": { scope: "Singleton" },
    "an empty name (DESC-7)": { name: "" },
    "a qualifier that is a string": { qualifiers: ["Primary"] },
    "a rank that is NaN": { rank: NaN },
    "a metadata key with = (DESC-1)": { metadata: { "a=b": "c" } },
    "an unknown visibility": { visibility: "private" },
  };
  for (const [what, options] of Object.entries(BAD)) {
    it(what, () => void assertThrowsCode(() => Service(options), "INVALID"));
  }
});

describe("a misplaced decorator is refused when its class is defined", () => {
  const MISPLACED = {
    "@Service without its call": () => {
      @Service
      class Uncalled {}
      return Uncalled;
    },
    "@Service twice (DESC-8)": () => {
      @Service()
      @Service({ scope: PerLookup })
      class Twice {}
      return Twice;
    },
    "@Service on a method": () => {
      class Misplaced {
        @Service()
        run() {}
      }
      return Misplaced;
    },
    "@Inject on a class": () => {
      @Inject(Url)
      class Whole {}
      return Whole;
    },
    "@Inject without its call": () => {
      class Misplaced {
        @Inject
        url;
      }
      return Misplaced;
    },
    "@Inject on a getter": () => {
      class Misplaced {
        @Inject(Url)
        get url() {
          return "";
        }
      }
      return Misplaced;
    },
    "@Inject with no dependency on a field": () => {
      class Misplaced {
        @Inject()
        url;
      }
      return Misplaced;
    },
    "@Inject with two dependencies on a field": () => {
      class Misplaced {
        @Inject(Url, Port)
        url;
      }
      return Misplaced;
    },
    "@PostConstruct on a field": () => {
      class Misplaced {
        @PostConstruct
        open = () => {};
      }
      return Misplaced;
    },
    "@PostConstruct with a call": () => {
      class Misplaced {
        @PostConstruct()
        open() {}
      }
      return Misplaced;
    },
    "@Provides on a field": () => {
      class Misplaced {
        @Provides(Url)
        url = "";
      }
      return Misplaced;
    },
  };
  for (const [what, define] of Object.entries(MISPLACED)) {
    it(what, () => void assertThrowsCode(define, "INVALID"));
  }
});
