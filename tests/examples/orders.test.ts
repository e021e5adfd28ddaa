import { createLocator } from "@locus/di";
import { assert, assertEquals } from "@std/assert";
import { request } from "node:http";
import { join } from "node:path";
import { describe, it } from "node:test";
import { execute } from "../../scripts/execute.ts";
import { ROOT, withBuildDir } from "../../scripts/project.ts";
import { deferred } from "../support/async.ts";
import { serveFetch, until } from "../support/http.ts";
import { RUNTIME } from "../support/subprocess.ts";

const UNTOUCHED = { stock: { kettle: 10, mug: 100 }, orders: {} };
const JSON_TYPE = { "content-type": "application/json" };

/** Hides an import from the bundler, as Node 20 has no node:sqlite. */
const load = (specifier) => import(specifier);
const example = (file) => load(new URL(`../../examples/orders/${file}`, import.meta.url).href);

/** A test of the service on a database file, which it inspects through a connection of its own. */
function test(name, body) {
  const skip = RUNTIME !== "deno" && "The example is for Deno";
  it(name, { skip }, () =>
    withBuildDir(async (dir) => {
      const { binders } = await example("wiring.ts");
      const { Carrier, DatabasePath, ErrorLog } = await example("contracts.ts");
      const path = join(dir, "orders.db");
      const errors = [];
      await using locator = createLocator(binders);
      const replace = (contract, value) =>
        locator.install([(b) => b.replace([(b) => b.bindConstant(value).to(contract)])]);
      replace(DatabasePath, path);
      replace(ErrorLog, (error) => errors.push((error.cause ?? error).message));

      const app = (await example("app.ts")).createApp(locator);
      const traffic = { arrived: 0, answered: 0 };
      await using server = await serveFetch((request, info) => {
        traffic.arrived++;
        return Promise.resolve(app.fetch(request, info)).finally(() => traffic.answered++);
      });
      using other = new (await load("node:sqlite")).DatabaseSync(path);
      await body({
        ...clientOf(server.url),
        errors,
        traffic,
        other,
        stored: () => stored(other),
        quoteWith: (quote) => replace(Carrier, { quote }),
      });
    }));
}

function clientOf(url) {
  async function post(body, signal?) {
    const init = { method: "POST", headers: JSON_TYPE, body, signal };
    const response = await fetch(`${url}/orders`, init);
    return { status: response.status, body: await response.text() };
  }
  return {
    url,
    post,
    order: (items, rest = {}, signal?) =>
      post(JSON.stringify({ customer: "ada", country: "FR", items, ...rest }), signal),
    stock: async () => (await fetch(`${url}/stock`)).json(),
  };
}

function stored(connection) {
  const rows = (table) => connection.prepare(`SELECT * FROM ${table}`).all();
  return {
    stock: Object.fromEntries(rows("stock").map(({ item, quantity }) => [item, quantity])),
    orders: Object.fromEntries(rows("orders").map(({ id, items }) => [id, JSON.parse(items)])),
  };
}

/** A rollback that never ran would block the next order, or be committed with it. */
async function assertRolledBack({ order, stored }) {
  assertEquals(stored(), UNTOUCHED);
  assertEquals((await order({ kettle: 1 })).status, 201);
  assertEquals(stored(), { stock: { kettle: 9, mug: 100 }, orders: { 1: { kettle: 1 } } });
}

