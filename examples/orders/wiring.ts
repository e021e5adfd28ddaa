import { type Binder, type BinderLike, RequestScoped, Singleton } from "@locus/di";
import { DatabasePath, ErrorLog } from "./contracts.ts";
import { Database, Transaction } from "./database.ts";
import { SCHEMA } from "./schema.ts";
import { Checkout, FlatRateCarrier, Stock } from "./services.ts";

function settings(b: Binder): void {
  b.bindConstant(":memory:").to(DatabasePath);
  b.provide(ErrorLog).constant((error) => console.log(`  error: ${error.message}`));
}

function storage(b: Binder): void {
  b.bindFactory((path) => new Database(path, SCHEMA), [DatabasePath])
    .to(Database)
    .in(Singleton)
    .disposedBy((database) => database.close());
  // However a request ends, its scope closes, which rolls back all that it did not commit.
  b.bindAsyncFactory((database) => database.begin(), [Database])
    .to(Transaction)
    .in(RequestScoped)
    .disposedBy((transaction) => transaction.end())
    .proxy();
}

/** The whole service. */
export const binders: readonly BinderLike[] = [settings, storage, Stock, Checkout, FlatRateCarrier];
