/**
 * What `locus verify` checks: the handler's own locator, which has the request's seeds, with what
 * the first request would add to it. No service is created, so stand-ins will do for the `env`.
 */
import type { Store } from "./contracts.ts";
import worker from "./main.ts";
import { fromEnv } from "./wiring.ts";

export const { locator } = worker.fetch;

locator.install(fromEnv({ LINKS: {} as Store, ADMIN_TOKEN: "stand-in" }));
