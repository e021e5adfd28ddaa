import {
  all,
  contract,
  createLocator,
  defineScope,
  named,
  PerLookup,
  qualifier,
  RequestScoped,
  Service,
  Singleton,
} from "@locus/di";
import { assertEquals, assertInstanceOf, assertStrictEquals } from "@std/assert";
import { describe, it } from "node:test";
import { assertThrowsCode } from "../support/errors.ts";

const Mailer = contract("Mailer");
const Sender = contract("Sender");
const Url = contract("Url");
const Primary = qualifier("Primary");
const Region = qualifier("Region");

class Plain {}

class NeedsUrl {
  constructor(readonly url) {}
}

@Service({ contracts: [Mailer], name: "smtp", qualifiers: [Primary], rank: 5, inject: [Url] })
class Smtp extends NeedsUrl {}

const descriptorOf = (binder) => createLocator([binder]).getBestDescriptor({});
const namesOf = (list) => list.map((item) => item.name).sort();
const advertisedBy = (binder) => namesOf(descriptorOf(binder).contracts);

describe("what a binding advertises", () => {
  it("is only what to() names (BIND-2)", () => {
    assertEquals(advertisedBy((b) => b.bind(Smtp).to(Sender)), ["Sender"]);
    assertEquals(advertisedBy((b) => b.bind(Plain).to(Url).to(Sender).to(Url)), ["Sender", "Url"]);
  });

  it("includes the class for bindAsContract (BIND-2)", () => {
    assertEquals(advertisedBy((b) => b.bindAsContract(Smtp).to(Sender)), ["Sender", "Smtp"]);
    assertEquals(advertisedBy((b) => b.bindAsContract(Plain).to(Plain)), ["Plain"]);
  });

  it("without to(), is the class and its decorator's contracts (BIND-2)", () => {
    assertEquals(advertisedBy((b) => b.bind(Plain)), ["Plain"]);
    assertEquals(advertisedBy((b) => b.bind(Smtp)), ["Mailer", "Smtp"]);
    assertEquals(advertisedBy((b) => b.bindAsContract(Smtp)), ["Mailer", "Smtp"]);
  });

  it("for a constant, takes nothing from the value's class (BIND-4, DESC-9)", () => {
    const found = descriptorOf((b) => b.bindConstant(new Smtp("")).to(Sender));
    assertEquals([namesOf(found.contracts), found.name, found.rank], [["Sender"], undefined, 0]);
  });

  it("for provide(), starts with its contract", () => {
    assertEquals(advertisedBy((b) => b.provide(Url).constant("").to(Sender)), ["Sender", "Url"]);
  });
});

describe("a class binding", () => {
  const optionsOf = ({ scope, name, qualifiers, rank }) => [
    scope.name,
    name,
    namesOf(qualifiers),
    rank,
  ];

  it("takes the class's decorator as defaults (BIND-3)", () => {
    for (const method of ["bind", "bindAsContract"]) {
      const found = descriptorOf((b) => b[method](Smtp).to(Sender));
      assertEquals(optionsOf(found), ["Singleton", "smtp", ["Primary"], 5]);
    }
  });

  it("overrides them, for itself alone (BIND-3)", () => {
    const found = descriptorOf((b) =>
      b.bind(Smtp).in(PerLookup).named("relay").qualifiedBy(Region.of("eu")).ranked(0)
    );
    assertEquals(optionsOf(found), ["PerLookup", "relay", ["Region"], 0]);
    assertEquals(optionsOf(descriptorOf(Smtp)), ["Singleton", "smtp", ["Primary"], 5]);
  });

  it("uses its own list, else the decorator's, and is a singleton of its own", () => {
    const locator = createLocator([(b) => {
      b.bindConstant("first").to(Url);
      b.bindConstant("second").to(Url).named("backup");
      b.bind(Smtp);
      b.bind(Smtp, [named(Url, "backup")]);
    }]);
    assertEquals(locator.get(all(Mailer)).map((mailer) => mailer.url), ["first", "second"]);
  });

  it("needs no list for parameters that have defaults (INJ-2)", () => {
    class Defaulted {
      constructor(readonly url = "default") {}
    }
    assertEquals(createLocator([(b) => b.bind(Defaulted)]).get(Defaulted).url, "default");
  });
});

