/**
 * A link shortener as a Cloudflare Worker, on KV. Each request has a scope, and the module of the
 * report is not evaluated until an admin first asks for it.
 *
 *     PUT /:slug        saves the URL in the body; needs "Authorization: Bearer <ADMIN_TOKEN>"
 *     GET /:slug        redirects to it
 *     GET /links.csv    lists them all; needs the token too
 *
 * Bundle it into examples/worker/.build with `deno run -A examples/worker/build.ts`. The tests run
 * that bundle in workerd, with the flags and bindings of wrangler.jsonc. They do not run Wrangler.
 */
import { fetchHandler } from "@locus/di/edge";
import { Router } from "./routes.ts";
import { binders, fromEnv } from "./wiring.ts";

export default { fetch: fetchHandler(binders, Router, { fromEnv }) };
