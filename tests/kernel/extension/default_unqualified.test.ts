import {
  all,
  contract,
  createLocator,
  DefaultUnqualified,
  mapOf,
  named,
  provider,
  qualified,
  qualifier,
  unqualified,
} from "@locus/di";
import { assertEquals } from "@std/assert";
import { describe, it } from "node:test";
import { constant, warm } from "../fixtures/extensions.ts";
import { replacing, unbinding } from "../fixtures/journal.ts";

const Url = contract("Url");
const Client = contract("Client");
const Role = qualifier("Role");
const Other = qualifier("Other");

function urls(b) {
  b.bindConstant("admin").to(Url).named("a").qualifiedBy(Role.of("admin"));
  b.bindConstant("named").to(Url).named("n");
  b.bindConstant("plain").to(Url);
}

describe("the default Unqualified", () => {
  it("applies to requests with no selector, cached ones and a child's too (LOOKUP-10)", () => {
    const parent = createLocator([urls]);
    const child = parent.createChild([(b) => b.bindFactory((url) => url, [Url]).to(Client)]);
    const answers = () => [
      parent.get(Url),
      child.get(Client),
      child.getService(Url),
      child.getServiceHandle(Url).getService(),
      parent.get(all(Url))[0],
      child.getAllServices(Url)[0],
      child.getAllServiceHandles(Url)[0].getService(),
    ];
    warm(child, Client);
    assertEquals(new Set(answers()), new Set(["admin"]));
    parent.install([constant(DefaultUnqualified, [Role])]);
    assertEquals(new Set(answers()), new Set(["named"]));
    parent.install(replacing(constant(DefaultUnqualified, [])));
    assertEquals(new Set(answers()), new Set(["plain"]));
    parent.install(unbinding(DefaultUnqualified));
    assertEquals(new Set(answers()), new Set(["admin"]));
  });

  it("leaves out names, qualifiers, an own Unqualified, filters and providers (LOOKUP-10)", () => {
    const locator = createLocator([urls, constant(DefaultUnqualified, [])]);
    const provided = locator.get(provider(Url));
    const answers = [
      locator.getService(Url, "a"),
      locator.get(named(Url, "a")),
      locator.get(qualified(Url, Role)),
      locator.get(mapOf(Url, Role)).get("admin"),
      locator.get(unqualified(Url, Other)),
      locator.getAllServices({ contract: Url })[0],
      locator.getBestDescriptor(Url).constant,
      provided.get(),
      provided.getHandle().getService(),
      [...provided][0],
    ];
    assertEquals(new Set(answers), new Set(["admin"]));
    assertEquals(locator.get(Url), "plain");
  });

  it("is a child's own where it binds one (LOOKUP-10)", () => {
    const parent = createLocator([urls]);
    const child = parent.createChild([constant(DefaultUnqualified, [])]);
    assertEquals([child.get(Url), parent.get(Url)], ["plain", "admin"]);
  });
});
