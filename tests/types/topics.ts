import { Inject, optional, Service, type ServiceLocator } from "@locus/di";
import {
  MessageReceiver,
  type Publication,
  type Publisher,
  publisher,
  Subscribe,
  type Topic,
  topic,
} from "@locus/di/topics";
import { assertType, type IsExact } from "@std/testing/types";
import { Port, Url } from "./fixtures.ts";

type Order = { id: number };
type Paid = { id: number; cents: number };

const Orders = topic<Order>("Orders");
const Payments = topic<Paid>("Payments", { extends: [Orders] });

// @ts-expect-error: the subscribers of Payments need the cents
topic<Order>("Refunds", { extends: [Payments] });
// @ts-expect-error: a message is never null
topic<Order | null>("Maybe");
// @ts-expect-error: this would let an Order be published as Paid
export const widened: Topic<Order> = Payments;
// @ts-expect-error: and this, a subscriber of Orders ask for the cents
export const narrowed: Topic<Paid> = Orders;

@MessageReceiver(Orders, Payments)
export class Subscribers {
  @Subscribe(Payments)
  exact(_message: Paid) {}

  @Subscribe(Payments)
  async #wider(_message: Order) {}

  @Subscribe(Orders)
  none() {
    return this.#wider({ id: 1 });
  }

  @Subscribe(Orders, { inject: [Url, optional(Port)] })
  injected(_message: Order, _url: string, _port?: number) {}

  // @ts-expect-error: an Order has no cents
  @Subscribe(Orders)
  narrower(_message: Paid) {}

  // @ts-expect-error: a number is no string
  @Subscribe(Orders, { inject: [Port] })
  misfit(_message: Order, _url: string) {}

  // @ts-expect-error: the second parameter is not listed
  @Subscribe(Orders)
  unlisted(_message: Order, _url: string) {}

  // @ts-expect-error: it may be undefined
  @Subscribe(Orders, { inject: [optional(Port)] })
  required(_message: Order, _port: number) {}

  // @ts-expect-error: a static method has no instance
  @Subscribe(Orders)
  static shared(_message: Order) {}

  // @ts-expect-error: a field is no method
  @Subscribe(Orders)
  field = (_message: Order) => {};
}

@Service({ inject: [publisher(Orders)] })
export class Checkout {
  // @ts-expect-error: it would publish an Order to Payments
  @Inject(publisher(Payments))
  payments!: Publisher<Order>;

  constructor(readonly orders: Publisher<Order>) {}
}

export function publishing(locator: ServiceLocator, publication: Publication) {
  const orders = locator.get(publisher(Orders)).named("web");
  const payments = orders.ofType(Payments);
  assertType<IsExact<typeof payments, Publisher<Paid>>>(true);
  assertType<IsExact<ReturnType<typeof orders.publishAsync>, Promise<void>>>(true);
  orders.publish({ id: 1 });
  // @ts-expect-error: the cents are missing
  payments.publish({ id: 1 });
  // @ts-expect-error: likewise
  payments.publishAsync({ id: 1 });
  // @ts-expect-error: a contract is no topic
  publisher(Url);
  // @ts-expect-error: a topic is no dependency
  locator.get(Orders);
  return publication.topic === Orders;
}
