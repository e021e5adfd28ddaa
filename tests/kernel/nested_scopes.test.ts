import {
  all,
  contract,
  createLocator,
  defineScope,
  PerLookup,
  provider,
  RequestScoped,
  Singleton,
} from "@locus/di";
import { enterScope, withScope } from "@locus/di/scopes";
import {
  assertEquals,
  assertNotStrictEquals,
  assertStrictEquals,
  assertStringIncludes,
} from "@std/assert";
import { describe, it } from "node:test";
import { outcomeOf } from "../scopes/fixtures/requests.ts";
import { deferred } from "../support/async.ts";
import { assertRejectsCode, assertThrowsCode } from "../support/errors.ts";
import { Journal, stateOf, throwing } from "./fixtures/journal.ts";

const PerTenant = defineScope("PerTenant", { lasting: true });
const PerConnection = defineScope("PerConnection", { around: RequestScoped });
const PerTransaction = defineScope("PerTransaction", { within: RequestScoped });
const PerJob = defineScope("PerJob");

function server(writeOptions = {}) {
  const journal = new Journal();
  const Call = journal.service("Call", { scope: RequestScoped });
  const Session = journal.service("Session", { scope: PerConnection, inject: [provider(Call)] });
  const inject = [Session, Call];
  const Write = journal.service("Write", { scope: PerTransaction, inject, ...writeOptions });
  const locator = createLocator([Session, Call, Write]);
  const connection = locator.openScope(PerConnection);
  const request = connection.openScope(RequestScoped);
  const transaction = request.openScope(PerTransaction);
  return { journal, locator, connection, request, transaction, Session, Call, Write };
}

describe("scopes nested by hand", () => {
  it("keep each service in the open scope of its own kind", () => {
    const { connection, request, transaction, Session, Call, Write } = server();
    const [session, call] = transaction.get(Write).args;
    assertStrictEquals(session, connection.get(Session));
    assertStrictEquals(call, request.get(Call));
    assertNotStrictEquals(connection.openScope(RequestScoped).get(Call), call);
    assertThrowsCode(() => request.get(Write), "SCOPE_INACTIVE");
  });

  it("close one at a time from the inside", async () => {
    const { journal, request, transaction, Write } = server();
    transaction.get(Write);
    await transaction.close();
    assertEquals(journal.destroyed, ["Write"]);
    await request.close();
    assertEquals(journal.destroyed, ["Write", "Call"]);
  });

  for (const closer of ["connection", "locator"]) {
    it(`close from the inside with the ${closer}, each awaited`, async () => {
      const hook = deferred();
      const { journal, transaction, Write, [closer]: owner } = server({
        destroy: () => hook.promise,
      });
      transaction.get(Write);
      const closing = owner[Symbol.asyncDispose]();
      assertEquals([await stateOf(closing), journal.destroyed], ["pending", ["Write"]]);
      hook.resolve();
      await closing;
      assertEquals(journal.destroyed, ["Write", "Call", "Session"]);
    });
  }

  it("close with the outer one even when they are empty", async () => {
    const { connection, request, transaction, Write } = server();
    await connection.close();
    assertThrowsCode(() => transaction.get(Write), "SCOPE_INACTIVE");
    assertThrowsCode(() => request.openScope(PerTransaction), "SCOPE_INACTIVE");
  });

  it("report an inner failure to whoever closes the outer one", async () => {
    const { connection, transaction, Write } = server({ destroy: throwing("stuck") });
    transaction.get(Write);
    const error = await assertRejectsCode(() => connection.close(), "DESTROY_FAILED");
    assertEquals(error.errors, ["stuck"]);
  });

  it("refuse a scope that is not declared to be within", () => {
    const { request } = server();
    for (const scope of [RequestScoped, PerConnection, PerJob, PerTenant, Singleton, undefined]) {
      assertThrowsCode(() => request.openScope(scope), "INVALID");
    }
  });

  it("do not borrow a missing outer scope from the caller", () => {
    const { locator, request, Session } = server();
    const bare = locator.openScope(RequestScoped);
    assertThrowsCode(() => enterScope(request, () => bare.get(Session)), "SCOPE_INACTIVE");
  });

  it("give a connection's provider its own requests, and no other's", () => {
    const { locator, connection, request, Session, Call } = server();
    const [calls] = connection.get(Session).args;
    const stranger = locator.openScope(PerConnection).openScope(RequestScoped);
    assertStrictEquals(enterScope(request, () => calls.get()), request.get(Call));
    assertThrowsCode(() => enterScope(stranger, () => calls.get()), "SCOPE_INACTIVE");
  });
});

