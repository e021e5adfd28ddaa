import { type Binder, hasOwn } from "../declare/binder.ts";
import { LifecycleListener } from "../kernel/extension/lifecycle.ts";
import { classOf } from "../kernel/extension/loading.ts";
import type { Locator } from "../kernel/locator.ts";
import type { Opened } from "../kernel/open_scope.ts";
import { PerLookup } from "../model/scope.ts";
import { narrowestScope } from "./origin.ts";
import { Publishers, TiedPublisher } from "./publisher.ts";
import { receiversOf } from "./subscribe.ts";
import { subscribe, unsubscribe } from "./subscriptions.ts";

/** It has no state, and hearing of an instance twice changes nothing; so a child may have it too. */
const enrolment: LifecycleListener = {
  weak: true,
  filter: { matches: (descriptor) => receiversOf(classOf(descriptor)).length > 0 },
  postProduction({ descriptor, madeFor, instance, scope }): void {
    const locator = madeFor as Locator;
    const open = scope as Opened | undefined;
    const home = descriptor.scope === PerLookup ? narrowestScope(locator, open) : open;
    subscribe(instance as object, receiversOf(classOf(descriptor)), descriptor, locator, home);
  },
  preDestruction: ({ instance }) => unsubscribe(instance as object),
};

/**
 * A binder that enables {@linkcode publisher}, and {@linkcode Subscribe} for the services that its
 * locator and the descendants create from now on.
 */
export function topics(b: Binder): void {
  if (hasOwn(b, Publishers)) return;
  b.provide(LifecycleListener).constant(enrolment);
  b.provide(Publishers).constant({
    resolve: (address, { locator }, { scope }) =>
      new TiedPublisher(address, locator as Locator, scope as Opened | undefined),
  });
}
