import type { ConfigurationChange } from "../declare/changes.ts";
import type { ConfigurationListener } from "../kernel/extension/configuration_listener.ts";
import type { Injectee } from "../kernel/extension/injectee.ts";
import type { LifecycleListener } from "../kernel/extension/lifecycle.ts";
import type { InjectionResolver } from "../kernel/extension/resolvers.ts";
import type { ValidationService } from "../kernel/extension/validation.ts";
import type { Locator } from "../kernel/locator.ts";
import type { ContractToken } from "../model/contract.ts";
import type { ActiveDescriptor } from "../model/descriptor.ts";
import { invalid } from "../model/errors.ts";
import { isLasting } from "../model/scope.ts";
import { systemContract } from "../model/system.ts";
import { demand } from "./demand.ts";
import type { Transaction } from "./edit.ts";
import { Engine } from "./engine.ts";
import { follows } from "./live.ts";
import type { Point } from "./points.ts";
import { homeOf, isTemplate, refuseUnmarked } from "./readers.ts";
import type { Source } from "./source.ts";
import { type Restack, Store } from "./store.ts";

/** The sources of one `configurationFrom`. Its binding is the key of their layer. */
export const Sources: ContractToken<readonly Source[]> = /* @__PURE__ */ systemContract(
  "ConfigSources",
);

/** What one locator binds. Its engine starts when that commit is prepared. */
export class Installation implements InjectionResolver<Point, unknown> {
  #engine: Engine | undefined;
  #vetted: ConfigurationChange | undefined;

  /** Refuses a commit whose services would meet bad values. */
  readonly vetting: ValidationService = {
    allowsBind: (_descriptor, _locator, change) => this.#vet(change),
  };

  /** Hides its own templates. A child's are left to its installation, or to `refuseUnfollowed`. */
  readonly hiding: ValidationService = {
    lookupFilter: { matches: isTemplate },
    allowsLookup: ({ locatorId }) => locatorId !== this.#engine?.locator.locatorId,
    cacheable: true,
  };

  readonly listener: ConfigurationListener = {
    configurationChanged: (change) => this.#engine!.configurationChanged(change),
    rankingChanged: (descriptor) => this.#engine!.rankingChanged(descriptor),
  };

  readonly lifecycle: LifecycleListener = {
    filter: { matches: follows },
    postProduction: (event) => this.#engine?.postProduction(event),
    preDestruction: (event) => this.#engine?.preDestruction(event),
  };

  get hub(): Store {
    return this.#engine!.hub;
  }

  /** Takes part in a commit that binds this, or sources. */
  prepare(locator: Locator, change: ConfigurationChange): Transaction {
    const restack = restackOf(change);
    const isNew = this.#engine === undefined;
    const inherited = locator.parent?.getService(Installation)?.hub;
    const hasSources = restack.size > 0;
    const engine = this.#engine ??= new Engine(
      locator,
      (!hasSources && inherited) || new Store(locator),
    );
    const undo = (): void => void (isNew && this.stop());
    try {
      engine.admit(change);
      if (!hasSources) engine.hub.vet(change);
      else if (engine.hub === inherited) refuseSharedSources(locator);
      const staged = hasSources ? engine.hub.stage(restack, change) : undefined;
      return {
        commit: () => staged ? staged.commit() : engine.settle(),
        rollback(): void {
          undo();
          staged?.rollback();
        },
      };
    } catch (error) {
      undo();
      throw error;
    }
  }

  stop(): void {
    this.#engine?.stop();
  }

  resolve(point: Point, { descriptor, locator }: Injectee): unknown {
    if (descriptor && locator !== this.#engine!.locator) refuseUnfollowed(descriptor, point);
    if (descriptor?.load) refuseUnmarked(descriptor);
    return demand(
      this.hub.viewFrom(this.#engine!.locator),
      point,
      descriptor && homeOf(descriptor),
    );
  }

  #vet(change: ConfigurationChange): true {
    if (change === this.#vetted) return true;
    // A commit with sources is checked as they are staged.
    if (restackOf(change).size === 0 && this.#engine!.admit(change)) this.hub.vet(change);
    this.#vetted = change;
    return true;
  }
}

function restackOf({ added, removed }: ConfigurationChange): Restack {
  const isLayer = ({ contracts }: ActiveDescriptor): boolean => contracts.includes(Sources);
  const layers = added.filter(isLayer).map((each) => [each, each.constant as Source[]] as const);
  const replaced = layers.length === 0 ? [] : removed.filter(isLayer);
  return new Map([...replaced.map((each) => [each, undefined] as const), ...layers]);
}

function refuseSharedSources({ name }: Locator): never {
  return invalid(
    `The locator "${name}" shares its parent's hub, whose services these sources would change`,
    "install its sources together with configuration, which gives it a hub of its own",
  );
}

/** A child that has not installed the binder may read the hub, but no one hears of its bindings. */
function refuseUnfollowed(descriptor: ActiveDescriptor, { dynamic }: Point): void {
  if (isTemplate(descriptor) || dynamic && isLasting(descriptor.scope)) {
    invalid(
      `${descriptor.implementation} is to follow the hub, but its locator does not`,
      "install configuration in the child locator that binds it",
    );
  }
}
