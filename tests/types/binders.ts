import {
  AbstractBinder,
  all,
  type Binder,
  type Class,
  type Contract,
  contract,
  createLocator,
  type Dependency,
  named,
  optional,
  Provides,
  RequestScoped,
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
  Primary,
  Region,
  Settings,
  SmtpMailer,
  Store,
  Url,
} from "./fixtures.ts";

declare const b: Binder;
const Token = contract<string | undefined>("Token");
const Format = contract<(value: number) => string>("Format");

// Classes
b.bind(DiskStore).to(Store).in(Singleton).named("disk").qualifiedBy(Primary).to(DiskStore);
b.bind(SmtpMailer, [Url, Port]).to(Mailer).ranked(1).withMetadata("tier", "gold").local();
b.bind(SmtpMailer, [named(Mode, "a"), Port, optional(Clock)]).qualifiedBy(Region.of("eu"));
b.bindAsContract(SmtpMailer, [Url, Port]).to(Mailer);
// With no list, the arguments are checked at the commit.
b.bind(SmtpMailer).to(Mailer);
// @ts-expect-error: an argument of the wrong type
b.bind(SmtpMailer, [Url, Url]);
// @ts-expect-error: a missing argument
b.bind(SmtpMailer, [Url]);
// @ts-expect-error: an empty list is not the decorator's
b.bindAsContract(SmtpMailer, []);
// @ts-expect-error: an optional dependency for a required parameter
b.bindAsContract(SmtpMailer, [optional(Url), Port]);
// @ts-expect-error: the class does not fit its contract
b.bind(Clock).to(Mailer);
// @ts-expect-error: the class does not fit its second contract
b.bind(DiskStore).to(Store).named("disk").to(Mailer);
// @ts-expect-error: an abstract class cannot be created
b.bind(Store);
// @ts-expect-error: a selector is not a contract
b.bind(DiskStore).to(named(Store, "disk"));
// @ts-expect-error: a binding carries a value of the qualifier, not its type
b.bind(DiskStore).qualifiedBy(Region);
// @ts-expect-error: only a factory has a dispose
b.bind(DiskStore).disposedBy(() => {});

// Constants
b.bindConstant("smtp://").to(Url).to(Token);
b.bindConstant("dev").to(Mode).to(Url);
b.bindConstant(undefined).to(Token);
b.bindConstant(true).to(contract<boolean>("Flag"));
b.bindConstant([1, 2]).to(contract<number[]>("Ports"));
b.bindConstant(new DiskStore()).to(Store);
b.bindConstant({ send() {} }).to(Mailer);
b.provide(Settings).constant({ mode: "dev", ports: [] });
b.provide(Format).constant((value) => value.toFixed());
// @ts-expect-error: a constant of the wrong type
b.bindConstant("25").to(Port);
// @ts-expect-error: a constant outside the contract's union
b.bindConstant("test").to(Mode);
// @ts-expect-error: a constant that may be missing
b.bindConstant(createLocator().getService(Url)).to(Url);
// @ts-expect-error: the class in place of an instance
b.bindConstant(Clock).to(Clock);
// @ts-expect-error: a Store need not be a DiskStore
b.bindConstant(createLocator().get(Store)).to(DiskStore);
// @ts-expect-error: a literal of the wrong type
b.provide(Settings).constant({ mode: "test", ports: [] });

