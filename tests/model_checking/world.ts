/** One run: a tree of real locators, the model of each, and all that has been asked of them. */
import { createLocator, LocusError } from "@locus/di";
import { assert, assertEquals } from "@std/assert";
import { drained } from "../support/clock.ts";
import { ACTIONS, closeHandle, openScope, shutDown } from "./actions.ts";
import { checkRegistries, commit } from "./commits.ts";
import { isPerLookup, Ledger, nameOf, Planted } from "./ledger.ts";
import { Life } from "./life.ts";
import { chosen, draft, isShut } from "./registry_model.ts";
import { instancesIn } from "./services.ts";
import { describeAction, describeBinding, Trace } from "./trace.ts";

export class World {
  trace = new Trace();
  ledger = new Ledger(this.trace);
  life = new Life(this);
  locators = [{ real: createLocator(), label: "L0", bindings: [] }];
  scopes = [];
  handles = [];
  providers = [];
  lookups = [];
  /** All that were ever written, committed or not. */
  bindings = [];
  /** Whether the services that have a `failsAt` throw there. */
  faults = false;
  /** Set to stop all antics. */
  calm = false;
  /** Called when the bindings or their ranks have changed. */
  onChange = () => {};
  #version = 0;
  #scheduler;
  #counts;
  #pending = new Map();
  #problems = [];

  constructor(scheduler, counts) {
    this.#scheduler = scheduler;
    this.#counts = counts;
  }

  /** Binds a root and a child, and opens a request in each. */
  start({ root, child, faults }) {
    this.faults = faults;
    commit(this, this.locators[0], { binds: root });
    this.perform({ op: "child", locator: 0, binds: child });
    for (const locator of this.locators) openScope(this, locator, undefined, true).run();
  }

  draft(spec, owner) {
    const binding = draft(spec, owner, this.bindings.length);
    this.bindings.push(binding);
    this.trace.note(describeBinding(binding));
    return binding;
  }

  count(what) {
    this.#counts[what] = (this.#counts[what] ?? 0) + 1;
  }

  changed() {
    this.#version++;
    this.onChange();
  }

  /** A promise that resolves when the scheduler chooses. */
  gate() {
    return this.#scheduler.schedule(Promise.resolve());
  }

  /** Keeps a failed assertion for later: thrown from a hook, Locus would take it for the hook's. */
  verify(check) {
    try {
      check();
    } catch (error) {
      this.trace.note("(a check fails here)");
      this.#problems.push(error);
    }
  }

  actionFor(step) {
    const action = ACTIONS[step.op](this, step);
    if (action?.op === "get" && step.op !== "again") this.lookups.push(action);
    return action && { op: step.op, ...action };
  }

  perform(step) {
    const action = this.actionFor(step);
    return action && this.attempt(action);
  }

  /** Starts an action. Its outcome gains a `value` or an `error` when it ends. */
  attempt(action) {
    const outcome = {};
    const version = this.#version;
    const title = describeAction(action);
    this.ledger.handleHasStrays ||= action.op === "use" && this.life.isCallingBack;
    // A close from inside a hook may be one that is waiting for that hook, and returns at once.
    const closes = action.type === "close" && !this.life.isCallingBack &&
      (action.scope ?? action.locator);
    const succeed = (value) => {
      outcome.value = value;
      if (action.async) this.trace.note(`done: ${title}`);
      if (action.type === "lookup") this.verify(() => this.#received(action, value, version));
    };
    const fail = (error) => {
      outcome.error = error;
      this.trace.note(`${error.code ?? "thrown"}: ${title}`);
      this.count(error.code ?? "thrown");
      this.ledger.reported(error);
      this.ledger.handleHasStrays ||= action.op === "use";
      this.verify(() => checkError(action, error));
    };
    const outer = this.ledger.stepBegan;
    this.ledger.stepBegan ??= this.ledger.now;
    try {
      const result = this.trace.during(title, action.run);
      if (!action.async) succeed(result);
      else {
        this.#pending.set(outcome, title);
        outcome.settled = result.then(succeed, fail).then(() => {
          this.#pending.delete(outcome);
          if (closes) closes.doneAt ??= ++this.ledger.now;
        });
        outcome.mayBeAwaited = action.query && chosen(action.locator, action.query).every(isLeaf);
      }
    } catch (error) {
      fail(error);
    }
    this.ledger.stepBegan = outer;
    if (action.type === "commit" || action.reranks) this.verify(() => checkRegistries(this));
    return outcome;
  }

  #received({ locator, query, keeper, scope, holder, handle, async }, value, version) {
    this.count("answer");
    if (handle) assert(value === (handle.gave ??= value), "the handle changed its service");
    // Where steps overlap, the scope that a provider was injected in is not known.
    this.ledger.delivered(value, keeper, scope, holder !== undefined);
    if (!query || version !== this.#version) return;
    if (!isShut(locator)) checkWiring(locator, query, value);
    if (!async && query.quantity === "one") checkAlive(value.instance);
  }

  /** Lets all that waits go on, in the scheduler's order. Whatever is pending then has hung. */
  async settle() {
    do {
      if (this.#scheduler.count() > 0) await this.#scheduler.waitIdle();
      await drained();
    } while (this.#scheduler.count() > 0);
    if (this.#problems.length > 0) throw this.#problems[0];
    assertEquals([...this.#pending.values()], [], "these calls hang");
  }

  /** Closes everything, and checks the ledger. */
  async end() {
    this.attempt(shutDown(this, this.locators[0]));
    await this.settle();
    this.calm = true;
    for (const handle of this.handles) this.attempt(closeHandle(this, handle, false));
    await this.settle();
    assert(this.locators.every(({ real }) => real.isShutdown));
    this.ledger.check();
    for (const { destructions } of this.ledger.instances) if (destructions) this.count("destroyed");
  }
}

/** User code awaits only these, which cannot lead back to it: that deadlock is documented. */
function isLeaf({ needs, antics }) {
  return needs.length === 0 && antics.length === 0;
}

/** A call fails with a `LocusError`, and one that wraps an error wraps one of the program's. */
function checkError(action, error) {
  if (action.type === "commit" && error instanceof Planted) return;
  if (!(error instanceof LocusError)) throw error;
  if (action.type === "close") assertEquals(error.code, "DESTROY_FAILED", error.message);
  for (const inner of [error.cause ?? [], error.errors ?? []].flat()) {
    if (!(inner instanceof Planted)) checkError({}, inner);
  }
}

function checkAlive(instance) {
  if (isPerLookup(instance) || instance.binding.evicted) return;
  assert(!instance.destructions, `${nameOf(instance)} was given out destroyed`);
}

/** The bindings behind an answer, and behind its per-lookup parts, are those the model chooses. */
function checkWiring(locator, query, value) {
  const instances = instancesIn(value);
  // One seed serves all the bindings that declare it.
  const labelOf = ({ kind, label }) => kind === "seed" ? "seed" : label;
  assertEquals(
    instances.map(({ binding }) => labelOf(binding)),
    chosen(locator, query).map(labelOf),
  );
  for (const { binding, args } of instances.filter(isPerLookup)) {
    binding.needs.forEach((need, i) => checkWiring(binding.owner, need, args[i]));
  }
}
