/**
 * A Hono service on SQLite, with a transaction for each request. This starts it on loopback, sends
 * it a few requests and stops it. Run it with `npm start`, or alone:
 *
 *     deno run --allow-net=127.0.0.1 examples/orders/main.ts
 *
 * wiring.ts ties the transaction to the request, and app.ts decides whether it commits.
 */
import { createLocator } from "@locus/di";
import { createApp } from "./app.ts";
import type { Order } from "./order.ts";
import { binders } from "./wiring.ts";

// Leaving the module stops the server, which finishes its requests, and then closes the database.
await using locator = createLocator(binders, { name: "orders" });
await using server = Deno.serve(
  { hostname: "127.0.0.1", port: 0, onListen() {} },
  createApp(locator).fetch,
);
const origin = `http://127.0.0.1:${server.addr.port}`;

console.log(`Serving orders at ${origin}`);
await send("/stock");

console.log("Committed: a kettle and two mugs");
await send("/orders", { customer: "ada", country: "FR", items: { kettle: 1, mug: 2 } });

console.log("Rolled back: the mugs are taken, but there are too few kettles");
await send("/orders", { customer: "grace", country: "US", items: { mug: 5, kettle: 50 } });

console.log("Rolled back: the mugs are taken, but the carrier throws");
await send("/orders", { customer: "grace", country: "AQ", items: { mug: 5 } });

console.log("Rolled back: the commit fails, as there is no such customer");
await send("/orders", { customer: "nobody", country: "FR", items: { mug: 5 } });

console.log("Only the first order has left the stock");
await send("/stock");

console.log("Stopping");

async function send(path: string, order?: Order) {
  const method = order ? "POST" : "GET";
  const headers = { "content-type": "application/json" };
  const response = await fetch(origin + path, { method, headers, body: JSON.stringify(order) });
  console.log(`  ${method} ${path}: ${response.status} ${await response.text()}`);
}
