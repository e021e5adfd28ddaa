import {
  all,
  contract,
  createLocator,
  forward,
  Inject,
  injectee,
  named,
  PerLookup,
  provider,
  Service,
  ServiceLocator,
  serviceOf,
  Singleton,
} from "@locus/di";
import { assertEquals } from "@std/assert";
import { describe, it } from "node:test";
import { assertRejectsCode, assertThrowsCode } from "../../support/errors.ts";
import { warm } from "../fixtures/extensions.ts";

const Logger = contract("Logger");
const nameOf = (point) => point ? [point.class.name, point.member].join(" ").trim() : "main";
const logger = (b) => b.bindFactory(nameOf, [injectee()]).to(Logger);

@Service({ scope: PerLookup, inject: [Logger] })
class Ledger {
  constructor(readonly log) {}
}

@Service({ scope: PerLookup, inject: [Logger, Ledger] })
class Billing {
  @Inject(Logger)
  audit;
  @Inject(all(Logger))
  every;
  @Inject(provider(Logger))
  later;
  constructor(readonly log, readonly ledger) {}
}

const logsOf = ({ log, ledger, audit, every }) => [log, ledger.log, audit, ...every];
const EXPECTED = ["Billing", "Ledger", "Billing audit", "Billing every"];

describe("injectee()", () => {
  it("names a logger after the class that it goes into (FACT-6)", () => {
    const locator = createLocator([logger, Ledger]).createChild([Billing]);
    warm(locator, Billing, Logger);
    const billing = locator.get(Billing);
    assertEquals(logsOf(billing), EXPECTED);
    assertEquals([billing.later.get(), ...billing.later], ["Billing later", "Billing later"]);
    assertEquals(logsOf(locator.create(Billing)), EXPECTED);
    const byHand = new Billing();
    locator.inject(byHand);
    assertEquals(byHand.audit, "Billing audit");
  });

  it("is undefined in a direct lookup, also one made during an injection (FACT-6)", () => {
    const Wrapper = contract("Wrapper");
    const locator = createLocator([logger, (b) => {
      b.bindFactory((log, at) => [log, at.get(Logger)], [injectee(), ServiceLocator]).to(Wrapper);
      b.bind(Ledger, [Wrapper]);
    }]);
    const [point, direct] = locator.get(Ledger).log;
    assertEquals([nameOf(point), direct, locator.get(Logger)], ["Ledger", "main", "main"]);
    assertEquals(locator.get(provider(Logger)).get(), "main");
  });

  it("is each service's own point where they nest, and in a factory class (FACT-6)", () => {
    @Service({ scope: PerLookup, inject: [named(Logger, "inner"), injectee()] })
    class Maker {
      constructor(readonly inner, readonly point) {}
      provide() {
        return `${nameOf(this.point)} over ${this.inner}`;
      }
    }
    const locator = createLocator([Ledger, (b) => {
      b.bindFactory(Maker).to(Logger);
      logger(b).named("inner");
    }]);
    assertEquals(locator.get(Ledger).log, "Ledger over Maker");
  });

  it("holds through serviceOf, and never for a neighbour", () => {
    const Both = contract("Both");
    const locator = createLocator([logger, Ledger]);
    const own = serviceOf(locator.getBestDescriptor(Logger));
    class Pair {
      constructor(readonly ledger, readonly log) {}
    }
    locator.install([(b) => b.bind(Pair, [Ledger, own]).to(Both)]);
    const { ledger, log } = locator.get(Both);
    assertEquals([ledger.log, log, locator.get(own)], ["Ledger", "Pair", "main"]);
  });

  it("stays with each of several async creations", async () => {
    const slowly = (point) => Promise.resolve().then(() => nameOf(point));
    const locator = createLocator([Ledger, Billing, (b) => {
      b.bindAsyncFactory(slowly, [injectee()]).to(Logger).in(PerLookup);
    }]);
    const both = await Promise.all([locator.getAsync(Billing), locator.getAsync(Billing)]);
    assertEquals(both.map(logsOf), [EXPECTED, EXPECTED]);
  });

  it("is refused where it would be wrong: in a shared service, a lazy class or no service", async () => {
    @Service({ inject: [injectee()] })
    class Lazy {}
    const locator = createLocator([(b) => {
      logger(b).in(Singleton);
      b.bindLazy(() => Promise.resolve(Lazy)).to(Lazy).in(PerLookup);
    }]);
    assertThrowsCode(() => locator.get(Logger), "INVALID");
    assertThrowsCode(() => locator.get(injectee()), "INVALID");
    const forwarded = (b) => b.bindFactory(nameOf, [forward(() => injectee())]).to(Logger);
    assertThrowsCode(() => createLocator([forwarded]).get(Logger), "INVALID");
    await assertRejectsCode(() => locator.getAsync(Lazy), "INVALID");
  });
});
