import {
  contract,
  createLocator,
  given,
  Inject,
  optional,
  ownDescriptor,
  PostConstruct,
  PreDestroy,
  Service,
} from "@locus/di";
import { assertEquals, assertNotStrictEquals, assertStrictEquals, assertThrows } from "@std/assert";
import { describe, it } from "node:test";
import { assertRejectsCode, assertThrowsCode } from "../support/errors.ts";
import { throwing } from "./fixtures/journal.ts";

const Url = contract("Url");
const Port = contract("Port");
const Missing = contract("Missing");

class Part {
  closed = false;
  @PreDestroy
  close() {
    this.closed = true;
  }
}

function settings(b) {
  b.bindConstant("smtp://").to(Url);
  b.bindConstant(25).to(Port);
  b.bind(Part);
}

@Service({ inject: [Url] })
class Client {
  log = [];
  @Inject(Port)
  #port;
  constructor(url) {
    this.log.push(`new ${url} ${this.#port}`);
  }
  @Inject(Url)
  connect(url) {
    this.log.push(`connect ${url} ${this.#port}`);
  }
  @PostConstruct
  open() {
    this.log.push("open");
  }
  @PreDestroy
  close() {
    this.log.push("close");
  }
}

describe("an object that the locator does not own", () => {
  it("gets its arguments and fields from create, and no more (INJ-11)", () => {
    assertEquals(createLocator([settings]).create(Client).log, ["new smtp:// 25"]);
  });

  it("gets the list given to create in place of its own", () => {
    assertEquals(createLocator([settings]).create(Client, [given("own")]).log, ["new own 25"]);
  });

  it("gets its fields and then its methods from inject (INJ-11)", () => {
    const client = new Client("own");
    createLocator([settings]).inject(client);
    assertEquals(client.log, ["new own undefined", "connect smtp:// 25"]);
  });

  it("has accessors, setters and inherited fields filled by inject (INJ-11)", () => {
    class Base {
      @Inject(Url)
      accessor #url;
      get url() {
        return this.#url;
      }
    }
    class Derived extends Base {
      @Inject(Port)
      accessor port;
      @Inject(Port)
      set #limit(limit) {
        this.limit = limit;
      }
    }
    const derived = new Derived();
    createLocator([settings]).inject(derived);
    assertEquals([derived.url, derived.port, derived.limit], ["smtp://", 25, 25]);
  });

  it("has nothing to inject if its prototype's constructor is no class", () => {
    const odd = Object.create({ constructor: "none" });
    createLocator().inject(odd);
    assertEquals(Object.keys(odd), []);
  });

  it("is left as it was by an inject that lacks a service (INJ-4)", () => {
    class Needy {
      @Inject(Url)
      url = "own";
      @Inject(Missing)
      missing;
    }
    const needy = new Needy();
    assertThrowsCode(() => createLocator([settings]).inject(needy), "UNSATISFIED");
    assertEquals(needy.url, "own");
  });

  it("has only its hooks run by postConstruct and preDestroy (INJ-11)", async () => {
    const [locator, client] = [createLocator(), new Client("own")];
    locator.postConstruct(client);
    assertEquals(client.log.slice(1), ["open"]);
    await locator.preDestroy(client);
    assertEquals(client.log.slice(1), ["open", "close"]);
  });

  it("has the failure of its @PostConstruct wrapped, whether thrown or rejected", async () => {
    const cause = new Error("refused");
    class Link {
      constructor(readonly fail) {}
      @PostConstruct
      open() {
        return this.fail();
      }
    }
    const locator = createLocator();
    const start = (fail) => () => locator.postConstruct(new Link(fail));
    const errors = [
      assertThrowsCode(start(throwing(cause)), "CREATION_FAILED"),
      await assertRejectsCode(start(() => Promise.reject(cause)), "CREATION_FAILED"),
    ];
    for (const error of errors) assertEquals([error.path, error.cause], [["Link"], cause]);
  });

  it("is constructed, injected and started by createAndInitialize (INJ-11)", () => {
    assertEquals(
      createLocator([settings]).createAndInitialize(Client).log,
      ["new smtp:// 25", "connect smtp:// 25", "open"],
    );
  });

  it("has no scope, no binding and no later destruction (INJ-11)", async () => {
    const locator = createLocator([settings]);
    const client = locator.createAndInitialize(Client);
    assertNotStrictEquals(locator.createAndInitialize(Client), client);
    assertStrictEquals(locator.getService(Client), undefined);
    await locator.shutdown();
    assertEquals(client.log.at(-1), "open");
  });

  it("is served by the locator that was asked", () => {
    const child = createLocator([settings, Client]).createChild([
      (b) => b.bindConstant(1).to(Port),
    ]);
    assertEquals(child.create(Client).log, ["new smtp:// 1"]);
  });

  it("may have no decorators, or no prototype", async () => {
    const locator = createLocator();
    for (const plain of [{}, Object.create(null)]) {
      locator.inject(plain);
      locator.postConstruct(plain);
      await locator.preDestroy(plain);
      assertEquals(Reflect.ownKeys(plain), []);
    }
  });

  it("has no descriptor of its own to be given (INJ-9)", () => {
    class Curious {
      @Inject(ownDescriptor())
      self;
    }
    assertThrowsCode(() => createLocator().create(Curious), "INVALID");
    assertThrowsCode(() => createLocator().inject(new Curious()), "INVALID");
  });

  it("must be an object, of a class whose arguments are listed", () => {
    class Unlisted {
      constructor(readonly url) {}
    }
    const locator = createLocator([settings]);
    for (const bad of [undefined, Url, {}, Unlisted]) {
      assertThrowsCode(() => locator.create(bad), "INVALID");
      assertThrowsCode(() => locator.createAndInitialize(bad), "INVALID");
    }
    for (const bad of [undefined, null, "client"]) {
      assertThrowsCode(() => locator.inject(bad), "INVALID");
      assertThrowsCode(() => locator.postConstruct(bad), "INVALID");
    }
  });
});

