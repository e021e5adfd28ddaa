import {
  all,
  contract,
  createLocator,
  ErrorService,
  PerLookup,
  provider,
  RequestScoped,
  ServiceLocator,
  Singleton,
  ValidationService,
} from "@locus/di";
import { Immediate, ImmediateController, immediateScope } from "@locus/di/scopes";
import { override } from "@locus/di/testing";
import { assert, assertEquals, assertNotStrictEquals, assertStrictEquals } from "@std/assert";
import { beforeEach, describe, it } from "node:test";
import { assertRejectsCode, assertThrowsCode } from "../support/errors.ts";

const [Db, Repo, Api, Clock, Other] = "Db Repo Api Clock Other".split(" ").map((n) => contract(n));
let closed;

/** A service that shows what it was built on, as `Api(Repo(real))`. */
const service = (offered, inject = [], scope = Singleton, label = offered.name) => (b) =>
  b.bindFactory((...needs) => ({ shown: show(label, needs), needs }), inject)
    .to(offered).in(scope).disposedBy(({ shown }) => closed.push(shown));
const show = (label, needs) =>
  needs.length === 0 ? label : `${label}(${needs.map((each) => (each.get?.() ?? each).shown)})`;
const db = (label) => service(Db, [], Singleton, label);
const application = () => [db("real"), service(Repo, [Db]), service(Api, [Repo]), service(Clock)];

