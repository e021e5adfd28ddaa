import { checkFunction } from "../model/checks.ts";
import type { ActiveDescriptor } from "../model/descriptor.ts";
import { invalid } from "../model/errors.ts";
import { type Filter, toCriteria } from "../model/filter.ts";
import type { Criteria } from "../model/query.ts";
import type { Draft } from "./draft.ts";

/** What a commit adds and removes. */
export interface ConfigurationChange {
  /** The bindings that it adds, in order. */
  readonly added: readonly ActiveDescriptor[];
  /** The bindings that it removes. */
  readonly removed: readonly ActiveDescriptor[];
}

/** Something outside the locator that changes with a commit, or not at all. All is synchronous. */
export interface TwoPhaseResource {
  /** Called before anything changes. Throwing rejects the commit. */
  prepare(change: ConfigurationChange): void;
  /** Called once the commit has been applied. */
  activate?(change: ConfigurationChange): void;
  /** Called if the commit fails after this resource was prepared. */
  rollback?(change: ConfigurationChange): void;
}

/** All that one commit is asked to do. */
export class Changes {
  readonly drafts: Draft[] = [];
  unbinds: Criteria[] | undefined;
  idempotent: Criteria[] | undefined;
  resources: TwoPhaseResource[] | undefined;
  /** The call of `replace` that is running, or 0. */
  replacement = 0;
  replacements = 0;
  spent = false;
  /** The binders seen so far: most commits have a few, which need no Set. */
  #installed: unknown[] | Set<unknown> = [];

  /** Returns this, unless it is too late to add to it. */
  open(): this {
    if (this.spent) {
      invalid("This configuration has already been committed, or has failed", "start a new one");
    }
    return this;
  }

  /** Notes a binder, and says whether it is new to this commit. */
  admit(binder: unknown): boolean {
    const seen = this.#installed;
    if (!Array.isArray(seen)) return seen.size < seen.add(binder).size;
    if (seen.includes(binder)) return false;
    if (seen.push(binder) > 32) this.#installed = new Set(seen);
    return true;
  }

  addUnbindFilter(filter: Filter): void {
    (this.open().unbinds ??= []).push(toCriteria(filter));
  }

  addIdempotentFilter(filters: readonly Filter[]): void {
    (this.open().idempotent ??= []).push(...filters.map(toCriteria));
  }

  addResources(resources: readonly TwoPhaseResource[]): void {
    for (const resource of resources) checkFunction("A resource's prepare", resource?.prepare);
    (this.open().resources ??= []).push(...resources);
  }
}
