import {
  AbstractBinder,
  contract,
  createLocator,
  LocusError,
  PreDestroy,
  Service,
} from "@locus/di";
import { assertEquals, assertFalse, assertStrictEquals, assertThrows } from "@std/assert";
import { describe, it } from "node:test";

const Url = contract("Url");
const Extra = contract("Extra");
const Unbound = contract("Unbound");
const broken = new Error("broken");

@Service({ inject: [Url] })
class Pool {
  closed = false;

  @PreDestroy
  close() {
    this.closed = true;
  }
}

const setUp = () => createLocator([Pool, (b) => b.bindConstant("old").to(Url)]);

/** Adds, unbinds and replaces, so that each kind of change has to be held back. */
function changeAll(b) {
  b.bindConstant("extra").to(Extra);
  b.unbind(Pool);
  b.replace([(b) => b.bindConstant("new").to(Url)]);
}

function raise() {
  throw broken;
}

class Raising extends AbstractBinder {
  configure() {
    changeAll(this);
    raise();
  }
}

const THROWING = {
  "a function": [(b) => {
    changeAll(b);
    raise();
  }],
  "a later binder in the list": [changeAll, raise],
  "an AbstractBinder": [new Raising()],
  "a nested install": [changeAll, (b) => b.install([raise])],
  "a binder inside replace": [changeAll, (b) => b.replace([raise])],
  "an unbind filter": [changeAll, (b) => b.unbind({ matches: raise })],
};

const INVALID = {
  "a binding without a contract": [changeAll, (b) => b.bindConstant(1)],
  "a replacement for nothing": [
    changeAll,
    (b) => b.replace([(b) => b.bindConstant(1).to(Unbound)]),
  ],
};

function assertNothingChanges(binders) {
  const locator = setUp();
  const child = locator.createChild();
  const pool = child.get(Pool);
  const before = locator.getDescriptors({});

  const error = assertThrows(() => locator.install(binders));

  for (const asker of [locator, child, locator.createChild()]) {
    assertEquals(asker.getDescriptors({}).map((found) => before.indexOf(found)), [0, 1]);
    assertEquals(asker.getAllServices(Url), ["old"]);
    assertEquals(asker.getService(Extra), undefined);
    assertStrictEquals(asker.get(Pool), pool);
  }
  assertFalse(pool.closed);

  // Nor does the failed attempt count as an installation, or leak into the next one.
  locator.install([changeAll]);
  assertEquals([child.getAllServices(Url), child.getAllServices(Extra)], [["new"], ["extra"]]);
  assertEquals(pool.closed, true);
  return error;
}

describe("a commit that fails half-way leaves the locator as it was", () => {
  for (const [name, binders] of Object.entries(THROWING)) {
    it(`when ${name} throws`, () => {
      const error = assertNothingChanges(binders);
      assertStrictEquals(error instanceof LocusError ? error.cause : error, broken);
    });
  }

  for (const [name, binders] of Object.entries(INVALID)) {
    it(`when it has ${name}`, () => {
      assertEquals(assertNothingChanges(binders).code, "INVALID");
    });
  }

  it("when it is a new child's", () => {
    const locator = setUp();
    const pool = locator.get(Pool);
    assertThrows(() => locator.createChild([(b) => b.bindConstant(1).to(Extra), raise]));
    assertEquals(locator.getService(Extra), undefined);
    assertStrictEquals(locator.get(Pool), pool);
  });

  it("and the AbstractBinder that threw can be used again", () => {
    class Flaky extends AbstractBinder {
      attempts = 0;
      configure() {
        this.bindConstant(++this.attempts).to(Extra);
        if (this.attempts === 1) raise();
      }
    }
    const [locator, binder] = [setUp(), new Flaky()];
    assertThrows(() => locator.install([binder]));
    locator.install([binder]);
    assertEquals(locator.getAllServices(Extra), [2]);
  });
});
