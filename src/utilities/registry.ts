import { checkMethods } from "../kernel/extension/kernel_contract.ts";
import { checkLocator, createLocator } from "../kernel/locator.ts";
import type { ServiceLocator } from "../kernel/service_locator.ts";
import { guarded } from "../kernel/surface.ts";
import { checkFunction, checkKeys, checkName, refusePromise } from "../model/checks.ts";
import { failure, invalid, unexpected } from "../model/errors.ts";
import { isEnding, Watch } from "./watch.ts";

/** The options of {@linkcode LocatorRegistry.create}. */
export interface RegistrationOptions {
  /** The locator that the new one is a child of. */
  readonly parent?: ServiceLocator;
  /**
   * If the name is taken: `"return"`, the default, gives the locator that has it, whatever its
   * parent; `"replace"` shuts that one down, without waiting; `"throw"` throws `DUPLICATE`.
   */
  readonly ifTaken?: "return" | "replace" | "throw";
  /** Makes the locator, with binders and options of your own. It runs only if one is needed. */
  readonly generator?: (name: string, parent: ServiceLocator | undefined) => ServiceLocator;
}

/** Hears which locators a {@linkcode LocatorRegistry} has. */
export interface RegistryListener {
  /** Given those that it has now, oldest first. If this throws, the listener is not added. */
  initialize?(locators: readonly ServiceLocator[]): void;
  /** A locator has been registered. */
  created?(locator: ServiceLocator): unknown;
  /** A locator has left, and is shutting down or about to. */
  destroyed?(locator: ServiceLocator): unknown;
}

/** Locators by name. Iterating gives them oldest first. One that shuts down leaves it. */
export interface LocatorRegistry extends Iterable<ServiceLocator> {
  /** Makes a locator and registers it. If making it fails, nothing changes. */
  create(name: string, options?: RegistrationOptions): ServiceLocator;
  /** The locator with this name, unless it has begun to shut down. */
  find(name: string): ServiceLocator | undefined;
  /** Unregisters a locator and shuts it down. An unknown name does nothing. */
  destroy(locator: string | ServiceLocator): Promise<void>;
  /** Adds a listener, once. What it throws later goes to the locator's error services. */
  addListener(listener: RegistryListener): void;
  /** Tells a listener no more. */
  removeListener(listener: RegistryListener): void;
}

/**
 * Makes an empty registry. There is no global one: export yours from a module to share it.
 *
 * @example
 * ```ts
 * import { createLocatorRegistry } from "@locus/di/utilities";
 * import { assertStrictEquals } from "@std/assert";
 *
 * const registry = createLocatorRegistry();
 * const app = registry.create("app");
 * const tenant = registry.create("acme", { parent: app });
 * assertStrictEquals(registry.find("acme"), tenant);
 *
 * await app.shutdown();
 * assertStrictEquals(registry.find("acme"), undefined);
 * ```
 */
export function createLocatorRegistry(): LocatorRegistry {
  return new Registry();
}

class Registry implements LocatorRegistry {
  readonly #locators = new Map<string, ServiceLocator>();
  readonly #names = new WeakMap<ServiceLocator, string>();
  readonly #listeners = new Set<RegistryListener>();
  /** So that all hear of events in order, even those that a listener causes. */
  readonly #notices: (() => void)[] = [];
  #telling = false;

  create(name: string, options: RegistrationOptions = {}): ServiceLocator {
    const { parent, ifTaken, generator } = checkOptions(options);
    const taken = this.find(name);
    if (taken && ifTaken === "return") return taken;
    if (taken && ifTaken === "throw") {
      throw failure(
        "DUPLICATE",
        `The registry already has a locator named ${JSON.stringify(name)}`,
        'choose another name, or pass ifTaken: "return" or "replace"',
      );
    }
    const made = refusePromise("The generator", generator(name, parent));
    const locator = checkLocator(made, "What the generator gave");
    this.#watch(name, locator);
    const old = this.#locators.get(name);
    if (old) this.#remove(old);
    this.#locators.set(name, locator);
    this.#names.set(locator, name);
    this.#announce("created", locator);
    this.#tell();
    if (old && !isEnding(old)) guarded(locator, () => old.shutdown());
    return locator;
  }

  find(name: string): ServiceLocator | undefined {
    const locator = this.#locators.get(checkName(name));
    return locator && !isEnding(locator) ? locator : undefined;
  }

  async destroy(target: string | ServiceLocator): Promise<void> {
    const locator = typeof target === "string" ? this.#locators.get(target) : checkLocator(target);
    if (locator === undefined) return;
    this.#remove(locator);
    this.#tell();
    await locator.shutdown();
  }

  addListener(listener: RegistryListener): void {
    checkMethods("listener", listener, "initialize", "created", "destroyed");
    if (this.#listeners.has(listener)) return;
    // Each of these is reported when it leaves, so those that are shutting down are among them.
    const result: unknown = listener.initialize?.([...this.#locators.values()]);
    // It concerns no one locator, so there are no error services to tell.
    if (result instanceof Promise) result.catch((error) => console.error(error));
    this.#listeners.add(listener);
  }

  removeListener(listener: RegistryListener): void {
    this.#listeners.delete(listener);
  }

  [Symbol.iterator](): Iterator<ServiceLocator> {
    return [...this.#locators.values()].filter((locator) => !isEnding(locator)).values();
  }

  /** Readies a new locator for its registration, or refuses it. */
  #watch(name: string, locator: ServiceLocator): void {
    if (this.#names.has(locator)) {
      invalid("The generator gave a locator that is already registered", "have it make a new one");
    }
    const old = this.#locators.get(name);
    try {
      for (let at = locator.parent; at; at = at.parent) {
        if (at !== old) continue;
        invalid(
          `Locator ${JSON.stringify(name)} would replace its own ancestor, and end with it`,
          "choose another name or parent",
        );
      }
      new Watch(locator, {
        title: "LocatorRegistry",
        ended: () => {
          this.#remove(locator);
          this.#tell();
        },
      });
    } catch (error) {
      // No one else will be handed it.
      guarded(locator, () => locator.shutdown());
      throw error;
    }
  }

  #remove(locator: ServiceLocator): void {
    const name = this.#names.get(locator);
    if (name === undefined) return;
    this.#names.delete(locator);
    this.#locators.delete(name);
    this.#announce("destroyed", locator);
  }

  #announce(event: "created" | "destroyed", locator: ServiceLocator): void {
    for (const listener of this.#listeners) {
      this.#notices.push(() => {
        if (this.#listeners.has(listener)) guarded(locator, () => listener[event]?.(locator));
      });
    }
  }

  #tell(): void {
    if (this.#telling) return;
    this.#telling = true;
    while (this.#notices.length > 0) this.#notices.shift()!();
    this.#telling = false;
  }
}

function checkOptions(
  options: RegistrationOptions,
): RegistrationOptions & Required<Omit<RegistrationOptions, "parent">> {
  checkKeys("The options", options, "parent ifTaken generator");
  const { parent, ifTaken = "return", generator = generate } = options;
  if (parent !== undefined) checkLocator(parent, "The parent");
  if (!["return", "replace", "throw"].includes(ifTaken)) {
    unexpected("The option ifTaken", ifTaken, '"return", "replace" or "throw"');
  }
  return { parent, ifTaken, generator: checkFunction("The generator", generator) };
}

function generate(name: string, parent: ServiceLocator | undefined): ServiceLocator {
  return parent ? parent.createChild([], { name }) : createLocator([], { name });
}
