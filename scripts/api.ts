/** Rewrites the listing of the public API. */
import { writeFileSync } from "node:fs";
import { API_LISTING, listApi } from "./api_listing.ts";

writeFileSync(API_LISTING, await listApi());
