/** The user code of a program: what its services and listeners do when the locator calls them. */
import { ConfigurationListener, ErrorService, LifecycleListener } from "@locus/di";
import { Planted } from "./ledger.ts";
import { hasStartHook, isProvider, isSlow } from "./services.ts";

export class Life {
  #world;
  #turns = new Map();
  /** How many creations have called back into the locator, and are still on the stack. */
  creating = 0;
  #depth = 0;

  constructor(world) {
    this.#world = world;
  }

  get isCallingBack() {
    return this.#depth > 0;
  }

  async load(binding) {
    await this.#hook(binding, "load", true);
    binding.loaded = true;
    this.#world.trace.note(`loaded ${binding.label}`);
  }

  make(binding, args) {
    const { ledger, providers } = this.#world;
    const instance = ledger.begin(binding, args);
    args.forEach((real, i) => {
      if (!isProvider(real)) return;
      providers.push({ real, locator: binding.owner, query: binding.needs[i], holder: instance });
    });
    this.#hook(binding, "make", false);
    if (!hasStartHook(binding) && binding.kind !== "async") ledger.made(instance);
    return instance;
  }

  start(instance) {
    const made = () => this.#world.ledger.made(instance);
    const rest = this.#hook(instance.binding, "start", isSlow(instance.binding));
    return rest ? rest.then(made) : made();
  }

  destroy(instance) {
    const { ledger } = this.#world;
    const end = ledger.destroying(instance);
    const fail = (error) => {
      end(error);
      throw error;
    };
    try {
      const rest = this.#hook(instance.binding, "destroy", instance.binding.endsSlowly);
      return rest ? rest.then(() => end(), fail) : end();
    } catch (error) {
      fail(error);
    }
  }

  /** The contract and the service of a listener. */
  listener(spec) {
    const actor = { ...spec, label: `a ${spec.kind} listener` };
    const at = (point) => () => void this.act(actor, point);
    const postProduction = ({ instance: service }) => {
      const { announcing } = this.#world.ledger;
      announcing.push(service.instance ?? {});
      try {
        this.act(actor, "start");
      } catch (error) {
        if (service.instance) service.instance.refused = true;
        throw error;
      } finally {
        announcing.pop();
      }
    };
    const preDestruction = () => this.#hook(actor, "destroy", actor.antics.length > 1);
    const onFailure = ({ kind, error }) => {
      // Only for this kind does an error service take the place of a caller and the console.
      if (kind === "listener") this.#world.ledger.reported(error);
      this.act(actor, "make");
    };
    return {
      lifecycle: [LifecycleListener, { preProduction: at("make"), postProduction, preDestruction }],
      configuration: [ConfigurationListener, {
        configurationChanged: at("make"),
        rankingChanged: at("start"),
      }],
      errors: [ErrorService, { onFailure }],
    }[spec.kind];
  }

  /** Plays the antics that are due at a point. Returns the lookups that the actor would await. */
  act(actor, point, isDue = () => true) {
    const world = this.#world;
    if (!this.#turns.has(actor)) this.#turns.set(actor, actor.antics.map(({ times }) => times));
    const turns = this.#turns.get(actor);
    const awaited = [];
    actor.antics.forEach((antic, i) => {
      if (world.calm || antic.at !== point || !isDue(antic) || turns[i]-- <= 0) return;
      world.trace.note(`${actor.label} ${antic.step ? "calls back" : "throws"} at ${point}`);
      if (antic.step === undefined) throw new Planted(point);
      const outcome = this.#callBack(antic.step, point);
      if (antic.rethrows && outcome?.error) throw outcome.error;
      if (antic.awaits && outcome?.mayBeAwaited) awaited.push(outcome.settled);
    });
    return awaited;
  }

  #callBack(step, point) {
    const isCreation = Number(point !== "destroy");
    this.#world.count("call back");
    this.#depth++;
    this.creating += isCreation;
    try {
      return this.#world.perform(step);
    } finally {
      this.#depth--;
      this.creating -= isCreation;
    }
  }

  /** Runs one hook. A slow one waits half-way, until the scheduler lets it go on. */
  #hook(actor, point, slow) {
    const finish = () => {
      if (this.#world.faults && actor.failsAt === point) throw new Planted(point);
    };
    if (!slow) {
      this.act(actor, point);
      return finish();
    }
    const early = this.act(actor, point, ({ late }) => !late);
    return Promise.all([...early, this.#world.gate()])
      .then(() => Promise.all(this.act(actor, point, ({ late }) => late)))
      .then(finish);
  }
}
