import { RequestScoped, Service } from "@locus/di";
import { Carrier } from "./contracts.ts";
import { Transaction } from "./database.ts";
import type { Order } from "./order.ts";

/** A singleton. What it holds is a proxy, so each call runs in the calling request's transaction. */
@Service({ inject: [Transaction] })
export class Stock {
  constructor(private readonly transaction: Transaction) {}

  levels(): { item: string; quantity: number }[] {
    return this.transaction.query("SELECT item, quantity FROM stock ORDER BY item");
  }

  /** Takes some of an item, and says whether there was enough. */
  take(item: string, quantity: number): boolean {
    const sql = "UPDATE stock SET quantity = quantity - ? WHERE item = ? AND quantity >= ?";
    return this.transaction.query(`${sql} RETURNING item`, quantity, item, quantity).length > 0;
  }
}

/** Places an order. It never has to undo a step: the transaction does that. */
@Service({ scope: RequestScoped, inject: [Transaction, Stock, Carrier] })
export class Checkout {
  constructor(
    private readonly transaction: Transaction,
    private readonly stock: Stock,
    private readonly carrier: Carrier,
  ) {}

  async place(order: Order): Promise<{ id: number; postage: number } | { refused: string }> {
    for (const [item, quantity] of Object.entries(order.items)) {
      if (!this.stock.take(item, quantity)) return { refused: `Not enough of ${item}` };
    }
    // Other requests run meanwhile, and queue for the database: keep such waits short.
    const postage = await this.carrier.quote(order.country);
    const [{ id }] = this.transaction.query<{ id: number }>(
      "INSERT INTO orders (customer, items, postage) VALUES (?, ?, ?) RETURNING id",
      order.customer,
      JSON.stringify(order.items),
      postage,
    );
    return { id, postage };
  }
}

const RATES = new Map([["FR", 490], ["US", 1250]]);

/** An in-memory stand-in for a carrier's API. It takes time, and can fail. */
@Service({ contracts: [Carrier] })
export class FlatRateCarrier implements Carrier {
  async quote(country: string): Promise<number> {
    await new Promise((resolve) => setTimeout(resolve, 2));
    const rate = RATES.get(country);
    if (rate === undefined) throw new Error(`The carrier has no rate for ${country}`);
    return rate;
  }
}
