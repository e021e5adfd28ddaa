const LOCUS =
  `import { contract, createLocator, JustInTimeResolver, qualifier, RequestScoped, Service }
  from "@locus/di";`;

const SHOP = `${LOCUS}
  import { Checkout } from "./services/checkout.ts";
  import { Mailer, Post, Smtp } from "./services/mail/mailer.ts";`;

/** The modules of a small application. Its services end the process if they are ever created. */
export const MODULES = {
  "services/checkout.ts": `${LOCUS}
    import { Mailer } from "./mail/mailer.ts";
    @Service({ inject: [Mailer] })
    export class Checkout { constructor(mailer) { process.exit(9); } }`,
  "services/mail/mailer.ts": `${LOCUS}
    export const Mailer = contract("Mailer");
    export const Region = qualifier("Region");
    @Service({ contracts: [Mailer], name: "smtp", rank: 1 })
    export class Smtp { constructor() { process.exit(9); } }
    @Service({ contracts: [Mailer], name: "post", qualifiers: [Region.of("eu")] })
    export class Post {}`,
  "services/checkout.test.ts": `throw new Error("A test was imported");`,
  "extra/audit.ts": `${LOCUS}
    @Service({ inject: [contract("Ledger")] })
    export class Audit { constructor(ledger) {} }`,
  "plain/helper.ts": `export class Helper {}`,

  "sound.ts": `${SHOP} export const binders = [Checkout, Smtp, Post];`,
  "broken.ts": `${SHOP}
    @Service({ scope: RequestScoped }) class Cart {}
    @Service({ inject: [Cart] }) class Cache { constructor(cart) {} }
    export default createLocator([Checkout, Cart, Cache], { name: "shop" });`,
  "several.ts": `${SHOP}
    export const good = createLocator([Checkout, Smtp], { name: "good" });
    export const bad = createLocator([Checkout], { name: "bad" });`,
  "worker.ts": `${LOCUS}
    import { fetchHandler, HttpRequest } from "@locus/di/edge";
    @Service({ scope: RequestScoped, inject: [HttpRequest] })
    class App { constructor(request) {} fetch() {} }
    export default { fetch: fetchHandler([App], App) };`,
  "resolved.ts": `${SHOP}
    export const locator = createLocator([Checkout, (b) => {
      b.bindConstant({ resolve: () => (locator.install([Smtp]), true) }).to(JustInTimeResolver);
    }]);`,
};
