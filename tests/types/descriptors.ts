import {
  all,
  type Binder,
  type Contract,
  type Descriptor,
  type DynamicConfiguration,
  optional,
  Singleton,
} from "@locus/di";
import { assertType, type IsExact } from "@std/testing/types";
import {
  Clock,
  DiskStore,
  Mailer,
  MailerFactory,
  Mode,
  Port,
  Settings,
  SmtpMailer,
  Store,
  Url,
} from "./fixtures.ts";

declare const change: DynamicConfiguration;
declare const b: Binder;
const scope = Singleton;
const length = (text: string) => text.length;
const later = () => Promise.resolve(25);

// Classes
change.bind({ class: Clock });
change.bind({ class: DiskStore, contracts: [Store, DiskStore], scope, name: "disk", rank: 1 });
change.bind({ class: SmtpMailer, contracts: [Mailer], inject: [Url, Port, optional(Clock)] });
// With no list, the arguments are checked when it is bound.
change.bind({ class: SmtpMailer, contracts: [Mailer] });
// @ts-expect-error: an argument of the wrong type
change.bind({ class: SmtpMailer, inject: [Url, Url] });
// @ts-expect-error: a missing argument
change.bind({ class: SmtpMailer, inject: [Url] });
// @ts-expect-error: an optional dependency for a required parameter
change.bind({ class: SmtpMailer, inject: [optional(Url), Port] });
// @ts-expect-error: the class does not fit its contract
change.bind({ class: Clock, contracts: [Mailer] });
// @ts-expect-error: the class does not fit its second contract
change.bind({ class: DiskStore, contracts: [Store, Mailer] });
// @ts-expect-error: an abstract class cannot be created
change.bind({ class: Store });

// Constants
change.bind({ constant: "dev", contracts: [Mode, Url] });
change.bind({ constant: { mode: "dev", ports: [] }, contracts: [Settings] });
// @ts-expect-error: a constant of the wrong type
change.bind({ constant: "25", contracts: [Port] });
// @ts-expect-error: a constant outside the contract's union
change.bind({ constant: "test", contracts: [Mode] });
// @ts-expect-error: a constant that is missing
change.bind({ constant: undefined, contracts: [Url] });

// Factories
change.bind({
  contracts: [Port],
  inject: [Url, all(Port)],
  factory: (url, ports) => {
    assertType<IsExact<[typeof url, typeof ports], [string, number[]]>>(true);
    return url.length + ports.length;
  },
  dispose: (port) => port.toFixed(),
  scope,
});
change.bind({ factory: (url) => url.length, inject: [Url], contracts: [Port] });
change.bind({ factory: () => "dev", contracts: [Mode] });
change.bind({ factory: () => ({ mode: "dev", ports: [] }), contracts: [Settings] });
change.bind({ factory: MailerFactory, inject: [Url], contracts: [Mailer], scope });
change.bind({ factory: later, async: true, dispose: (n) => n.toFixed(), contracts: [Port], scope });
// @ts-expect-error: an argument of the wrong type
change.bind({ factory: length, inject: [Port], contracts: [Port] });
// @ts-expect-error: a missing argument
change.bind({ factory: length, inject: [], contracts: [Port] });
// @ts-expect-error: no list for a function that takes an argument
change.bind({ factory: length, contracts: [Port] });
// @ts-expect-error: an optional dependency for a required parameter
change.bind({ factory: length, inject: [optional(Url)], contracts: [Port] });
// @ts-expect-error: the product does not fit its contract
change.bind({ factory: length, inject: [Url], contracts: [Url] });
// @ts-expect-error: a promise is awaited only with async
change.bind({ factory: later, contracts: [Port] });
// @ts-expect-error: a dispose for another type
change.bind({ factory: () => 25, dispose: length, contracts: [Port], scope });

// Lazy classes
change.bind({ load: () => Promise.resolve(DiskStore), contracts: [Store], scope });
// @ts-expect-error: the loaded class does not fit its contract
change.bind({ load: () => Promise.resolve(Clock), contracts: [Store], scope });

// Shapes
// @ts-expect-error: no source
change.bind({ contracts: [Url] });
// @ts-expect-error: two sources
change.bind({ class: Clock, constant: new Clock() });
// @ts-expect-error: a misspelt option
change.bind({ class: Clock, scopes: scope });
// @ts-expect-error: an unknown visibility
change.bind({ class: Clock, visibility: "private" });

// A binder checks a descriptor as a configuration does.
b.bindDescriptor({ class: SmtpMailer, contracts: [Mailer], inject: [Url, Port] });
b.bindDescriptor({ factory: (url) => url.length, inject: [Url], contracts: [Port] });
// @ts-expect-error: a constant of the wrong type
b.bindDescriptor({ constant: "25", contracts: [Port] });
// @ts-expect-error: an argument of the wrong type
b.bindDescriptor({ class: SmtpMailer, inject: [Url, Url] });

// Descriptors that were made elsewhere, and generic helpers
export function bindAll(descriptors: Descriptor[]): void {
  for (const descriptor of descriptors) change.bind(descriptor);
  for (const descriptor of descriptors) b.bindDescriptor(descriptor);
}
export function bindValue<T>(wanted: Contract<T>, constant: T): void {
  change.bind({ constant, contracts: [wanted] });
}