describe("examples/orders", () => {
  it("is started, used and stopped by `npm start`, after examples/regions", async () => {
    const deno = join(ROOT, "node_modules/.bin/deno");
    const { ok, output } = await execute(deno, ["task", "--quiet", "start"]);
    assert(ok, output);
    const [regions, orders] = output.split("\n\n");
    assert(regions.endsWith("signed out"), output);
    assertEquals(orders.replace(/:\d+\n/, "\n").trimEnd().split("\n"), [
      "Serving orders at http://127.0.0.1",
      '  GET /stock: 200 [{"item":"kettle","quantity":10},{"item":"mug","quantity":100}]',
      "Committed: a kettle and two mugs",
      '  POST /orders: 201 {"id":1,"postage":490}',
      "Rolled back: the mugs are taken, but there are too few kettles",
      '  POST /orders: 409 {"refused":"Not enough of kettle"}',
      "Rolled back: the mugs are taken, but the carrier throws",
      "  error: The carrier has no rate for AQ",
      '  POST /orders: 500 {"failed":"Nothing was changed"}',
      "Rolled back: the commit fails, as there is no such customer",
      "  error: FOREIGN KEY constraint failed",
      '  POST /orders: 500 {"failed":"Nothing was changed"}',
      "Only the first order has left the stock",
      '  GET /stock: 200 [{"item":"kettle","quantity":9},{"item":"mug","quantity":98}]',
      "Stopping",
    ]);
  });

  test("has committed an order by the time it answers", async ({ order, stored }) => {
    const items = { kettle: 1, mug: 2 };
    assertEquals(await order(items), { status: 201, body: '{"id":1,"postage":490}' });
    assertEquals(stored(), { stock: { kettle: 9, mug: 98 }, orders: { 1: items } });
  });

  test("rolls back an order that it refuses half-way", async (shop) => {
    assertEquals((await shop.order({ mug: 5, kettle: 11 })).status, 409);
    await assertRolledBack(shop);
  });

  test("rolls back when a service throws", async (shop) => {
    assertEquals((await shop.order({ mug: 5 }, { country: "AQ" })).status, 500);
    assertEquals(shop.errors, ["The carrier has no rate for AQ"]);
    await assertRolledBack(shop);
  });

  test("answers with an error when the commit fails", async (shop) => {
    assertEquals((await shop.order({ mug: 5 }, { customer: "nobody" })).status, 500);
    assertEquals(shop.errors, ["FOREIGN KEY constraint failed"]);
    await assertRolledBack(shop);
  });

  test("fails while another program has the write lock, and recovers", async (shop) => {
    await shop.stock();
    shop.other.exec("BEGIN IMMEDIATE");
    assertEquals((await shop.order({ mug: 5 })).status, 500);
    assertEquals(shop.errors, ["database is locked"]);
    shop.other.exec("ROLLBACK");
    await assertRolledBack(shop);
  });

  test("refuses a body that is not an order", async ({ post, order }) => {
    for (const body of ["{", "null", "{}"]) assertEquals((await post(body)).status, 400, body);
    for (const items of [{}, { mug: -1 }, { mug: 0.5 }, { mug: "1" }]) {
      assertEquals((await order(items)).status, 400, JSON.stringify(items));
    }
  });

  test("serves others during a slow upload", async ({ url, order, traffic }) => {
    const slow = request(`${url}/orders`, { method: "POST", headers: JSON_TYPE, agent: false });
    slow.on("error", () => {}).write("{");
    await until(() => traffic.arrived === 1);
    assertEquals((await order({ mug: 1 })).status, 201);
    slow.destroy();
    await until(() => traffic.answered === 2);
  });

  test("shows a reader nothing of an open transaction", async (shop) => {
    const [asked, quote] = [deferred(), deferred()];
    shop.quoteWith(() => (asked.resolve(), quote.promise));
    const doomed = shop.order({ mug: 5 });
    await asked.promise;
    const levels = shop.stock();
    await until(() => shop.traffic.arrived === 2);
    quote.reject(new Error("down"));
    assertEquals((await doomed).status, 500);
    assertEquals(await levels, [{ item: "kettle", quantity: 10 }, { item: "mug", quantity: 100 }]);
  });

  test("goes on after clients leave, in a transaction and in the queue", async (shop) => {
    const quote = deferred();
    const leave = new AbortController();
    shop.quoteWith(() => quote.promise);
    const gone = [1, 2, 3].map(() => shop.order({ mug: 5 }, { customer: "nobody" }, leave.signal));
    await until(() => shop.traffic.arrived === 3);
    leave.abort();
    await Promise.allSettled(gone);
    quote.resolve(490);
    await until(() => shop.traffic.answered === 3);
    await assertRolledBack(shop);
  });

  test("keeps 120 overlapping orders apart, and sells each kettle once", async (shop) => {
    // The first to reach the carrier keeps its transaction open until all the others have arrived.
    shop.quoteWith(async (country) => {
      await until(() => shop.traffic.arrived === 120);
      if (country === "AQ") throw new Error("down");
      return 490;
    });
    const KINDS = [
      { items: { mug: 1, kettle: 1 } },
      { items: { mug: 2 } },
      { items: { mug: 3 }, country: "AQ" },
      { items: { mug: 4 }, customer: "nobody" },
    ];
    const replies = await Promise.all(Array.from({ length: 120 }, async (_, i) => {
      const kind = KINDS[i % KINDS.length];
      return { kind, ...await shop.order(kind.items, kind) };
    }));

    const statusesOf = (kind) => replies.filter((r) => r.kind === kind).map((r) => r.status).sort();
    const times = (count, status) => Array(count).fill(status);
    assertEquals(KINDS.map(statusesOf), [
      [...times(10, 201), ...times(20, 409)],
      times(30, 201),
      times(30, 500),
      times(30, 500),
    ]);
    const placed = replies.filter(({ status }) => status === 201);
    assertEquals(shop.stored(), {
      stock: { kettle: 0, mug: 100 - 10 - 30 * 2 },
      orders: Object.fromEntries(placed.map(({ kind, body }) => [JSON.parse(body).id, kind.items])),
    });
  });
});
