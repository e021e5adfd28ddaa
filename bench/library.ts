import type { Client, Handler, Limiter, Repository, Session } from "./fixtures/services.ts";

/** What is timed. `turn` counts from 0 to 63, and round again. */
export type Operation<Result = unknown> = (turn: number) => Result;

/** A library's entry. Each method sets a scenario up, untimed, and returns its operation. */
export interface Library {
  /** Gets `rotation[turn]`, a singleton. */
  singleton(): Operation;
  /** Gets a new `rotation[turn]`. */
  perLookup(): Operation;
  /** Gets a new `graph`, over one `Shared`. */
  graph(): Operation;
  /** Creates a child, binds `turn` and a singleton `Client` in it, gets that, and shuts it down. */
  child(): Operation<Client>;
  /** Opens a scope, seeds it with `turn`, gets its three services one by one, and closes it. */
  request(): Operation<[Session, Repository, Handler]>;
  /**
   * Among the `bystanders`, all singletons that have been looked up, replaces a constant with
   * `turn`. Then gets a per-lookup `Limiter` over it, and the first bystander.
   */
  commit(): Operation<[Limiter, unknown]>;
  /** Binds `Shared` and `application` as singletons of a new container, and gets the root. */
  startUp(): Operation;
}
