import type { BinderLike } from "../declare/binder.ts";
import { checkedInfo } from "../declare/draft.ts";
import { bindingOf } from "../kernel/active_descriptor.ts";
import { supplied } from "../kernel/binding.ts";
import { Context } from "../kernel/context.ts";
import { JustInTimeResolver } from "../kernel/extension/just_in_time.ts";
import { checkLocator, createLocator, type Locator } from "../kernel/locator.ts";
import { surrounds } from "../kernel/nesting.ts";
import { type Opened, type OpenScope, openScope } from "../kernel/open_scope.ts";
import { allIn } from "../kernel/registry.ts";
import type { ServiceLocator } from "../kernel/service_locator.ts";
import { checkFunction, checkKeys } from "../model/checks.ts";
import type { Class } from "../model/contract.ts";
import type { Dependency, Selector } from "../model/dependency.ts";
import { all } from "../model/dependency_forms.ts";
import { isLasting, isOpenable, RequestScoped, type Scope, Singleton } from "../model/scope.ts";
import { type Fake, Fakes } from "./fakes.ts";

/** The options of {@linkcode isolate}. */
export interface IsolateOptions {
  /** Called once for each contract, name and qualifiers that nothing real gives. */
  readonly fake: Fake;
  /** The binders of the collaborators that stay real. What these lack is faked too. */
  readonly real?: readonly BinderLike[];
  /** The constructor's dependencies, for a class that `@Service` does not give them. */
  readonly inject?: readonly Dependency[];
}

/** One class among fakes. Disposing of it destroys what was made. */
export interface Isolated<T> extends Disposable, AsyncDisposable {
  /** The one instance. It is made at the first call, so that fakes can be set up before. */
  get(): T;
  /** As `get`, and waits for what is not ready. */
  getAsync(): Promise<Awaited<T>>;
  /** The fake for a contract with just these selectors. It is `INVALID` if there is none. */
  fakeOf<F>(selector: Selector<F>): F;
  /** Holds the class, the real collaborators and the fakes. */
  readonly locator: ServiceLocator;
}

/**
 * Builds one class with all that it needs faked by a function of yours, except what you keep real.
 *
 * @example
 * ```ts
 * import { contract, Service } from "@locus/di";
 * import { isolate } from "@locus/di/testing";
 * import { assertSpyCallArgs, type Spy, spy } from "@std/testing/mock";
 *
 * const Send = contract<(to: string) => void>("Send");
 *
 * @Service({ inject: [Send] })
 * class Receipts {
 *   constructor(readonly send: (to: string) => void) {}
 *   confirm(to: string) {
 *     this.send(to);
 *   }
 * }
 *
 * await using unit = isolate(Receipts, { fake: () => spy() });
 * unit.get().confirm("a@example.com");
 * assertSpyCallArgs(unit.fakeOf(Send) as Spy, 0, ["a@example.com"]);
 * ```
 */
export function isolate<T extends object>(type: Class<T>, options: IsolateOptions): Isolated<T> {
  checkKeys("The options", options, "fake real inject");
  const { fake, real = [], inject } = options;
  const fakes = new Fakes(checkFunction("The option fake", fake));
  const service = checkedInfo(type, "The class to isolate").options;
  const declared = service ? service.scope ?? Singleton : RequestScoped;
  // Any other scope would give no instance, or a new one each time.
  const turn = isOpenable(declared) && !isLasting(declared) ? declared : RequestScoped;
  const locator = createLocator([(b) => {
    // Not to its other contracts: a collaborator that asks for one of those gets a fake.
    b.bind(type as Class<T, unknown[]>, inject!).to(type)
      .in(declared === Singleton ? Singleton : turn).ranked(Number.MAX_SAFE_INTEGER);
    b.bindConstant(fakes).to(JustInTimeResolver);
    b.install(real);
  }], { name: "isolated" });
  fakes.fill(checkLocator(locator));
  const binding = bindingOf(locator.getBestDescriptor(type));
  const unproxied = supplied<Dependency<T>>(() => binding);
  let opened: OpenScope | undefined;
  const open = (): OpenScope => opened ??= openWithOuters(checkLocator(locator), turn);
  return {
    get: () => open().get(unproxied),
    getAsync: async (): Promise<Awaited<T>> => await open().getAsync(unproxied),
    fakeOf: <F>(selector: Selector<F>) => fakes.find(selector) as F,
    locator,
    [Symbol.dispose]: () => locator[Symbol.dispose](),
    [Symbol.asyncDispose]: () => locator.shutdown(),
  };
}

/** Opens a scope within those around it that have bindings, and no `Context` to choose one. */
function openWithOuters(locator: Locator, inner: Scope): OpenScope {
  const outers = [...new Set(allIn(locator).map(({ scope }) => scope))].filter((scope) =>
    !isLasting(scope) && surrounds(scope, inner) &&
    !locator.get(all(Context)).some((context) => context.scope === scope)
  );
  const depthOf = (scope: Scope): number => outers.filter((each) => surrounds(each, scope)).length;
  const around: Opened[] = [];
  for (const scope of outers.toSorted((a, b) => depthOf(a) - depthOf(b))) {
    around.unshift(openScope(locator, scope, around));
  }
  return openScope(locator, inner, around);
}