describe("override (pitfall 22)", () => {
  beforeEach(() => closed = []);

  it("reaches live consumers, and afterwards gives the same singletons as before", async () => {
    const locator = createLocator(application());
    const before = [Db, Repo, Api, Clock].map((each) => locator.get(each));
    const descriptors = locator.getDescriptors({});
    const fakes = override(locator, [db("fake")]);
    assertEquals(locator.get(Api).shown, "Api(Repo(fake))");
    assertStrictEquals(locator.get(Clock), before[3]);
    await fakes.undo();
    await fakes.undo();
    [Db, Repo, Api, Clock].forEach((each, i) => assertStrictEquals(locator.get(each), before[i]));
    assertEquals(locator.getDescriptors({}).length, 4);
    locator.getDescriptors({}).forEach((each, i) => assertStrictEquals(each, descriptors[i]));
    assertEquals(closed.splice(0), ["Api(Repo(fake))", "Repo(fake)", "fake"]);
    await locator.shutdown();
    assertEquals(closed, ["Clock", "Api(Repo(real))", "Repo(real)", "real"]);
  });

  it("drops what was first made on the fake, and keeps what was first made without it", () => {
    const locator = createLocator(application());
    const fakes = override(locator, [db("fake")]);
    locator.get(Api);
    const clock = locator.get(Clock);
    fakes.undo();
    assertEquals(locator.get(Api).shown, "Api(Repo(real))");
    assertStrictEquals(locator.get(Clock), clock);
  });

  it("drops what took the fake through a per-lookup part, a provider or the locator", () => {
    const locator = createLocator([
      db("real"),
      service(Repo, [Db], PerLookup),
      service(Api, [Repo]),
      service(Clock, [provider(Db)]),
      (b) => b.bindFactory((it) => it.get(Db), [ServiceLocator]).to(Other).in(Singleton),
    ]);
    const shown = () => [Api, Clock, Other].map((each) => locator.get(each).shown);
    {
      using _ = override(locator, [db("fake")]);
      assertEquals(shown(), ["Api(Repo(fake))", "Clock(fake)", "fake"]);
    }
    assertEquals(shown(), ["Api(Repo(real))", "Clock(real)", "real"]);
  });

  it("leaves a live holder of a provider in place, which follows both ways", () => {
    const locator = createLocator([db("real"), service(Clock, [provider(Db)])]);
    const holder = locator.get(Clock);
    const fakes = override(locator, [db("fake")]);
    assertStrictEquals(locator.get(Clock), holder);
    assertEquals(holder.needs[0].get().shown, "fake");
    fakes.undo();
    assertStrictEquals(locator.get(Clock), holder);
    assertEquals(holder.needs[0].get().shown, "real");
  });

  it("drops what children and open scopes built on the fake", async () => {
    const locator = createLocator([db("real"), service(Api, [Db], RequestScoped)]);
    const child = locator.createChild([service(Repo, [Db])]);
    const open = child.openScope(RequestScoped);
    const fakes = override(locator, [db("fake")]);
    const shown = () => [child.get(Repo).shown, open.get(Api).shown];
    assertEquals(shown(), ["Repo(fake)", "Api(fake)"]);
    await fakes.undo();
    assertEquals(closed.splice(0), ["Api(fake)", "Repo(fake)", "fake"]);
    assertEquals(shown(), ["Repo(real)", "Api(real)"]);
    await open.close();
    await locator.shutdown();
    assertEquals(closed, ["Api(real)", "Repo(real)", "real"]);
  });

  it("drops what stands on a fake that later commits have hidden", () => {
    const locator = createLocator(application());
    const fakes = override(locator, [db("fake")]);
    locator.get(Api);
    locator.install([(b) => b.replace([service(Repo)])]);
    fakes.undo();
    assertEquals(locator.get(Api).shown, "Api(Repo)");
  });

  it("keeps no result of a creation that was under way", async () => {
    let release;
    const slow = (b) =>
      b.bindAsyncFactory(() => new Promise((resolve) => release = resolve)).to(Clock).in(Singleton);
    const locator = createLocator([db("real"), slow, service(Repo, [Db, Clock])]);
    const child = locator.createChild([service(Api, [Db, Clock])]);
    const fakes = override(locator, [db("fake")]);
    const begun = Promise.all([locator.getAsync(Repo), child.getAsync(Api)]);
    fakes.undo();
    release({ shown: "slow" });
    await begun;
    assertEquals([locator.get(Repo).shown, child.get(Api).shown], [
      "Repo(real,slow)",
      "Api(real,slow)",
    ]);
  });

  it("gives back one contract of several, with its rank and place", () => {
    const locator = createLocator([
      (b) => service(Db, [], Singleton, "real")(b).to(Other),
      (b) => b.bindConstant({ shown: "spare" }).to(Db).named("spare"),
    ]);
    const real = locator.get(Db);
    const fakes = override(locator, [db("fake")]);
    assertEquals(locator.get(all(Db)).map(({ shown }) => shown), ["fake", "spare"]);
    assertStrictEquals(locator.get(Other), real);
    fakes.undo();
    assertEquals(locator.get(all(Db)).map(({ shown }) => shown), ["real", "spare"]);
    assertStrictEquals(locator.get(Db), real);
  });

  it("nests, and undoes the later with the earlier", async () => {
    const locator = createLocator(application());
    const api = locator.get(Api);
    const outer = override(locator, [db("outer")]);
    const onOuter = locator.get(Api);
    await override(locator, [db("inner")]).undo();
    assertStrictEquals(locator.get(Api), onOuter);
    const inner = override(locator, [db("inner")]);
    locator.get(Repo);
    await outer.undo();
    await inner.undo();
    assertStrictEquals(locator.get(Api), api);
    assertEquals(closed, ["Repo(inner)", "inner", "Api(Repo(outer))", "Repo(outer)", "outer"]);
  });

  it("brings back a factory class, a lazy class and an extension's service as they were", async () => {
    const made = [];
    const counted = (label) =>
      class {
        id = made.push(label);
        provide = () => label;
        onFailure() {}
      };
    const wiring = (label) => (b) => {
      b.bindFactory(counted(`${label} maker`)).to(Db).in(Singleton);
      b.bindLazy(() => Promise.resolve(counted(`${label} lazy`))).to(Repo).in(Singleton);
      b.bind(counted(`${label} errors`)).to(ErrorService).in(Singleton);
    };
    const locator = createLocator([wiring("real")]);
    const lookUp = () =>
      Promise.all([Db, Repo, ErrorService].map((each) => locator.getAsync(each)));
    const before = await lookUp();
    const fakes = override(locator, [wiring("fake")]);
    (await lookUp()).forEach((each, i) => assertNotStrictEquals(each, before[i]));
    await fakes.undo();
    (await lookUp()).forEach((each, i) => assertStrictEquals(each, before[i]));
    assertEquals(made.length, 6);
  });

  it("makes an original of a lasting scope anew", async () => {
    const eager = (label) => service(Db, [], Immediate, label);
    const locator = createLocator([immediateScope, eager("real")]);
    await locator.get(ImmediateController).resume();
    const fakes = override(locator, [eager("fake")]);
    assertEquals((await locator.getAsync(Db)).shown, "fake");
    await fakes.undo();
    assertEquals((await locator.getAsync(Db)).shown, "real");
    assertEquals(closed, ["real", "fake"]);
  });

  it("changes nothing if it is refused", () => {
    const locator = createLocator(application());
    const api = locator.get(Api);
    assertThrowsCode(() => override(locator, [db("fake"), service(Other)]), "INVALID", "nothing");
    const veto = { allowsBind: ({ contracts }) => contracts[0] !== Db };
    locator.install([(b) => b.bindConstant(veto).to(ValidationService)]);
    assertThrowsCode(() => override(locator, [db("fake")]), "REJECTED");
    assertThrowsCode(() => override({}, []), "INVALID", "The locator");
    assertStrictEquals(locator.get(Api), api);
    assertStrictEquals(locator.get(Db), api.needs[0].needs[0]);
    assertEquals(closed, []);
  });

  it("reports a fake that fails to close, and is undone all the same", async () => {
    const locator = createLocator(application());
    const fakes = override(locator, [(b) => db("fake")(b).disposedBy(() => assert(false))]);
    locator.get(Api);
    await assertRejectsCode(() => fakes.undo(), "DESTROY_FAILED");
    assertEquals(locator.get(Api).shown, "Api(Repo(real))");
  });

  it("has a shutdown destroy both the fakes and what was set aside", async () => {
    const locator = createLocator(application());
    locator.get(Repo);
    const fakes = override(locator, [db("fake")]);
    locator.get(Repo);
    await locator.shutdown();
    await fakes.undo();
    assertEquals(closed, ["Repo(fake)", "fake", "Repo(real)", "real"]);
  });
});
