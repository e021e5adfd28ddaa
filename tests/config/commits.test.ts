import { contract, createLocator, named, Service } from "@locus/di";
import {
  configuration,
  configurationFrom,
  Configured,
  configured,
  ConfiguredBy,
  fromProperties,
  Hub,
  HubListener,
  Integer,
} from "@locus/di/config";
import { assert, assertEquals, assertStrictEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "node:test";
import { assertThrowsCode } from "../support/errors.ts";
import { contentsOf, linesOf, namesOf, setUp } from "./fixtures/hubs.ts";

@ConfiguredBy("server")
class Server {
  @Configured(Integer.between(1, 99), { dynamic: true })
  port;
}

@ConfiguredBy("server", { eager: true })
class Probe {
  @Configured(Boolean)
  secure;
}

@Service()
class Settings {
  @Configured(String, { dynamic: true })
  theme;
}

const from = (text) => configurationFrom(fromProperties(text));

describe("a hub's commit with bad values", () => {
  it("names them all, for live and unborn services alike, and changes nothing", () => {
    const told = [];
    const { locator, hub, layer } = setUp([Server, Probe, Settings]);
    layer.read(fromProperties("theme=dark\nserver.a.port=1\nserver.a.secure=true"));
    locator.install([(b) => b.provide(HubListener).constant({ prepare: () => told.push(1) })]);
    const [server, before] = [locator.get(Server), hub.snapshot];
    const bad = fromProperties("server.a.port=2\nserver.a.secure=yes\nserver.b.port=100");
    const error = assertThrowsCode(() => layer.read(bad), "REJECTED");
    assertEquals(error.message.split("\n"), [
      "[locus/REJECTED] The configuration has 4 bad keys",
      '  1. "server.b.port" is not a whole number from 1 to 99, for Server',
      '  2. "server.a.secure" is neither true nor false, for Probe',
      '  3. "server.b.secure" is missing, for Probe',
      '  4. "theme" is missing, for Settings',
      "  Fix: correct the values, or give a missing one the option default; sources that complete each other go in one call. Nothing was changed",
      "  Help: docs/errors.md#rejected",
    ]);
    assertStrictEquals(hub.snapshot, before);
    assertEquals([error.errors.length, server.port, namesOf(locator, Server), told], [
      4,
      1,
      ["a"],
      [],
    ]);
  });
});

describe("a locator's commit", () => {
  it("fails whole if what it binds would meet bad values", () => {
    const Flag = contract("Flag");
    const locator = createLocator([from("server.a.port=x")]);
    const binders = [Server, Probe, (b) => b.bindConstant(1).to(Flag)];
    assertEquals(linesOf(assertThrowsCode(() => locator.install(binders), "REJECTED")).length, 2);
    assertEquals([locator.getService(Flag), namesOf(locator, Server)], [undefined, []]);
    locator.get(Hub).openLayer().read(fromProperties("server.b.port=unchecked"));
  });

  it("that installs the binder checks what was bound before, and can be tried again", () => {
    const locator = createLocator([Server]);
    assertThrowsCode(() => locator.install([from("server.a.port=x")]), "REJECTED");
    assertEquals(locator.getService(Hub), undefined);
    locator.install([from("server.a.port=1")]);
    assertEquals(locator.get(Server).port, 1);
  });

  it("takes its sources and services together, in any order", () => {
    const locator = createLocator([from("server.a.port=1"), Server, from("server.a.port=2")]);
    locator.install([Settings, Probe, from("theme=dark"), from("server.a.secure=true")]);
    const values = [
      locator.get(Server).port,
      locator.get(Settings).theme,
      locator.get(Probe).secure,
    ];
    assertEquals(values, [2, "dark", true]);
  });

  it("checks an edit that has joined it against the templates that it binds", () => {
    const { locator, hub } = setUp();
    const attempt = (port) => {
      const edit = hub.edit();
      edit.addInstance("server", "a", { port });
      locator.install([Server, (b) => b.registerTwoPhaseResources(edit.asResource())]);
    };
    assertThrowsCode(() => attempt("x"), "REJECTED");
    attempt(1);
    assertEquals(locator.get(named(Server, "a")).port, 1);
  });

  it("leaves the hub alone if another resource refuses", () => {
    const locator = createLocator([from("a=1")]);
    const refusing = (b) => b.registerTwoPhaseResources({ prepare: () => assert(false) });
    assertThrowsCode(() => locator.install([from("a=2"), refusing]), "REJECTED");
    locator.install([from("b=3")]);
    assertEquals(contentsOf(locator.get(Hub)), { "DEFAULT_TYPE/DEFAULT": { a: "1", b: "3" } });
  });

  it("may replace the sources", () => {
    const locator = createLocator([from("a=1\nb=1")]);
    locator.install([(b) => b.replace([from("a=2")])]);
    assertEquals(contentsOf(locator.get(Hub)), { "DEFAULT_TYPE/DEFAULT": { a: "2" } });
  });

  it("may swap a template together with the values that only the new one takes", () => {
    const ports = [];
    @ConfiguredBy("server", { eager: true })
    class Named {
      @Configured(String)
      port(value) {
        ports.push(value);
      }
    }
    const locator = createLocator([Server, from("server.a.port=1")]);
    const old = locator.get(Server);
    locator.install([
      (b) => b.unbind(Server),
      Named,
      from("server.a.port=http\nserver.b.port=ssh"),
    ]);
    assertEquals([old.port, namesOf(locator, Server), ports], [1, [], ["http", "ssh"]]);
  });

  it("may bind a template from a hub's listener", () => {
    const { locator, layer } = setUp([(b) => {
      b.provide(HubListener).constant({ commit: () => locator.install([Server]) });
    }]);
    layer.read(fromProperties("server.a.port=1"));
    assertEquals(namesOf(locator, Server), ["a"]);
  });

  it("may install the binder again", () => {
    const locator = createLocator([configuration, Server, from("server.a.port=1")]);
    const hub = locator.get(Hub);
    locator.install([configuration]);
    assertStrictEquals(locator.get(Hub), hub);
    assertEquals(namesOf(locator, Server), ["a"]);
  });
});

describe("a child locator", () => {
  it("with the binder follows its parent's hub, until it shuts down", async () => {
    const { locator, hub, layer } = setUp([Server]);
    layer.read(fromProperties("server.a.port=1\ntheme=dark"));
    assertThrowsCode(() => locator.createChild([configuration, Probe]), "REJECTED");
    const child = locator.createChild([configuration, Settings]);
    const settings = child.get(Settings);
    assertStrictEquals(child.get(Hub), hub);
    layer.read(fromProperties("server.b.port=1\ntheme=light"));
    assertEquals([settings.theme, namesOf(child, Server)], ["light", ["b"]]);
    assertThrowsCode(() => layer.read(), "REJECTED");
    await child.shutdown();
    layer.read();
  });

  it("with sources has a hub of its own, and never changes its parent's", () => {
    const parent = createLocator([Settings, from("theme=dark")]);
    const child = parent.createChild([configuration, from("theme=light")]);
    assertEquals([child.get(configured("theme")), child.get(Settings).theme], ["light", "dark"]);
    const sharing = parent.createChild([configuration]);
    assertThrowsCode(() => sharing.install([from("theme=light")]), "REJECTED");
    assertEquals(parent.get(configured("theme")), "dark");
  });

  it("without the binder reads values, and says what it needs to follow them", () => {
    const child = createLocator([from("theme=dark")]).createChild([Server, Settings]);
    assertEquals(child.get(configured("theme")), "dark");
    for (const type of [Server, Settings]) {
      const { message } = assertThrowsCode(() => child.get(type), "INVALID");
      assertStringIncludes(message, "install configuration");
    }
  });
});

describe("after shutdown", () => {
  it("a layer refuses to read, and closes quietly", async () => {
    const { locator, layer } = setUp([Settings]);
    layer.read(fromProperties("theme=dark"));
    await locator.shutdown();
    assertThrowsCode(() => layer.read(fromProperties("theme=light")), "SHUT_DOWN");
    layer.close();
  });
});
