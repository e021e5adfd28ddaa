import { type Binder, type BinderLike, RequestScoped } from "@locus/di";
import { AdminToken, Route, Store } from "./contracts.ts";
import { FollowRoute, Router, SaveRoute } from "./routes.ts";
import { Caller, Links, RequestLog } from "./services.ts";

/** The Worker's bindings: see wrangler.jsonc. */
export interface Env {
  readonly LINKS: Store;
  readonly ADMIN_TOKEN?: string;
}

function routes(b: Binder): void {
  b.install([Router, FollowRoute, SaveRoute]);
  b.bindLazy(() => import("./report.ts").then((module) => module.ReportRoute))
    .to(Route)
    .named("report")
    .in(RequestScoped);
}

/** What is known at start-up. */
export const binders: readonly BinderLike[] = [RequestLog, Caller, Links, routes];

/** What is known only at the first request. Singletons may depend on it. */
export function fromEnv({ LINKS, ADMIN_TOKEN }: Env): readonly BinderLike[] {
  if (!ADMIN_TOKEN) throw new Error("Set the secret ADMIN_TOKEN");
  return [(b) => {
    b.bindConstant(LINKS).to(Store);
    b.bindConstant(ADMIN_TOKEN).to(AdminToken);
  }];
}
