import {
  all,
  contract,
  createLocator,
  PerLookup,
  PreDestroy,
  Service,
  ServiceLocator,
} from "@locus/di";
import { assertEquals, assertNotStrictEquals, assertStrictEquals } from "@std/assert";
import { describe, it } from "node:test";
import { assertThrowsCode } from "../support/errors.ts";

const Db = contract("Db");
const db = (value) => (b) => b.bindConstant(value).to(Db);

@Service()
class Pool {
  closed = false;
  @PreDestroy
  close() {
    this.closed = true;
  }
}

@Service({ scope: PerLookup, inject: [Db, ServiceLocator] })
class Repo {
  constructor(readonly db, readonly locator) {}
}

describe("a child", () => {
  it("sees its ancestors' bindings, later ones too (CHILD-1)", () => {
    const root = createLocator([db("early")]);
    const grandchild = root.createChild().createChild();
    root.install([db("late")]);
    assertEquals(grandchild.get(all(Db)), ["early", "late"]);
  });

  it("is seen by neither its parent nor its sibling (CHILD-1)", () => {
    const root = createLocator();
    const child = root.createChild([db("child")]);
    for (const other of [root, root.createChild()]) {
      assertEquals(other.getDescriptors({}), []);
      assertThrowsCode(() => other.get(Db), "UNSATISFIED");
      assertThrowsCode(() => other.getServiceHandle(child.getBestDescriptor(Db)), "INVALID");
    }
  });

  it("does not see a local binding, whatever its rank (CHILD-1)", () => {
    const root = createLocator([db("root")]);
    const child = root.createChild([(b) => db("local")(b).local().ranked(9)]);
    const grandchild = child.createChild();
    assertEquals(child.get(all(Db)), ["local", "root"]);
    assertEquals([grandchild.get(Db), grandchild.getAllServices({})], ["root", ["root"]]);
  });

  it("gives no handle for an ancestor's local binding (CHILD-1, HANDLE-5)", () => {
    const root = createLocator([(b) => db("local")(b).local()]);
    const descriptor = root.getBestDescriptor(Db);
    assertEquals(root.getServiceHandle(descriptor).getService(), "local");
    assertThrowsCode(() => root.createChild().getServiceHandle(descriptor), "INVALID");
  });

  it("can use a parent's service that depends on a local one (CHILD-3)", () => {
    const root = createLocator([Repo, (b) => db("local")(b).local()]);
    assertEquals(root.createChild().get(Repo).db, "local");
  });

  it("wins at equal rank, until an ancestor's is ranked higher (CHILD-2, DESC-4)", () => {
    const root = createLocator([db("root")]);
    const child = root.createChild([db("child")]);
    assertEquals(child.get(Db), "child");
    root.getBestDescriptor(Db).setRanking(1);
    assertEquals(child.get(Db), "root");
  });

  it("has each service's dependencies resolved by that service's owner (CHILD-3)", () => {
    const root = createLocator([Repo, db("root")]);
    const child = root.createChild([Repo, db("child")]);
    const [near, far] = child.createChild([db("grandchild")]).get(all(Repo));
    assertEquals([near.db, far.db], ["child", "root"]);
    assertStrictEquals(near.locator, child);
    assertStrictEquals(far.locator, root);
  });

  it("cannot supply what a parent's service lacks (CHILD-3)", () => {
    const child = createLocator([Repo]).createChild([db("child")]);
    assertThrowsCode(() => child.get(Repo), "UNSATISFIED");
  });

  it("gets itself as the ServiceLocator, after its parent has been asked", () => {
    const root = createLocator();
    const child = root.createChild();
    for (const locator of [root, root, root, child, child, child, root]) {
      assertStrictEquals(locator.get(ServiceLocator), locator);
    }
  });

  it("shares a parent's singleton, which outlives it (CHILD-3)", async () => {
    const root = createLocator([Pool]);
    const child = root.createChild();
    const pool = child.get(Pool);
    assertStrictEquals(root.createChild().get(Pool), pool);
    await child.shutdown();
    assertStrictEquals(root.get(Pool), pool);
    assertEquals([pool.closed, root.isShutdown], [false, false]);
  });

  it("has a singleton of its own where it binds the class again", async () => {
    const root = createLocator([Pool]);
    const child = root.createChild([Pool]);
    const [own, shared] = child.get(all(Pool));
    await child.shutdown();
    assertEquals([own.closed, shared.closed], [true, false]);
  });

  it("never serves a parent's destroyed singleton (CHILD-4)", async () => {
    const root = createLocator([Pool]);
    const child = root.createChild();
    const [old] = [1, 2, 3].map(() => child.get(Pool));
    const handle = root.getServiceHandle(Pool);
    handle.getService();
    await handle.destroy();
    assertNotStrictEquals(child.get(Pool), old);
    assertStrictEquals(child.getService(Pool), root.get(Pool));
    assertStrictEquals(child.getServiceHandle(Pool).getService(), root.get(Pool));
  });

  it("notices an ancestor's shutdown, though it has answers cached", async () => {
    const root = createLocator();
    const grandchild = root.createChild().createChild([db("own")]);
    for (let i = 0; i < 3; i++) grandchild.get(Db);
    await root.shutdown();
    assertEquals(grandchild.isShutdown, true);
    assertThrowsCode(() => grandchild.get(Db), "SHUT_DOWN");
  });

  it("works at the end of a chain of 1,000 locators (CHILD-1)", async () => {
    const root = createLocator([db("root")]);
    let leaf = root;
    for (let i = 0; i < 1000; i++) leaf = leaf.createChild();
    leaf.install([Repo, Pool]);
    const pool = leaf.get(Pool);
    assertEquals(leaf.get(Repo).db, "root");
    root.install([(b) => b.replace([db("new")])]);
    assertEquals(leaf.get(Repo).db, "new");
    await root.shutdown();
    assertEquals(pool.closed, true);
  });

  it("follows its parent in hundreds of contracts that it has asked for", () => {
    const contracts = Array.from({ length: 600 }, (_, i) => contract(`C${i}`));
    const values = (offset) => (b) =>
      contracts.forEach((it, i) => b.bindConstant(i + offset).to(it));
    const root = createLocator([values(0)]);
    const child = root.createChild().createChild();
    assertEquals(contracts.map((it) => child.get(it)), contracts.map((_, i) => i));
    root.install([(b) => b.replace([values(1)])]);
    assertEquals(contracts.map((it) => child.get(it)), contracts.map((_, i) => i + 1));
  });
});
