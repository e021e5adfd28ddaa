/** An in-memory stand-in for a storage vendor's SDK. It knows nothing of Locus. */

/** A bucket and how much it holds. */
export interface Bucket {
  readonly name: string;
  readonly gigabytes: number;
}

const BUCKETS: Record<string, Bucket[]> = {
  "eu-west": [{ name: "invoices", gigabytes: 12 }, { name: "photos", gigabytes: 340 }],
  "us-east": [{ name: "logs", gigabytes: 95 }],
  "ap-south": [{ name: "backups", gigabytes: 610 }, { name: "exports", gigabytes: 8 }],
};

/** A connection to one region. Opening and closing it take time. */
export class Connection {
  #open = true;

  constructor(readonly region: string, private readonly log: (line: string) => void) {}

  static async open(region: string, log: (line: string) => void): Promise<Connection> {
    await roundTrip();
    log(`${region}: connected`);
    return new Connection(region, log);
  }

  async listBuckets(token: string | undefined): Promise<Bucket[]> {
    await roundTrip();
    if (!this.#open) throw new Error(`The connection to ${this.region} is closed`);
    if (token === undefined) throw new Error("Not signed in");
    return BUCKETS[this.region] ?? [];
  }

  async close(): Promise<void> {
    await roundTrip();
    this.#open = false;
    this.log(`${this.region}: disconnected`);
  }
}

function roundTrip(): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, 5));
}
