import {
  Context,
  contract,
  createLocator,
  defineScope,
  LocusError,
  PerLookup,
  RequestScoped,
  Singleton,
} from "@locus/di";
import { enterScope } from "@locus/di/scopes";
import { assertEquals, assertGreater } from "@std/assert";
import { describe, it } from "node:test";
import { replacing } from "../kernel/fixtures/journal.ts";

const PerTenant = defineScope("PerTenant", { lasting: true });
const PerTransaction = defineScope("PerTransaction", { within: RequestScoped });
const Tenant = contract("Tenant");

/** Name, scope, dependencies; the child binds those whose name starts with "Child". */
const GRAPH = [
  ["Pool", Singleton, []],
  ["Link", PerLookup, ["Pool"]],
  ["Db", PerTenant, ["Link"]],
  ["Session", RequestScoped, ["Db", "Pool"]],
  ["Write", PerTransaction, ["Session", "Link"]],
  ["ChildPool", Singleton, ["Pool"]],
  ["ChildDb", PerTenant, ["Db", "ChildPool"]],
  ["ChildRoute", RequestScoped, ["Session", "ChildDb"]],
  ["ChildWrite", PerTransaction, ["Write", "ChildRoute", "ChildPool"]],
];
/** A per-lookup object from a bare lookup would belong to the caller. */
const SHARED = GRAPH.filter(([, scope]) => scope !== PerLookup);
const CONTRACTS = Object.fromEntries(GRAPH.map(([name]) => [name, contract(name)]));

/** Plays one seeded run of requests, swaps and closes. Gives what it made and what went wrong. */
async function play(seed) {
  let state = seed * 7919;
  const pick = (list) => list[(state = state * 48271 % 0x7fffffff) % list.length];
  const pause = async () => {
    for (let turns = pick([0, 1, 5, 40]); turns > 0; turns--) await undefined;
  };
  const [made, problems, steps] = [[], [], []];

  const binderOf = ([name, scope, needs]) => (b) => {
    const slow = pick([false, true]);
    const make = (...args) => made[made.length] = { name, args, begun: 0, ended: false };
    const check = ({ args }) => {
      for (const arg of args) {
        if (arg.begun) problems.push(`${arg.name} was destroyed before ${name}`);
      }
    };
    const destroy = (self) => {
      self.begun++;
      const end = () => (check(self), self.ended = true);
      return slow ? pause().then(end) : end();
    };
    const inject = needs.map((need) => CONTRACTS[need]);
    const builder = slow
      ? b.bindAsyncFactory((...args) => pause().then(() => make(...args)), inject)
      : b.bindFactory(make, inject);
    builder.to(CONTRACTS[name]).in(scope).disposedBy(destroy);
  };
  const isChilds = ([name]) => name.startsWith("Child");
  const tenants = {};
  const current = (asker) => tenants[asker.get(Tenant)] ??= parent.openScope(PerTenant);
  const parent = createLocator([...GRAPH.filter((it) => !isChilds(it)).map(binderOf), (b) => {
    b.bindSeed(Tenant).in(RequestScoped);
    b.bindConstant({ scope: PerTenant, current }).to(Context);
  }]);
  const newChild = () => parent.createChild(GRAPH.filter(isChilds).map(binderOf));
  let child = newChild();
  const opens = [];
  const recent = () => pick(opens.slice(-4));

  function request() {
    const open = pick([parent, child]).openScope(RequestScoped).seed(Tenant, pick(["a", "b"]));
    opens.push(open, open.openScope(PerTransaction));
  }
  const lookUp = () => enterScope(recent(), () => child.getAsync(CONTRACTS[pick(SHARED)[0]]));
  const close = () => recent().close();
  function swap() {
    const row = pick(GRAPH);
    (isChilds(row) ? child : parent).install(replacing(binderOf(row)));
  }
  function evictTenant() {
    const name = pick(["a", "b"]);
    const open = tenants[name];
    delete tenants[name];
    return open?.close();
  }
  function renewChild() {
    const old = child;
    child = newChild();
    return old.shutdown();
  }
  const ACTIONS = [
    request,
    request,
    lookUp,
    lookUp,
    lookUp,
    lookUp,
    close,
    swap,
    evictTenant,
    renewChild,
  ];
  const refusal = (error) => {
    const expected = error instanceof LocusError &&
      ["SCOPE_INACTIVE", "SHUT_DOWN"].includes(error.code);
    if (!expected) problems.push(String(error));
  };

  request();
  for (let step = 0; step < 40; step++) {
    steps.push((async () => await pick(ACTIONS)())().catch(refusal));
    await pause();
  }
  await parent.shutdown();
  await Promise.all(steps);
  for (const { name, begun, ended } of made) {
    if (begun !== 1 || !ended) problems.push(`${name} was destroyed ${begun} times`);
  }
  return { made: made.length, problems: [...new Set(problems)] };
}

describe("random requests, swaps and closes across a parent, children and tenants", () => {
  it("destroy each service once, and before what it is built on", async () => {
    let total = 0;
    for (let seed = 1; seed <= 300; seed++) {
      const { made, problems } = await play(seed);
      assertEquals(problems, [], `seed ${seed}`);
      total += made;
    }
    assertGreater(total, 3_000, "the runs must create services");
  });
});