describe("each kind of binding", () => {
  const later = (value) => () => Promise.resolve(value);
  const KINDS = {
    "bind": (b) => b.bind(Plain).to(Mailer),
    "bindAsContract": (b) => b.bindAsContract(Plain).to(Mailer),
    "bindConstant": (b) => b.bindConstant(new Plain()).to(Mailer),
    "bindFactory": (b) => b.bindFactory(() => new Plain()).to(Mailer),
    "bindAsyncFactory": (b) => b.bindAsyncFactory(later(new Plain())).to(Mailer),
    "bindLazy": (b) => b.bindLazy(later(Plain)).to(Mailer),
    "provide().constant": (b) => b.provide(Mailer).constant(new Plain()),
    "provide().factory": (b) => b.provide(Mailer).factory(() => new Plain()),
    "provide().asyncFactory": (b) => b.provide(Mailer).asyncFactory(later(new Plain())),
  };
  for (const [kind, start] of Object.entries(KINDS)) {
    it(`${kind} takes every option, and keeps all metadata (BIND-5, BIND-6, BIND-7)`, async () => {
      const locator = createLocator([
        (b) =>
          start(b).in(Singleton).named("main").qualifiedBy(Primary).qualifiedBy(Region.of("eu"))
            .ranked(3).withMetadata("zone", "a").withMetadata("zone", ["b", "c"])
            .withMetadata("constructor", "d").local(),
      ]);
      const found = locator.getBestDescriptor(Mailer);
      assertEquals([found.rank, found.visibility], [3, "local"]);
      assertEquals(found.metadata, { zone: ["a", "b", "c"], constructor: ["d"] });
      const service = await locator.getAsync(Mailer);
      assertInstanceOf(service, Plain);
      assertStrictEquals(locator.getService(Mailer, "main", Primary, Region.of("eu")), service);
    });
  }

  it("proxyForSameScope() sets its own flag, and no other (BIND-10)", () => {
    const scope = defineScope("Turn", { proxyForSameScope: false });
    const found = createLocator([(b) => b.bind(Plain).in(scope).proxyForSameScope()])
      .getBestDescriptor(Plain);
    assertEquals([found.proxy, found.proxyForSameScope], [false, true]);
  });

  it("bindSeed stands for what each open scope is handed", () => {
    const locator = createLocator([(b) => b.bindSeed(Url).in(RequestScoped)]);
    using request = locator.openScope(RequestScoped);
    request.seed(Url, "/home");
    assertEquals(request.get(Url), "/home");
  });
});

describe("a bad binding is refused, and its whole commit with it", () => {
  const one = () => 1;
  const BAD = {
    "a constant with no contract": (b) => b.bindConstant(new Plain()),
    "a factory with no contract": (b) => b.bindFactory(one),
    "a lazy class with no contract": (b) => b.bindLazy(one).in(Singleton),
    "an async factory with no scope": (b) => b.bindAsyncFactory(one).to(Mailer),
    "provide().asyncFactory with no scope": (b) => b.provide(Mailer).asyncFactory(one),
    "a factory with dispose and no scope": (b) => b.bindFactory(one).to(Mailer).disposedBy(one),
    "a lazy class with no scope": (b) => b.bindLazy(one).to(Mailer),
    "a seed with no scope": (b) => b.bindSeed(Mailer),
    "a seed in a scope that cannot be opened": (b) => b.bindSeed(Mailer).in(Singleton),
    "a constructor with more parameters than its list (INJ-2)": (b) => b.bind(NeedsUrl),
    "an undefined class": (b) => b.bind(undefined),
    "an instance in place of a class": (b) => b.bind(new Plain()),
    "a contract in place of a class": (b) => b.bindAsContract(Mailer),
    "a dependency outside a list": (b) => b.bind(NeedsUrl, Url),
    "an undefined dependency": (b) => b.bind(NeedsUrl, [undefined]),
    "an undefined factory": (b) => b.bindFactory(undefined).to(Mailer),
    "a promise in place of a factory": (b) =>
      b.bindAsyncFactory(Promise.resolve(1)).to(Mailer).in(Singleton),
    "a path in place of a load": (b) => b.bindLazy("./smtp.ts").to(Mailer).in(Singleton),
    "an undefined contract": (b) => b.bind(Plain).to(undefined),
    "an undefined contract to provide": (b) => b.provide(undefined),
    "a selector in place of a contract": (b) => b.bind(Plain).to(named(Mailer, "smtp")),
    "an undefined scope": (b) => b.bind(Plain).in(undefined),
    "an empty name": (b) => b.bind(Plain).named(""),
    "a qualifier that is a string": (b) => b.bind(Plain).qualifiedBy("Primary"),
    "a rank that is NaN": (b) => b.bind(Plain).ranked(NaN),
    "a metadata key with = (DESC-1)": (b) => b.bind(Plain).withMetadata("a=b", "c"),
    "a metadata value that is a number": (b) => b.bind(Plain).withMetadata("a", 1),
    "metadata that is a string": (b) => b.bindDescriptor({ class: Plain, metadata: "a=b" }),
    "a dispose that is a string": (b) =>
      b.bindFactory(one).to(Mailer).in(Singleton).disposedBy("close"),
    "a dispose on a class": (b) => b.bind(Plain).in(Singleton).disposedBy(one),
  };
  for (const [what, binder] of Object.entries(BAD)) {
    it(what, () => {
      const locator = createLocator([(b) => b.bindConstant("old").to(Url)]);
      const swap = (b) => {
        b.unbind(Url);
        b.bindConstant("new").to(Url);
      };
      assertThrowsCode(() => locator.install([swap, binder]), "INVALID");
      assertEquals(locator.getAllServices({}), ["old"]);
    });
  }
});
