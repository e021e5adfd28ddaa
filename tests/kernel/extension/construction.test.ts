import {
  ConstructionService,
  contract,
  createLocator,
  Inject,
  PerLookup,
  PostConstruct,
  Service,
} from "@locus/di";
import { assertEquals, assertInstanceOf, assertStrictEquals } from "@std/assert";
import { describe, it } from "node:test";
import { assertThrowsCode } from "../../support/errors.ts";
import { constant, warm } from "../fixtures/extensions.ts";
import { Journal, unbinding } from "../fixtures/journal.ts";

const Url = contract("Url");
class Plain {}

describe("a construction service", () => {
  @Service({ scope: PerLookup, inject: [Url] })
  class Client {
    @Inject(Url)
    field;
    seen;
    started = false;
    constructor(readonly url) {
      this.seen = this.field;
    }
    @PostConstruct
    start() {
      this.started = true;
    }
  }
  const around = (construct, more = {}, rank?) =>
    constant(ConstructionService, { filter: Client, construct, ...more }, rank);
  const locatorWith = (...binders) => createLocator([Client, constant(Url, "u"), ...binders]);

  it("may change the arguments and the class, the best outermost, on cached plans", () => {
    class Traced extends Client {}
    const adding = (text, type?) => (it) => it.proceed([it.arguments[0] + text], type);
    const parent = createLocator([constant(Url, "u")]);
    const child = parent.createChild([Client]);
    warm(child, Client);
    parent.install([around(adding(" inner")), around(adding(" outer", Traced), {}, 1)]);
    const client = child.get(Client);
    assertInstanceOf(client, Traced);
    assertEquals([client.url, client.seen, client.started], ["u outer inner", "u", true]);
    assertEquals(child.create(Client).url, "u");
    parent.install(unbinding(ConstructionService));
    assertEquals(child.get(Client).url, "u");
  });

  it("may give another object, which is then injected", () => {
    const other = new Client("by hand");
    assertStrictEquals(locatorWith(around(() => other)).get(Client), other);
    assertEquals([other.field, other.started], ["u", true]);
  });

  it("is refused anything but an object, a list of arguments and a subclass", () => {
    for (
      const construct of [
        () => null,
        () => Promise.reject(new Error("late")),
        (it) => it.proceed("u"),
        (it) => it.proceed([], Plain),
      ]
    ) {
      assertThrowsCode(() => locatorWith(around(construct)).get(Client), "INVALID");
    }
  });

  it("has its dependencies planned and awaited as the binding's own", async () => {
    const Pool = contract("Pool");
    const pool = new Journal().gated(Pool);
    const needing = (...list) =>
      around((it) => it.proceed(it.values), { dependencies: () => list });
    assertThrowsCode(() => locatorWith(needing(Pool)).get(Client), "UNSATISFIED");
    assertThrowsCode(() => locatorWith(needing(Client)).get(Client), "CYCLE");
    const locator = locatorWith(pool.binder, needing(Pool));
    const pending = locator.getAsync(Client);
    // A creation under way keeps the services that it began with.
    locator.install(unbinding(ConstructionService));
    pool.calls[0].resolve();
    const client = await pending;
    assertEquals([client.url.name, client.field], ["Pool 1", "u"]);
  });
});
