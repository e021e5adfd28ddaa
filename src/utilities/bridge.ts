import { checkLocator } from "../kernel/locator.ts";
import { inOneLine } from "../kernel/nesting.ts";
import type { ServiceLocator } from "../kernel/service_locator.ts";
import { guarded } from "../kernel/surface.ts";
import { checkKeys } from "../model/checks.ts";
import type { ActiveDescriptor } from "../model/descriptor.ts";
import { failure, invalid } from "../model/errors.ts";
import type { Filter } from "../model/filter.ts";
import { ensure } from "../model/maps.ts";
import { lineageOf } from "./checks.ts";
import { testFor } from "./filters.ts";
import { crosses, trailOf } from "./mirror.ts";
import { Mirrors } from "./mirrors.ts";
import { followSource } from "./shared_watch.ts";
import { isEnding, Watch } from "./watch.ts";

/** The options of {@linkcode bridge}. */
export interface BridgeOptions {
  /** The bindings of the source to mirror. The default is all. */
  readonly filter?: Filter;
}

/** The bridges that lead into each locator, by their source. */
const bridges = /* @__PURE__ */ new WeakMap<ServiceLocator, Map<ServiceLocator, Bridge>>();

/** The bridges whose source has changed since they last looked. */
const behind = /* @__PURE__ */ new Set<Bridge>();
let isWorking = false;

/**
 * Makes the services of `from` available in `into`, now and after later commits, until either
 * shuts down. Each use looks the service up in `from`, which alone destroys the shared ones.
 * Local bindings, and what steers a locator, such as its validators and interceptors, stay behind.
 *
 * It throws `INVALID` for a locator and itself, an ancestor or a descendant, `DUPLICATE` if the
 * bridge exists, and `REJECTED` if a validator refuses any part of it. Nothing is then mirrored.
 *
 * @example
 * ```ts
 * import { createLocator, Service } from "@locus/di";
 * import { bridge, unbridge } from "@locus/di/utilities";
 * import { assertStrictEquals } from "@std/assert";
 *
 * @Service()
 * class Clock {}
 *
 * await using platform = createLocator([Clock]);
 * await using plugin = createLocator();
 * bridge(plugin, platform);
 * assertStrictEquals(plugin.get(Clock), platform.get(Clock));
 *
 * unbridge(plugin, platform);
 * assertStrictEquals(plugin.getService(Clock), undefined);
 * ```
 */
export function bridge(
  into: ServiceLocator,
  from: ServiceLocator,
  options: BridgeOptions = {},
): void {
  checkLocator(into).checkOpen();
  checkLocator(from, "The source").checkOpen();
  checkKeys("The options", options, "filter");
  const { filter = {} } = options;
  const test = testFor(filter);
  const ends = `into ${JSON.stringify(into.name)} from ${JSON.stringify(from.name)}`;
  if (inOneLine(checkLocator(into), checkLocator(from))) {
    invalid(
      `A bridge ${ends} would join a locator to itself, an ancestor or a descendant`,
      "bridge other locators; a child sees its ancestors' bindings with no bridge",
    );
  }
  if (ensure(bridges, into, () => new Map()).has(from)) {
    throw failure("DUPLICATE", `There is already a bridge ${ends}`, "unbridge() it first");
  }
  inTurn(() => new Bridge(into, from, test).open(`bridge ${ends}`));
}

/**
 * Removes the mirrors of a {@linkcode bridge}, if there is one. If a validator of `into` refuses
 * that, it throws `REJECTED`, and the bridge stands.
 */
export function unbridge(into: ServiceLocator, from: ServiceLocator): void {
  checkLocator(from, "The source");
  inTurn(() => bridges.get(checkLocator(into))?.get(from)?.close());
}

/**
 * Runs work, and then has the bridges that it left behind catch up. A commit of mirrors can move the
 * source of any bridge, its own included; a loop, unlike recursion, copes with cycles and long chains.
 */
function inTurn(work: () => unknown): void {
  if (isWorking) return void work();
  isWorking = true;
  try {
    work();
  } finally {
    catchUp();
  }
}

function catchUp(): void {
  try {
    for (const each of behind) {
      behind.delete(each);
      each.follow();
    }
  } finally {
    isWorking = false;
  }
}

class Bridge {
  readonly #into: ServiceLocator;
  readonly #from: ServiceLocator;
  readonly #test: (descriptor: ActiveDescriptor) => boolean;
  readonly #mirrors: Mirrors;
  readonly #watches: Pick<Watch, "stop">[] = [];

  constructor(into: ServiceLocator, from: ServiceLocator, test: (d: ActiveDescriptor) => boolean) {
    this.#into = into;
    this.#from = from;
    this.#test = test;
    this.#mirrors = new Mirrors(into, from);
  }

  get #stands(): boolean {
    return bridges.get(this.#into)!.get(this.#from) === this;
  }

  open(title: string): void {
    const ended = (): void => this.#end();
    const changed = (): void => inTurn(() => behind.add(this));
    bridges.get(this.#into)!.set(this.#from, this);
    try {
      // A configuration listener hears only its own locator.
      for (const locator of lineageOf(this.#from)) {
        this.#watches.push(followSource(locator, { ended, changed }));
      }
      this.#watches.push(new Watch(this.#into, { title, ended }));
      // Last, so that no mirror is ever seen of a bridge that fails.
      this.#mirrors.open(this.#originals());
    } catch (error) {
      this.#detach();
      throw error;
    }
  }

  follow(): void {
    if (!this.#stands || isEnding(this.#into)) return;
    guarded(this.#into, () => this.#mirrors.follow(this.#originals()));
  }

  close(): void {
    if (!isEnding(this.#into)) this.#mirrors.close();
    this.#detach();
  }

  #end(): void {
    inTurn(() => {
      guarded(this.#into, () => this.close());
      this.#detach();
    });
  }

  #detach(): void {
    if (this.#stands) bridges.get(this.#into)!.delete(this.#from);
    for (const watch of this.#watches.splice(0)) watch.stop();
  }

  /**
   * What is to be mirrored, best first. It is read afresh, as a commit's change does not list a
   * binding that only lost a contract.
   */
  #originals(): ActiveDescriptor[] {
    const home = new Set(lineageOf(this.#into).map(({ locatorId }) => locatorId));
    return this.#from.getDescriptors({
      matches: (each) =>
        crosses(each) &&
        !trailOf(each).some((ids) => home.has(parseInt(ids))) && this.#test(each),
    });
  }
}