describe("assistedInject", () => {
  const target = {
    prefix: "called",
    echo(...args) {
      return [this.prefix, ...args];
    },
    fail() {
      throw new RangeError("own");
    },
  };

  it("mixes given values with services, and returns the result (INJ-12)", () => {
    const list = [given(Url), Url, given(undefined), optional(Missing), Port];
    assertEquals(
      createLocator([settings]).assistedInject(target, "echo", list),
      ["called", Url, "smtp://", undefined, undefined, 25],
    );
  });

  it("hands per-lookup arguments to a root handle, else to the caller (INJ-12)", async () => {
    const locator = createLocator([settings]);
    const root = locator.getServiceHandle(Url);
    const [, held] = locator.assistedInject(target, "echo", [Part], root);
    const [, free] = locator.assistedInject(target, "echo", [Part]);
    assertEquals(held.closed, false);
    await root.close();
    assertEquals(held.closed, true);
    await locator.shutdown();
    assertEquals(free.closed, false);
  });

  it("lets what the method throws reach the caller", () => {
    assertThrows(() => createLocator().assistedInject(target, "fail", []), RangeError, "own");
  });

  it("does not call a method whose service is missing", () => {
    assertThrowsCode(() => createLocator().assistedInject(target, "fail", [Url]), "UNSATISFIED");
  });

  it("refuses a closed root, which would never destroy the arguments (INJ-12)", async () => {
    const locator = createLocator([settings]);
    const root = locator.getServiceHandle(Url);
    await root.close();
    assertThrowsCode(() => locator.assistedInject(target, "echo", [Part], root), "INVALID");
  });

  it("refuses bad arguments (INJ-12)", () => {
    const locator = createLocator([settings]);
    const bad = [
      [undefined, "echo", []],
      [target, "absent", []],
      [target, "prefix", []],
      [target, "echo", Url],
      [target, "echo", ["not given"]],
      [target, "echo", [], {}],
    ];
    for (const args of bad) assertThrowsCode(() => locator.assistedInject(...args), "INVALID");
  });
});
