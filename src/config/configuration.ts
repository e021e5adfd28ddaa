import { type Binder, hasOwn } from "../declare/binder.ts";
import type { ConfigurationChange } from "../declare/changes.ts";
import { bindingOf } from "../kernel/active_descriptor.ts";
import { ConfigurationListener } from "../kernel/extension/configuration_listener.ts";
import { LifecycleListener } from "../kernel/extension/lifecycle.ts";
import { ValidationService } from "../kernel/extension/validation.ts";
import { ignore } from "../kernel/steps.ts";
import { Singleton } from "../model/scope.ts";
import { ChildResolver, childResolver } from "./children.ts";
import { resourceOf, type Transaction } from "./edit.ts";
import { Hub } from "./hub_contracts.ts";
import { Installation, Sources } from "./installation.ts";
import { PointResolver } from "./points.ts";
import { checkSources, type ConfigSource } from "./source.ts";

/**
 * A binder that binds a {@linkcode Hub}, and has the services of its locator follow it. In a child
 * whose parent has a hub, they follow that one.
 *
 * @example
 * ```ts
 * import { createLocator } from "@locus/di";
 * import { configuration, configured, fromEnv, fromProperties, Hub } from "@locus/di/config";
 * import { assertEquals } from "@std/assert";
 *
 * const locator = createLocator([configuration]);
 * const layer = locator.get(Hub).openLayer();
 * layer.read(fromProperties("theme = light"), fromEnv({ THEME: "dark" }));
 * assertEquals(locator.get(configured("theme", String)), "dark");
 * ```
 */
export function configuration(b: Binder): void {
  if (hasOwn(b, Installation)) return;
  const installation = new Installation();
  b.bindConstant(installation).to(Installation).to(PointResolver);
  b.bindConstant(childResolver).to(ChildResolver);
  const validator = { contracts: [ValidationService], implementation: "configuration" } as const;
  b.bindDescriptor({ ...validator, constant: installation.vetting, visibility: "local" });
  b.bindDescriptor({ ...validator, constant: installation.hiding });
  b.bindFactory(() => installation.hub).to(Hub).in(Singleton);
  b.bindFactory(() => installation.listener).to(ConfigurationListener)
    .in(Singleton).local().disposedBy(() => installation.stop());
  // A constant is in force at once, and so hears of the services that this very commit creates.
  const listener = { contracts: [LifecycleListener], implementation: "configuration" } as const;
  b.bindDescriptor({ ...listener, constant: installation.lifecycle, visibility: "local" });
  b.registerTwoPhaseResources(resourceOf(join));
}

/**
 * A binder that installs {@linkcode configuration} and adds a layer with these sources, of which
 * the later wins. If a key is then bad or missing, the whole commit fails.
 *
 * @example
 * ```ts
 * import { createLocator } from "@locus/di";
 * import { configurationFrom, configured, fromEnv, fromObject, Integer } from "@locus/di/config";
 * import { assertEquals } from "@std/assert";
 *
 * const defaults = fromObject({ db: { host: "localhost", port: 5432 } });
 * const locator = createLocator([configurationFrom(defaults, fromEnv({ DB_PORT: "6432" }))]);
 * assertEquals(locator.get(configured("db.host", String)), "localhost");
 * assertEquals(locator.get(configured("db.port", Integer)), 6432);
 * ```
 */
export function configurationFrom(...sources: ConfigSource[]): (b: Binder) => void {
  const checked = checkSources(sources);
  return (b) => {
    b.install([configuration]);
    b.bindConstant(checked).to(Sources).local();
    b.registerTwoPhaseResources(resourceOf(join));
  };
}

/** The commits that are taken care of: the first resource acts for all of one commit's binders. */
const joined = /* @__PURE__ */ new WeakSet<ConfigurationChange>();

function join(change: ConfigurationChange): Transaction {
  if (joined.has(change)) return { commit: ignore, rollback: ignore };
  joined.add(change);
  const { added } = change;
  const locator = bindingOf(added[0])!.owner;
  const bound = added.find(({ contracts }) => contracts.includes(Installation))?.constant;
  return (bound as Installation | undefined ?? locator.get(Installation)).prepare(locator, change);
}