// Factories
b.bindFactory((url, ports, clock) => {
  assertType<IsExact<typeof url, string>>(true);
  assertType<IsExact<typeof ports, number[]>>(true);
  assertType<IsExact<typeof clock, Clock | undefined>>(true);
  return new SmtpMailer(url, ports[0], clock);
}, [Url, all(Port), optional(Clock)]).to(Mailer).in(Singleton).disposedBy((mailer) => {
  assertType<IsExact<typeof mailer, SmtpMailer>>(true);
  return mailer.send();
});
b.bindFactory(() => "dev").to(Mode);
b.bindFactory(MailerFactory, [Url]).to(Mailer);
b.bindFactory(new MailerFactory("smtp://")).to(Mailer);
b.bindFactory(() => Promise.resolve(1)).to(contract<Promise<number>>("Pending"));
b.bindAsyncFactory((url) => Promise.resolve(url.length), [Url]).to(Port).disposedBy((port) => {
  assertType<IsExact<typeof port, number>>(true);
  return port;
});
b.bindAsyncFactory({ provide: () => Promise.resolve(new DiskStore()) }).to(Store);
b.provide(Settings).factory((mode, ports) => ({ mode, ports }), [Mode, all(Port)]);
b.provide(Settings).asyncFactory(() => Promise.resolve({ mode: "dev", ports: [] }));
b.provide(Mailer).factory(MailerFactory, [Url]);
// @ts-expect-error: an argument of the wrong type
b.bindFactory((port: number) => port, [Url]);
// @ts-expect-error: a missing argument
b.bindFactory((url: string) => url);
// @ts-expect-error: an optional dependency for a required parameter
b.bindFactory((url: string) => url, [optional(Url)]);
// @ts-expect-error: an argument of the wrong type for a factory class
b.bindFactory(MailerFactory, [Port]);
// @ts-expect-error: a class with no provide is not a factory
b.bindFactory(Clock);
// @ts-expect-error: the product does not fit its contract
b.bindFactory(() => 25).to(Url);
// @ts-expect-error: the product of a factory class does not fit its contract
b.bindFactory(MailerFactory, [Url]).to(Store);
// @ts-expect-error: a plain factory's promise is not awaited
b.bindFactory(() => Promise.resolve(25)).to(Port);
// @ts-expect-error: the awaited product does not fit its contract
b.bindAsyncFactory(() => Promise.resolve(25)).to(Url);
// @ts-expect-error: a dispose for another type
b.bindFactory(() => 25).disposedBy((_url: string) => {});
// @ts-expect-error: the product does not fit its contract
b.provide(Mode).factory(() => "test");
// @ts-expect-error: a missing argument
b.provide(Url).asyncFactory((url: string) => Promise.resolve(url));

// Lazy classes and seeds
b.bindLazy(() => import("./fixtures.ts").then((module) => module.DiskStore)).to(Store);
b.bindSeed(Mode).to(Url).in(RequestScoped);
// @ts-expect-error: the loaded class does not fit its contract
b.bindLazy(() => Promise.resolve(Clock)).to(Store);
// @ts-expect-error: the module in place of its class
b.bindLazy(() => import("./fixtures.ts"));

// Generic helpers
export function bindValue<T>(wanted: Contract<T>, value: T): void {
  b.bindConstant(value).to(wanted);
  b.provide(wanted).constant(value);
  b.bindFactory(() => value).to(wanted);
}
export function bindClass<T, U extends T>(wanted: Contract<T>, type: Class<U, []>): void {
  b.bind(type).to(wanted);
  b.bind(type, []).to(wanted);
}
export function bindMapped<A, B>(from: Dependency<A>, to: Contract<B>, map: (a: A) => B): void {
  b.bindFactory(map, [from]).to(to);
  b.provide(to).factory((value) => map(value), [from]);
}

// Binders as classes
class Network extends AbstractBinder {
  override configure(): void {
    this.bindConstant(25).to(Port);
    // @ts-expect-error: a constant of the wrong type
    this.bindConstant(25).to(Url);
  }
  @Provides(Store)
  store(): DiskStore {
    return new DiskStore();
  }
  @Provides(Mailer, { inject: [Url, optional(Port)], scope: Singleton, dispose: (m) => m.send("") })
  mailer(url: string, port = 25): SmtpMailer {
    return new SmtpMailer(url, port);
  }
  @Provides(Port, { async: true, scope: Singleton })
  port(): Promise<number> {
    return Promise.resolve(25);
  }
  // @ts-expect-error: the product does not fit its contract
  @Provides(Url)
  wrongProduct(): number {
    return 25;
  }
  // @ts-expect-error: a promise is awaited only with async
  @Provides(Port)
  notAsync(): Promise<number> {
    return Promise.resolve(25);
  }
  // @ts-expect-error: an argument of the wrong type
  @Provides(Port, { inject: [Url] })
  wrongArgument(port: number): number {
    return port;
  }
  // @ts-expect-error: a missing argument
  @Provides(Port)
  missingArgument(port: number): number {
    return port;
  }
  // @ts-expect-error: an optional dependency for a required parameter
  @Provides(Port, { inject: [optional(Port)] })
  wronglyOptional(port: number): number {
    return port;
  }
}

// Lists of binders
createLocator([Clock, new Network(), (b) => b.replace([(b) => b.bindConstant(587).to(Port)])]);
// @ts-expect-error: a contract is not a binder
createLocator([Url]);
// @ts-expect-error: binders come in a list
createLocator(Clock);