describe("scopes nested through withScope", () => {
  it("are within those that are current, and close from the inside", async () => {
    const { journal, locator, Session, Write } = server();
    const inside = (scope, work) => () => withScope(locator, scope, work);
    const call = inside(RequestScoped, inside(PerTransaction, () => locator.get(Write).args[0]));
    await withScope(locator, PerConnection, async () => {
      assertStrictEquals(await call(), locator.get(Session));
      assertStrictEquals(await call(), locator.get(Session));
    });
    assertEquals(journal.destroyed, ["Write", "Call", "Write", "Call", "Session"]);
  });

  it("are all current once the innermost is entered", () => {
    const { locator, connection, transaction, Session } = server();
    assertStrictEquals(
      enterScope(transaction, () => locator.get(Session)),
      connection.get(Session),
    );
  });

  it("hide a request when another connection is entered", () => {
    const { locator, request, Call } = server();
    const other = locator.openScope(PerConnection);
    const look = () => enterScope(other, () => locator.get(Call));
    assertThrowsCode(() => enterScope(request, look), "SCOPE_INACTIVE");
  });

  it("hide a connection when a request outside it is entered", () => {
    const { locator, request, Session } = server();
    const bare = locator.openScope(RequestScoped);
    const look = () => enterScope(bare, () => locator.get(Session));
    assertThrowsCode(() => enterScope(request, look), "SCOPE_INACTIVE");
  });

  it("hide the inner ones from a service that is being created", () => {
    const { journal, locator, transaction, Session, Call, Write } = server();
    let seen;
    const construct = () =>
      seen = [Session, Call, Write].map((it) => outcomeOf(() => locator.get(it).name));
    const Audit = journal.service("Audit", { scope: RequestScoped, construct });
    locator.install([Audit]);
    enterScope(transaction, () => locator.get(Audit));
    assertEquals(seen, ["Session", "Call", "SCOPE_INACTIVE"]);
  });
});

describe("a service may hold only its own scope and those around it", () => {
  const CHAIN = [Singleton, PerTenant, PerConnection, RequestScoped, PerTransaction];
  const MAY_HOLD = new Map([
    ...CHAIN.map((scope, i) => [scope, CHAIN.slice(0, i + 1)]),
    [PerJob, [Singleton, PerTenant, PerJob]],
  ]);
  const [Holder, Middle, Held] = ["Holder", "Middle", "Held"].map((name) => contract(name));
  const probe = (...inject) => new Journal().service("Probe", { inject });
  const load = (...inject) => () => Promise.resolve(probe(...inject));
  const ROUTES = {
    "directly": (b) => b.bind(probe(Held)),
    "through all()": (b) => b.bind(probe(all(Held))),
    "through a per-lookup service"(b) {
      b.bind(probe(Held)).to(Middle).in(PerLookup);
      return b.bind(probe(Middle));
    },
    "as a lazy class": (b) => b.bindLazy(load(Held)),
    "through a lazy per-lookup class"(b) {
      b.bindLazy(load(Held)).to(Middle).in(PerLookup);
      return b.bind(probe(Middle));
    },
  };

  function attempt(route, holder, held) {
    const locator = createLocator([(b) => {
      b.bind(probe()).to(Held).in(held);
      route(b).to(Holder).in(holder);
    }]);
    const look = () => locator.getAsync(Holder).then(() => "ok", ({ code }) => code);
    return [...CHAIN.slice(1), PerJob]
      .reduceRight((work, scope) => () => withScope(locator, scope, work), look)();
  }

  for (const [title, route] of Object.entries(ROUTES)) {
    it(`${title}, even while all are open`, async () => {
      for (const [holder, allowed] of MAY_HOLD) {
        for (const held of MAY_HOLD.keys()) {
          const expected = allowed.includes(held) ? "ok" : "SCOPE_MISMATCH";
          const pair = `${holder.name} holding ${held.name}`;
          assertEquals(await attempt(route, holder, held), expected, pair);
        }
      }
    });
  }

  it("and for unrelated scopes the message offers to nest them", () => {
    const { journal, locator, Call } = server();
    const Job = journal.service("Job", { scope: PerJob, inject: [Call] });
    locator.install([Job]);
    const { message } = assertThrowsCode(() => locator.get(Job), "SCOPE_MISMATCH");
    assertStringIncludes(message, "Job (PerJob) would keep Call (RequestScoped)");
    assertStringIncludes(message, "declare one scope within the other");
  });
});

describe("defineScope", () => {
  it("can put a scope between two that are nested", () => {
    const between = defineScope("PerStream", { within: PerConnection, around: [RequestScoped] });
    const { connection, Session } = server();
    const transaction = connection.openScope(between).openScope(PerTransaction);
    assertStrictEquals(transaction.get(Session), connection.get(Session));
  });

  it("tells two scopes of one name apart", () => {
    const { locator, Session } = server();
    const namesake = locator.openScope(defineScope("PerConnection"));
    assertThrowsCode(() => namesake.get(Session), "SCOPE_INACTIVE");
  });

  const BAD = {
    "no name": [],
    "an empty name": [""],
    "null for the options": ["A", null],
    "a scope for the options": ["A", RequestScoped],
    "an unknown option": ["A", { inside: RequestScoped }],
    "a name for a scope": ["A", { within: "RequestScoped" }],
    "undefined in a list": ["A", { around: [undefined] }],
    "a flag that is no boolean": ["A", { lasting: "yes" }],
    "a proxy setting that is no boolean": ["A", { proxyForSameScope: 0 }],
    "a scope within PerLookup": ["A", { within: PerLookup }],
    "a plain scope around Singleton": ["A", { around: Singleton }],
    "a plain scope around a lasting one": ["A", { around: PerTenant }],
    "a lasting scope within a request": ["A", { lasting: true, within: RequestScoped }],
    "a scope within and around the same": ["A", { within: PerJob, around: PerJob }],
    "a loop": ["A", { within: PerTransaction, around: PerConnection }],
    "a link between unrelated scopes": ["A", { within: PerJob, around: RequestScoped }],
  };
  for (const [title, args] of Object.entries(BAD)) {
    it(`refuses ${title}`, () => void assertThrowsCode(() => defineScope(...args), "INVALID"));
  }
});
