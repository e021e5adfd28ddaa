/** What a customer asks for. */
export interface Order {
  readonly customer: string;
  readonly country: string;
  /** How many of each item. */
  readonly items: Readonly<Record<string, number>>;
}

/** Whether a request's body is an order for at least one item. */
export function isOrder(body: unknown): body is Order {
  const { customer, country, items } = Object(body);
  const quantities = Object.values<number>(items ?? {});
  return typeof customer === "string" && typeof country === "string" && quantities.length > 0 &&
    quantities.every((quantity) => Number.isSafeInteger(quantity) && quantity > 0);
}
