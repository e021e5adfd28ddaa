import {
  type Binder,
  contract,
  isProxy,
  RequestScoped,
  Singleton,
  unproxy,
  unproxyAsync,
} from "@locus/di";
import type { IsExact } from "@std/testing/types";
import { Clock, Mailer, MailerFactory, Port, Url } from "./fixtures.ts";

/** `value(x).is<T>(true)` compiles only if `x` is exactly a `T`. */
declare function value<T>(value: T): { is<U>(proof: IsExact<T, U>): void };
declare const b: Binder;
declare const mailer: Mailer;

const Send = contract<(to: string) => void>("Send");
const MaybeMailer = contract<Mailer | undefined>("MaybeMailer");

// Objects can be proxied
b.bind(Clock).proxy().proxyForSameScope(false).in(RequestScoped);
b.bindConstant([1]).proxy();
b.bindFactory(() => new Map<string, number>()).proxy().disposedBy((map) => map.clear());
b.bindFactory(MailerFactory, [Url]).to(Mailer).proxy();
b.bindAsyncFactory(() => Promise.resolve(mailer)).to(Mailer).in(Singleton).proxy();
b.bindLazy(() => Promise.resolve(Clock)).to(Clock).in(Singleton).proxy();
b.bindSeed(Request).in(RequestScoped).proxy();
b.bindSeed(contract("Unknown")).in(RequestScoped).proxy();
b.provide(Mailer).factory(() => mailer).proxy();

// Nothing else can
// @ts-expect-error: a string
b.bindSeed(Url).in(RequestScoped).proxy();
// @ts-expect-error: a number
b.provide(Port).constant(25).proxy();
// @ts-expect-error: a factory's number
b.bindFactory(() => 25).to(Port).proxy();
// @ts-expect-error: an async factory's number
b.bindAsyncFactory(() => Promise.resolve(25)).to(Port).proxy();
// @ts-expect-error: a function
b.bindSeed(Send).in(RequestScoped).proxy();
// @ts-expect-error: a class is a function too
b.bindConstant(Clock).proxy();
// @ts-expect-error: it may be undefined
b.bindSeed(MaybeMailer).in(RequestScoped).proxy();
// @ts-expect-error: the setting is a boolean
b.bind(Clock).proxy("yes");

// But anything can opt out of its scope's proxies
b.bindSeed(Url).in(RequestScoped).proxy(false);

value(isProxy(undefined)).is<boolean>(true);
value(unproxy(mailer)).is<Mailer>(true);
value(unproxyAsync(mailer)).is<Promise<Mailer>>(true);
