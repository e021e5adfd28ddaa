import { contract } from "@locus/di";

/** The part of a Workers KV namespace that this Worker uses. */
export interface Store {
  get(key: string): Promise<string | null>;
  put(key: string, value: string): Promise<void>;
  list(options: { cursor?: string }): Promise<{ keys: { name: string }[]; cursor?: string }>;
}
export const Store = contract<Store>("Store");

/** The secret that lets a caller change and list links. */
export const AdminToken = contract<string>("AdminToken");

/** Answers one kind of request. Each is bound under the name that the router gives it. */
export interface Route {
  respond(): Response | Promise<Response>;
}
export const Route = contract<Route>("Route");
