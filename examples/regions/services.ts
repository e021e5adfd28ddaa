import { Inject, PostConstruct, PreDestroy, type Provider, provider, Service } from "@locus/di";
import { Format, Log, Region } from "./contracts.ts";
import { type Bucket, Connection } from "./storage.ts";

/** The sign-in that all regions share. */
@Service()
export class Credentials {
  @Inject(Log)
  #log!: Log;
  #token?: string;

  get token(): string | undefined {
    return this.#token;
  }

  @PostConstruct
  signIn() {
    this.#token = crypto.randomUUID();
    this.#log("signed in");
  }

  @PreDestroy
  signOut() {
    this.#token = undefined;
    this.#log("signed out");
  }
}

/** One region's client. */
@Service({ inject: [Credentials, Connection, Log] })
export class StorageClient {
  #requests = 0;

  constructor(
    private readonly credentials: Credentials,
    private readonly connection: Connection,
    private readonly log: Log,
  ) {}

  listBuckets(): Promise<Bucket[]> {
    this.#requests++;
    return this.connection.listBuckets(this.credentials.token);
  }

  @PreDestroy
  stop() {
    this.log(`${this.connection.region}: client stopped after ${this.#requests} requests`);
  }
}

/** The tool itself. It holds a provider of the format, so it follows a swap. */
@Service({ inject: [Region, StorageClient, provider(Format)] })
export class UsageReport {
  constructor(
    private readonly region: string,
    private readonly client: StorageClient,
    private readonly format: Provider<Format>,
  ) {}

  async render(): Promise<string> {
    return this.format.get().render(this.region, await this.client.listBuckets());
  }
}
