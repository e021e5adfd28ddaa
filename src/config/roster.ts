import type { ConfigurationChange } from "../declare/changes.ts";
import { bindingOf } from "../kernel/active_descriptor.ts";
import type { ServiceLocator } from "../kernel/service_locator.ts";
import type { ActiveDescriptor, Descriptor } from "../model/descriptor.ts";
import type { HubChange, HubSnapshot } from "./hub_contracts.ts";
import {
  isTemplate,
  markingOfBinding,
  mayRead,
  pointsOf,
  type Reader,
  readerOf,
} from "./readers.ts";

/** The bindings of one locator that read the hub, and the services that its templates yield. */
export class Roster {
  readonly #locator: ServiceLocator;
  readonly #readers = new Set<ActiveDescriptor>();
  /** The services of each template, by key. An unbound template stays until they have gone too. */
  readonly #yields = new Map<ActiveDescriptor, Map<string, ActiveDescriptor>>();
  readonly #derived = new WeakSet<ActiveDescriptor>();
  /** Those whose instance was removed, though another may have taken its key. */
  readonly #orphans = new WeakSet<ActiveDescriptor>();
  #eager: ActiveDescriptor[] = [];

  constructor(locator: ServiceLocator) {
    this.#locator = locator;
  }

  /** Whether a binding is one of this locator's that reads the hub, and not a template's service. */
  concerns(descriptor: ActiveDescriptor): boolean {
    return descriptor.locatorId === this.#locator.locatorId && !this.#derived.has(descriptor) &&
      mayRead(descriptor);
  }

  /** Notes a commit, and says whether it concerns the roster. It may be noted twice. */
  note({ added, removed }: ConfigurationChange): boolean {
    const gone = removed.filter((descriptor) => this.#readers.delete(descriptor));
    const come = added.filter((descriptor) => this.concerns(descriptor));
    for (const descriptor of come) {
      if (this.#readers.has(descriptor) || !bindingOf(descriptor)!.bound) continue;
      this.#readers.add(descriptor);
      if (isTemplate(descriptor)) this.#yields.set(descriptor, new Map());
      else if (markingOfBinding(descriptor)?.eager) this.#eager.push(descriptor);
    }
    return gone.length + come.length > 0;
  }

  readers(joined: ConfigurationChange | undefined): Reader[] {
    const descriptors = new Set(this.#readers);
    for (const each of joined?.removed ?? []) descriptors.delete(each);
    for (const each of joined?.added ?? []) if (this.concerns(each)) descriptors.add(each);
    return [...descriptors].map((descriptor) => {
      // A lazy template never loads, but its services do.
      const services = descriptor.load && this.#yields.get(descriptor)?.values();
      return readerOf(descriptor, [...services ?? []].map(pointsOf).find(({ length }) => length));
    });
  }

  rerank(template: ActiveDescriptor): void {
    this.#yields.get(template)?.forEach((service) => service.setRanking(template.rank));
  }

  /** Binds and unbinds, in one commit, so that each template has a service for each instance. */
  align(snapshot: HubSnapshot, changes: readonly HubChange[]): void {
    this.#orphan(changes);
    const configuration = this.#locator.createDynamicConfiguration();
    const leaving = new Set<ActiveDescriptor>();
    const coming: ActiveDescriptor[] = [];
    const old = new Map(this.#yields);
    for (const [template, services] of old) {
      const isBound = this.#readers.has(template);
      const keys = isBound
        ? snapshot.get(markingOfBinding(template)!.type)?.instances.keys()
        : undefined;
      const next = new Map<string, ActiveDescriptor>();
      for (const name of keys ?? []) {
        let service = services.get(name);
        if (service === undefined || this.#orphans.has(service)) {
          service = configuration.bind({ ...template, name } as Descriptor as never);
          this.#derived.add(service);
          coming.push(service);
        }
        next.set(name, service);
      }
      for (const [name, service] of services) if (next.get(name) !== service) leaving.add(service);
      if (isBound) this.#yields.set(template, next);
      else this.#yields.delete(template);
    }
    if (coming.length + leaving.size === 0) return;
    if (leaving.size > 0) configuration.addUnbindFilter({ matches: (each) => leaving.has(each) });
    try {
      configuration.commit();
    } catch (error) {
      // So that the next change tries again.
      for (const [template, services] of old) this.#yields.set(template, services);
      throw error;
    }
    this.#eager = this.#eager.concat(coming.filter((service) => markingOfBinding(service)!.eager));
  }

  /** The eager services that have appeared since the last call. */
  takeEager(): ActiveDescriptor[] {
    return this.#eager.splice(0);
  }

  #orphan(changes: readonly HubChange[]): void {
    for (const [template, services] of this.#yields) {
      const { type } = markingOfBinding(template)!;
      for (const change of changes) {
        if (change.kind !== "removeInstance" || change.type !== type) continue;
        const service = services.get(change.key);
        if (service) this.#orphans.add(service);
      }
    }
  }
}
