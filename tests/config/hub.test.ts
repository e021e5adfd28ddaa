import { contract } from "@locus/di";
import { HubListener } from "@locus/di/config";
import { assertEquals, assertStrictEquals, assertThrows } from "@std/assert";
import { describe, it } from "node:test";
import { assertThrowsCode } from "../support/errors.ts";
import { contentsOf, setUp } from "./fixtures/hubs.ts";

const listening = (...listeners) => (b) =>
  listeners.forEach((listener) => b.provide(HubListener).constant(listener));

/** A listener that logs each call, and throws the error given for it. */
const logging = (log, name, errors = {}) =>
  Object.fromEntries(["prepare", "commit", "rollback"].map((step) => [step, () => {
    log.push(`${name} ${step}`);
    if (errors[step]) throw errors[step];
  }]));

describe("a hub", () => {
  it("holds read-only types and instances, with metadata (HUB-1)", () => {
    const { hub, change } = setUp();
    const [object, map] = [{ port: 80 }, new Map([["port", 81]])];
    change((edit) => {
      edit.addType("server", "about servers");
      edit.addInstance("server", "a", object, "about a");
      edit.addInstance("server", "b", map);
    });
    const { instances, metadata } = hub.snapshot.get("server");
    assertEquals([metadata, instances.get("a").metadata], ["about servers", "about a"]);
    assertStrictEquals(instances.get("a").bean, object);
    assertStrictEquals(instances.get("b").bean, map);
    assertEquals([hub.snapshot.get("client"), instances.get("c")], [undefined, undefined]);
    assertThrowsCode(() => hub.snapshot.delete("server"), "INVALID");
    assertThrowsCode(() => instances.clear(), "INVALID");
    assertThrows(() => instances.get("a").bean = {}, TypeError);
  });

  it("changes only at an edit's one commit, and leaves old snapshots alone (HUB-2)", () => {
    const { hub, change } = setUp();
    change((edit) => edit.addInstance("t", "a", {}));
    const before = hub.snapshot;
    const edit = hub.edit();
    edit.addInstance("t", "b", {});
    const preview = edit.snapshot;
    edit.addInstance("t", "c", {});
    assertStrictEquals(hub.snapshot, before);
    edit.commit();
    const keys = (snapshot) => [...snapshot.get("t").instances.keys()].join("");
    assertEquals([before, preview, hub.snapshot].map(keys), ["a", "ab", "abc"]);
    assertThrowsCode(() => edit.commit(), "INVALID");
  });

  it("refuses an edit that is stale, or made during another commit (HUB-2)", () => {
    const refused = [];
    const nested = () => refused.push(assertThrowsCode(() => hub.edit().commit(), "INVALID"));
    const { hub, change } = setUp([listening({ prepare: nested, commit: nested })]);
    const stale = hub.edit();
    stale.addType("lost");
    change((edit) => edit.addType("kept"));
    assertThrowsCode(() => stale.commit(), "INVALID");
    assertEquals([[...hub.snapshot.keys()], refused.length], [["kept"], 2]);
  });

  it("lists changes in call order, and none for what is absent (HUB-3)", () => {
    let seen;
    const { change } = setUp([listening({ commit: ({ changes }) => seen = changes })]);
    change((edit) => {
      edit.addType("t");
      for (const key of ["a", "b", "c"]) edit.addInstance("t", key, { key });
      edit.modifyInstance("t", "a", {});
      assertEquals(edit.removeInstance("t", "b").bean, { key: "b" });
      assertEquals(edit.removeInstance("t", "b"), undefined);
      assertEquals([edit.removeInstance("u", "a"), edit.removeType("u")], [undefined, undefined]);
      assertEquals([...edit.removeType("t").instances.keys()], ["a", "c"]);
    });
    assertEquals(seen.map(({ kind, type, key }) => `${kind} ${key ?? type}`), [
      "addType t",
      "addInstance a",
      "addInstance b",
      "addInstance c",
      "modifyInstance a",
      "removeInstance b",
      "removeInstance a",
      "removeInstance c",
      "removeType t",
    ]);
  });

  it("refuses a missing name, key or bean, and records nothing of it (HUB-3)", () => {
    const edit = setUp().hub.edit();
    assertThrowsCode(() => edit.addType(null), "INVALID");
    assertThrowsCode(() => edit.removeType(undefined), "INVALID");
    assertThrowsCode(() => edit.addInstance("t", null, {}), "INVALID");
    assertThrowsCode(() => edit.addInstance("t", "a", null), "INVALID");
    assertThrowsCode(() => edit.removeInstance("t", ""), "INVALID");
    assertEquals(edit.snapshot.size, 0);
  });

  it("records both instances of a modification, and its property changes (HUB-4)", () => {
    class Bean {
      same = [1, { deep: true }];
      get port() {
        return 81;
      }
    }
    let seen;
    const { change } = setUp([listening({ commit: ({ changes }) => seen = changes })]);
    const [first, second] = [{ port: 80, same: [1, { deep: true }], gone: 1 }, new Bean()];
    const given = [{ name: "told", before: 1, after: 2 }];
    change((edit) => edit.addInstance("t", "a", first, "kept"));
    change((edit) => {
      assertThrowsCode(() => edit.modifyInstance("t", "b", {}), "INVALID");
      edit.modifyInstance("t", "a", second);
      edit.modifyInstance("t", "a", {}, given);
    });
    assertEquals(seen[0].original, { bean: first, metadata: "kept" });
    assertEquals(seen[0].instance, { bean: second, metadata: "kept" });
    assertEquals(seen.map(({ properties }) => properties), [
      [{ name: "port", before: 80, after: 81 }, { name: "gone", before: 1, after: undefined }],
      given,
    ]);
  });

  it("refuses to add what exists, and to edit after the commit (HUB-7)", () => {
    const { hub } = setUp();
    const edit = hub.edit();
    edit.addInstance("t", "a", { n: 1 });
    assertThrowsCode(() => edit.addType("t"), "INVALID");
    assertThrowsCode(() => edit.addInstance("t", "a", { n: 2 }), "INVALID");
    edit.commit();
    assertThrowsCode(() => edit.addInstance("t", "b", {}), "INVALID");
    assertThrowsCode(() => edit.removeType("t"), "INVALID");
    assertThrowsCode(() => edit.snapshot.get("t").instances.delete("a"), "INVALID");
    assertEquals(contentsOf(hub), { "t/a": { n: 1 } });
  });
});

