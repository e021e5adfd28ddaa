import { checkFunction } from "../model/checks.ts";
import type { Contract } from "../model/contract.ts";
import type { Dependency } from "../model/dependency.ts";
import type { ActiveDescriptor } from "../model/descriptor.ts";
import { invalid } from "../model/errors.ts";
import { type Filter, toCriteria } from "../model/filter.ts";
import type { Criteria } from "../model/query.ts";
import type { Binder, BinderLike } from "./binder.ts";
import type { Draft, Kind } from "./draft.ts";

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

/** What a commit is made to. */
export interface DraftMaker<D extends Draft> {
  /** Makes a draft, which is no part of a commit until it is appended. */
  draft(kind: Kind, source: unknown, inject: readonly Dependency[] | undefined): D;
  /** Whether it has a binding of its own for a contract. */
  binds(contract: Contract): boolean;
}

/** All that one commit is asked to do. */
export class Changes<D extends Draft = Draft> {
  /** The drafts are a linked list: most commits have one or two, and an array costs more. */
  first: D | undefined;
  #last: D | undefined;
  unbinds: Criteria[] | undefined;
  idempotent: Criteria[] | undefined;
  resources: TwoPhaseResource[] | undefined;
  /** The call of `replace` that is running, or 0. */
  replacement = 0;
  replacements = 0;
  spent = false;
  /** The binders seen so far. Most commits have too few to be worth a Set. */
  #firstBinder: unknown = this;
  #secondBinder: unknown = this;
  #otherBinders: Set<unknown> | undefined;

  declare readonly drafts: DraftMaker<D>;

  constructor(drafts: DraftMaker<D>) {
    this.drafts = drafts;
  }

  get onlyAdds(): boolean {
    return this.replacements === 0 && !(this.unbinds ?? this.idempotent ?? this.resources);
  }

  append(draft: D): D {
    draft.replacement = this.open().replacement;
    if (this.#last === undefined) this.first = draft;
    else this.#last.next = draft;
    return this.#last = draft;
  }

  /** Returns this, unless it is too late to add to it. */
  open(): this {
    if (this.spent) {
      invalid("This configuration has already been committed, or has failed", "start a new one");
    }
    return this;
  }

  /** Notes a binder, and says whether it is new to this commit. */
  admit(binder: unknown): boolean {
    if (binder === this.#firstBinder || binder === this.#secondBinder) return false;
    if (this.#firstBinder === this) this.#firstBinder = binder;
    else if (this.#secondBinder === this) this.#secondBinder = binder;
    else return (this.#otherBinders ??= new Set()).size < this.#otherBinders.add(binder).size;
    return true;
  }

  /** Runs binders as one call of `replace`, which counts repeats by itself. */
  replace(binder: Binder, binders: readonly BinderLike[]): void {
    const outer = this.replacement;
    const first = this.#firstBinder;
    const second = this.#secondBinder;
    const others = this.#otherBinders;
    this.replacement = ++this.replacements;
    this.#firstBinder = this.#secondBinder = this;
    this.#otherBinders = undefined;
    try {
      binder.install(binders);
    } finally {
      this.replacement = outer;
      this.#firstBinder = first;
      this.#secondBinder = second;
      this.#otherBinders = others;
    }
  }

  addUnbindFilter(filter: Filter): void {
    (this.open().unbinds ??= []).push(toCriteria(filter));
  }

  addIdempotentFilter(filters: readonly Filter[]): void {
    (this.open().idempotent ??= []).push(...filters.map(toCriteria));
  }

  addResources(resources: readonly TwoPhaseResource[]): void {
    for (const resource of resources) {
      const prepare = checkFunction("A resource's prepare", resource?.prepare);
      checkFunction("A resource's activate", resource.activate ?? prepare);
      checkFunction("A resource's rollback", resource.rollback ?? prepare);
    }
    (this.open().resources ??= []).push(...resources);
  }
}
