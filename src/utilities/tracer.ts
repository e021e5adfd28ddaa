import type { ConfigurationChange } from "../declare/changes.ts";
import type { ConfigurationListener } from "../kernel/extension/configuration_listener.ts";
import type { Injectee } from "../kernel/extension/injectee.ts";
import type { JustInTimeResolver } from "../kernel/extension/just_in_time.ts";
import { isAhead, type ValidationService } from "../kernel/extension/validation.ts";
import type { ServiceLocator } from "../kernel/service_locator.ts";
import { guarded } from "../kernel/surface.ts";
import { type Contract, contract, nameOf } from "../model/contract.ts";
import type { ActiveDescriptor } from "../model/descriptor.ts";
import { oneLine } from "../model/display.ts";
import type { Filter } from "../model/filter.ts";
import { type Criteria, describe } from "../model/query.ts";
import { lineageOf } from "./checks.ts";
import { describeDescriptor } from "./dump.ts";
import { meets, passes } from "./filters.ts";

/** One trace, which several locators may have. */
export interface Trace {
  /** What each of its tracers is bound to. */
  readonly marker: Contract;
  readonly sink: (line: string) => unknown;
  readonly criteria: Criteria;
  /** Whether its sink or filter is running. What they do is left out, or it would never end. */
  busy: boolean;
}

const ANYTHING: Contract = /* @__PURE__ */ contract("anything");

/** A validator that allows all, a resolver that declines all, and a listener. */
export class Tracer implements ValidationService, JustInTimeResolver, ConfigurationListener {
  /** Lookups of other bindings keep their plans. */
  readonly lookupFilter: Filter = { matches: (descriptor) => this.#covers(descriptor) };
  readonly #locator: ServiceLocator;
  readonly #trace: Trace;

  constructor(locator: ServiceLocator, trace: Trace) {
    this.#locator = locator;
    this.#trace = trace;
  }

  allowsBind(descriptor: ActiveDescriptor, locator: ServiceLocator): boolean {
    if (this.#isOutermost()) this.#tell(locator, "asked to bind", descriptor);
    return true;
  }

  allowsUnbind(descriptor: ActiveDescriptor, locator: ServiceLocator): boolean {
    if (this.#isOutermost()) this.#tell(locator, "asked to unbind", descriptor);
    return true;
  }

  allowsLookup(descriptor: ActiveDescriptor, injectee: Injectee): boolean {
    if (this.#isOutermost() && !isAhead(injectee)) {
      this.#write(
        injectee.locator,
        `lookup: ${request(injectee)} -> ${describeDescriptor(descriptor)}`,
      );
    }
    return true;
  }

  resolve(injectee: Injectee): boolean {
    const asked = { ...injectee, contracts: [injectee.contract!] };
    if (this.#isOutermost() && meets(asked, this.#trace.criteria)) {
      this.#write(injectee.locator, `miss: ${request(injectee)}`);
    }
    return false;
  }

  configurationChanged({ added, removed }: ConfigurationChange): void {
    for (const descriptor of removed) this.#tell(this.#locator, "unbound", descriptor);
    for (const descriptor of added) this.#tell(this.#locator, "bound", descriptor);
  }

  rankingChanged(descriptor: ActiveDescriptor): void {
    this.#tell(this.#locator, "ranked", descriptor);
  }

  /** An ancestor's tracer sees all that this one does, but for the outcome of commits. */
  #isOutermost(): boolean {
    return !lineageOf(this.#locator).slice(1).some((above) => above.binds(this.#trace.marker));
  }

  #covers(descriptor: ActiveDescriptor): boolean {
    const { marker, criteria } = this.#trace;
    if (descriptor.contracts.includes(marker)) return false;
    let covered = false;
    this.#quietly(this.#locator, () => covered = passes(descriptor, criteria));
    return covered;
  }

  #tell(locator: ServiceLocator, event: string, descriptor: ActiveDescriptor): void {
    if (this.#covers(descriptor)) {
      this.#write(locator, `${event}: ${describeDescriptor(descriptor)}`);
    }
  }

  #write(locator: ServiceLocator, text: string): void {
    const { sink, busy } = this.#trace;
    if (!busy) this.#quietly(locator, () => sink(oneLine(`[${locator.name}] ${text}`)));
  }

  #quietly(locator: ServiceLocator, work: () => unknown): void {
    const { busy } = this.#trace;
    this.#trace.busy = true;
    try {
      guarded(locator, work);
    } finally {
      this.#trace.busy = busy;
    }
  }
}

/** Says what is asked for, and by whom. */
function request(injectee: Injectee): string {
  const { contract = ANYTHING, name, qualifiers, unqualified, member, position } = injectee;
  const consumer = injectee.descriptor?.implementation ??
    (injectee.class && nameOf(injectee.class));
  return [
    injectee.optional ? "optional " : "",
    describe({ contract, name, qualifiers, excluded: unqualified }),
    consumer === undefined ? "" : ` for ${consumer}`,
    member === undefined ? "" : `.${String(member)}`,
    position < 0 ? "" : ` (argument ${position + 1})`,
  ].join("");
}
