import {
  aliasOf,
  type Binder,
  contract,
  DefaultUnqualified,
  ErrorService,
  greedyDefault,
  Inject,
  type Injectee,
  injectee,
  optional,
  qualifier,
  resolvedBy,
  resolverContract,
  Service,
  type ServiceLocator,
  serviceOf,
  ValidationService,
} from "@locus/di";
import { Clock, Mailer, Port, Url } from "./fixtures.ts";

declare const b: Binder;
declare const locator: ServiceLocator;

// A resolver's key and value are typed at both ends
const Limits = resolverContract<"users" | "orders", number>("Limits");
b.provide(Limits).constant({ resolve: (key) => key.length });
// @ts-expect-error: not a number
b.provide(Limits).constant({ resolve: (key) => key });
// @ts-expect-error: no such key
resolvedBy(Limits, "items");
// @ts-expect-error: a point that a resolver serves is never missing
optional(resolvedBy(Limits, "users"));

@Service({ inject: [resolvedBy(Limits, "users"), injectee()] })
export class Quota {
  // @ts-expect-error: not a string
  @Inject(resolvedBy(Limits, "orders"))
  orders!: string;
  constructor(readonly users: number, readonly point: Injectee | undefined) {}
}

// @ts-expect-error: a direct lookup has no injection point
b.bindFactory((point: Injectee) => point.position, [injectee()]);

// An alias must fit its contracts
b.bindAlias(Url).to(contract<string | number>("Address"));
// @ts-expect-error: a string is no number
b.bindAlias(Url).to(Port);
const descriptor = locator.getBestDescriptor(Url)!;
b.bindDescriptor({ ...aliasOf(descriptor), contracts: [Url] });
// @ts-expect-error: a string is no number
b.bindDescriptor({ ...aliasOf<string>(descriptor), contracts: [Port] });
locator.get(serviceOf<string>(descriptor)).toUpperCase();

// So must a greedy default
greedyDefault(Clock, Clock);
// @ts-expect-error: a Clock is no Mailer
greedyDefault(Mailer, Clock);

b.provide(DefaultUnqualified).constant([qualifier("Admin"), qualifier<string>("Region")]);
// @ts-expect-error: a validator cannot wait
b.provide(ValidationService).constant({ allowsBind: () => Promise.resolve(true) });
// @ts-expect-error: no such kind
b.provide(ErrorService).constant({ kinds: ["create"], onFailure() {} });
