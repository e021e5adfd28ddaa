import {
  contract,
  createLocator,
  named,
  provider,
  resolvedBy,
  resolverContract,
  Service,
  Singleton,
} from "@locus/di";
import { configurationFrom, configured, fromObject } from "@locus/di/config";
import { interception, intercepts, marker, MethodInterceptor } from "@locus/di/interception";
import { RunLevelController, runLevels } from "@locus/di/run-levels";
import { override } from "@locus/di/testing";
import { publisher, Subscribe, topic, topics } from "@locus/di/topics";
import { assertEquals, assertStrictEquals } from "@std/assert";
import { describe, it } from "node:test";
import { assertThrowsCode } from "../support/errors.ts";

const [Host, Kept] = [contract("Host"), contract("Kept")];
const host = (value) => (b) => b.bindConstant(value).to(Host);
const keeping = (take, inject) => (b) => b.bindFactory(take, inject).to(Kept).in(Singleton);

/** What `read` gives during an override and after it, from a cold locator and from a warm one. */
function assertFollows(binders, read) {
  for (const isWarm of [false, true]) {
    const locator = createLocator([host("real"), ...binders]);
    if (isWarm) read(locator);
    const fakes = override(locator, [host("fake")]);
    const during = read(locator);
    fakes.undo();
    assertEquals([during, read(locator)], ["fake", "real"]);
  }
}

describe("override, with extensions", () => {
  it("reaches an interceptor, and leaves it", () => {
    const Routed = marker("Routed");
    @Service({ contracts: [MethodInterceptor], qualifiers: [intercepts(Routed)], inject: [Host] })
    class Routing {
      constructor(readonly host) {}
      invoke = () => this.host;
    }
    @Service()
    class Client {
      @Routed
      call() {}
    }
    assertFollows([interception, Routing, Client], (locator) => locator.get(Client).call());
  });

  it("reaches a resolver, and leaves it", () => {
    const Hosts = resolverContract("Hosts");
    const hosts = (b) =>
      b.bindFactory((value) => ({ resolve: () => value }), [Host]).to(Hosts).in(Singleton);
    const kept = keeping((value) => value, [resolvedBy(Hosts, "key")]);
    assertFollows([hosts, kept], (locator) => locator.get(Kept));
  });

  it("drops what took a fake through a provider that it narrowed", () => {
    const spare = (value) => (b) => host(value)(b).named("spare");
    const kept = keeping((hosts) => hosts.named("spare").get(), [provider(Host)]);
    const locator = createLocator([host("main"), spare("real"), kept]);
    const fakes = override(locator, [spare("fake")]);
    assertEquals(locator.get(Kept), "fake");
    fakes.undo();
    assertEquals([locator.get(Kept), locator.get(named(Host, "spare"))], ["real", "real"]);
  });

  it("has only the subscriber that is in use hear a message", () => {
    const Placed = topic("Placed");
    const heard = [];
    @Service({ inject: [Host] })
    class Receipts {
      constructor(readonly host) {}
      @Subscribe(Placed)
      send() {
        heard.push(this.host);
      }
    }
    assertFollows([topics, Receipts], (locator) => {
      locator.get(Receipts);
      locator.get(publisher(Placed)).publish(1);
      return heard.splice(0).join();
    });
  });

  it("keeps an extension's controller that is first made meanwhile", () => {
    const locator = createLocator([runLevels, host("real")]);
    const fakes = override(locator, [host("fake")]);
    const controller = locator.get(RunLevelController);
    fakes.undo();
    assertStrictEquals(locator.get(RunLevelController), controller);
  });

  it("refuses configuration sources, which it could not take back", () => {
    const port = (value) => configurationFrom(fromObject({ port: value }));
    const locator = createLocator([port("1")]);
    assertThrowsCode(() => override(locator, [port("2")]), "INVALID", "could not be undone");
    assertEquals(locator.get(configured("port", String)), "1");
  });
});
