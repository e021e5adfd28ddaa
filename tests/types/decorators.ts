import {
  type ActiveDescriptor,
  all,
  type Contract,
  forward,
  Inject,
  mapOf,
  named,
  optional,
  ownDescriptor,
  PostConstruct,
  PreDestroy,
  type Provider,
  provider,
  Service,
  ServiceLocator,
} from "@locus/di";
import { Clock, DiskStore, Mailer, Mode, Port, Region, Store, Url } from "./fixtures.ts";

// Constructors

@Service({ contracts: [Mailer, Store], inject: [Url, optional(Clock), all(Port), provider(Store)] })
export class FitsAll extends DiskStore {
  constructor(_url: string, _clock: Clock | undefined, _ports: number[], _store: Provider<Store>) {
    super();
  }
  send(): void {}
}

@Service({ inject: [Mode, DiskStore, all(Url), optional(Clock), optional(Port)] })
export class TakesWiderTypes {
  constructor(_mode: string, _store: Store, _urls: readonly string[], _clock?: Clock, _port = 25) {}
}

@Service({ inject: [Url] })
export class LeavesOutOptionalArguments {
  constructor(_url: string, _clock?: Clock) {}
}

@Service({ inject: [Url, Url] })
export class TakesRest {
  constructor(..._urls: string[]) {}
}

@Service({ inject: [all(Url)] })
export class Generic<T> {
  constructor(readonly items: T[]) {}
}

@Service({ inject: [Url] })
export class InheritsConstructor extends LeavesOutOptionalArguments {}

// @ts-expect-error: an argument of the wrong type
@Service({ inject: [Port] })
export class WrongArgument {
  constructor(_url: string) {}
}

// @ts-expect-error: arguments in the wrong order
@Service({ inject: [Port, Url] })
export class SwappedArguments {
  constructor(_url: string, _port: number) {}
}

// @ts-expect-error: a Store need not be a DiskStore
@Service({ inject: [Store] })
export class NarrowerArgument {
  constructor(_store: DiskStore) {}
}

// @ts-expect-error: a missing argument
@Service({ inject: [Url] })
export class MissingArgument {
  constructor(_url: string, _port: number) {}
}

// @ts-expect-error: no list for a constructor that takes an argument
@Service()
export class MissingList {
  constructor(_url: string) {}
}

// @ts-expect-error: a subclass states its own list
@Service()
export class MissingInheritedList extends LeavesOutOptionalArguments {}

// @ts-expect-error: an optional dependency for a required parameter
@Service({ inject: [optional(Clock)] })
export class WronglyOptional {
  constructor(_clock: Clock) {}
}

// @ts-expect-error: a provider in place of its service
@Service({ inject: [provider(Clock)] })
export class WronglyDeferred {
  constructor(_clock: Clock) {}
}

// @ts-expect-error: the class does not fit its contract
@Service({ contracts: [Mailer] })
export class Unfit {}

// @ts-expect-error: the class does not fit its second contract
@Service({ contracts: [Store, Mailer] })
export class HalfFit extends DiskStore {}

// @ts-expect-error: an abstract class cannot be created
@Service()
export abstract class Abstract {}

// @ts-expect-error: the decorator must be called
@Service
export class Uncalled {}

// @ts-expect-error: contracts go in the options
@Service(Mailer)
export class ContractForOptions {}

// @ts-expect-error: a scope is not a string
@Service({ scope: "Singleton" })
export class ScopeByName {}

// @ts-expect-error: a misspelt option
@Service({ contract: [Mailer] })
export class Misspelt {}

// Members

const InjectMain = <T>(wanted: Contract<T>) => Inject(named(wanted, "main"));

export class Members {
  @Inject(Url)
  url!: string;
  @Inject(Mode)
  readonly wider: string = "";
  @Inject(Store)
  private store!: Store;
  @Inject(Port)
  #port!: number;
  @Inject(optional(Clock))
  maybe?: Clock;
  @Inject(Clock)
  surely?: Clock;
  @Inject(mapOf(Url, Region))
  accessor urls!: ReadonlyMap<string, string>;
  @Inject(ownDescriptor())
  self!: ActiveDescriptor;
  @Inject(ServiceLocator)
  locator!: ServiceLocator;
  @InjectMain(Url)
  main!: string;
  @Inject(Clock)
  set clock(_clock: Clock) {}
  @Inject(Clock)
  one(_clock: Clock): void {}
  @Inject(Url, optional(Port))
  two(_url: string, _port?: number): void {}
  @Inject()
  none(): void {}
  @PostConstruct
  async open(): Promise<void> {}
  @PreDestroy
  close(_force = false): number {
    return this.#port;
  }
}

export class WrongMembers {
  // @ts-expect-error: a field of the wrong type
  @Inject(Port)
  url!: string;
  // @ts-expect-error: a #private field of the wrong type
  @Inject(Url)
  #port!: number;
  // @ts-expect-error: a field narrower than its contract
  @Inject(Url)
  mode!: "dev";
  // @ts-expect-error: a Store need not be a DiskStore
  @Inject(Store)
  store!: DiskStore;
  // @ts-expect-error: an optional dependency for a required field
  @Inject(optional(Clock))
  clock!: Clock;
  // @ts-expect-error: a list for a single service
  @Inject(all(Clock))
  accessor clocks!: Clock;
  // @ts-expect-error: an optional dependency for a required accessor
  @Inject(optional(Url))
  accessor host!: string;
  // @ts-expect-error: a field of the wrong type, through a helper
  @InjectMain(Port)
  main!: string;
  // @ts-expect-error: a field takes one dependency
  @Inject(Url, Url)
  twice!: string;
  // @ts-expect-error: a static field
  @Inject(Url)
  static shared: string;
  // @ts-expect-error: a setter of the wrong type
  @Inject(Url)
  set port(_port: number) {}
  // @ts-expect-error: an optional dependency for a required setter
  @Inject(optional(Port))
  set limit(_limit: number) {}
  // @ts-expect-error: a getter
  @Inject(Port)
  get current(): number {
    return this.#port;
  }
  // @ts-expect-error: an argument of the wrong type
  @Inject(Url)
  one(_port: number): void {}
  // @ts-expect-error: an optional dependency for a required parameter
  @Inject(optional(Url))
  required(_url: string): void {}
  // @ts-expect-error: an optional dependency for a required second parameter
  @Inject(Url, optional(Port))
  two(_url: string, _port: number): void {}
  // @ts-expect-error: a missing argument
  @Inject(Url)
  short(_url: string, _port: number): void {}
  // @ts-expect-error: a hook takes no arguments
  @PostConstruct
  open(_url: string): void {}
  // @ts-expect-error: a hook is a method
  @PreDestroy
  close = () => {};
}

// Classes that refer to each other, or to themselves

@Service({ inject: [provider(forward(() => Egg))] })
export class Hen {
  constructor(readonly egg: Provider<Egg>) {}
}

@Service({ inject: [Hen] })
export class Egg {
  constructor(readonly hen: Hen) {}
}

@Service()
export class Tree {
  @Inject(provider(forward(() => Tree)))
  branches!: Provider<Tree>;
  @Inject(forward(() => optional(Leaf)))
  leaf?: Leaf;
}

@Service({ inject: [forward(() => provider(Tree))] })
export class Leaf {
  constructor(readonly tree: Provider<Tree>) {}
}

// @ts-expect-error: forward keeps the type of what it defers
@Service({ inject: [forward(() => Egg)] })
export class WrongForward {
  constructor(_hen: Hen) {}
}
