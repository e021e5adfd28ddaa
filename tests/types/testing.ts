import { createLocator, named } from "@locus/di";
import { createTestLocator, isolate, override, withRequest } from "@locus/di/testing";
import { explain, verify } from "@locus/di/verify";
import { assertType, type IsExact } from "@std/testing/types";
import { Port, Url } from "./fixtures.ts";

const locator = createLocator();

class Server {
  constructor(readonly port: number) {}
}

// @ts-expect-error: a fake of the wrong type
createTestLocator([], { overrides: [(b) => b.provide(Port).constant("80")] });
// @ts-expect-error: likewise
override(locator, [(b) => b.bindConstant("80").to(Port)]);

const unit = isolate(Server, { fake: () => 80, inject: [Port] });
const [server, port] = [unit.get(), unit.fakeOf(named(Port, "http"))];
assertType<IsExact<typeof server, Server>>(true);
assertType<IsExact<typeof port, number>>(true);
// @ts-expect-error: nothing to make the fakes with
isolate(Server, {});

const result = withRequest(locator, [[Port, 80], [named(Url, "home"), "/"]], () => true);
assertType<IsExact<typeof result, Promise<boolean>>>(true);
// @ts-expect-error: each value is checked against its own seed
withRequest(locator, [[Port, "/"], [Url, 80]], () => {});
// @ts-expect-error: no value
withRequest(locator, [[Port]], () => {});

verify(locator, { unbound: [Server], entryPoints: [named(Url, "home")] });
// @ts-expect-error: a name is no dependency
verify(locator, { entryPoints: ["Url"] });
// @ts-expect-error: likewise
explain(locator, "Url");
