import { type ServiceLocator, unproxyAsync } from "@locus/di";
import { honoMiddleware } from "@locus/di/edge";
import { Hono, type MiddlewareHandler } from "hono";
import { HTTPException } from "hono/http-exception";
import { validator } from "hono/validator";
import { ErrorLog } from "./contracts.ts";
import { Transaction } from "./database.ts";
import { isOrder } from "./order.ts";
import { Checkout, Stock } from "./services.ts";

/** The routes: `GET /stock` and `POST /orders`. */
export function createApp(locator: ServiceLocator): Hono {
  // The commit is here, and not in the transaction's disposal, since the response does not wait
  // for that: a client would be told of an order that then failed to commit.
  const inTransaction: MiddlewareHandler = async (c, next) => {
    // A proxy cannot wait, so this does, for the request's turn on the database.
    const transaction = await unproxyAsync(locator.get(Transaction));
    await next();
    // Hono does not throw what a route threw: it answers with `onError`, and sets `c.error`.
    if (c.error === undefined && c.res.status < 400) transaction.commit();
  };

  // It goes before the transaction, so that a slow upload holds up no other request.
  const readOrder = validator("json", (body, c) => {
    return isOrder(body) ? body : c.json({ refused: "Send a customer, a country and items" }, 400);
  });

  const app = new Hono();
  app.use(honoMiddleware(locator));
  app.get("/stock", inTransaction, (c) => c.json(locator.get(Stock).levels()));
  app.post("/orders", readOrder, inTransaction, async (c) => {
    const result = await locator.get(Checkout).place(c.req.valid("json"));
    return c.json(result, "refused" in result ? 409 : 201);
  });
  app.onError((error, c) => {
    if (error instanceof HTTPException) return error.getResponse();
    locator.get(ErrorLog)(error);
    return c.json({ failed: "Nothing was changed" }, 500);
  });
  return app;
}
