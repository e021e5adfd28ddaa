import {
  contract,
  createLocator,
  Inject,
  named,
  PostConstruct,
  PreDestroy,
  Service,
} from "@locus/di";
import { assertEquals, assertNotStrictEquals } from "@std/assert";
import { describe, it } from "node:test";

const Word = contract("Word");
const word = (name) => named(Word, name);
const words = (b) => {
  for (const name of ["base", "added", "overridden", "first", "second"]) {
    b.bindConstant(name).to(Word).named(name);
  }
};

function defineFamily() {
  @Service({ name: "base", rank: 5 })
  class Base {
    calls = [];
    @Inject(word("base"))
    field;
    @Inject(word("base"))
    #secret;

    get baseSecret() {
      return this.#secret;
    }
    @Inject(word("base"))
    method(value) {
      this.calls.push(`Base.method(${value})`);
    }
    @PostConstruct
    start() {
      this.calls.push("Base.start");
    }
    @PreDestroy
    stop() {
      this.calls.push("Base.stop");
    }
  }

  @Service()
  class Adding extends Base {
    @Inject(word("added"))
    extra;

    @Inject(word("added"))
    extraMethod(value) {
      this.calls.push(`Adding.extraMethod(${value})`);
    }
    @PostConstruct
    extraStart() {
      this.calls.push("Adding.extraStart");
    }
    @PreDestroy
    extraStop() {
      this.calls.push("Adding.extraStop");
    }
  }

  @Service()
  class Overriding extends Base {
    @Inject(word("overridden"))
    field;
    @Inject(word("overridden"))
    #secret;

    get ownSecret() {
      return this.#secret;
    }
    @Inject(word("overridden"))
    method(value) {
      this.calls.push(`Overriding.method(${value})`);
    }
    @PostConstruct
    start() {
      this.calls.push("Overriding.start");
    }
  }

  class Undecorated extends Base {}

  return { Base, Adding, Overriding, Undecorated };
}

const AS_BASE = {
  field: "base",
  baseSecret: "base",
  ownSecret: undefined,
  extra: undefined,
  calls: ["Base.method(base)", "Base.start", "Base.stop"],
};
const EXPECTED = {
  Base: AS_BASE,
  Undecorated: AS_BASE,
  Adding: {
    ...AS_BASE,
    extra: "added",
    calls: [
      "Base.method(base)",
      "Adding.extraMethod(added)",
      "Base.start",
      "Adding.extraStart",
      "Adding.extraStop",
      "Base.stop",
    ],
  },
  Overriding: {
    ...AS_BASE,
    field: "overridden",
    ownSecret: "overridden",
    calls: ["Overriding.method(overridden)", "Overriding.start", "Base.stop"],
  },
};

async function lifeOf(Class) {
  const locator = createLocator([words, (b) => b.bind(Class)]);
  const handle = locator.getServiceHandle(Class);
  const { field, baseSecret, ownSecret, extra, calls } = handle.getService();
  await handle.destroy();
  return { field, baseSecret, ownSecret, extra, calls };
}

describe("a subclass that adds or overrides members", () => {
  for (const first of Object.keys(EXPECTED)) {
    it(`changes neither its base nor a sibling, when ${first} is used first`, async () => {
      const family = defineFamily();
      for (const name of [first, ...Object.keys(EXPECTED)]) {
        assertEquals(await lifeOf(family[name]), EXPECTED[name], name);
      }
    });
  }

  it("takes no option of its base's @Service, and leaves them as they were", () => {
    const { Base, Adding, Undecorated } = defineFamily();
    const locator = createLocator([words, Adding, Base, (b) => b.bind(Undecorated)]);
    const optionsOf = (Class) =>
      locator.getDescriptors(Class).map(({ name, rank }) => [name, rank]);
    assertEquals(optionsOf(Base), [["base", 5]]);
    assertEquals(optionsOf(Adding), [[undefined, 0]]);
    assertEquals(optionsOf(Undecorated), [[undefined, 0]]);
    assertNotStrictEquals(locator.get(Undecorated), locator.get(Undecorated));
  });
});

@Service()
class First {
  @Inject(word("first"))
  field;
  @Inject(word("first"))
  #secret;
  @Inject(word("first"))
  accessor accessed;

  read() {
    return [this.field, this.#secret, this.accessed];
  }
}

class OnlyMembers {
  @Inject(word("added"))
  #secret;

  read() {
    return [this.field, this.#secret, this.accessed];
  }
}

@Service()
class NoMembers {}

@Service()
class Second {
  @Inject(word("second"))
  accessor accessed;
  @Inject(word("second"))
  #secret;
  @Inject(word("second"))
  field;

  read() {
    return [this.field, this.#secret, this.accessed];
  }
}

describe("decorated classes in one file", () => {
  it("keep their own members, even under the same names", () => {
    const locator = createLocator([words, First, NoMembers, Second, (b) => b.bind(OnlyMembers)]);
    assertEquals(locator.get(Second).read(), ["second", "second", "second"]);
    assertEquals(locator.get(First).read(), ["first", "first", "first"]);
    assertEquals(locator.get(OnlyMembers).read(), [undefined, "added", undefined]);
    assertEquals(Object.keys(locator.get(NoMembers)), []);
  });
});
