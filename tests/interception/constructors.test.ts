import { contract, createLocator, Inject, PostConstruct, Service } from "@locus/di";
import { interception } from "@locus/di/interception";
import { assertEquals, assertInstanceOf, assertStrictEquals } from "@std/assert";
import { describe, it } from "node:test";
import { assertThrowsCode } from "../support/errors.ts";
import { around, aroundNew, Traced, wrapping } from "./fixtures/tracing.ts";

const Port = contract("Port");

@Traced
@Service({ inject: [Port] })
class Server {
  @Inject(Port)
  field;
  constructor(port) {
    if (port < 0) throw new RangeError("negative");
    this.port = port;
  }
  @PostConstruct
  open() {
    this.isOpen = true;
  }
  describe() {
    return `${this.port}`;
  }
}

const start = (...binders) =>
  createLocator([interception, Server, (b) => b.bindConstant(80).to(Port), ...binders]);

describe("a constructor interceptor", () => {
  it("may change the arguments, in order, and shares data (AOP-3, AOP-5, AOP-6)", () => {
    const seen = [];
    const server = start(
      aroundNew(Traced, (call) => call.proceed([call.data.set("old", call.arguments[0]).size])),
      aroundNew(Traced, (call) => {
        seen.push(call.class, call.data.get("old"));
        return call.proceed([call.arguments[0] + 1]);
      }),
    ).get(Server);
    assertEquals([server.port, server.field, seen], [2, 80, [Server, 80]]);
  });

  it("may return another object, which is then injected (AOP-3)", () => {
    const other = new Server(1);
    assertStrictEquals(start(aroundNew(Traced, () => other)).get(Server), other);
    assertEquals([other.port, other.field, other.isOpen], [1, 80, true]);
  });

  it("fails the creation by returning no object, or a promise (AOP-3)", () => {
    for (const result of [null, undefined, 1]) {
      assertThrowsCode(() => start(aroundNew(Traced, () => result)).get(Server), "INVALID");
    }
    const late = aroundNew(Traced, async (call) => (await null, call.proceed([-1])));
    assertThrowsCode(() => start(late).get(Server), "INVALID");
  });

  it("fails the creation by throwing", () => {
    const locator = start(aroundNew(Traced, (call) => call.proceed([-1])));
    assertInstanceOf(
      assertThrowsCode(() => locator.get(Server), "CREATION_FAILED").cause,
      RangeError,
    );
  });

  it("may try again, and the instance still has its method interceptors", () => {
    const retry = aroundNew(Traced, (call) => {
      try {
        return call.proceed([-1]);
      } catch {
        return call.proceed();
      }
    });
    const server = start(retry, around(Traced, wrapping("in"))).get(Server);
    assertEquals([server.describe(), server.field], ["in(80)", 80]);
  });

  it("alone makes no subclass", () => {
    const server = start(aroundNew(Traced, (call) => call.proceed())).get(Server);
    assertStrictEquals(Object.getPrototypeOf(server), Server.prototype);
  });

  it("is not chosen by a marker on a method (AOP-6)", () => {
    @Service()
    class Client {
      @Traced
      send() {}
    }
    assertInstanceOf(start(Client, aroundNew(Traced, () => null)).get(Client), Client);
  });
});
