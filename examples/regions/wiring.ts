import { AbstractBinder, Singleton } from "@locus/di";
import { Log, Region } from "./contracts.ts";
import { TextFormat } from "./formats.ts";
import { Credentials, StorageClient, UsageReport } from "./services.ts";
import { Connection } from "./storage.ts";

/** What all regions share. It goes in the root locator. */
export class SharedBinder extends AbstractBinder {
  constructor(private readonly log: Log) {
    super();
  }

  override configure() {
    this.bindConstant(this.log).to(Log);
    this.install([Credentials, TextFormat]);
  }
}

/** What each region has to itself. It goes in that region's child locator. */
export class RegionBinder extends AbstractBinder {
  constructor(private readonly region: string) {
    super();
  }

  override configure() {
    this.bindConstant(this.region).to(Region);
    this.bindAsyncFactory(Connection.open, [Region, Log])
      .to(Connection)
      .in(Singleton)
      .disposedBy((connection) => connection.close());
    this.install([StorageClient, UsageReport]);
  }
}
