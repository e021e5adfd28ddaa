/** Transactions on node:sqlite for requests that overlap. It knows nothing of Locus. */
import { DatabaseSync, type SQLInputValue } from "node:sqlite";

/**
 * One connection, lent to one transaction at a time. A second connection would not help writers:
 * SQLite allows only one, and node:sqlite would wait for it by blocking the event loop, so that the
 * request it waits for could never finish. Here a request waits for a promise.
 */
export class Database {
  readonly #connection: DatabaseSync;
  /** Resolves when the last transaction in the queue has ended. */
  #free: Promise<void> = Promise.resolve();

  constructor(path: string, schema: string) {
    this.#connection = new DatabaseSync(path);
    this.#connection.exec(schema);
  }

  /** Begins a transaction, once those that were asked for earlier have ended. */
  async begin(): Promise<Transaction> {
    const { promise, resolve: release } = Promise.withResolvers<void>();
    const turn = this.#free;
    this.#free = promise;
    await turn;
    try {
      this.#connection.exec("BEGIN IMMEDIATE");
    } catch (error) {
      release();
      throw error;
    }
    return new Transaction(this.#connection, release);
  }

  close(): void {
    this.#connection.close();
  }
}

/** A turn on the connection. Once it has ended it refuses all work, as the turn is another's. */
export class Transaction {
  #connection: DatabaseSync | undefined;
  readonly #release: () => void;

  constructor(connection: DatabaseSync, release: () => void) {
    this.#connection = connection;
    this.#release = release;
  }

  /** Runs a statement, and gives its rows. */
  query<Row>(sql: string, ...values: SQLInputValue[]): Row[] {
    if (this.#connection === undefined) throw new Error("The transaction has ended");
    return this.#connection.prepare(sql).all(...values) as Row[];
  }

  /** Commits and ends. If the commit fails, it rolls back and throws. */
  commit(): void {
    try {
      this.query("COMMIT");
    } finally {
      this.end();
    }
  }

  /** Rolls back whatever was not committed, and lets the next transaction begin. */
  end(): void {
    const connection = this.#connection;
    this.#connection = undefined;
    try {
      if (connection?.isTransaction) connection.exec("ROLLBACK");
    } finally {
      this.#release();
    }
  }
}
