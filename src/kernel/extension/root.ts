import { checkFunction } from "../../model/checks.ts";
import type { Dependency } from "../../model/dependency.ts";
import { invalid } from "../../model/errors.ts";
import { type Assemble, assembledNode, type Binding, looseNode } from "../binding.ts";
import { obtain } from "../creation.ts";
import { failed, toFault } from "../fault.ts";
import { Holding } from "../holding.ts";
import { addHomes, homesOf } from "../homes.ts";
import type { Locator } from "../locator.ts";
import type { OpenScope } from "../open_scope.ts";
import { link, plan } from "../planner.ts";
import { discard } from "../sharing.ts";
import type { Site } from "../site.ts";
import { unsatisfied } from "../unsatisfied.ts";

/**
 * Stands for the service that is being created, as HK2's root handle does. It works only during the
 * call that it is handed to.
 */
export interface InjectionRoot {
  /** The open scope that the service is being made in, if any. */
  readonly scope: OpenScope | undefined;
  /**
   * Looks a dependency up on the service's behalf: what it could not hold is a `SCOPE_MISMATCH`,
   * and per-lookup objects are destroyed with it.
   */
  get<T>(dependency: Dependency<T>): T;
  /** Runs a function after the service is destroyed, or if its creation fails. */
  onDestroy(cleanUp: () => unknown): void;
}

export class Root implements InjectionRoot {
  readonly #locator: Locator;
  readonly #label: string;
  readonly #site: Site | undefined;
  #into: Holding | undefined;

  /** `label` names the extension in the failure of a clean-up. */
  constructor(locator: Locator, into: Holding, label: string, site: Site | undefined) {
    this.#site = site;
    this.#locator = locator;
    this.#into = into;
    this.#label = label;
  }

  get holding(): Holding {
    return this.#into ??
      invalid("An InjectionRoot was used after its call had ended", "inject a provider() instead");
  }

  get scope(): OpenScope | undefined {
    return this.holding.open;
  }

  get<T>(dependency: Dependency<T>): T {
    const into = this.holding;
    const locator = this.#locator;
    // One of its own, since this lookup cannot wait, and its failure may be caught.
    const own = new Holding(into.key, into.owner, into.open, false);
    if (into.lentTo) own.lentTo = into.lentTo;
    try {
      const node = link(locator, dependency, this.#site);
      if (node === undefined) throw unsatisfied(locator, [[dependency]]);
      plan(node);
      const value = obtain(node, own);
      if (own.parts) (into.parts ??= []).push(...own.parts);
      addHomes(into, [...homesOf(node, into.open), ...own.homes ?? []]);
      return value as T;
    } catch (thrown) {
      discard(into.owner ?? locator, own, toFault(thrown), false);
      throw failed(thrown, locator);
    }
  }

  onDestroy(cleanUp: () => unknown): void {
    const node = looseNode(this.#locator, "constant", undefined, this.#label);
    const part = new Holding(node, undefined, undefined, false);
    part.destroyers = [checkFunction("The clean-up", cleanUp)];
    (this.holding.parts ??= []).push(part);
  }

  end(): void {
    this.#into = undefined;
  }
}

/** A node that is always made with a holding, and so never by the short way. */
export function recordingNode(
  locator: Locator,
  args: readonly Binding[],
  make: (values: unknown[], into: Holding) => unknown,
): Binding {
  const node = assembledNode(locator, args, make as Assemble);
  node.demanding = true;
  return node;
}
