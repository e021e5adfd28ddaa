import {
  contract,
  createLocator,
  PerLookup,
  PreDestroy,
  RequestScoped,
  Singleton,
} from "@locus/di";
import { assertEquals, assertStrictEquals } from "@std/assert";
import { describe, it } from "node:test";
import { tick } from "../support/async.ts";
import { assertRejectsCode } from "../support/errors.ts";

const Top = contract("Top");
const Middle = contract("Middle");
const Bottom = contract("Bottom");

/** Each binds a service that calls `destroy` when it is destroyed. */
const HOOKS = {
  "@PreDestroy"(b, inject, destroy) {
    class Hooked {
      @PreDestroy
      close() {
        return destroy();
      }
    }
    return b.bind(Hooked, inject);
  },
  "Symbol.asyncDispose"(b, inject, destroy) {
    class Disposing {
      [Symbol.asyncDispose]() {
        return destroy();
      }
    }
    return b.bind(Disposing, inject);
  },
  "a factory's dispose": (b, inject, destroy) =>
    b.bindFactory(() => ({}), inject).disposedBy(destroy),
};

/** Each creates `Top`, `Middle` and `Bottom` from their binders, and returns what destroys them. */
const OWNERS = {
  "a locator": (binders) => shutdownAfterGet(createLocator(binders(Singleton))),
  "a singleton's per-lookup parts": (binders) =>
    shutdownAfterGet(createLocator(binders(Singleton, PerLookup))),
  "a parent and its child"(binders) {
    const [child, parent] = [[], []];
    for (const binder of binders(Singleton)) (binder.service === Top ? child : parent).push(binder);
    const locator = createLocator(parent);
    locator.createChild(child).get(Top);
    return () => locator.shutdown();
  },
  "an open scope"(binders) {
    const scope = createLocator(binders(RequestScoped)).openScope(RequestScoped);
    scope.get(Top);
    return () => scope.close();
  },
  "a locator with a scope still open"(binders) {
    const locator = createLocator(binders(RequestScoped, Singleton));
    locator.openScope(RequestScoped).get(Top);
    return () => locator.shutdown();
  },
  "a handle"(binders) {
    const handle = createLocator(binders(PerLookup)).getServiceHandle(Top);
    handle.getService();
    return () => handle.close();
  },
};

function shutdownAfterGet(locator) {
  locator.get(Top);
  return () => locator.shutdown();
}

/** `Top` needs `Middle`, which needs `Bottom`. `order` says in what order they are bound. */
function chain(hook, destroy, order = [0, 1, 2]) {
  const links = [["top", Top, [Middle]], ["middle", Middle, [Bottom]], ["bottom", Bottom, []]];
  return (topScope, lowerScope = topScope) =>
    order.map((index) => {
      const [name, service, inject] = links[index];
      const scope = service === Top ? topScope : lowerScope;
      const binder = (b) => hook(b, inject, () => destroy(name)).to(service).in(scope);
      return Object.assign(binder, { service });
    });
}

const ORDERS = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];

for (const [ownerName, own] of Object.entries(OWNERS)) {
  for (const [hookName, hook] of Object.entries(HOOKS)) {
    describe(`destroying ${ownerName}, by ${hookName}`, () => {
      it("finishes a consumer before its dependency begins, in any order of binding", async () => {
        for (const order of ORDERS) {
          const events = [];
          const close = own(chain(hook, async (name) => {
            events.push(`${name} begins`);
            await tick();
            events.push(`${name} ends`);
          }, order));
          await close();
          assertEquals(
            events,
            ["top", "middle", "bottom"].flatMap((name) => [`${name} begins`, `${name} ends`]),
          );
        }
      });

      it("goes on past a throw and a rejection, reports both, and never repeats", async () => {
        const [thrown, rejected] = [new Error("thrown"), new Error("rejected")];
        const destroyed = [];
        const close = own(chain(hook, (name) => {
          destroyed.push(name);
          if (name === "top") throw thrown;
          if (name === "middle") return Promise.reject(rejected);
        }));
        const { errors } = await assertRejectsCode(close, "DESTROY_FAILED");
        assertEquals(errors.length, 2);
        assertStrictEquals(errors[0], thrown);
        assertStrictEquals(errors[1], rejected);
        assertEquals(destroyed, ["top", "middle", "bottom"]);

        // Whether the second call reports the failures again is not at issue here.
        await Promise.allSettled([close()]);
        assertEquals(destroyed, ["top", "middle", "bottom"]);
      });

      it("destroys once when a second call overlaps the first", async () => {
        const destroyed = [];
        const close = own(chain(hook, (name) => tick().then(() => destroyed.push(name))));
        await Promise.all([close(), close()]);
        assertEquals(destroyed, ["top", "middle", "bottom"]);
      });
    });
  }
}