describe("the listeners of a hub", () => {
  it("are prepared with both snapshots, the message and the changes (HUB-5)", () => {
    let seen;
    const { hub, change } = setUp([
      listening({ prepare: (update) => seen = [update, hub.snapshot] }),
    ]);
    const before = hub.snapshot;
    change((edit) => edit.addType("t"), "why");
    const changes = [{ kind: "addType", type: "t" }];
    assertEquals(seen, [{ before, after: hub.snapshot, changes, message: "why" }, before]);
  });

  it("roll back those before one that refuses, and nothing changes (HUB-5)", () => {
    const log = [];
    const [no, stuck] = [new Error("no"), new Error("stuck")];
    const { hub, change } = setUp([listening(
      logging(log, "a", { rollback: stuck }),
      logging(log, "b"),
      logging(log, "c", { prepare: no }),
      logging(log, "d"),
    )]);
    const error = assertThrowsCode(() => change((edit) => edit.addType("t")), "REJECTED");
    assertEquals([error.cause, error.errors], [no, [no, stuck]]);
    assertEquals(log, ["a prepare", "b prepare", "c prepare", "a rollback", "b rollback"]);
    assertEquals(hub.snapshot.size, 0);
  });

  it("may not prepare asynchronously", () => {
    const { hub, change } = setUp([listening({ prepare: () => Promise.reject(new Error("no")) })]);
    assertThrowsCode(() => change((edit) => edit.addType("t")), "REJECTED");
    assertEquals(hub.snapshot.size, 0);
  });

  it("are all told of a commit, which stands though they throw (HUB-6)", () => {
    const log = [];
    const errors = [new Error("a"), new Error("b")];
    const { hub, change } = setUp([listening(
      logging(log, "a", { commit: errors[0] }),
      logging(log, "b", { commit: errors[1] }),
      { commit: () => log.push(hub.snapshot.has("t")) },
    )]);
    const error = assertThrowsCode(() => change((edit) => edit.addType("t")), "CREATION_FAILED");
    assertEquals(error.errors, errors);
    assertEquals(log.slice(2), ["a commit", "b commit", true]);
  });

  it("follow a locator's commit that an edit has joined (HUB-6)", () => {
    const log = [];
    const Flag = contract("Flag");
    const { locator, hub } = setUp([listening(logging(log, "a"))]);
    const attempt = (prepare) => {
      const edit = hub.edit();
      edit.addType("t");
      locator.install([(b) => {
        b.bindConstant(true).to(Flag);
        b.registerTwoPhaseResources(edit.asResource(), { prepare });
      }]);
    };
    assertThrowsCode(() => attempt(() => hub.edit().commit()), "REJECTED");
    assertEquals([hub.snapshot.size, locator.getService(Flag)], [0, undefined]);
    attempt(() => {});
    assertEquals([hub.snapshot.size, locator.getService(Flag)], [1, true]);
    assertEquals(log, ["a prepare", "a rollback", "a prepare", "a commit"]);
  });

  it("have a failed rollback surfaced when a locator's commit is refused", () => {
    const rollback = new Error("rollback");
    const { locator, hub, surfaced } = setUp([listening(logging([], "a", { rollback }))]);
    const resources = [hub.edit().asResource(), { prepare: () => hub.edit().commit() }];
    const binder = (b) => b.registerTwoPhaseResources(...resources);
    assertThrowsCode(() => locator.install([binder]), "REJECTED");
    assertEquals(surfaced, [rollback]);
  });
});
